"""`python -m benchmarks.shuffle_code NAME CARDS`: find the law of one of these shuffles."""

import sys
from functools import cmp_to_key

from exactsym import shuffles


def swap_with_any(cards, rng):
    for i in range(len(cards)):
        j = int(rng.random() * len(cards))
        cards[i], cards[j] = cards[j], cards[i]


def counting_down(cards, rng):
    """Fisher-Yates, in a loop that has to be followed as a whole."""
    left = len(cards)
    while left > 1:
        j = int(rng.random() * left)
        left -= 1
        cards[left], cards[j] = cards[j], cards[left]


def by_random_keys(cards, rng):
    return sorted(cards, key=lambda card: rng.random())


def by_random_comparator(cards, rng):
    cards.sort(key=cmp_to_key(lambda a, b: rng.random() - 0.5))


if __name__ == "__main__":
    print(shuffles.from_function(globals()[sys.argv[1]], int(sys.argv[2])))
