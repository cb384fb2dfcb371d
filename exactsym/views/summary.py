"""A certificate as a headline and labelled lines, for any medium."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from exactsym.core.notes import Omission, Topic, topic_of
from exactsym.exact.rationals import approximate, counted, from_exact_text, readable
from exactsym.results.certificate import Certificate
from exactsym.results.figure import Figure
from exactsym.results.figures import ANSWERS
from exactsym.results.sealed import notes_of
from exactsym.results.words import enclosed, number
from exactsym.views import continuous_lines

Line = tuple[str, str]
FIRST_SCREEN = 10
_FIGURES = list(Certificate.figures().values())
LABELS = {figure.path: figure.label for figure in _FIGURES}

_HEADLINES = {
    "assumption": (
        "Assumption 5.1 holds: every action of the group symmetrizes",
        "Assumption 5.1 fails",
        "Assumption 5.1 could not be decided",
    ),
    "symmetrizes": (
        "every initial state converges to its average",
        "some initial state does not converge to its average",
        "convergence to the average could not be decided",
    ),
    "uniform": (
        "one pass is exactly uniform",
        "one pass is not exactly uniform",
        "uniformity could not be decided",
    ),
    "window": (
        "the window q(t,{window}) is positive for each t < {horizon}, where the claim ends",
        "the window q(t,{window}) is not positive for some t < {horizon}",
        "whether q(t,{window}) is positive for each t < {horizon} could not be decided",
    ),
    "design": (
        "one pass is a unitary {design}-design",
        "one pass is not a unitary {design}-design",
        "whether one pass is a unitary {design}-design could not be decided",
    ),
    "failures": (
        "the schedule survives the failure of any {links}",
        "the schedule does not survive every failure of {links}",
        "survival of the failure of {links} could not be decided",
    ),
}


def headline(certificate: Certificate) -> str:
    """What the verdict means."""
    failures = certificate["request"]["failures"]
    sentences = _HEADLINES[certificate.claim if failures is None else "failures"]
    sentence = sentences[("certified", "refuted", "unknown").index(certificate.verdict)]
    sentence = sentence.format(
        links=counted(failures or 0, "link"),
        window=certificate.T,
        horizon=certificate.horizon,
        design=certificate["schedule"].get("design"),
    )
    sentence = _of_a_system(sentence, certificate)
    if not _is_random(certificate) or failures is not None or certificate.claim in ("uniform", "design"):
        return sentence
    surely = ", almost surely" if certificate.verdict == "certified" else ""
    return sentence.replace("Assumption 5.1", "Theorem 5.2's hypothesis") + surely


def _of_a_system(sentence: str, certificate: Certificate) -> str:
    schedule = certificate["schedule"]
    if "target" in schedule:
        sentence = sentence.replace(" average", " weighted average")
    if "push_sum" in schedule:
        return f"under push-sum, {sentence}"
    return f"in the first register, {sentence}" if "initial" in schedule else sentence


def lines(certificate: Certificate, verbose: bool = True) -> list[Line]:
    """What was read, why, the figures that bear on the claim, and any warning; if `verbose`, all the rest."""
    witness, notes = certificate.witness, notes_of(certificate)
    leading = leading_figures(certificate)
    sources = [note for note in notes if topic_of(note) is Topic.SOURCE]
    found = [("input", " ".join(sources) or _shape(certificate))]
    found += [("why", witness["text"])] if witness else []
    found += figure_lines(certificate, leading)
    if verbose:
        order = f", order {readable(certificate.group_order)}" if certificate["group"]["order"] else ""
        found.append(("group", certificate["group"]["name"] + order))
        found += figure_lines(certificate, [figure for figure in _FIGURES if figure not in leading])
        found += continuous_lines.lines(certificate)
    found += [("warning", note) for note in notes if topic_of(note) is Topic.WARNING]
    # A figure's absence is news only if the first screen, or the verdict, lacks it.
    wanted = {figure.path for figure in leading}
    if certificate.verdict == "unknown":
        wanted |= {figure.path for figure in ANSWERS.values()}
    for note in notes:
        if isinstance(note, Omission):
            if note.reason and (verbose or wanted & set(note.paths)):
                found.append(("note", note.in_words(LABELS)))
        elif topic_of(note) is Topic.DETAIL and (verbose or certificate.verdict == "unknown"):
            found.append(("note", note))
    return found


def show(certificate: Certificate, name: str, verbose: bool, saved: str | None = None) -> None:
    """Print the verdict and its lines. Unless `verbose`, they fit the first screen."""
    from exactsym.views import terminal

    title = certificate["schedule"]["title"]
    terminal.show_heading(certificate.verdict, f"{name}: {headline(certificate)}")
    found = [*([("title", title)] if title else []), *lines(certificate, verbose)]
    found += [("saved", saved)] if saved else []
    if verbose:
        terminal.show_lines(found)
        return
    if len(found) >= FIRST_SCREEN:  # No warning may be left out, so they share a line.
        found = [(label, " ".join(text for _, text in same)) for label, same in groupby(found, itemgetter(0))]
    if title and len(found) >= FIRST_SCREEN:
        del found[0]
    terminal.show_lines(found, FIRST_SCREEN - 1)


def leading_figures(certificate: Certificate) -> list[Figure[Any]]:
    return [figure for figure in _FIGURES if certificate.claim in figure.leads]


def _shape(certificate: Certificate) -> str:
    schedule = certificate["schedule"]
    if network := schedule.get("network"):
        edges = counted(len(network["ends"]) // 2, "edge")
        return f"the protocol {network['protocol']} on {edges}, on {certificate['group']['name']}"
    if schedule.get("changes") == "function":
        known = f"the first {counted(len(schedule['prefix']), 'step')} of a schedule"
        return f"{known if certificate.horizon else 'a function of t'} on {certificate['group']['name']}"
    steps, is_fair = counted(len(schedule["steps"]), "step"), schedule["order"] == "fair"
    traits = {
        f"after a prefix of {len(schedule['prefix']):,}": schedule["prefix"],
        f"in any order that takes each within {counted(schedule['window'] or 0, 'step')}": is_fair,
        "in continuous time": schedule["time"] == "continuous",
        "with random draws": any("random" in step for step in _steps(certificate)),
        "with unknown steps": any("unknown" in step for step in _steps(certificate)),
        "with weights anywhere in their intervals": schedule["intervals"],
        "with weights that change with t": "changes" in schedule,
    }
    subject = f"{steps if is_fair else f'a period of {steps}'} on {certificate['group']['name']}"
    return ", ".join([subject, *(trait for trait, applies in traits.items() if applies)])


def figure_lines(certificate: Certificate, figures: Iterable[Figure[Any]]) -> Iterator[Line]:
    request, continuous = certificate["request"], certificate["schedule"]["time"] == "continuous"
    inapplicable = {
        path
        for note in notes_of(certificate)
        if isinstance(note, Omission) and not note.reason
        for path in note.paths
    }
    words = {
        "unit": "unit of time" if continuous else "step",
        "action": certificate["action"]["kind"],
        "tolerance": approximate(from_exact_text(request["tolerance"])),
        "chance": f", with probability {number(request['confidence'])}"
        if certificate.mean_square_rate
        else "",
    }
    for figure in figures:
        value = figure.__get__(certificate)
        if isinstance(figure.line, str):
            line = None if value is None else figure.line
        else:
            line = figure.line.get(value) if figure.line and figure.path not in inapplicable else None
        if line is None or not figure.shown(certificate):
            continue
        brief = "" if value is None else figure.codec.brief(value)
        text = line.format(brief, steps="step" if brief == "1" else "steps", **words)
        if figure is Certificate.steps_to_tolerance and _is_loose(certificate):
            text = f"at most {text}: a loose bound, and the truth may be far fewer"
        # Under a verdict on failures, a bare figure would read as a promise about them.
        if request["failures"] and figure.path.startswith(("assumption.", "action.")):
            text += ", with all links"
        if figure is Certificate.delta and certificate.horizon is not None:
            text += f", for t < {certificate.horizon}"
        random = figure is Certificate.assumption_holds and _is_random(certificate)
        yield "Theorem 5.2's hypothesis" if random else figure.label, text


def _is_loose(certificate: Certificate) -> bool:
    """Whether the rate leaves the gap, and so the rounds, uncertain by a factor of 2."""
    rate = certificate.rate or certificate.mean_square_rate
    return rate is not None and rate.hi < 1 and rate.lo < rate.hi**2 and rate.hi - rate.lo > 1e-9


def _steps(certificate: Certificate) -> list[dict[str, Any]]:
    return [*certificate["schedule"]["prefix"], *certificate["schedule"]["steps"]]


def _is_random(certificate: Certificate) -> bool:
    if network := certificate["schedule"].get("network"):
        return bool(network["protocol"] == "random")
    drops = certificate["schedule"].keys() & {"loss", "matchings"}
    return bool(drops) or any("random" in step for step in _steps(certificate))


def row(certificate: Certificate) -> list[str]:
    """The verdict, the rate and the rounds, for a table that compares schedules."""
    action = certificate["action"]
    rate = enclosed(action["rate"]) if action["rate"] else "-"
    if not action["rate"] and action["mean_square_rate"]:
        rate = f"{enclosed(action['mean_square_rate'])} (mean square)"
    rounds = "-" if action["steps_to_tolerance"] is None else number(action["steps_to_tolerance"])
    if certificate.steps_at_least is not None:
        rounds = f"at least {number(certificate.steps_at_least)}"
    elif action["steps_to_tolerance"] is not None and _is_loose(certificate):
        rounds = f"at most {rounds} (loose)"
    if action["exact_after"] is not None:
        rounds = f"{number(action['exact_after'])} (exact)"
    extent = "" if certificate.horizon is None else f" (t < {certificate.horizon})"
    return [certificate.verdict + extent, rate, rounds]
