"""exactsym proves, in exact arithmetic, whether an averaging schedule works.

The public interface is the names in `__all__`, and `exactsym.testing`. docs/reference/python.md describes it.

>>> import exactsym
>>> path = exactsym.Schedule("S3", [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}])
>>> exactsym.certify(path).verdict
'certified'

PYTEST_DONT_REWRITE: pytest would warn that it cannot rewrite a plugin's package once that is imported.
"""

from importlib import import_module

__version__ = "0.1.0"

# Imported on first use, so that `exactsym --help` and the start of pytest stay instant.
_HOMES = {
    "Action": "engines.actions.interface",
    "ActionAnalysis": "api.action",
    "Certificate": "results.certificate",
    "Decoupling": "analyses.decoupling.certificate",
    "Design": "api.design",
    "Enclosure": "exact.enclosures",
    "ExactsymError": "core.errors",
    "InputError": "core.errors",
    "LimitError": "core.errors",
    "Mixing": "api.mixing",
    "MixingRow": "engines.convolution.table",
    "Report": "api.report",
    "Schedule": "schedules.schedule",
    "Shown": "api.show",
    "Sweep": "api.sweep",
    "Verification": "checker.audit",
    "Weights": "api.weights",
    "action": "api.action",
    "certify": "api.certify",
    "decouple": "api.decouple",
    "design": "api.design",
    "example": "api.example",
    "examples": "api.example",
    "export": "api.export",
    "load": "api.load",
    "mixing": "api.mixing",
    "report": "api.report",
    "show": "api.show",
    "sweep": "api.sweep",
    "t": "api.step_number",
    "verify": "api.verify",
    "weights": "api.weights",
}
_BUILDERS = ("shuffles", "topologies")
__all__ = sorted([*_HOMES, *_BUILDERS])


def __getattr__(name: str) -> object:
    if name in _BUILDERS:
        return import_module(f"exactsym.schedules.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'exactsym' has no attribute {name!r}")
    return getattr(import_module(f"exactsym.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
