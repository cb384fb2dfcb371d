"""Eulerian cycles on the Cayley graph of a finite group."""

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from exactsym.core.errors import LimitError

Element = TypeVar("Element", bound=Hashable)
Generator = TypeVar("Generator")


def eulerian_cycle(
    identity: Element,
    generators: Sequence[Generator],
    move: Callable[[Element, Generator], Element],
    most: int,
) -> list[Generator]:
    """A closed walk that applies each generator once at each of at most `most` elements (Hierholzer)."""
    used: dict[Element, int] = {}
    path: list[tuple[Element, int]] = [(identity, -1)]
    backwards: list[int] = []
    while path:
        element = path[-1][0]
        turn = used.setdefault(element, 0)
        if len(used) > most:
            raise LimitError(
                f"these pulses generate a group that is infinite, or past the limit of {most:,} elements"
            )
        if turn < len(generators):
            used[element] += 1
            path.append((move(element, generators[turn]), turn))
        else:
            backwards.append(path.pop()[1])
    return [generators[turn] for turn in reversed(backwards[:-1])]
