"""What a test shows for its claim. Outside a test that is being reported, nothing is kept."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactsym.testing.exhibits import Exhibit, exhibit, kind_of

MOST_OF_A_KIND = {"certificate": 6, "value": 40, "control": 40}


class Recorder:
    """A property test may record thousands of times, so only the first few of each kind are kept."""

    def __init__(self) -> None:
        self.exhibits: list[Exhibit] = []
        self.left_out = 0

    def add(self, label: str, value: Any, *, control: bool = False) -> None:
        kind = "control" if control else kind_of(value)
        if sum(kept.kind == kind for kept in self.exhibits) == MOST_OF_A_KIND[kind]:
            self.left_out += 1
        elif (new := exhibit(kind, label, value)) not in self.exhibits:
            self.exhibits.append(new)


_recorders: list[Recorder] = []


@contextmanager
def recording() -> Iterator[Recorder]:
    _recorders.append(Recorder())
    try:
        yield _recorders[-1]
    finally:
        _recorders.pop()


def record(label: str, value: Any) -> None:
    """Show a value under this test's claim in the report: a certificate, a number, a formula, or any text.

    >>> from fractions import Fraction
    >>> record("least weight", Fraction(1, 8))
    """
    if _recorders:
        _recorders[-1].add(str(label), value)


@contextmanager
def must_fail(change: str) -> Iterator[None]:
    """A control: the block repeats a check with a hypothesis broken, and must raise `AssertionError`.

    The report shows `change` and the failure. What the block itself records is dropped.

    >>> from exactsym.testing import assert_certified
    >>> with must_fail("point 3 is cut off"):
    ...     assert_certified({"group": "S3", "step": [{"gossip": [[1, 2]]}]})
    """
    __tracebackhide__ = True
    try:
        with recording():
            yield
    except AssertionError as failure:
        if _recorders:
            _recorders[-1].add(str(change), failure, control=True)
    else:
        raise AssertionError(f"the check should fail, and still passes, when: {change}")
