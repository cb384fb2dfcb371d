"""From a function to the steps of its shuffle."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from exactsym.core.errors import LimitError
from exactsym.core.notes import Note, Topic
from exactsym.core.resources import effort
from exactsym.exact.rationals import counted
from exactsym.groups.perm import Perm
from exactsym.schedules.shuffle_code.generator import BranchingRandom
from exactsym.schedules.shuffle_code.guards import watching_time
from exactsym.schedules.shuffle_code.law import Order, guarded, law_of, order_of
from exactsym.schedules.shuffle_code.paths import MAX_OUTCOMES, Abandoned, Path
from exactsym.schedules.shuffle_code.rounds import rounds_of
from exactsym.schedules.shuffle_code.swaps import as_swaps
from exactsym.schedules.steps import Factor, Step

Shuffle = Callable[..., object]
MOST_REMARKS = 6


def steps_of(function: Shuffle, cards: int) -> tuple[list[Step], list[str]]:
    """The steps, and notes on how they were found."""
    return by_rounds(function, cards) or as_a_whole(function, cards)


def by_rounds(function: Shuffle, cards: int) -> tuple[list[Step], list[str]] | None:
    """None on any doubt or fault: the whole tree then decides, or names the fault."""
    path, steps, paths = Path(MAX_OUTCOMES * effort()), list[Step](), 0
    with suppress(Exception, Abandoned), watching_time(path):
        for run in rounds_of(function, cards, BranchingRandom(path, cards)):
            law, count = law_of(run, path)
            steps.append(_step(law))
            paths += count
            path.require_few(paths)
        how = "Each round of the function's loop is one step, as none depends on another"
        return steps, _notes(how, paths, path)
    if isinstance(path.fault, LimitError):
        raise path.fault
    return None


def as_a_whole(function: Shuffle, cards: int) -> tuple[list[Step], list[str]]:
    path = Path(MAX_OUTCOMES * effort())
    rng, deck = BranchingRandom(path, cards), range(cards)

    def run() -> Order:
        given = list(deck)
        result = function(given, rng)
        return order_of(given if result is None else result, cards, path)

    with guarded(function, path) as surroundings:
        law, paths = law_of(run, path, surroundings)
    if swaps := as_swaps(law, cards):
        how = "The function's law is exactly that of these swaps"
        return [Step((swap,)) for swap in swaps], _notes(how, paths, path)
    return [_step(law)], _notes("The one step is the function's law", paths, path)


def _step(law: dict[Order, Fraction]) -> Step:
    return Step((Factor.of((Perm.from_images(order), chance) for order, chance in law.items()),))


def _notes(how: str, paths: int, path: Path) -> list[str]:
    remarks = sorted(path.remarks, key=lambda remark: -len(remark))
    more = (
        ["Each other float is read as the simplest fraction that rounds to it."]
        if remarks[MOST_REMARKS:]
        else []
    )
    found = (
        f"{how}; {counted(paths, 'outcome')} of its draws were followed. "
        "A certificate holds these weights, and not the code."
    )
    return [Note(found, Topic.SOURCE), *(Note(text, Topic.WARNING) for text in remarks[:MOST_REMARKS] + more)]
