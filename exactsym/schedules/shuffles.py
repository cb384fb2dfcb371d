"""Well-known shuffles, as schedules on the cards 1 to n. Position 1 is the top of the deck.

Those that are meant to be done once claim `uniform`. Those that are meant to be repeated claim
`assumption`, and `exactsym.mixing` tells how often.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import combinations
from random import Random
from typing import Any

from exactsym.core.errors import InputError, listed, located, one_of, quoted, whole_number
from exactsym.core.limits import MAX_POINTS, within
from exactsym.core.resources import Resources
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Step

__all__ = [
    "benes",
    "butterfly",
    "fisher_yates",
    "from_function",
    "random_transpositions",
    "riffle",
    "riffle_distance",
    "sattolo",
    "swap_with_any",
    "switching_network",
    "top_to_random",
]

# These shuffles take about n^2 entries to write down, a network n log n, and the riffle 2^n.
MAX_CARDS = 1_000
MAX_WIRES = 2**14
MAX_RIFFLE_CARDS = 14
MAX_RIFFLES = 100


def from_function(
    function: Callable[[list[int], Random], object], cards: int, *, effort: int = 1
) -> Schedule:
    """The exact law of `function(cards, rng)`, which shuffles the list 0 to n - 1 in place or returns one.

    `rng` acts as a `random.Random`, and every outcome of its draws is followed, up to 250,000 times
    `effort`. `rng.random()` is an ideal real number. Other randomness, or a loop without end, is an error.

    >>> import exactsym
    >>> def by_keys(cards, rng):
    ...     return sorted(cards, key=lambda card: rng.random())
    >>> exactsym.certify(from_function(by_keys, 4)).verdict
    'certified'
    """
    from exactsym.schedules.shuffle_code.steps import steps_of

    deck = _deck(cards)
    if not callable(function):
        raise InputError(f"expected a function of (cards, rng), found {quoted(function)}")
    name = str(getattr(function, "__name__", type(function).__name__))
    with located(f"the shuffle {name}"), Resources(effort).applied():
        steps, notes = steps_of(function, len(deck))
    return _shuffle(name, deck, steps, "uniform", notes)


def fisher_yates(cards: int, *, variant: str = "forward") -> Schedule:
    """Each position in turn swaps with an evenly chosen one, itself included.

    `forward` goes down the deck and chooses below; `backward` goes up it and chooses above;
    `inside-out` goes down it and chooses above.

    >>> import exactsym
    >>> exactsym.certify(fisher_yates(52)).verdict
    'certified'
    """
    deck = _deck(cards)
    one_of(variant, ("forward", "backward", "inside-out"), "variant")
    if variant == "forward":
        steps = [_swap_with(position, deck[position:]) for position in deck[:-1]]
    else:
        steps = [_swap_with(position, deck[: position + 1]) for position in deck[1:]]
    name = "Fisher-Yates" if variant == "forward" else f"Fisher-Yates ({variant})"
    return _shuffle(name, deck, steps[::-1] if variant == "backward" else steps, "uniform")


def sattolo(cards: int) -> Schedule:
    """Fisher-Yates without the choice to stay put. It gives only the orders that are one long cycle.

    >>> import exactsym
    >>> exactsym.certify(sattolo(4))["uniform"]["total_variation"]
    '3/4'
    """
    deck = _deck(cards)
    steps = [_swap_with(position, deck[position + 1 :]) for position in deck[:-1]]
    return _shuffle("Sattolo's shuffle", deck, steps, "uniform")


def swap_with_any(cards: int) -> Schedule:
    """Each position in turn swaps with any position of the whole deck: the usual mistake.

    >>> import exactsym
    >>> exactsym.certify(swap_with_any(3))["uniform"]["total_variation"]
    '1/18'
    """
    deck = _deck(cards)
    return _shuffle("Swap with any position", deck, [_swap_with(k, deck) for k in deck], "uniform")


def top_to_random(cards: int) -> Schedule:
    """The top card goes back into an evenly chosen position, the top included.

    >>> import exactsym
    >>> exactsym.weights(top_to_random(5), 0, 2).support
    20
    """
    deck = _deck(cards)
    step = _any_of([Perm.from_cycles([deck[: position + 1]]) for position in deck])
    return _shuffle("Top to random", deck, [step], "assumption")


def random_transpositions(cards: int) -> Schedule:
    """Two positions, chosen independently, swap. One time in n they are the same, and nothing moves.

    >>> import exactsym
    >>> exactsym.weights(random_transpositions(6), 0, 1).max
    Fraction(1, 6)
    """
    deck = _deck(cards)
    swaps = [(Perm.swap(*pair), Fraction(2, len(deck) ** 2)) for pair in combinations(deck, 2)]
    step = Step((Factor.of([(IDENTITY, Fraction(1, len(deck))), *swaps]),))
    return _shuffle("Random transpositions", deck, [step], "assumption")


def riffle(cards: int) -> Schedule:
    """The Gilbert-Shannon-Reeds riffle: every cut and interleaving of the two packets is equally likely.

    The step lists all 2^n of them, so it stops at 14 cards. `riffle_distance` goes further.

    >>> import exactsym
    >>> exactsym.weights(riffle(4), 0, 1).max
    Fraction(5, 16)
    """
    deck = _deck(cards)
    with located("the riffle lists 2^n outcomes (exactsym.shuffles.riffle_distance does not)"):
        within(len(deck), MAX_RIFFLE_CARDS, "cards")
    return _shuffle("Riffle", deck, [_any_of(list(_interleavings(deck)))], "assumption")


def _interleavings(deck: range) -> Iterator[Perm]:
    for cut in range(len(deck) + 1):
        for positions in combinations(deck, cut):
            upper, lower = iter(deck[:cut]), iter(deck[cut:])
            yield Perm.from_images([next(upper if position in positions else lower) for position in deck])


def riffle_distance(cards: int, riffles: int) -> Fraction:
    """The exact total variation from uniform after so many riffles, by Bayer and Diaconis's formula.

    An order with r rising sequences has the chance C(2^riffles + n - r, n) / 2^(riffles n).

    >>> round(float(riffle_distance(52, 7)), 3)
    0.334
    """
    size, riffles = len(_deck(cards)), whole_number(riffles, "riffles")
    within(riffles, MAX_RIFFLES, "riffles")
    # The Eulerian numbers: how many orders have 1, 2, ... rising sequences.
    counts = [1]
    for n in range(2, size + 1):
        padded = [0, *counts, 0]
        counts = [r * padded[r] + (n - r + 1) * padded[r - 1] for r in range(1, n + 1)]
    packets, orders = 2**riffles, math.factorial(size)
    outcomes, ways, excess = packets**size, math.comb(packets + size - 1, size), 0
    for rising, count in enumerate(counts, 1):
        if ways * orders <= outcomes:
            break
        excess += count * (ways * orders - outcomes)
        ways = ways * (packets - rising) // (packets + size - rising)
    return Fraction(excess, outcomes * orders)


def switching_network(cards: int, switches: Iterable[Any]) -> Schedule:
    """One step for each switch: `(i, j)` swaps two positions half of the time, `(i, j, p)` with chance p.

    >>> import exactsym
    >>> exactsym.certify(switching_network(3, [(1, 2), (2, 3, "2/3"), (1, 2)])).verdict
    'certified'
    """
    deck, steps = _deck(cards, MAX_POINTS), []
    for number, switch in enumerate(listed(switches, "[(1, 2), (2, 3)]"), 1):
        with located(f"switch {number}"):
            parts = listed(switch, "(1, 2)")
            if len(parts) not in (2, 3):
                raise InputError(f'{quoted(switch)} is not a switch; write (1, 2), or (1, 2, "1/3")')
        steps.append({"gossip": [parts[:2]], "alpha": parts[2] if parts[2:] else Fraction(1, 2)})
    return _shuffle("Switching network", deck, steps, "uniform")


def butterfly(cards: int) -> Schedule:
    """Layers of fair switches between positions 1, 2, 4, ... apart. Each card is fair; the order is not.

    >>> len(butterfly(8).steps)
    3
    """
    deck = _deck(cards, MAX_WIRES)
    return _shuffle("Butterfly network", deck, _layers(deck), "uniform")


def benes(cards: int) -> Schedule:
    """A butterfly and its mirror image, which share a layer. It reaches every order, but not evenly.

    >>> import exactsym
    >>> exactsym.certify(benes(4))["uniform"]["total_variation"]
    '1/6'
    """
    deck = _deck(cards, MAX_WIRES)
    layers = _layers(deck)
    return _shuffle("Benes network", deck, layers + layers[-2::-1], "uniform")


def _layers(deck: range) -> list[Step]:
    if len(deck).bit_count() != 1:
        below = 2 ** (len(deck).bit_length() - 1)
        raise InputError(
            f"this network needs a power of two cards, not {len(deck)}; use {below} or {2 * below}"
        )
    gaps = (2**level for level in range(len(deck).bit_length() - 1))
    half = Fraction(1, 2)
    return [Step(tuple(Factor.exchange(k, k + gap, half) for k in deck if not k & gap)) for gap in gaps]


def _deck(cards: Any, most: int = MAX_CARDS) -> range:
    count = whole_number(cards, "the number of cards", 1)
    within(count, most, "cards")
    return range(count)


def _any_of(elements: list[Perm]) -> Step:
    share = Fraction(1, len(elements))
    return Step((Factor.of((element, share) for element in elements),))


def _swap_with(position: int, partners: range) -> Step:
    return _any_of([IDENTITY if other == position else Perm.swap(position, other) for other in partners])


def _shuffle(name: str, deck: range, steps: list[Any], claim: str, notes: Iterable[str] = ()) -> Schedule:
    title = f"{name}, {len(deck)} card{'s' if len(deck) > 1 else ''}"
    return Schedule(f"S{len(deck)}", steps or [_any_of([IDENTITY])], claim=claim, title=title, notes=notes)


STARTERS: dict[str, tuple[str, Callable[[int], Schedule], int]] = {
    "fisher-yates": ("The Fisher-Yates shuffle: exactly uniform in one pass.", fisher_yates, 52),
    "sattolo": ("Sattolo's shuffle: Fisher-Yates, off by one.", sattolo, 4),
    "swap-with-any": ("Each card swaps with any position: the usual mistake.", swap_with_any, 4),
    "top-to-random": ("The top card goes back anywhere, again and again.", top_to_random, 5),
    "random-transpositions": ("Two random cards swap, again and again.", random_transpositions, 6),
    "riffle": ("The riffle shuffle of Gilbert, Shannon and Reeds.", riffle, 6),
    "butterfly-network": ("A butterfly of fair switches: each card is fair, the order not.", butterfly, 8),
    "benes": ("A Benes network of fair switches: every order, but not evenly.", benes, 8),
}
