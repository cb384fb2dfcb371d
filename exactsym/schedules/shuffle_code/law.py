"""The exact law of the order that a function leaves the cards in, by running it on every path."""

import contextlib
import math
import operator
import traceback
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from itertools import islice
from os.path import dirname

from exactsym.core.errors import InputError, quoted
from exactsym.schedules.shuffle_code.guards import Surroundings, watching_calls, watching_time
from exactsym.schedules.shuffle_code.paths import Abandoned, Branch, Path

# For each position, the position that its card came from.
Order = tuple[int, ...]
Run = Callable[[], Order]
# If so many random paths each have a chance below 1 / (2 * limit), the tree is all but surely past it.
PROBES = 40
# So many paths, spread over the tree, are run a second time.
REPLAYS = 1_000
_UNORDERED = (str, set, frozenset, dict)


@contextmanager
def guarded(function: Callable[..., object], path: Path) -> Iterator[Surroundings]:
    """Whatever ends the runs inside comes out as the path's fault."""
    surroundings = Surroundings(function, path)
    try:
        try:
            with watching_time(path):
                yield surroundings
        except Exception as error:
            surroundings.require_unchanged()
            if path.fault is None:
                raise InputError(_raised(error)) from error
        surroundings.require_unchanged()
    except Abandoned:
        pass
    if path.fault is not None:
        raise path.fault


def _raised(error: Exception) -> str:
    stack = traceback.extract_tb(error.__traceback__)
    frames = [frame for frame in stack if dirname(frame.filename) != dirname(__file__)]
    frames = [frame for frame in frames if frame.filename != contextlib.__file__]
    place = f" in line {frames[-1].lineno} of {frames[-1].name}" if frames else ""
    return f"for some draws it raises {type(error).__name__} ({quoted(str(error), 200)}){place}"


def order_of(result: object, cards: int, path: Path) -> Order:
    """The function's result, if it holds each of the cards 0 to n - 1 once."""
    if type(result) is not list and (not isinstance(result, Iterable) or isinstance(result, _UNORDERED)):
        path.refuse(f"it returns a {type(result).__name__}; return the cards as a list, or shuffle in place")
    order = tuple(islice(result, cards + 1))
    try:
        order = tuple(map(operator.index, order))
    except TypeError:
        path.refuse("its result holds something that is no card; return the cards, and nothing beside them")
    if len(order) != cards or set(order) != set(range(cards)):
        path.refuse(
            f"for some draws it gives {quoted(list(order))}, which is no order of the cards 0 to "
            f"{cards - 1}; keep each card exactly once"
        )
    return order


def law_of(
    run: Run, path: Path, surroundings: Surroundings | None = None
) -> tuple[dict[Order, Fraction], int]:
    """The law, and the number of paths. `surroundings` are looked at after the first run."""

    def outcome() -> Order:
        order = run()
        if path.fault is not None:
            raise Abandoned
        if path.position != len(path.choices):
            path.refuse_change()
        return order

    if surroundings is not None:
        _probe(outcome, path, surroundings)
    tallies: Counter[tuple[Order, int]] = Counter()
    kept: list[tuple[Order, Sequence[int], Sequence[int]]] = []
    count, stride = 0, 1
    # Watching doubles the time, so it is spared where there is nothing to call.
    with nullcontext() if surroundings is None or surroundings.is_closed else watching_calls(path):
        path.follow(())
        while count == 0 or path.advance():
            order = outcome()
            tallies[order, path.bottom] += path.top
            if count % stride == 0:
                kept.append((order, path.choices[:], path.counts[:]))
                if len(kept) > REPLAYS:
                    kept, stride = kept[::2], 2 * stride
            count += 1
            path.require_few(count)
        for order, choices, counts in reversed(kept):
            path.follow(choices, counts)
            if outcome() != order or path.position != len(choices):
                path.refuse_change()
    law: dict[Order, Fraction] = {}
    for (order, bottom), top in tallies.items():
        law[order] = law[order] + Fraction(top, bottom) if order in law else Fraction(top, bottom)
    return law, count


def _probe(outcome: Run, path: Path, surroundings: Surroundings) -> None:
    """Meet most faults at once. A loop that rejects draws has no end on the first or the last path."""
    sizes = []
    branches: list[Branch] = ["first", "last"]
    branches.extend("any" for _ in range(PROBES))
    for branch in branches:
        path.follow((), beyond=branch)
        with watching_calls(path):
            outcome()
        sizes.append(math.prod(path.counts))
        if len(sizes) < 3:
            surroundings.require_unchanged()
    path.require_few(min(sizes[2:]) // 2)
