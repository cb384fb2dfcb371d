"""The spectral radius of a matrix over a cyclotomic field.

Its rational form also has the eigenvalues of every Galois conjugate, which may be larger. So the complex
matrix itself is enclosed, as a real one of twice the size.
"""

import math
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx, fmpq

from exactsym.core.budgets import Budget
from exactsym.exact.ball_matrices import BallMatrix, Matrix, product_cost
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.field_matrices import field_degree
from exactsym.exact.rationals import exact_text

POWER = 2**38
# The checker's own rounding must not matter, so it works with this many more bits.
SPARE_BITS = 16


def embedded(rational: Matrix, order: int, bits: int) -> tuple[BallMatrix, dict[str, Any]]:
    """The enclosure, and the hints from which the checker makes a tighter one."""
    degree, scale = field_degree(order), 2 ** (bits + 2 * SPARE_BITS + 2)
    with ctx.workprec(bits + 100):
        balls = [acb(arb(fmpq(2 * k, order))).exp_pi_i() for k in range(degree)]
        roots = [[round(Enclosure.of_ball(part).lo * scale) for part in (z.real, z.imag)] for z in balls]
    rows, total = [], Fraction(0)
    for row in rational[::degree]:
        entries = [row[start : start + degree] for start in range(0, len(row), degree)]
        real, imaginary = (
            [
                sum((c * root[part] for c, root in zip(entry, roots, strict=True)), Fraction(0)) / scale
                for entry in entries
            ]
            for part in (0, 1)
        )
        rows.append([value for x, y in zip(real, imaginary, strict=True) for value in (x, -y)])
        rows.append([value for x, y in zip(real, imaginary, strict=True) for value in (y, x)])
        total += sum(map(abs, row))
    ball = BallMatrix.of(rows, bits)
    # Far more than the roots' error, and as much as the checker allows for its own.
    error = ball.error + math.ceil(total * order / Fraction(2) ** (bits + ball.exponent))
    hints = {"bits": bits + SPARE_BITS, "root": [exact_text(Fraction(part, scale)) for part in roots[1]]}
    return BallMatrix(ball.rows, ball.exponent, error, bits), hints


def embedded_radius(rational: Matrix, order: int, budget: Budget) -> tuple[Enclosure, dict[str, Any]] | None:
    """By `|trace(A^k)| / n <= radius^k <= |A^k|`. None if the powers lose all their accuracy."""
    for bits in (160, 640, 2560):
        ball, hints = embedded(rational, order, bits)
        budget.spend(product_cost(ball.size, bits) * POWER.bit_length())
        power = base = ball.power(POWER)
        # The outer eigenvalues can cancel in one trace, but not in `size` of them in a row.
        for multiple in range(1, ball.size + 1):
            if power.accurate_bits < 32:
                break
            if abs(power.trace) > 64 * ball.size * power.error:
                with ctx.workprec(200):
                    lo, hi = (
                        Enclosure.of_ball(
                            ((end.log() + power.exponent * arb(2).log()) / (multiple * POWER)).exp()
                        )
                        for end in (arb(abs(power.trace)) / (2 * ball.size), arb(2 * power.norm))
                    )
                radius = Enclosure(lo.lo, hi.hi)
                ends = list(map(exact_text, radius))
                return radius, {"method": "embedded", "radius": ends, "power": multiple * POWER, **hints}
            budget.spend(product_cost(ball.size, bits))
            power = power @ base
    return None
