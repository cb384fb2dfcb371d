"""`design`: the fastest symmetric weights for a graph."""

import csv
import io
from dataclasses import dataclass
from fractions import Fraction

from exactsym.analyses.decide import decide
from exactsym.analyses.design.verdict import fastest
from exactsym.api.load import load
from exactsym.api.options import FilePath, Numeric
from exactsym.api.verify import verify
from exactsym.core.advice import advised, as_written
from exactsym.core.display import Displayed
from exactsym.core.errors import InputError
from exactsym.core.files import require_safe_outputs, write_whole
from exactsym.core.json_data import JsonObject
from exactsym.core.notes import Topic, topic_of
from exactsym.engines.rates.updates import dense
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text
from exactsym.formats.sources import place_of
from exactsym.results.certificate import Certificate
from exactsym.results.codecs import DECIMAL
from exactsym.results.request import TOLERANCE, Request
from exactsym.results.sealed import notes_of


@dataclass(frozen=True, repr=False)
class Design(Displayed):
    """`certificate` proves the rate of the `weights` and `best_possible`; `metropolis` is there to compare.

    It is true only if the weights are certified. On a split graph none are, and the witness says why.
    """

    certificate: Certificate
    metropolis: Certificate

    def __bool__(self) -> bool:
        return bool(self.certificate)

    def __repr__(self) -> str:
        rate = DECIMAL.brief(self.rate.hi) if self.rate else None
        return f"<Design on {len(self.nodes):,} nodes: rate {rate}, {self.steps_to_tolerance} rounds>"

    @property
    def nodes(self) -> list[int | str]:
        points = self.certificate.schedule.group.points
        return list(map(points.label, range(points.count)))

    @property
    def weights(self) -> list[list[Fraction]]:
        """The matrix by rows, in the order of `nodes`."""
        return dense(self.certificate.schedule.steps[0].matrix or ())

    @property
    def rate(self) -> Enclosure | None:
        return self.certificate.rate

    @property
    def steps_to_tolerance(self) -> int | None:
        return self.certificate.steps_to_tolerance

    @property
    def best_possible(self) -> Fraction:
        """No symmetric weights on the graph have a lower rate."""
        return self.certificate.best_possible or Fraction(0)

    @property
    def notes(self) -> list[str]:
        """What was left unused of the graph, and any warning."""
        both = (*notes_of(self.metropolis), *notes_of(self.certificate))
        return [str(advised(note)) for note in dict.fromkeys(both) if topic_of(note) is Topic.WARNING]

    @as_written()
    def to_dict(self) -> JsonObject:
        """What `exactsym design --json` prints."""

        def speed(certificate: Certificate) -> JsonObject:
            return {key: certificate["action"][key] for key in ("rate", "steps_to_tolerance")}

        return {
            "verdict": self.certificate.verdict,
            **speed(self.certificate),
            "best_possible": self.certificate["design"]["best_possible"],
            "nonnegative": self.certificate.design_nonnegative,
            "metropolis": speed(self.metropolis),
            "nodes": self.nodes,
            "weights": [list(map(exact_text, row)) for row in self.weights] if self else None,
            "witness": self.certificate["witness"],
            "notes": self.notes,
        }

    def to_csv(self) -> str:
        """The weights as exact decimals, with the nodes' names in the first row and column."""
        if not self:
            raise InputError("no weights on this graph reach the average, so there are none to write")
        # A spreadsheet would take a name with such a start for a formula.
        names = [f"'{x}" if isinstance(x, str) and x.startswith(tuple("=+-@\t\r")) else x for x in self.nodes]
        rows = ([name, *map(DECIMAL.encode, row)] for name, row in zip(names, self.weights, strict=True))
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([["", *names], *rows])
        return text.getvalue()


@as_written()
def design(
    graph: object,
    *,
    nonnegative: bool = False,
    output: FilePath | None = None,
    certificate: FilePath | None = None,
    tolerance: Numeric = TOLERANCE,
    effort: int = 1,
    key: str | None = None,
    read_as: str | None = None,
    undirected: bool = False,
) -> Design:
    """The fastest symmetric weights on a graph, in any form that `load` takes. It needs the extra `design`.

    `output` saves the weights as CSV, and `certificate` the proof. The checker has confirmed that proof.

    >>> star = design([("hub", leaf) for leaf in "abcdef"])
    >>> star.weights[0][:2], star.rate.hi, star.steps_to_tolerance, star.metropolis.steps_to_tolerance
    ([Fraction(-1, 2), Fraction(1, 4)], Fraction(3, 4), 49, 90)
    """
    require_safe_outputs([output, certificate], [graph])
    request = Request(tolerance=tolerance, effort=effort)  # type: ignore[arg-type]
    plain = load(
        graph, protocol="metropolis", claim="symmetrizes", key=key, read_as=read_as, undirected=undirected
    )
    with place_of(graph), request.resources.applied():
        if len(plain.prefix + plain.steps) > 1 or plain.steps[0].matrix is None:
            raise InputError("design takes one graph, and this has several steps; give a list of its edges")
        found = Design(fastest(plain, bool(nonnegative), request), decide(plain, request))
    check = verify(found.certificate, effort=effort)
    if not check.valid and not check.unchecked:
        raise AssertionError(f"the checker rejects a fresh certificate: {check.reason}")
    if found and output is not None:
        write_whole(output, found.to_csv())
    if certificate is not None:
        found.certificate.save(certificate)
    return found
