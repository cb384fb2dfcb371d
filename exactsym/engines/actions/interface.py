"""`Action`: all that exactsym needs to know of an action."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any


class Action(ABC):
    """A linear action of a schedule's group on lists of `dimension` numbers. Subclass it for your own.

    It must compose as the paper's does: `apply(h * g, x) == apply(h, apply(g, x))`. exactsym asks for the
    images of the generators, proves that they extend to an action, and works from those. It holds `apply`
    to them on every element that the schedule uses, and a note says what is left on trust.

    >>> import exactsym
    >>> class Sign(Action):
    ...     dimension = 1
    ...     def apply(self, element, state):
    ...         return [element.signature() * state[0]]
    >>> swaps = exactsym.Schedule("S3", [{"uniform": ["(1 2)", "(1 3)"]}], action=Sign())
    >>> exactsym.certify(swaps).verdict
    'refuted'
    """

    dimension: int

    @abstractmethod
    def apply(self, element: Any, state: Sequence[Any]) -> Sequence[Any]:
        """a(element, state), in exact numbers. The element is a sympy permutation, with points from 0."""
