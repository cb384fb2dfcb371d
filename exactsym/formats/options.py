"""The flags that change how an input is read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from exactsym.core.errors import InputError, located, one_of, quoted
from exactsym.exact.formulas import formula_text, read_formula
from exactsym.exact.names import by_name, symbols_in
from exactsym.exact.rationals import exact_text
from exactsym.formats.target import resolved_target
from exactsym.schedules.protocols import protocol_named
from exactsym.schedules.rounding import read_precision
from exactsym.schedules.system import FLAGS

# The values of `read_as` that ask for a list of edges.
EDGES = ("edges", "directed")


@dataclass(frozen=True)
class ReadOptions:
    """As the user gave them; None where they gave none."""

    parameters: dict[str, Any] = field(default_factory=dict)
    action: Any = None
    claim: str | None = None
    design: int | None = None
    protocol: str | None = None
    alpha: Any = None
    window: int | None = None
    key: str | None = None
    precision: Any = None
    read_as: str | None = None
    undirected: bool = False
    transpose: bool = False
    push_sum: bool = False
    registers: int | None = None
    initial: object = None
    target: object = None
    loss: object = None
    # For `action`, which has answers about a group that has no schedule.
    steps_optional: bool = False

    @classmethod
    def of(cls, **keywords: Any) -> "ReadOptions":
        """From the keywords of `load`."""
        for name in keywords:
            one_of(name, (each.name for each in fields(cls) if each.name != "steps_optional"), "option")
        free = {symbol: None for symbol in symbols_in(keywords.get("alpha")) if str(symbol) != "t"}
        switches = {name: bool(keywords.get(name)) for name in ("undirected", "transpose", "push_sum")}
        keywords |= switches | {"parameters": by_name(free, dict(keywords.get("parameters") or {}))}
        return cls(**keywords)

    def __post_init__(self) -> None:
        if self.read_as == "neighbors":
            object.__setattr__(self, "read_as", "neighbours")
        if self.read_as is not None:
            one_of(self.read_as, (*EDGES, "neighbours", "matchings", "matrix"), "value of --read-as")
        if self.key is not None and not isinstance(self.key, str):
            raise InputError(f"--key names an array, and {quoted(self.key)} is not a name; give it as text")
        read_precision(self.precision)

    def recorded(self) -> dict[str, str]:
        """The flags that a certificate keeps, so that its source can be read the same way again."""
        with located("alpha"):
            alpha = None if self.alpha is None else formula_text(read_formula(self.alpha))
        precision = read_precision(self.precision)
        flags = {
            "protocol": self.protocol and protocol_named(self.protocol),
            "alpha": alpha,
            "design": None if self.design is None else str(self.design),
            "key": self.key,
            "precision": None if precision is None else exact_text(precision),
            "read_as": self.read_as,
            "undirected": "true" if self.undirected else None,
            "transpose": "true" if self.transpose else None,
            "push_sum": "true" if self.push_sum else None,
            "registers": None if self.registers is None else str(self.registers),
            # The schedule puts in the numbers, once it has read them.
            **{name: "" for name in ("initial", "target", "loss") if getattr(self, name) is not None},
        }
        return {flag: value for flag, value in flags.items() if value is not None}

    def system(self, notes: list[str]) -> dict[str, object]:
        """The arguments of `Schedule` that make it a system, as far as flags give them."""
        given = {name: getattr(self, name) for name in FLAGS} | {"push_sum": self.push_sum or None}
        given["target"] = resolved_target(self.target, Path(), notes)
        return {name: value for name, value in given.items() if value is not None}

    def or_read_as(self, read_as: str | None) -> "ReadOptions":
        return replace(self, read_as=self.read_as or read_as)

    def without_key(self) -> "ReadOptions":
        return replace(self, key=None)

    def refuse_key(self) -> None:
        self.refuse(["key"], "picks an array or a sheet from a file that names several")

    def refuse(self, flags: Iterable[str], reason: str) -> None:
        """A flag that cannot apply is an error: ignoring it would answer a question that was not asked."""
        for flag in flags:
            if getattr(self, flag) is not None and getattr(self, flag) is not False:
                mend = (
                    "leave it out, or use --set alpha=... for a parameter"
                    if flag == "alpha"
                    else "leave it out"
                )
                raise InputError(f"--{flag.replace('_', '-')} {reason}; {mend}")


def switch(table: Mapping[str, object], key: str) -> bool:
    """A flag that a schedule file gives as a key."""
    if not isinstance(value := table.get(key, False), bool):
        raise InputError(f"{key}: expected true or false, found {quoted(value)}")
    return value
