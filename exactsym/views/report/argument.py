"""The argument behind a schedule's verdict, step by step. Each step reads its facts off the certificate."""

from collections.abc import Iterator
from importlib import import_module

from exactsym.results.certificate import Certificate
from exactsym.results.prose import Step, prose
from exactsym.results.words import enclosed, number
from exactsym.schedules.schedule import Schedule, is_random
from exactsym.views import summary
from exactsym.views.report import argument_claims
from exactsym.views.report.document import Steps
from exactsym.views.report.values import conclusion


def argument(certificate: Certificate, schedule: Schedule) -> Steps:
    if certificate.claim == "uniform":
        steps = list(argument_claims.uniform(certificate))
    elif certificate.claim == "design":
        steps = list(import_module("exactsym.analyses.unitary.argument").steps(certificate))
    elif "network" in certificate["schedule"]:
        steps = list(import_module("exactsym.kinds.networks.argument").steps(certificate))
    else:
        steps = [
            *import_module(f"exactsym.kinds.{schedule.kind.traits.argument}").steps(certificate, schedule)
        ]
        steps += _speed(certificate, schedule)
    if certificate["request"]["failures"] is not None:
        steps += argument_claims.failures(certificate)
    ending = conclusion(certificate.verdict, summary.headline(certificate))
    if certificate.verdict == "unknown":
        ending += " The notes on the figures say what stood in the way."
    return Steps([*steps, Step("Conclusion", ending)])


def _speed(certificate: Certificate, schedule: Schedule) -> Iterator[Step]:
    if not schedule.system.is_plain or (not schedule.kind.traits.lifted and is_random(schedule)):
        return  # A system's own argument has its figures.
    action, request = certificate["action"], certificate["request"]
    page = "docs/proofs/continuous.md" if schedule.time == "continuous" else "docs/proofs/rates.md"
    if action["rate"]:
        text = (
            "A period with map $W$ multiplies the error by $W - F_G$, so in the long run the error follows "
            "the spectral radius of that map. Its proven value, for each <unit>, is <rate>."
        )
        if not schedule.kind.traits.lifted:
            text = (
                "In the long run the differences between the nodes follow the spectral radius of $W - F_G$, "
                "where $W$ is one period's map. Its proven value, for each <unit>, is <rate>."
            )
        unit = "unit of time" if schedule.time == "continuous" else "step"
        words = prose(text, unit=unit, rate=enclosed(action["rate"]))
        yield Step("Find the rate", words, f"Gelfand's formula; proven spectral radii, {page}")
    if action["exact_after"] is not None:
        text = "Multiplied out, the map of the first <count> steps equals $F_G$. From then on the error is 0."
        yield Step(
            "Reach the average exactly",
            prose(text, count=number(action["exact_after"])),
            f"exact products, {page}",
        )
    count = action["steps_to_tolerance"]
    values = {"tolerance": number(request["tolerance"]), "count": "" if count is None else number(count)}
    if action["mean_square_rate"]:
        text = (
            "For one period's random map $W$, the mean of the squared error shrinks at least by the top "
            "eigenvalue of $E[W^T W] - F_G$. For each step that is <rate>."
        )
        if count is not None:
            text += (
                " So after <count> steps the error has shrunk by <tolerance>, with a chance of at least "
                "<chance>."
            )
        words = prose(
            text, rate=enclosed(action["mean_square_rate"]), chance=number(request["confidence"]), **values
        )
        yield Step(
            "Bound the mean square",
            words,
            "second moments and Markov's inequality, docs/proofs/robustness.md",
        )
    elif count is not None and action["exact_after"] is None:
        text = (
            "The rate alone does not bound the early steps, so the norm of the map itself is bounded. After "
            "<count> steps, the error of every state has shrunk by the factor <tolerance>."
        )
        yield Step("Count the rounds", prose(text, **values), f"a proven bound on the Euclidean norm, {page}")
