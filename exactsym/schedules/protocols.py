"""From a network to a schedule: what its nodes do at each time step."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any

from exactsym.core.advice import as_written
from exactsym.core.errors import InputError, located, one_of, quoted
from exactsym.core.limits import MAX_STEPS, within
from exactsym.core.notes import Note, Topic
from exactsym.exact.balancing import Sparse, total
from exactsym.exact.formulas import Formula, combine, formula_text, names_in, read_formula
from exactsym.exact.rationals import counted, from_exact_text, readable
from exactsym.groups.catalog import group_from_json
from exactsym.groups.group import Group
from exactsym.groups.named import symmetric_group
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.colouring import matchings_of
from exactsym.schedules.matrix_entries import as_rows
from exactsym.schedules.matrix_step import matrix_step
from exactsym.schedules.network import Network
from exactsym.schedules.network_schedule import AT_ONCE, NetworkSchedule
from exactsym.schedules.parameters import Parameters
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Rows, Step
from exactsym.schedules.symbolic_matrix import SMALL_VALUES_ONLY
from exactsym.schedules.system import edges_of, labelled_matchings

PROTOCOLS = {
    "cyclic": "at each step the next edge, in the order listed, exchanges",
    "random": "at each step a uniformly random edge exchanges",
    "fair": "the edges exchange one at a time, in any order, each at least once in every window,",
    "matchings": "the edges are coloured into matchings, and at each step the next matching exchanges",
    "metropolis": "at each step all edges exchange, each with weight 1/(1 + the larger degree of its ends)",
    "laplacian": "each step applies I - alpha L",
    "neighbours": "at each step each node takes the plain mean of itself and its neighbours",
    "push-sum": "at each step each node splits what it holds equally among itself and those it sends to",
    "weights": "the graph is the matrix",
}
WITHOUT_ALPHA = ("metropolis", "neighbours", "push-sum")
# The protocols whose verdict the edges can settle, and the settings that leave it so.
_BY_EDGES = ("cyclic", "random", "fair", "matchings", "metropolis", "laplacian", "neighbours")
_PLAIN_SETTINGS = ("claim", "title", "base", "order", "window", "read_with")


def network_schedule(
    networks: Sequence[Network],
    protocol: str | None = None,
    alpha: Any = None,
    *,
    group: Group | None = None,
    parameters: Mapping[str, Any] | None = None,
    notes: Iterable[str] = (),
    **settings: Any,
) -> Schedule:
    """Each network in turn under a protocol. All share `group`'s points; `settings` go to `Schedule`."""
    protocol = protocol_named(protocol)
    if protocol == "weights":
        raise InputError("the protocol weights needs a weight on each edge; use another, such as metropolis")
    group = group or symmetric_group(networks[0].points)
    if alpha is not None and protocol in WITHOUT_ALPHA:
        raise InputError(
            f"the protocol {protocol} sets its own weights; leave out alpha, or use --protocol laplacian"
        )
    values = Parameters(parameters or {})
    with located("alpha"):
        written = read_formula(Fraction(1, 2) if alpha is None else alpha)
        weight = values.formula(written)
    notes = [
        *(note for network in networks for note in network.notes),
        Note(_describe(protocol, weight), Topic.SOURCE),
        *notes,
    ]
    if protocol == "fair":
        settings["order"] = "fair"
    if protocol == "push-sum":
        settings["push_sum"] = True
    write_out = partial(_written_out, networks, protocol, written, group, parameters, notes, settings)
    network = networks[0]
    if settings.get("registers") not in (None, 1) or settings.get("initial") is not None:
        raise InputError("--registers and --initial are for matrices, and this is a graph; leave them out")
    is_plain = (
        protocol in _BY_EDGES
        and not (networks[1:] or network.one_way or parameters)
        and group.name == f"S{group.degree}"
        and all(
            value is None or name in _PLAIN_SETTINGS or (name == "prefix" and value in ((), []))
            for name, value in settings.items()
        )
        and (protocol == "fair" or settings.get("order", "cyclic") == "cyclic")
    )
    if not (is_plain and network.edges and isinstance(weight, Fraction)):
        return write_out()
    if weight <= 0 or (weight >= 1 and protocol != "laplacian"):
        return write_out()
    window = settings.get("window")
    if protocol == "fair" and not (isinstance(window, int) and window >= len(network.edges)):
        return write_out()  # It says what is wrong with the window.
    outline = Schedule(group, [{"uniform": ["e"]}], notes=notes, **settings)
    return NetworkSchedule(
        outline, network, protocol, None if protocol in WITHOUT_ALPHA else weight, write_out
    )


def schedule_from_compact_form(form: Mapping[str, Any]) -> Schedule:
    """The inverse of `NetworkSchedule.compact_form`, for a certificate that the checker accepts."""
    group, given = group_from_json(form["group"], form["points"]), form["network"]
    network = Network(group.points, tuple(zip(given["ends"][::2], given["ends"][1::2], strict=True)))
    settings = {key: form[key] for key in ("title", "claim", "window", "read_with")}
    alpha = given["alpha"] and from_exact_text(given["alpha"])
    return network_schedule([network], given["protocol"], alpha, group=group, **settings)


@as_written()
def _written_out(
    networks: Sequence[Network],
    protocol: str,
    written: Formula,
    group: Group,
    parameters: Mapping[str, Any] | None,
    notes: list[str],
    settings: Mapping[str, Any],
) -> Schedule:
    values, notes = Parameters(parameters or {}), list(notes)
    weight = values.formula(written)
    steps: list[Any] = []
    for network in networks:
        within(len(network.edges), MAX_STEPS, "edges, for work that needs their steps written out,")
        if protocol not in ("neighbours", "push-sum"):
            require_undirected(network, f"the protocol {protocol} needs links that go both ways")
        if protocol in AT_ONCE:
            recipe = partial(_all_at_once, network, protocol, written)
            steps.append(recipe if names_in(written) else recipe(group, values, notes))
        else:
            exchanges = _exchanges(network, protocol, written, weight, group)
            steps += [_one_of(exchanges)] if protocol == "random" else exchanges
    return Schedule(group, steps, parameters=parameters, notes=notes, **settings)


def matchings_schedule(
    network: Network, alpha: object, group: Group | None, notes: Iterable[str] = (), **settings: Any
) -> Schedule:
    """One step, `I - alpha L` with every matching on. `settings` hold the matchings and their chances."""
    with located("alpha"):
        written = read_formula(Fraction(1, 2) if alpha is None else alpha)
        said = Note(_describe("laplacian", Parameters(settings["parameters"]).formula(written)), Topic.SOURCE)

    def step(group: Group, parameters: Parameters, _notes: list[str]) -> Step:
        gain = parameters.number(written)
        rows: Sparse = [{node: Fraction(1)} for node in range(group.degree)]
        with located("matchings"):
            edges = [
                e
                for pairs in labelled_matchings(settings["matchings"])
                for e in edges_of(pairs, group.points)
            ]
        for node, other in edges + [edge[::-1] for edge in edges]:
            rows[node][node] -= gain
            rows[node][other] = rows[node].get(other, Fraction(0)) + gain
        return Step(matrix=as_rows(rows))

    group = group or symmetric_group(network.points)
    return Schedule(group, [step], notes=[*network.notes, said, *notes], **settings)


def protocol_named(name: str | None) -> str:
    if name is None:
        return "cyclic"
    word = name.strip().lower() if isinstance(name, str) else name
    return one_of("neighbours" if word == "neighbors" else word, PROTOCOLS, "protocol")


def require_undirected(network: Network, reason: str) -> None:
    if network.one_way:
        sender, receiver = (quoted(network.points.label(end)) for end in network.one_way[0])
        raise InputError(
            f"the graph is directed, with {counted(len(network.one_way), 'one-way link')} (such as from "
            f"{sender} to {receiver}), and {reason}; pass --undirected if they do, "
            "or --protocol push-sum or --protocol neighbours to keep the directions"
        )


def _describe(protocol: str, alpha: Formula) -> str:
    shown = readable(alpha) if isinstance(alpha, Fraction) else formula_text(alpha)
    weight = "" if protocol in WITHOUT_ALPHA else f" with alpha = {shown}"
    if shown == "alpha":
        weight = " with the parameter alpha"
    return f"Protocol {protocol}: {PROTOCOLS[protocol]}{weight}."


def _exchanges(network: Network, protocol: str, written: Formula, alpha: Formula, group: Group) -> list[Any]:
    if isinstance(alpha, Fraction) and not 0 <= alpha <= 1:
        raise InputError(f"alpha: {readable(alpha)} leaves a negative weight; alpha lies between 0 and 1")
    if not network.edges:
        return [{"uniform": ["e"]}]
    batches = matchings_of(network.edges) if protocol == "matchings" else [[edge] for edge in network.edges]
    if isinstance(written, Fraction) and group.name == f"S{group.degree}":
        return [Step(tuple(Factor.exchange(*edge, alpha) for edge in batch)) for batch in batches]
    # Tables, so that the schedule can read them again when a parameter changes.
    label = network.points.label
    return [{"gossip": [(label(a), label(b)) for a, b in batch], "alpha": written} for batch in batches]


def _one_of(steps: list[Any]) -> Any:
    chance = Fraction(1, len(steps))
    if isinstance(steps[0], Step):
        return Step(choices=tuple((chance, step) for step in steps))
    return {"random": steps}


def _all_at_once(
    network: Network, protocol: str, written: Formula, group: Group, parameters: Parameters, notes: list[str]
) -> Any:
    """The step for the parameters' present values."""
    alpha = parameters.formula(written)
    if isinstance(alpha, Fraction):
        return matrix_step(protocol_matrix(network, protocol, alpha), group, notes)
    # A swap for each edge, and the rest on e, is the one lift of I - alpha L that is a formula in alpha.
    count = len(network.edges)
    if names_in(alpha) & parameters.values.keys():  # A formula in t alone is checked at every step.
        notes.append(
            Note(
                f"With alpha left free, I - alpha L is written as a swap for each edge, which needs alpha <= "
                f"1/{max(count, 1)}. Larger values may converge too: certify one with --alpha.",
                Topic.WARNING,
                SMALL_VALUES_ONLY,
            )
        )
    rest = combine("-", Fraction(1), combine("*", Fraction(count), written))
    return {"weights": {IDENTITY: rest, **{Perm.swap(*edge): written for edge in network.edges}}}


def protocol_matrix(network: Network, protocol: str, alpha: Fraction = Fraction(1, 2)) -> Rows:
    """The step of a protocol that uses all edges at once."""
    heard = network.heard
    if protocol == "push-sum":
        parts = Counter(chain(range(len(heard)), *heard))
        return tuple(
            tuple((j, Fraction(1, parts[j])) for j in sorted([i, *row])) for i, row in enumerate(heard)
        )
    shares = {degree: Fraction(1, 1 + degree) for degree in set(map(len, heard))}
    rows = []
    for node, others in enumerate(heard):
        if protocol == "metropolis":
            row = {other: shares[max(len(others), len(heard[other]))] for other in others}
        else:
            row = dict.fromkeys(others, alpha if protocol == "laplacian" else shares[len(others)])
        row[node] = 1 - total(row.values())
        rows.append(tuple(sorted(entry for entry in row.items() if entry[1])))
    return tuple(rows)
