"""Assertions for unit tests of schedules, and evidence for `pytest --proof-report`.

The Hypothesis strategies are in `exactsym.testing.strategies`. docs/guides/testing.md describes both.

>>> from exactsym.testing import assert_exact_after
>>> assert_exact_after({"group": "S2", "step": [{"gossip": [[1, 2]]}]}, 1).verdict
'certified'
"""

from importlib import import_module

# Imported on first use: pytest loads this package's plugin in every project that has exactsym installed.
_HOMES = {
    "assert_certified": "verdicts",
    "assert_conserved": "invariants",
    "assert_decouples": "verdicts",
    "assert_exact_after": "figures",
    "assert_independent": "invariants",
    "assert_rate_below": "figures",
    "assert_refuted": "verdicts",
    "must_fail": "evidence",
    "record": "evidence",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'exactsym.testing' has no attribute {name!r}")
    return getattr(import_module(f"exactsym.testing.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
