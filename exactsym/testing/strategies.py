"""Hypothesis strategies. They draw what a schedule file would hold, so a failing example can be pasted."""

from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from exactsym.core.errors import InputError, whole_number
from exactsym.exact.rationals import exact_text
from exactsym.groups.catalog import read_group
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.groups.points import Points
from exactsym.schedules.schedule import Schedule

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError('the strategies need Hypothesis; run pip install "exactsym[testing]"') from error

__all__ = ["elements", "groups", "schedules", "steps"]

_NAMED = "C2 C3 C4 C2xC2 C5 S3 C6 C7 C8 D4 C2xC4 C2xC2xC2 C3xC3 D5 A4 D6 C2xS3 S4 A5 S5 A6 S6 A7 S7 S8"
_LONGEST_WORD = 12
_LARGEST_SHARE = 6


def groups(*, max_order: int = 24) -> st.SearchStrategy[Any]:
    """Groups of order 2 to `max_order`: names such as `S3`, and tables of generators on up to 6 points.

    >>> from hypothesis import find
    >>> find(groups(), lambda group: group == "S3")
    'S3'
    """
    most = whole_number(max_order, "max_order", 2)
    names = [name.replace("x", " x ") for name in _NAMED.split()]
    named = st.sampled_from([name for name in names if read_group(name, None).order <= most])
    drawn = st.integers(2, 6).flatmap(lambda n: st.lists(st.permutations(range(n)), min_size=1, max_size=3))
    return named | drawn.map(lambda images: _generated(images, most))


def _generated(images: list[list[int]], most: int) -> dict[str, Any]:
    """The generators are kept in turn as long as the order allows, which wastes no draw."""
    degree = len(images[0])
    kept: list[str] = []
    for text in (Points(degree).spell(Perm.from_images(each)) for each in images):
        if text != "e" and read_group({"degree": degree, "generators": [*kept, text]}, None).order <= most:
            kept.append(text)
    return {"degree": degree, "generators": kept or ["(1 2)"]}


def elements(group: Any) -> st.SearchStrategy[str]:
    """Elements of a group, as text: products of up to 12 generators, which shrink towards `e`.

    >>> from hypothesis import find
    >>> find(elements("C2"), lambda element: element != "e")
    '(1 2)'
    """
    read = read_group(group, None)
    letters = st.sampled_from([*read.generators, *(g.inverse() for g in read.generators)] or [IDENTITY])
    words = st.lists(letters, max_size=_LONGEST_WORD)
    return words.map(lambda word: read.spell(reduce(mul, word, IDENTITY)))


def steps(group: Any, *, max_support: int = 3, holding: bool = False) -> st.SearchStrategy[dict[str, Any]]:
    """Steps with exact convex weights on up to `max_support` elements. With `holding`, `e` is one of them.

    >>> from hypothesis import find
    >>> find(steps("C2", holding=True), lambda step: len(step["weights"]) == 2)
    {'weights': {'e': '1/2', '(1 2)': '1/2'}}
    """
    shares = st.integers(1, _LARGEST_SHARE)
    most = whole_number(max_support, "max_support", 1)
    drawn = st.lists(
        st.tuples(elements(group), shares), min_size=0 if holding else 1, max_size=most - holding
    )
    held = st.lists(st.tuples(st.just("e"), shares), min_size=int(holding), max_size=int(holding))
    return st.tuples(held, drawn).map(lambda parts: _normalised(dict(parts[0] + parts[1])))


def _normalised(shares: dict[str, int]) -> dict[str, Any]:
    total = sum(shares.values())
    return {"weights": {element: exact_text(Fraction(share, total)) for element, share in shares.items()}}


def schedules(
    group: Any = None,
    *,
    max_period: int = 3,
    max_prefix: int = 0,
    max_support: int = 3,
    holding: bool = False,
    **settings: Any,
) -> st.SearchStrategy[Schedule]:
    """Periodic schedules on a group, or on a strategy's groups: by default `groups()`.

    `settings`, such as `action="regular"`, go to each `Schedule`.

    >>> import exactsym
    >>> from hypothesis import find
    >>> find(schedules("S3"), lambda schedule: exactsym.certify(schedule).verdict == "certified").group.order
    6
    """
    period, lead = whole_number(max_period, "max_period", 1), whole_number(max_prefix, "max_prefix")
    for name in sorted(settings.keys() & {"base", "steps", "prefix"}):
        raise InputError(f"the strategy chooses {name} itself; leave it out")

    def on(chosen: Any) -> st.SearchStrategy[Schedule]:
        step = steps(chosen, max_support=max_support, holding=holding)
        options: dict[str, Any] = {name: st.just(value) for name, value in settings.items()}
        if lead:
            options["prefix"] = st.lists(step, max_size=lead)
        return st.builds(Schedule, st.just(chosen), st.lists(step, min_size=1, max_size=period), **options)

    source = groups() if group is None else group
    return source.flatmap(on) if isinstance(source, st.SearchStrategy) else on(source)
