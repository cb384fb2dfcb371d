"""The number of fixed vectors as the mean of the character, which needs no matrix and no coordinate."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import accumulate, islice, pairwise, product
from operator import mul

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.engines.actions.linear import LinearAction
from exactsym.engines.convolution.blocks import Shape, shapes
from exactsym.exact.cyclotomic import Cyclotomic
from exactsym.groups.group import Group
from exactsym.groups.named import NamedGroup, Part
from exactsym.groups.perm import IDENTITY, Perm


def mean_character(action: LinearAction, by_cycles: bool, rival: int | None) -> int | None:
    """None if it is past the limit on work, or is more work than the `rival` way.

    `by_cycles` says that the character depends only on the lengths of an element's cycles.
    """
    group, most = action.group, budgets.COORDINATES.operations
    budget = Budget(most if rival is None else min(most, rival), "the mean of the character")
    each = action.character_cost + group.degree + 5
    try:
        if by_cycles:
            census = cycle_types(group, budget)
            budget.spend(len(census) * each)
            terms = ((_with_cycles(shape), count) for shape, count in census.items())
        else:
            budget.spend(group.order * each)
            terms = ((element, 1) for element in _elements(group))
        total = sum((action.character(g) * count for g, count in terms), Fraction(0))
    except LimitError:
        return None
    return int(Cyclotomic.of(total).mean_conjugate()) // group.order


def cycle_types(group: Group, budget: Budget) -> Counter[Shape]:
    """How many elements have each list of cycle lengths: Polya's cycle index. Fixed points are left out."""
    if not isinstance(group, NamedGroup):
        budget.spend(group.order * (group.degree + 5))
        return Counter(tuple(sorted(map(len, g.cycles()))) for g in _elements(group))
    census = Counter[Shape]({(): 1})
    for part in group.parts:
        earlier, own, census = census, _of_part(part, budget), Counter()
        budget.spend(len(earlier) * len(own) * (2 + group.degree // 20))
        for (first, count), (second, times) in product(earlier.items(), own.items()):
            census[tuple(sorted(length for length in first + second if length > 1))] += count * times
    return census


def _of_part(part: Part, budget: Budget) -> Counter[Shape]:
    family, size = part
    if family in "CD":
        budget.spend(size)
        turns = Counter(math.gcd(turn, size) for turn in range(size))
        census = Counter({(size // cycles,) * cycles: count for cycles, count in turns.items()})
        if family == "D":
            census.update(_reflections(size))
        return census
    # A larger group has more cycle types than any effort would list.
    budget.spend(0 if size <= 100 else budget.left + 1)
    every = list(islice(shapes(size, size), budget.left // size + 1))
    budget.spend(len(every) * size)
    kept = (shape for shape in every if family == "S" or (size - len(shape)) % 2 == 0)
    return Counter({shape: math.factorial(size) // _centraliser(shape) for shape in kept})


def _reflections(size: int) -> dict[Shape, int]:
    if size % 2:
        return {(2,) * (size // 2): size}
    return {(2,) * (size // 2): size // 2, (2,) * (size // 2 - 1): size // 2}


def _centraliser(shape: Shape) -> int:
    return math.prod(shape) * math.prod(map(math.factorial, Counter(shape).values()))


def _with_cycles(shape: Shape) -> Perm:
    return Perm.from_cycles(range(*ends) for ends in pairwise(accumulate(shape, initial=0)))


def _elements(group: Group) -> Iterator[Perm]:
    first, *others = group.chain.transversals() or [[IDENTITY]]
    for cosets in product(*reversed(others)):
        yield from map(reduce(mul, cosets, IDENTITY).__mul__, first)
