"""`sweep`: the answers as exact functions of one parameter."""

import os
from fractions import Fraction
from typing import Any, NamedTuple, Unpack

from exactsym.analyses.sweeps.family import Family
from exactsym.analyses.sweeps.findings import RATES, Findings, find
from exactsym.analyses.sweeps.laplacian import LaplacianFamily, is_laplacian
from exactsym.analyses.sweeps.results import Best, RateFunction
from exactsym.analyses.sweeps.systems import find_dropping
from exactsym.analyses.sweeps.verdicts import Verdict
from exactsym.api.load import load
from exactsym.api.options import FilePath, Reading
from exactsym.api.symbolic import load_symbolic
from exactsym.api.system_sweep import dropping_family
from exactsym.api.verify import verify
from exactsym.api.weights import Weights, weights
from exactsym.core.advice import Notes, as_written
from exactsym.core.display import Displayed
from exactsym.core.errors import InputError, LimitError, whole_number
from exactsym.core.files import require_safe_outputs
from exactsym.exact.algebraic import Algebraic
from exactsym.exact.names import Expression, by_name, name_of, symbol_of
from exactsym.exact.rationals import exact_text
from exactsym.exact.spans import Span, union_text, union_to_sympy
from exactsym.formats.sources import place_of, rereadable
from exactsym.jobs import using
from exactsym.results.certificate import Certificate
from exactsym.results.request import Request
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule
from exactsym.views.figures import figure_format, save_figure

SETS = ("valid", "assumption", "symmetrizes", "lift_slower")


class Cell(NamedTuple):
    """A sympy set `on` which the answers stay the same, and a certificate that gives them at `sample`.

    At an irrational point `sample` is None, and the certificate is for rational weights with the same
    supports. `verified` says that the independent checker confirmed the certificate's answers.
    """

    on: Expression
    sample: Fraction | None
    assumption: bool | None
    symmetrizes: bool | None
    certificate: Certificate | None
    verified: bool


class Sweep(Displayed):
    """The result of `sweep`. The sets are sympy sets. Whatever was not computed is None, with a note.

    `rate` is the action's, `lift_rate` that of the weights on the group, and `mean_square_rate` stands in for
    both if the steps are random. `lift_slower` is where `lift_rate` is above `rate`.
    """

    notes = Notes[list[str]]()

    def __init__(
        self, findings: Findings, q: Weights | None, verified: list[bool], summary: bool = False
    ) -> None:
        family = findings.family
        self.findings, self._verified, self._summary = findings, verified, summary
        self.parameter, self.q = family.name, q
        self.notes = list(dict.fromkeys(family.notes))
        rates = {name: RateFunction(rate, family.name) for name, rate in findings.rates.items()}
        self.rate, self.mean_square_rate, self.lift_rate = map(rates.get, RATES)
        leading = self.rate or self.mean_square_rate
        self.best: Best | None = leading.best if leading else None

    def __repr__(self) -> str:
        sets = ((name, self.findings.where(name)) for name in SETS[:3])
        parts = [f"{name} on {union_text(on, Algebraic.readable)}" for name, on in sets if on is not None]
        best = [f"best {self.best.text()}"] if self.best else []
        return f"<Sweep of {self.parameter}: {'; '.join(parts + best)}>"

    @property
    def symbol(self) -> Expression:
        """The parameter, as the sympy symbol in `q` and in the rates' formulas."""
        return symbol_of(self.parameter)

    def _set(self, name: str) -> Expression:
        spans = self.findings.where(name)
        return None if spans is None else union_to_sympy(spans)

    @property
    def valid(self) -> Expression:
        return self._set("valid")

    @property
    def assumption(self) -> Expression:
        return self._set("assumption")

    @property
    def symmetrizes(self) -> Expression:
        return self._set("symmetrizes")

    @property
    def lift_slower(self) -> Expression:
        return self._set("lift_slower")

    @property
    def cells(self) -> list[Cell]:
        return [
            Cell(
                v.span.to_sympy(),
                v.span.sample.rational,
                v.assumption,
                v.symmetrizes,
                v.certificate,
                verified,
            )
            for v, verified in zip(self.findings.verdicts, self._verified, strict=True)
        ]

    def plot(self, path: FilePath) -> None:
        """Draw the rate against the parameter, as PNG or SVG by the file's name."""
        from exactsym.views.sweep_plot import sweep_figure

        save_figure(sweep_figure(self.findings), path)

    @as_written()
    def to_dict(self, *, summary: bool | None = None) -> dict[str, Any]:
        """What `exactsym sweep --json` prints. `summary` leaves out `q`."""
        data: dict[str, Any] = {"parameter": self.parameter}
        for name in SETS:
            spans = self.findings.where(name)
            data[name] = None if spans is None else union_text(spans)
        if not (self._summary if summary is None else summary):
            data["q"] = None if self.q is None else self.q.to_dict()["weights"]
        for name in ("best", *RATES):
            data[name] = getattr(self, name) and getattr(self, name).to_dict()
        data["cells"] = [
            {
                "on": verdict.span.text(),
                "sample": _sample_text(verdict.span),
                "assumption": verdict.assumption,
                "symmetrizes": verdict.symmetrizes,
                "verified": verified,
            }
            for verdict, verified in zip(self.findings.verdicts, self._verified, strict=True)
        ]
        # The checker confirms each cell's sample, and not where the cell ends.
        unchecked = [name for name in (*SETS, "q", "best", *RATES) if data.get(name) is not None]
        return data | {"unchecked": unchecked, "notes": self.notes}


def _sample_text(span: Span) -> str | None:
    sample = span.sample.rational
    return None if sample is None else exact_text(sample)


@as_written()
def sweep(
    schedule: object,
    parameter: object = None,
    *,
    start: int = 0,
    steps: int | None = None,
    summary: bool = False,
    plot: FilePath | None = None,
    certificates: FilePath | None = None,
    max_memory: int | str | None = None,
    effort: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    **reading: Unpack[Reading],
) -> Sweep:
    """Let one parameter take every real value: by default the schedule's only one, or else `alpha`.

    `start` and `steps` choose the window of `q`, as in `weights`, and `summary` leaves it out of
    `to_dict()`. `certificates` is a new folder, for one of each cell. The other options are `load`'s.

    >>> step = {"weights": {"e": "1 - 2*alpha", "(1 2)": "alpha", "(1 3)": "alpha"}}
    >>> result = sweep({"group": "S3", "step": [step]}, "alpha")
    >>> result.assumption, result.symmetrizes, result.lift_slower
    (Interval.open(0, 1/2), Interval.Lopen(0, 1/2), Interval.Lopen(2/5, 1/2))
    >>> result.lift_rate.best.exact_value, result.rate.pieces[0].formula
    (2/5, 1 - alpha)
    """
    if plot is not None:
        figure_format(plot)
        require_safe_outputs([plot], [schedule])
    if certificates is not None:
        _require_empty(certificates)
    request = Request(effort=effort, max_memory=max_memory)
    window = whole_number(start, "start"), None if steps is None else whole_number(steps, "steps")
    schedule = rereadable(schedule)
    with using(jobs, scheduler), request.resources.applied():
        try:
            loaded, name = _with_one_symbol(schedule, parameter, reading)
        except InputError:  # A system has no symbolic weights, and is read once for each value.
            chosen = None if parameter is None else name_of(parameter).strip()
            if (dropping := dropping_family(schedule, chosen, reading)) is None:
                raise
            findings, q = find_dropping(dropping, request), None
        else:
            with place_of(schedule):
                findings, q = _of_weights(loaded, name, window, request)
        result = Sweep(
            findings, q, [_is_verified(each, request.effort) for each in findings.verdicts], summary
        )
    if plot is not None:
        result.plot(plot)
    if certificates is not None:
        _save_certificates(findings, certificates)
    return result


def _with_one_symbol(source: object, parameter: object, reading: Reading) -> tuple[Schedule, str]:
    name = _default_parameter(source, reading) if parameter is None else name_of(parameter)
    loaded = load_symbolic(source, [name.strip() if type(name) is str else name], reading)
    # The schedule's spelling of it, which remembers the user's symbol.
    return loaded, next(each for each in loaded.varying if each == name.strip())


def _of_weights(
    loaded: Schedule, name: str, window: tuple[int, int | None], request: Request
) -> tuple[Findings, Weights | None]:
    for other in loaded.varying.keys() - {name}:
        raise InputError(
            f"a sweep varies one parameter, and {other} varies too; fix it, as in --set {other}=1/2"
        )
    if not loaded.kind.traits.lifted:
        raise InputError(
            "a matrix of this schedule has no lift, so the verdict does not follow from the supports "
            f"and cannot be swept; certify one value, as in --set {name}=1/2"
        )
    if loaded.claim == "uniform":
        # The claim plays no part in a sweep, and deciding this one can be costly.
        loaded = loaded.replace(claim="assumption")
    family = LaplacianFamily(loaded, name) if is_laplacian(loaded, name) else Family(loaded, name)
    findings = find(family, request)
    return findings, _q(loaded, window, request, family.notes)


def _require_empty(folder: FilePath) -> None:
    """Certificates left from another sweep could be taken for this one's."""
    require_safe_outputs([os.path.normpath(folder)], [])
    if os.path.exists(folder) and (not os.path.isdir(folder) or os.listdir(folder)):
        raise InputError(f"{folder} is not an empty folder; choose a new name for --certificates")


def _save_certificates(findings: Findings, folder: FilePath) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make it ({error.strerror}); choose another") from None
    for number, verdict in enumerate(findings.verdicts, 1):
        if verdict.certificate is not None:
            verdict.certificate.save(os.path.join(folder, f"cell-{number}.json"))


def _default_parameter(source: Any, reading: Reading) -> str:
    try:
        given = by_name(reading.get("parameters") or {})
        names = [name for name in load(source, **reading).parameters if given.get(name) is None]
    except InputError:  # It may read well once alpha is a parameter. If not, the error comes again.
        names = []
    if len(names) > 1 and "alpha" not in names:
        with place_of(source):
            raise InputError(f"it has several parameters; choose one, as in --parameter {names[0]}")
    return names[0] if len(names) == 1 else "alpha"


def _is_verified(verdict: Verdict, effort: int) -> bool:
    if verdict.certificate is None:
        return False
    result = verify(verdict.certificate, verdict_only=True, effort=effort)
    if not result.valid and not result.unchecked:
        raise AssertionError(f"the checker rejects the certificate of a cell: {result.reason}")
    return result.valid and not {"assumption.holds", "action.symmetrizes"} & set(result.unchecked)


def _q(
    schedule: Schedule, window: tuple[int, int | None], request: Request, notes: list[str]
) -> Weights | None:
    if schedule.kind not in (Kind.INTERVAL, Kind.RANDOM):
        notes.append("Not applicable: q; this schedule has no weights that are polynomials.")
        return None
    try:
        q = weights(schedule, *window, max_memory=request.max_memory, effort=request.effort)
    except LimitError as error:
        if window[1] is not None:
            raise
        notes.append(f"Not computed: q; {error}. A shorter window, such as --steps 4, takes less.")
        return None
    if q.mean:
        notes.append("The steps are random, so q holds the means of the weights over all runs.")
    return q
