"""A real cyclotomic number as a person writes it: with a square root or with cosines, and no `i`."""

import re
from collections import defaultdict
from fractions import Fraction
from functools import lru_cache

from flint import fmpz

from exactsym.exact.cyclotomic import Cyclotomic, Number
from exactsym.exact.rationals import from_exact_text

# Matching one cosine lists them all, at a cost of the order squared.
MOST_MATCHED_ORDER = 360
# A coefficient, and either the turn `t` of `cos(2 pi t)` or a whole number under a square root.
Summand = tuple[Fraction, Fraction | int]
_CONSTANT = Fraction(0)
_TERM = (
    r"(?:([0-9]+(?:/[0-9]+)?)\*)?(?:(i)\b|zeta\(([0-9]+)\)(?:\^([0-9]+))?)|([0-9]+(?:/[0-9]+)?)(?![0-9/*])"
)
ROOTS_SUM = re.compile(rf"(?<![\w/])-?(?:{_TERM})(?: [-+] (?:{_TERM}))+(?![\w*])")


def real_summands(value: Number) -> list[Summand] | None:
    """None unless the number is real and irrational."""
    if not isinstance(value, Cyclotomic) or value.order == 1 or value != value.conjugate():
        return None
    summands = _as_surd(value) or _as_one_cosine(value) or _as_cosines(value)
    return [summand for summand in summands if summand[0]]


def _as_surd(value: Cyclotomic) -> list[Summand] | None:
    centre = value.mean_conjugate()
    square = ((value - centre) * (value - centre)).rational()
    if square is None:
        return None
    # A square root lies in a cyclotomic field only if its primes divide the order.
    whole, radicand = square.numerator * square.denominator, 1
    for prime, _ in fmpz(value.order).factor():
        while whole % prime**2 == 0:
            whole //= int(prime) ** 2
        radicand *= int(prime) if whole % prime == 0 else 1
    multiple = ((value - centre) / Cyclotomic.sqrt(Fraction(radicand))).rational()
    return None if multiple is None else [(centre, _CONSTANT), (multiple, radicand)]


def _cosine(turn: Fraction) -> Cyclotomic:
    root = Cyclotomic.zeta(turn.denominator, turn.numerator)
    return (root + root.conjugate()) / 2


def _direction(value: Cyclotomic, order: int) -> tuple[tuple[int, Fraction], ...]:
    """The same for `x` and `a + b x`."""
    powers = [(power, x) for power, x in value.powers(order).items() if power]
    return tuple((power, x / powers[0][1]) for power, x in powers)


@lru_cache(maxsize=16)
def _turns_by_direction(order: int) -> dict[tuple[tuple[int, Fraction], ...], Fraction]:
    turns = (Fraction(k, order) for k in range(order // 2, 0, -1))
    return {_direction(_cosine(turn), order): turn for turn in turns}


def _as_one_cosine(value: Cyclotomic) -> list[Summand] | None:
    if value.order > MOST_MATCHED_ORDER:
        return None
    if (turn := _turns_by_direction(value.order).get(_direction(value, value.order))) is None:
        return None
    own, cosine = value.powers(), _cosine(turn).powers(value.order)
    multiple = own[max(own)] / cosine[max(own)]
    return [(own.get(0, _CONSTANT) - multiple * cosine.get(0, 0), _CONSTANT), (multiple, turn)]


def _as_cosines(value: Cyclotomic) -> list[Summand]:
    """The real part of each power, with its angle folded into the first quarter."""
    terms: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
    for power, coefficient in value.powers().items():
        turn = Fraction(min(power, value.order - power), value.order)
        if turn > Fraction(1, 4):
            turn, coefficient = Fraction(1, 2) - turn, -coefficient
        if turn == Fraction(1, 6):
            turn, coefficient = _CONSTANT, coefficient / 2
        if turn != Fraction(1, 4):
            terms[turn] += coefficient
    return [(terms[turn], turn) for turn in sorted(terms)]


def summand_name(what: Fraction | int) -> str:
    if isinstance(what, int):
        return f"sqrt({what})"
    top, bottom = (2 * what).as_integer_ratio()
    return f"cos({'' if top == 1 else f'{top}*'}pi/{bottom})" if top else ""


def roots_sum(text: str) -> Cyclotomic:
    """The value of a match of `ROOTS_SUM`."""
    total = Cyclotomic.of(0)
    for sign, size, i, order, power, constant in re.findall(rf"(-?) ?(?:{_TERM})", text):
        root = Cyclotomic.zeta(4 if i else int(order or 1), int(power or 1))
        total += root * from_exact_text(sign + (size or constant or "1"))
    return total
