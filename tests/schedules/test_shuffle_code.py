import itertools
import math
import os
import random
import secrets
import time
from collections import Counter
from fractions import Fraction
from functools import cmp_to_key, partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym import InputError, LimitError
from exactsym.schedules.shuffle_code import guards
from exactsym.schedules.shuffle_code.steps import by_rounds
from exactsym.schedules.shuffles import from_function, swap_with_any
from tests.support import checked


def law(function, cards):
    q = exactsym.weights(from_function(function, cards))
    return {tuple(g.array_form): chance for g, chance in q.items()}


def chance(event):
    """Of something that the draws decide."""
    return law(lambda cards, rng: cards[::-1] if event(rng) else cards, 2).get((1, 0), 0)


class Scripted(random.Random):
    """Python's own generator, on given draws. `random()` takes the middle of one of `cells` cells."""

    def __new__(cls, *_):
        return super().__new__(cls)

    def __init__(self, script, cells):
        self.script, self.cells = iter(script), cells

    def _randbelow(self, count):
        assert self.cells % count == 0
        return next(self.script) % count

    def random(self):
        return (next(self.script) + 0.5) / self.cells


def naive_law(function, cards, draws, cells):
    found = Counter()
    for script in itertools.product(range(cells), repeat=draws):
        deck = list(range(cards))
        found[tuple(function(deck, Scripted(script, cells)) or deck)] += Fraction(1, cells**draws)
    return dict(found)


def any_position(cards, rng):
    for i in range(len(cards)):
        j = int(rng.random() * len(cards))
        cards[i], cards[j] = cards[j], cards[i]


def fisher_yates(cards, rng):
    """With a copy, as a careful author would."""
    deck = list(cards)
    n = len(deck)
    for i in reversed(range(1, n)):
        j = math.floor(rng.random() * (i + 1))
        held = deck[i]
        deck[i] = deck[j]
        deck[j] = held
    return deck


def rounded(cards, rng):
    for i in range(1, len(cards)):
        j = round(rng.random() * i)
        cards.insert(j, cards.pop(i))


def counting_down(cards, rng):
    i = len(cards)
    while i > 1:
        j = rng.randint(0, i - 2)
        i -= 1
        cards[i], cards[j] = cards[j], cards[i]


def remembers_its_last_draw(cards, rng):
    j = 0
    for i in range(len(cards)):
        j = (j + rng.randrange(2)) % len(cards)
        cards[i], cards[j] = cards[j], cards[i]


def looks_at_the_cards(cards, rng):
    for i in range(len(cards)):
        j = rng.randrange(len(cards))
        if cards[j] != 0:
            cards[i], cards[j] = cards[j], cards[i]


def keeps_a_list(cards, rng):
    last = [0]
    for i in range(len(cards)):
        cards[i], cards[last[0]] = cards[last[0]], cards[i]
        last[0] = rng.randrange(len(cards))


def stops_early(cards, rng):
    for i in range(len(cards)):
        if rng.choice([0, 1]):
            break
        cards[0], cards[i] = cards[i], cards[0]


def starts_reversed(cards, rng):
    cards.reverse()
    for i in range(len(cards)):
        j = rng.randrange(2)
        cards[i], cards[j] = cards[j], cards[i]


def returns_the_original(cards, rng):
    deck = cards[:]
    for i in range(len(cards)):
        j = rng.randrange(2)
        deck[i], deck[j] = deck[j], deck[i]
    return cards


def by_comparator(cards, rng):
    cards.sort(key=cmp_to_key(lambda a, b: rng.random() - 0.5))


INDEPENDENT = [any_position, fisher_yates, rounded]
OTHERS = [
    counting_down,
    remembers_its_last_draw,
    looks_at_the_cards,
    keeps_a_list,
    stops_early,
    starts_reversed,
    returns_the_original,
    by_comparator,
    lambda cards, rng: rng.shuffle(cards),
    lambda cards, rng: rng.sample(cards, len(cards)),
    lambda cards, rng: sorted(cards, key=lambda card: rng.randrange(3)),
    lambda cards, rng: sorted(cards, key=lambda card: rng.choices("ab", [1, 3])),
    lambda cards, rng: sorted(cards, key=lambda card: int(rng.uniform(-1.5, 1.5))),
]


@pytest.mark.parametrize("function", INDEPENDENT + OTHERS)
def test_the_law_is_that_of_running_every_script(function):
    wanted = naive_law(function, 3, *((4, 2) if function is by_comparator else (3, 12)))
    assert law(function, 3) == law(partial(function), 3) == wanted
    assert (by_rounds(function, 3) is not None) == (function in INDEPENDENT)


def test_a_loop_of_independent_rounds_reaches_a_whole_deck():
    assert checked(from_function(fisher_yates, 52)).verdict == "certified"
    assert from_function(any_position, 8).steps == swap_with_any(8).steps


def test_rounds_never_come_from_source_that_has_changed(tmp_path):
    text = "def f(c, rng):\n for i in range(3):\n  j = rng.randrange({})\n  c[i], c[j] = c[j], c[i]\n"
    (path := tmp_path / "old.py").write_text(text.format("i, 3"))
    scope = {}
    exec(compile(text.format("0, 3"), str(path), "exec"), scope)
    assert exactsym.certify(from_function(scope["f"], 3)).total_variation == Fraction(1, 18)


@pytest.mark.parametrize(
    ("function", "verdict"),
    [
        (lambda cards, rng: sorted(cards, key=lambda card: rng.random()), "certified"),
        (lambda cards, rng: np.argsort([-rng.uniform(1, 3) for _ in cards]), "certified"),
        (lambda cards, rng: sorted(cards, key=lambda card: card + 4 * rng.random()), "refuted"),
        (lambda cards, rng: sorted(cards, key=lambda card: round(rng.random() / 2, 1)), "refuted"),
        (lambda cards, rng: [cards.pop(rng.getrandbits(32) % len(cards)) for _ in range(4)], "refuted"),
        (lambda cards, rng: [cards.pop(rng.randrange(12**20) % len(cards)) for _ in range(4)], "certified"),
        (by_comparator, "refuted"),
    ],
)
def test_verdicts_are_checked(function, verdict):
    assert checked(from_function(function, 4)).verdict == verdict


def ordered_then_cut(rng):
    _, b, c = sorted(rng.random() for _ in range(3))
    return b < 0.25 and c > 0.5


def the_same_draw_twice(rng):
    x = rng.random()
    return int(3 * x) == 1 and int(2 * x) == 1 and x == x and isinstance(x, float)


@pytest.mark.parametrize(
    ("event", "wanted"),
    [
        (lambda rng: rng.random() < 1 / 3, "1/3"),
        (lambda rng: rng.random() < 2**-40, Fraction(1, 2**40)),
        (lambda rng: 2 * rng.random() < rng.random(), "1/4"),
        (lambda rng: rng.random() + rng.random() < 0.5, "1/8"),
        (lambda rng: abs(rng.random() - rng.random()) < 0, "0"),
        (lambda rng: rng.random() + 3 * rng.random() < 1, "1/6"),
        (lambda rng: max(rng.random(), rng.random()) < 0.5, "1/4"),
        (lambda rng: rng.random() < rng.random() < rng.random(), "1/6"),
        (lambda rng: math.ceil(2.5 * rng.random()) == 3, "1/5"),
        (lambda rng: 10 * rng.random() % 4 < 1, "3/10"),
        (lambda rng: rng.random() == 0.5, "0"),
        (ordered_then_cut, "3/32"),
        (the_same_draw_twice, "1/6"),
        (lambda rng: rng.choices([0, 1, 0], cum_weights=[0.1, 0.4, 1])[0], "3/10"),
        (lambda rng: rng.sample([0, 1], 1, counts=[4, 1])[0], "1/5"),
        (lambda rng: rng.getrandbits(64) % 3 == 0, Fraction(2**64 // 3 + 1, 2**64)),
    ],
)
def test_known_chances(event, wanted):
    assert chance(event) == Fraction(wanted)


USES = [
    lambda x, k: x % k,
    lambda x, k: (x * 3 - 70) // k,
    lambda x, k: (5 - x) % k,
    lambda x, k: x * k >> 6,
    lambda x, k: x & k,
    lambda x, k: int((x - 30) / 64 * k),
    lambda x, k: math.ceil(x / 8),
    lambda x, k: x <= 4 * k,
    lambda x, k: -x > -k * 2.5,
    lambda x, k: x != k,
    lambda x, k: (x ^ k) + x.bit_length(),
    lambda x, k: divmod(x, k)[1] + (x == x + 0) + (k < x),
]


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.sampled_from(USES), st.integers(1, 12)), min_size=1, max_size=3), st.integers(1, 3)
)
def test_a_wide_draw_acts_as_each_of_its_values(uses, step):
    def event(x):
        return sum(use(x, k) for use, k in uses) % 3 == 1

    values = range(-9, 80, step)
    assert chance(lambda rng: event(rng.randrange(-9, 80, step))) == Fraction(
        sum(map(event, values)), len(values)
    )


def in_a_rare_branch(source):
    def shuffle(cards, rng):
        rng.shuffle(cards)
        if cards == [3, 0, 4, 1, 2] and source() is None:
            cards.reverse()

    return shuffle


def imports_late():
    from os import urandom

    return urandom(1)


def counts_its_calls(calls=[]):  # noqa: B006
    calls.append(1)
    return 0


@pytest.mark.parametrize(
    ("source", "named"),
    [
        (lambda: random.random(), "module random"),
        (lambda: random.randrange(3), "module random"),
        (random.Random(1).random, "generator of its own"),
        (lambda: np.random.rand(), "NumPy"),
        (np.random.default_rng(1).random, "generator of its own"),
        (lambda: np.random.default_rng().random(), "system's randomness"),
        (lambda: os.urandom(1), "system's randomness"),
        (lambda: secrets.randbelow(2), "system's randomness"),
        (imports_late, "system's randomness"),
        (lambda: time.time_ns(), "clock"),
        (counts_its_calls, "state kept between calls"),
        (partial(next, itertools.count()), "state kept between calls"),
    ],
)
def test_other_randomness_is_refused(source, named):
    with pytest.raises(InputError, match=named):
        from_function(in_a_rare_branch(source), 5)


def rejects(cards, rng):
    while (j := rng.getrandbits(2)) >= len(cards):
        pass
    cards.insert(j, cards.pop())


def spins(cards, rng):
    while rng:
        pass


def swallows_everything(cards, rng):
    try:
        math.sqrt(rng.random())
    except BaseException:
        return cards


@pytest.mark.parametrize(
    ("function", "said"),
    [
        (rejects, "no end"),
        (spins, "no end"),
        (swallows_everything, "cannot be followed"),
        (lambda cards, rng: sorted(cards, key=lambda card: rng.gauss(0, 1)), "cannot be followed"),
        (lambda cards, rng: rng.seed(1), "seeds"),
        (lambda cards, rng: rng.choices(cards, k=3), "no order of the cards"),
        (lambda cards, rng: cards[1:], "no order of the cards"),
        (lambda cards, rng: [[card] for card in cards], "no card"),
        (lambda cards, rng: 7, "returns"),
        (lambda cards, rng: cards.append(cards.pop(rng.randint(0, 3))), "IndexError.* in line"),
        (lambda cards: cards, "TypeError"),
        ("fisher_yates", "expected a function"),
    ],
)
def test_a_faulty_function_gets_no_verdict(function, said, monkeypatch):
    monkeypatch.setattr(guards, "RUN_SECONDS", 0.3 if function is spins else 2)
    with pytest.raises(InputError, match=said):
        from_function(function, 3)


@pytest.mark.parametrize("function", [partial(any_position), lambda cards, rng: rng.shuffle(cards)])
def test_a_tree_past_the_limit_is_refused(function):
    with pytest.raises(LimitError, match="250,000"):
        from_function(function, 10)


def test_the_notes_say_what_was_assumed():
    notes = " ".join(from_function(lambda cards, rng: cards[:: 1 if rng.random() < 1 / 3 else -1], 2).notes)
    assert "ideal real number" in notes and "0.3333333333333333 is read as 1/3" in notes


def test_the_advice_is_for_more_effort_than_was_given():
    with pytest.raises(LimitError, match="effort=100 "):
        from_function(partial(any_position), 10, effort=10)
