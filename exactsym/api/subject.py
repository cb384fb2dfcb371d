"""Whether a certificate is about a given schedule, graph or matrix."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from exactsym.api.comparison import (
    Comparison,
    Flags,
    flag_of,
    keywords,
    missing_flags,
    naming_flags,
    repeated,
)
from exactsym.api.load import load
from exactsym.core.errors import InputError, located, quoted
from exactsym.exact.balancing import largest_change
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import approximate, counted, exact_text, from_exact_text
from exactsym.formats.sources import is_schedule_source
from exactsym.groups.catalog import is_renamed
from exactsym.results.certificate import Certificate
from exactsym.schedules.matrix_step import is_doubly_stochastic, matrix_step
from exactsym.schedules.network_schedule import AT_ONCE, NetworkSchedule
from exactsym.schedules.rounded_steps import Rounding, Steps, labelled, with_outcomes
from exactsym.schedules.rounding import is_allowed, is_near
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Step
from exactsym.schedules.system import FLAGS

# The file may state these itself, and the certificate's schedule shows how they were set.
_SETTINGS = {name: flag_of(name) for name in ("claim", "design", "action", "window", "horizon", *FLAGS)}


def compare_schedule(
    certificate: Certificate, source: object, given: Mapping[str, Any], strict: bool
) -> Comparison:
    """Read the source again, and require the certificate's steps, or an allowed rounding of them."""
    stated, options, known = certificate["schedule"], dict(given), keywords(load)
    tolerance = options.pop("tolerance", None)
    for name in options.keys() - known.keys():
        raise InputError(f"{flag_of(name)} is not for a certificate of a schedule; leave it out")
    recorded: Flags = dict(stated["read_with"])
    if stated["window"] is not None:
        recorded["window"] = str(stated["window"])
    if (
        (horizon := stated.get("horizon"))
        and "horizon" not in options
        and not getattr(source, "horizon", None)
    ):
        flags = {"horizon": str(horizon["starts"]), "window": str(horizon["window"])}
        return Comparison(f"it covers only the windows that start before t = {horizon['starts']}", {}, flags)
    # A schedule file says for itself how it is read.
    again = {} if strict or is_schedule_source(source) else repeated(recorded, options, known)
    missing = missing_flags(recorded, {*options, *again})
    options |= {name: known[name](text) for name, text in again.items()}
    with naming_flags(missing):
        schedule = load(source, **options)

    prefix: Steps = ()
    period: Steps = ()
    if "network" in stated and isinstance(schedule, NetworkSchedule):
        settings = schedule.outline.normal_form()
        problem = _setting_difference(stated, settings) or _network_difference(stated["network"], schedule)
    else:
        stated = certificate.schedule.normal_form() if "network" in stated else stated
        prefix, period = _with_stated_matrices(schedule, certificate)
        actual = schedule.normal_form()
        if is_renamed(stated["group"], schedule.group):  # Version 0.1 held sympy's groups by generators.
            actual["group"] = stated["group"]
        problem = _setting_difference(stated, actual) or _step_difference(stated, schedule, prefix, period)
    if problem:
        return Comparison(problem, again, missing)
    with located("--tolerance"):
        counted_to = from_exact_text(certificate["request"]["tolerance"])
        if tolerance is not None and counted_to > read_rational(tolerance):
            return Comparison(f"it counts its rounds to a tolerance of {approximate(counted_to)}", again)
    has_floats = any(step.origin for _, step in labelled(prefix, period))
    return Comparison(None, again, rounding=Rounding.of(prefix, period), has_floats=has_floats)


def _with_stated_matrices(schedule: Schedule, certificate: Certificate) -> tuple[Steps, Steps]:
    """The schedule's steps, with the certificate's matrices if they are an allowed rounding of its floats."""
    own = schedule.prefix, schedule.steps
    # For a system, only its own reading is proven harmless.
    if not any(step.origin for _, step in labelled(*own)) or not schedule.system.is_plain:
        return own
    stated = dict(labelled(certificate.schedule.prefix, certificate.schedule.steps))
    # Before there was a field for it, a refutation could move any entry within the precision.
    lenient = certificate.verdict != "certified" and "rounding" not in certificate
    taken: dict[int, Step] = {}
    notes: list[str] = []
    for label, step in labelled(*own):
        theirs = stated[label].matrix if label in stated else None
        if step.origin is None or theirs is None or theirs == step.matrix:
            continue
        test = is_near if lenient else is_allowed
        if not test(step.origin.written, [dict(row) for row in theirs], step.origin.precision):
            return own
        # Assumption 5.1 depends on the lift, so the certificate may not choose it.
        lifted = matrix_step(theirs, schedule.group, notes)
        taken[id(step)] = replace(lifted, duration=step.duration, origin=step.origin)
    prefix, period = (with_outcomes(steps, lambda step: taken.get(id(step), step)) for steps in own)
    if not taken or lenient or all(map(_has_same_limit, labelled(*own), labelled(prefix, period))):
        return prefix, period
    from exactsym.schedules.bias import is_harmless  # It needs NumPy.

    continuous = schedule.time == "continuous"
    harmless = is_harmless(prefix, period, schedule.group.degree, schedule.window, continuous)
    return (prefix, period) if harmless else own


def _has_same_limit(own: tuple[str, Step], stated: tuple[str, Step]) -> bool:
    """The source's own reading is proven harmless. If it only has more links, it reaches the average too."""
    ours, theirs = own[1].matrix, stated[1].matrix
    if ours is None or theirs is None:
        return True
    within = all(dict(fewer).keys() <= dict(more).keys() for fewer, more in zip(theirs, ours, strict=True))
    return within and is_doubly_stochastic(ours) and is_doubly_stochastic(theirs)


def _setting_difference(stated: Mapping[str, Any], actual: Mapping[str, Any]) -> str | None:
    for key in dict.fromkeys((*actual, *stated)):
        if key not in ("title", "read_with", "prefix", "steps", "network") and actual.get(key) != stated.get(
            key
        ):
            flag = f" (see {_SETTINGS[key]})" if key in _SETTINGS else ""
            return f"its {key} is {quoted(stated.get(key))}, not {quoted(actual.get(key))}{flag}"
    return None


def _network_difference(stated: Mapping[str, Any], schedule: NetworkSchedule) -> str | None:
    alpha = None if schedule.alpha is None else exact_text(schedule.alpha)
    for key, actual in (("protocol", schedule.protocol), ("alpha", alpha)):
        if stated[key] != actual:
            return f"its {key} is {quoted(stated[key])}, not {quoted(actual)} (see --{key})"
    theirs, ours = tuple(zip(stated["ends"][::2], stated["ends"][1::2], strict=True)), schedule.network.edges
    if len(theirs) != len(ours):
        return f"it has {counted(len(theirs), 'edge')}, not {len(ours):,}"
    if theirs == ours:
        return None
    links, name = set(ours), schedule.group.points.name
    for number, ((x, y), own) in enumerate(zip(theirs, ours, strict=True), 1):
        # Edges that all act at once may be listed in any order.
        among = links if schedule.protocol in AT_ONCE else (own,)
        if (x, y) not in among and (y, x) not in among:
            return f"its edge {number:,}, between {quoted(name(x))} and {quoted(name(y))}, differs"
    return None


def _step_difference(
    stated: Mapping[str, Any], schedule: Schedule, prefix: Steps, period: Steps
) -> str | None:
    for key, label, steps in (("prefix", "prefix step", prefix), ("steps", "step", period)):
        if len(stated[key]) != len(steps):
            return f"it has {counted(len(stated[key]), label)}, not {len(steps)}"
        for number, (form, step) in enumerate(zip(stated[key], steps, strict=True), 1):
            if form != step.to_json():
                flag = " (see --set)" if schedule.parameters else ""
                return f"{label} {number} differs{_largest_difference(Step.from_json(form), step)}{flag}"
    return None


def _largest_difference(stated: Step, actual: Step) -> str:
    if stated.matrix is None or actual.matrix is None or stated.matrix == actual.matrix:
        return ""
    theirs, ours = ([dict(row) for row in rows] for rows in (stated.matrix, actual.matrix))
    change, i, j = max(largest_change(theirs, ours), largest_change(ours, theirs))
    return f", by {approximate(change, 3)} in row {i + 1}, column {j + 1}"
