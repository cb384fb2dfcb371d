import math
from collections import Counter
from fractions import Fraction
from itertools import pairwise, permutations, product

import pytest

import exactsym
from exactsym import shuffles
from exactsym.engines.convolution.product import product as window


def decks(schedule, steps=None):
    """The chance of each order of the cards 0, 1, ..."""
    entries = window(schedule, 0, steps or len(schedule.steps)).entries()
    return {tuple(element.images(schedule.group.degree)): weight for element, weight in entries}


def simulated(cards, moves):
    """Each list of `moves` holds the equally likely things to do to a real deck."""
    ends = Counter()
    for path in product(*moves):
        deck = list(range(cards))
        for move in path:
            move(deck)
        ends[tuple(deck)] += 1
    return {deck: Fraction(count, ends.total()) for deck, count in ends.items()}


def swap(i, j):
    def move(deck):
        deck[i], deck[j] = deck[j], deck[i]

    return move


def insert_top(place):
    return lambda deck: deck.insert(place, deck.pop(0))


def test_builders_do_what_their_algorithms_do_to_a_deck():
    cards = range(4)
    assert decks(shuffles.sattolo(4)) == simulated(
        4, [[swap(i, j) for j in cards[i + 1 :]] for i in cards[:3]]
    )
    assert decks(shuffles.swap_with_any(4)) == simulated(4, [[swap(i, j) for j in cards] for i in cards])
    assert decks(shuffles.top_to_random(4), 3) == simulated(4, [list(map(insert_top, cards))] * 3)
    any_pair = [swap(i, j) for i in cards for j in cards]
    assert decks(shuffles.random_transpositions(4), 2) == simulated(4, [any_pair] * 2)
    switches = [(0, 1), (2, 3), (0, 2), (1, 3), (0, 1), (2, 3)]
    by_hand = simulated(4, [[swap(0, 0), swap(*pair)] for pair in switches])
    assert decks(shuffles.benes(4)) == by_hand
    assert decks(shuffles.switching_network(4, [(i + 1, j + 1) for i, j in switches])) == by_hand


@pytest.mark.parametrize("variant", ["forward", "backward", "inside-out"])
@pytest.mark.parametrize("cards", [1, 2, 5])
def test_fisher_yates_gives_every_order_once(cards, variant):
    expected = dict.fromkeys(permutations(range(cards)), Fraction(1, math.factorial(cards)))
    assert decks(shuffles.fisher_yates(cards, variant=variant)) == expected


@pytest.mark.parametrize(("cards", "riffles"), [(1, 1), (2, 3), (4, 1), (5, 2), (6, 4)])
def test_the_riffle_follows_the_formula_of_bayer_and_diaconis(cards, riffles):
    found, distance = decks(shuffles.riffle(cards), riffles), 0
    for deck in permutations(range(cards)):
        rising = 1 + sum(deck.index(card) > deck.index(after) for card, after in pairwise(range(cards)))
        chance = Fraction(math.comb(2**riffles + cards - rising, cards), 2 ** (riffles * cards))
        assert found.get(deck, 0) == chance
        distance += abs(chance - Fraction(1, math.factorial(cards))) / 2
    assert shuffles.riffle_distance(cards, riffles) == distance


def test_riffle_distances_on_52_cards():
    distances = [round(float(shuffles.riffle_distance(52, riffles)), 3) for riffles in range(11)]
    assert distances == [1, 1, 1, 1, 1, 0.924, 0.614, 0.334, 0.167, 0.085, 0.043]


def test_a_butterfly_is_fair_to_each_card():
    law = decks(shuffles.butterfly(8))
    assert len(law) == 2**12
    assert {sum(p for deck, p in law.items() if deck[5] == card) for card in range(8)} == {Fraction(1, 8)}


@pytest.mark.parametrize("name", shuffles.STARTERS)
def test_starters_take_a_size(name):
    _, build, size = shuffles.STARTERS[name]
    assert (build(size).group.degree, build(2).group.degree) == (size, 2)


@pytest.mark.parametrize(
    ("build", "error", "words"),
    [
        (lambda: shuffles.sattolo(0), exactsym.InputError, "number of cards"),
        (lambda: shuffles.sattolo(2.5), exactsym.InputError, "whole number"),
        (lambda: shuffles.fisher_yates(10**9), exactsym.LimitError, "limit of 1,000"),
        (lambda: shuffles.fisher_yates(3, variant="inside out"), exactsym.InputError, "inside-out"),
        (lambda: shuffles.riffle(52), exactsym.LimitError, "riffle_distance"),
        (lambda: shuffles.benes(52), exactsym.InputError, "32 or 64"),
        (lambda: shuffles.switching_network(3, [(1, 2), (3,)]), exactsym.InputError, "switch 2"),
        (lambda: shuffles.switching_network(3, [(1, 4)]), exactsym.InputError, "outside 1 to 3"),
        (lambda: shuffles.switching_network(3, [(1, 2, 2)]), exactsym.InputError, "between 0 and 1"),
    ],
)
def test_bad_arguments(build, error, words):
    with pytest.raises(error, match=words):
        build()
