"""A function that is one loop over positions is followed a round at a time.

Its n rounds then have about n^2 paths between them, and not n^n. That is right if no round depends on
an earlier one. So a round is run as a function of its own, which is given only whole numbers that it does
not rebind, and a fresh deck whose cards cannot be looked at. Anything else is left to the whole tree.
"""

import ast
import builtins
import linecache
import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from types import CodeType, FunctionType
from typing import NoReturn, cast

from exactsym.schedules.shuffle_code.generator import BranchingRandom
from exactsym.schedules.shuffle_code.law import Order, Run

MAX_ROUNDS = 10_000
# None of these keeps anything, or tells cards apart.
_PURE = [
    *(abs, divmod, int, len, list, max, min, range, reversed, round),
    *(math, math.ceil, math.floor, math.trunc),
]
# No jump out of a round, no handler, no import and no function of its own.
_STATEMENTS = (
    ast.Assign,
    ast.AugAssign,
    ast.AnnAssign,
    ast.Expr,
    ast.If,
    ast.For,
    ast.While,
    ast.Pass,
    ast.Assert,
)
_ESCAPES = (ast.Lambda, ast.GeneratorExp, ast.NamedExpr, ast.Yield, ast.YieldFrom, ast.Await)
_ATTRIBUTES = {
    *("append", "copy", "extend", "insert", "pop", "reverse", "bit_length", "ceil", "floor", "trunc"),
    *("choice", "choices", "getrandbits", "randint", "random", "randrange", "sample", "shuffle", "uniform"),
}


class NotRounds(Exception):
    """The function is not shown to be a loop of independent rounds."""


class Card:
    """It can be moved, and nothing else."""

    def __init__(self, place: int) -> None:
        self.place = place

    def _hidden(self, *_: object) -> NoReturn:
        raise NotRounds

    __eq__ = __hash__ = __bool__ = __repr__ = _hidden


def _require(condition: object) -> None:
    if not condition:
        raise NotRounds


def _definition(function: FunctionType) -> ast.FunctionDef:
    """The function's source, if that still compiles to the code that it runs."""
    code = function.__code__
    tree = ast.parse("".join(linecache.getlines(code.co_filename, function.__globals__)))
    found = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    for node in (node for node in found if (node.name, node.lineno) == (code.co_name, code.co_firstlineno)):
        # A notebook compiles each statement of a cell alone, which can give other code than a file does.
        for module in tree, ast.Module([node], []):
            if any(
                map(
                    _essence(code).__eq__,
                    map(_essence, _codes(compile(module, "", "exec", dont_inherit=True))),
                )
            ):
                return node
    raise NotRounds


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _codes(inner)


def _essence(code: CodeType) -> CodeType:
    """Without the flags, which say how the module was compiled."""
    return code.replace(co_flags=0x0F & code.co_flags)


def _names(statements: list[ast.stmt], use: type[ast.expr_context]) -> set[str]:
    nodes = (node for statement in statements for node in ast.walk(statement))
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, use)}


def _require_plain(statements: list[ast.stmt]) -> None:
    for node in (node for statement in statements for node in ast.walk(statement)):
        _require(
            isinstance(node, _STATEMENTS) if isinstance(node, ast.stmt) else not isinstance(node, _ESCAPES)
        )
        if isinstance(node, ast.Attribute):
            _require(node.attr in _ATTRIBUTES and isinstance(node.ctx, ast.Load))


def _part(arguments: list[str], body: list[ast.stmt], outer: dict[str, object]) -> Callable[..., object]:
    """Some of the function's own statements, as a function that sees only `outer`."""
    module = ast.parse(f"def part({', '.join(arguments)}): pass")
    module.body[0].body = body  # type: ignore[attr-defined]
    code = compile(ast.fix_missing_locations(module), "<round>", "exec", dont_inherit=True)
    return FunctionType(next(each for each in _codes(code) if each.co_name == "part"), outer)


def _outer(function: FunctionType, statements: list[ast.stmt]) -> dict[str, object]:
    code = function.__code__
    cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
    visible = vars(builtins) | function.__globals__ | {name: cell.cell_contents for name, cell in cells}
    names = _names(statements, ast.Load) - {*code.co_varnames, *code.co_cellvars}
    outer = {name: visible[name] for name in names}
    _require(all(type(x) in (int, float) or any(x is pure for pure in _PURE) for x in outer.values()))
    return outer | {"__builtins__": {}}


def rounds_of(function: object, cards: int, rng: BranchingRandom) -> list[Run]:
    """A run for each round. It, or any of them, may raise anything if the function has another shape."""
    if not isinstance(function, FunctionType):
        raise NotRounds
    definition = _definition(function)
    statements, parameters = list(definition.body), [each.arg for each in definition.args.args]
    _require(len(parameters) == 2 and not definition.args.posonlyargs and not definition.args.kwonlyargs)
    last = statements[-1]
    returned = statements.pop().value if isinstance(last, ast.Return) else None  # type: ignore[attr-defined]
    *setup, loop = statements
    if not (isinstance(loop, ast.For) and isinstance(loop.target, ast.Name)) or loop.orelse:
        raise NotRounds
    _require(returned is None or isinstance(returned, ast.Name))
    _require_plain(statements)
    outer, counter = _outer(function, statements), loop.target.id
    deck_name = parameters[0] if returned is None else returned.id

    # The setup has no generator, so it draws nothing.
    known = sorted({*parameters, *_names(setup, ast.Store)} - {counter})
    results = ast.Tuple([loop.iter, *(ast.Name(name, ast.Load()) for name in known)], ast.Load())
    deck = list(map(Card, range(cards)))
    given, no_rng = list(deck), object()
    positions: range
    values: list[object]
    run_setup = _part(parameters, [*setup, ast.Return(results)], outer)
    positions, *values = run_setup(given, no_rng)  # type: ignore[misc]
    state = dict(zip(known, values, strict=True))
    start = state.pop(deck_name)
    _require(
        type(start) is list
        and (returned is not None or start is given)
        and state.pop(parameters[1]) is no_rng
    )
    _require(_order(cast(list[Card], start), cards) == tuple(range(cards)))
    _require(type(positions) in (range, type(reversed(range(0)))))
    # What a round rebinds is its own, and unbound when it starts.
    _require(not _names(loop.body, ast.Store) & {*known})
    fixed = {name: x for name, x in state.items() if type(x) in (int, float)}
    body = _part([deck_name, parameters[1], counter, *fixed], loop.body, outer)

    def run(position: int) -> Order:
        fresh = list(deck)
        body(fresh, rng, position, *fixed.values())
        return _order(fresh, cards)

    runs: list[Run] = [partial(run, position) for position in islice(positions, MAX_ROUNDS + 1)]
    _require(0 < len(runs) <= MAX_ROUNDS)
    return runs


def _order(deck: list[Card], cards: int) -> Order:
    order = tuple([card.place for card in deck])
    _require(len(order) == len(set(order)) == cards)
    return order
