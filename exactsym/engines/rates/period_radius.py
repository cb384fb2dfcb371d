"""The spectral radius of the period map less the average, by the cheapest method that applies."""

from fractions import Fraction

from flint import fmpq

from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.engines.rates.probes import Probe
from exactsym.engines.rates.updates import Dynamics, dense, pull
from exactsym.exact.definite import is_symmetric
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import from_flint
from exactsym.exact.sparse_spectra import circulant_radius, is_circulant, is_symmetric_sparse, sparse_radius
from exactsym.exact.spectra import ACCURACY, Proven, dense_cost, proven, spectral_norm, spectral_radius

# Any period map on so many nodes gets a narrow enclosure.
GENERAL_NODES = 200
# Up to here, one that is not normal gets an upper bound, from its norm.
BOUNDED_NODES = 512
_FEW_NODES = 12
_LARGE_RADIUS = 16


def general_nodes() -> int:
    return GENERAL_NODES * next(root for root in range(1, 22) if (root + 1) ** 3 > min(effort(), 10**4))


def period_radius(dynamics: Dynamics, probe: Probe) -> Proven:
    """Raises `LimitError` if no method is cheap enough."""
    size = dynamics.size
    if size > BOUNDED_NODES * effort() and not probe.period_may_be_normal():
        raise LimitError(
            f"the period map is neither symmetric nor circulant, and has over {BOUNDED_NODES * effort():,} "
            "nodes (--effort raises the limit)"
        )
    # Of these two, the sparse proof comes first because the checker can afford it.
    found = _by_elimination(dynamics) or _by_fourier_transform(dynamics)
    # Their widths are relative to the radius, so a very unstable map needs the general proof.
    if found and (found[0].hi < _LARGE_RADIUS or size > general_nodes()):
        return found
    _afford_dense(dynamics)
    error_map = dense(dynamics.period_map, dynamics.orbits)
    if size <= general_nodes():
        # The root of a long period narrows the enclosure.
        accuracy = min(ACCURACY, ACCURACY + 3 - len(dynamics.period_steps).bit_length())
        return spectral_radius(error_map, accuracy=accuracy, allowance=budgets.GENERAL_SPECTRUM)
    if is_symmetric(error_map):
        return spectral_radius(error_map)
    bound = spectral_norm(error_map)
    if bound >= 1:
        raise LimitError(
            f"the period map is neither symmetric nor circulant, has more than {general_nodes():,} "
            "nodes, and is no contraction (--effort 10 doubles the limit)"
        )
    return proven(Enclosure(Fraction(0), bound), "norm")


def _afford_dense(dynamics: Dynamics) -> None:
    purpose = f"the spectrum of a period map on {dynamics.size:,} nodes"
    budgets.SPECTRUM.start(purpose).spend(dense_cost(dynamics.size))


def _by_elimination(dynamics: Dynamics) -> Proven | None:
    if dynamics.size <= GENERAL_NODES or len(dynamics.period) > 1:
        return None
    rows = dynamics.period_map
    return sparse_radius(rows, dynamics.orbits) if is_symmetric_sparse(rows) else None


def _by_fourier_transform(dynamics: Dynamics) -> Proven | None:
    size = dynamics.size
    if size <= _FEW_NODES or len(dynamics.orbits) > 1:
        return None
    # A product of circulants is one, so it need not be formed.
    if not all(
        len(update) == size and is_circulant([update[k] for k in range(size)]) for update in dynamics.period
    ):
        _afford_dense(dynamics)
        if not is_circulant(dynamics.period_map):
            return None
    return circulant_radius(
        list(map(from_flint, pull(dynamics.period, [fmpq(int(k == 0)) for k in range(size)])))
    )
