"""The spectral radius of the period map less the average, by the cheapest method that applies."""

from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from exactsym.core import budgets
from exactsym.core.errors import LimitError, MemoryLimitError
from exactsym.core.resources import effort, require_memory
from exactsym.engines.rates.error_maps import ErrorMaps
from exactsym.engines.rates.probes import Probe
from exactsym.engines.rates.updates import Dynamics, dense, pull
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.powers import Forecast, forecast, knows_the_gap, radius_by_powers
from exactsym.exact.rationals import from_flint
from exactsym.exact.sparse_spectra import (
    circulant_radius,
    is_circulant,
    is_symmetric_sparse,
    symmetric_radius,
)
from exactsym.exact.spectra import (
    ACCURACY,
    LooseRadius,
    Proven,
    ball_norm,
    dense_cost,
    proven,
    spectral_radius,
)

# Any period map on so many nodes gets an enclosure that is 1e-9 wide.
GENERAL_NODES = 200
# Up to here, one whose powers cost too much still gets an upper bound, from its norm.
BOUNDED_NODES = 512
_FEW_NODES = 12
# The sparse and circulant proofs have a set accuracy, which is too little outside this range.
_SMALL_RADIUS, _LARGE_RADIUS = Fraction(1, 16), 16
# The powers of an expander, and of a ring.
_QUICKEST, SLOWEST = Forecast(8, 40, 32), Forecast(32, 90, 36)


def general_nodes() -> int:
    return GENERAL_NODES * next(root for root in range(1, 22) if (root + 1) ** 3 > min(effort(), 10**4))


def period_radius(dynamics: Dynamics, probe: Probe, maps: ErrorMaps) -> Proven:
    """Raises `LimitError` if no method is cheap enough: a `LooseRadius` if one end is proven."""
    size = dynamics.size
    try:
        if probe.period_may_be_normal() and (found := _if_normal(dynamics, maps)):
            return found
        if size <= general_nodes():
            return _narrow(dynamics, maps)
    except (LooseRadius, MemoryLimitError):
        raise
    except LimitError:
        # Long weights can make the exact map too costly, where fixed point is not.
        pass
    try:
        return _by_powers(dynamics, maps)
    except LimitError as error:
        if size <= BOUNDED_NODES * effort() and not isinstance(error, MemoryLimitError):
            with suppress(LimitError):
                budget = budgets.SPECTRUM.start("the norm of the period map")
                budget.spend(dense_cost(size))
                bound = ball_norm(maps.of(dynamics.period, 72, budget))
                if bound < 1:
                    error = LooseRadius(str(error), proven(Enclosure(Fraction(0), bound), "norm"))
        raise error from None


def _if_normal(dynamics: Dynamics, maps: ErrorMaps) -> Proven | None:
    size, found = dynamics.size, _by_fourier_transform(dynamics)
    if not found and size > GENERAL_NODES and is_symmetric_sparse(dynamics.period_map):
        found = symmetric_radius(dynamics.period_map, dynamics.orbits)
        # The root of a long period magnifies the width of a small radius.
        if found[0].hi < _SMALL_RADIUS and len(dynamics.period_steps) > 1:
            with suppress(LimitError):
                return _narrow(dynamics, maps)
    return found if found and (found[0].hi < _LARGE_RADIUS or size > general_nodes()) else None


def _narrow(dynamics: Dynamics, maps: ErrorMaps) -> Proven:
    purpose = f"the spectrum of a period map on {dynamics.size:,} nodes"
    budgets.SPECTRUM.start(purpose).spend(dense_cost(dynamics.size))
    # The root of a long period narrows the enclosure.
    accuracy = min(ACCURACY, ACCURACY + 3 - len(dynamics.period_steps).bit_length())
    error_map = dense(dynamics.period_map, dynamics.orbits)
    return spectral_radius(
        error_map, accuracy=accuracy, allowance=budgets.GENERAL_SPECTRUM, squares=maps.squares
    )


def _by_powers(dynamics: Dynamics, maps: ErrorMaps) -> Proven:
    """Only as many squarings as give the gap to 1%."""
    size, allowance = dynamics.size, budgets.POWERS
    purpose = f"the rate of a period on {size:,} nodes that is neither symmetric nor circulant"

    def cost(expected: Forecast) -> int:
        return maps.cost(dynamics.period, expected.bits) + expected.cost(size)

    # Even the forecast is too much work for a matrix that is sure to be refused.
    expected = SLOWEST if cost(_QUICKEST) > allowance.operations else forecast(maps.in_floats())
    allowance.require(cost(expected), purpose)
    require_memory(size**2 * (200 + expected.squarings * (8 if expected.bits < 70 else 30)), purpose)
    budget = allowance.start(purpose)
    for bits in (expected.bits, 2 * expected.bits, 8 * expected.bits):
        if found := radius_by_powers(maps.squares(bits, budget), expected.squarings, knows_the_gap, budget):
            return proven(
                found.radius, "powers", bits=bits, squarings=found.squarings, multiple=found.multiple
            )
    raise LimitError("the powers of the period map lose too much precision")


def _by_fourier_transform(dynamics: Dynamics) -> Proven | None:
    size = dynamics.size
    if size <= _FEW_NODES or len(dynamics.orbits) > 1:
        return None
    # A product of circulants is one, so it need not be formed.
    each = (len(u) == size and is_circulant([u[k] for k in range(size)]) for u in dynamics.period if u)
    if not all(each) and not is_circulant(dynamics.period_map):
        return None
    return circulant_radius(
        list(map(from_flint, pull(dynamics.period, [fmpq(int(k == 0)) for k in range(size)])))
    )
