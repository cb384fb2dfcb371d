"""Runs that often defeat a family, found without a search. Each is only a guess until it is decided."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, islice, permutations

from exactsym.groups.partition import orbits
from exactsym.groups.perm import Perm
from exactsym.kinds.families.family import Family, Setting, default_setting, differences, supports_of
from exactsym.kinds.families.runs import Run

MOST_ORDERS = 24
MOST_VALUES = 24


def guesses(family: Family) -> Iterator[Run]:
    """The simplest first."""
    steps = family.schedule.steps
    values = list(_values(family))
    for order in islice(_orders(family), MOST_ORDERS):
        for point in values:
            settings = [
                default_setting(step) if step.unknown else {x: point[x] for x in names & point.keys()}
                for step in (steps[index] for index in order)
                for names in [family.unsteady_names(step)]
            ]
            run = Run(order, settings)
            yield run
            if any(step.unknown for step in steps):
                yield from _with_unknown_steps(family, run)


def _values(family: Family) -> Iterator[dict[str, Fraction]]:
    """No parameter at an end; then one; then all."""
    names, grid = sorted(set().union(*map(family.unsteady_names, family.schedule.steps))), family.box.grid
    yield {}
    yield from islice(({name: value} for name in names for value in grid[name]), MOST_VALUES)
    if len(names) > 1:
        yield from ({name: grid[name][end] for name in names} for end in (0, -1))


def _orders(family: Family) -> Iterator[list[int]]:
    steps = family.schedule.steps
    listed = list(range(len(steps)))
    yield listed
    if family.cyclic:
        return
    for unknown in [index for index in listed if steps[index].unknown][:1]:
        mixed = [index for known in listed if known != unknown for index in (known, unknown)]
        if len(mixed) <= family.span:
            yield mixed
    # A step that is taken several times running may undo its own motion.
    moving = [index for index in listed if any(f and f[0].moves for f in family.cores[index][0])]
    for extra in range(1, min(family.span - len(steps), 5) + 1):
        yield from ([*listed[:index], *[index] * extra, *listed[index:]] for index in moving[:3])
    yield from ([0, *rest] for rest in islice(permutations(listed[1:]), 1, None))


def _with_unknown_steps(family: Family, run: Run) -> Iterator[Run]:
    """The unknown step after each known stretch undoes its motion, or carries a closed set to the next's."""
    steps, size = family.schedule.steps, len(run.order)
    last = max(time for time, index in enumerate(run.order) if steps[index].unknown)
    times = [(last + 1 + k) % size for k in range(size)]
    ends, motions, classes = [], [], []
    for unknown, group in groupby(times, key=lambda time: steps[run.order[time]].unknown):
        if not unknown:
            stretch = list(group)
            fixed = (family.fixed(steps[run.order[time]], run.settings[time]) for time in stretch)
            seeds, conjugators = differences(map(supports_of, fixed))
            ends.append((stretch[-1] + 1) % size)
            motions.append(conjugators[-1].inverse())
            classes.append(orbits(family.group.degree, seeds, conjugators[:-1]))
    options = [motions]
    if len(ends) > 1 and (closed := _equal_unions(classes, family.group.degree)):
        triples = zip(closed[1:] + closed[:1], motions, closed, strict=True)
        options.append([_carrying(later, set(map(undo, own))) for later, undo, own in triples])
    for elements in options:
        if all(element in family.group for element in elements):
            chosen: dict[int, Setting] = dict(zip(ends, elements, strict=True))
            yield Run(run.order, [chosen.get(time, setting) for time, setting in enumerate(run.settings)])


def _equal_unions(partitions: Sequence[list[list[int]]], degree: int) -> list[set[int]] | None:
    """For each partition a union of its blocks, all of one size, and neither empty nor everything."""
    tables = []
    for blocks in partitions:
        # Bit s of entry k: the first k blocks have a union of size s.
        sums = [1]
        for block in blocks:
            sums.append(sums[-1] | sums[-1] << len(block))
        tables.append(sums)
    size = next((s for s in range(1, degree) if all(sums[-1] >> s & 1 for sums in tables)), None)
    if size is None:
        return None
    unions: list[set[int]] = []
    for blocks, sums in zip(partitions, tables, strict=True):
        unions.append(set())
        for block, without in zip(blocks[::-1], sums[-2::-1], strict=True):
            if not without >> (size - len(unions[-1])) & 1:
                unions[-1].update(block)
    return unions


def _carrying(source: set[int], target: set[int]) -> Perm:
    return Perm.from_cycles(zip(sorted(source - target), sorted(target - source), strict=True))
