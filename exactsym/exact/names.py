"""Parameters' names, which remember the sympy symbol that a user wrote for them."""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias, TypeVar

from exactsym.core.errors import InputError, quoted

# sympy ships no types. These say what is meant.
Expression: TypeAlias = Any
Value = TypeVar("Value")


class SymbolName(str):
    """The name of `symbol` in formulas and certificates."""

    symbol: Expression


def name_of(parameter: object) -> str:
    """Text as it is. A symbol such as `\\alpha_{1}` keeps only what a formula can spell: `alpha_1`."""
    if isinstance(parameter, str):
        return parameter
    if not getattr(parameter, "is_symbol", False):
        raise InputError(f'{quoted(parameter)} is not the name of a parameter; write one such as "alpha"')
    words = re.findall(r"[^\W_]+", str(parameter))
    text = str(parameter) if str(parameter).isidentifier() else "_".join(words)
    name = SymbolName(text if text.isidentifier() else f"_{text}")
    name.symbol = parameter
    return name


def symbols_in(value: object) -> list[Expression]:
    """In a sympy expression or matrix. `w[0]` is one symbol, and its `w` is none."""
    symbols = getattr(value, "free_symbols", ())
    bases = {symbol.base.label for symbol in symbols if symbol.is_Indexed}
    return sorted(set(symbols) - bases, key=str)


def symbol_of(name: str) -> Expression:
    """The user's own symbol, with its assumptions, or else a plain one."""
    import sympy

    return name.symbol if isinstance(name, SymbolName) else sympy.Symbol(name)


def one_name(known: str, other: str) -> str:
    """Of two equal names, the one that has a symbol."""
    if not isinstance(known, SymbolName):
        return other
    if isinstance(other, SymbolName) and other.symbol != known.symbol:
        raise InputError(
            f"two different symbols are both named {quoted(known)}, as when their assumptions differ; "
            "use one Symbol throughout, or rename the other"
        )
    return known


def by_name(*tables: Mapping[Any, Value]) -> dict[str, Value]:
    """The tables laid over one another, with names for keys. The last value counts."""
    names: dict[str, str] = {}
    values: dict[str, Value] = {}
    for table in tables:
        for key, value in table.items():
            name = name_of(key)
            names[name], values[name] = one_name(names.get(name, name), name), value
    return {names[name]: value for name, value in values.items()}
