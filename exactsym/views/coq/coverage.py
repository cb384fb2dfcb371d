"""Which of the library's checks apply to a certificate, with the hints that they need."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactsym.core.errors import LimitError
from exactsym.core.limits import within
from exactsym.exact.rationals import factorial, from_exact_text
from exactsym.groups.group import Group
from exactsym.groups.partition import orbits
from exactsym.groups.perm import Perm
from exactsym.kinds.periodic.mixing_subgroup import differences
from exactsym.results.certificate import Certificate
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, factors_of
from exactsym.views.coq import costs
from exactsym.views.coq.literals import cycles, definition, fraction, listed, matrix

COVERED = (
    "export covers periodic schedules of permutations, with the claim assumption or symmetrizes: exact T "
    f"and delta on a group of up to {costs.MAX_ORDER} elements; connected gossip in which every factor has "
    "weight on e; and a refutation by classes of nodes that never exchange"
)
# Any other key of a normal form would change what the schedule means.
_KEYS = "title group points claim action state intervals order window time gain prefix steps read_with"
_COMPACT_KEY = "network"
_WORKS = (
    "Every step is convex on G, Assumption 5.1 holds, the nodes reach the average, and so does every state "
    "of every linear action."
)
_ANSWERS = ("verdict", "assumption.holds", "action.symmetrizes")


@dataclass(frozen=True)
class Statement:
    """One part of the theorem. `lemma`, of the library's `module`, reduces `formula` to a computation.

    `fields` are those of the certificate that it proves, and `definitions` the data that it names.
    """

    formula: str
    words: str
    module: str
    lemma: str
    fields: tuple[str, ...] = ()
    definitions: tuple[str, ...] = ()


def not_covered(reason: str) -> LimitError:
    return LimitError(f"{reason}; {COVERED}")


def is_symmetric(group: Group) -> bool:
    return group.order == factorial(group.points.count)


def statements(certificate: Certificate) -> list[Statement]:
    """For a certificate that the checker accepts."""
    if reason := _other_kind(certificate):
        raise not_covered(reason)
    schedule = certificate.schedule
    costs.require_writable(schedule)
    main = _certified(certificate) if certificate else _refuted(certificate)
    return _matrices(schedule) + main


def _other_kind(certificate: Certificate) -> str | None:
    form = certificate["schedule"]
    if certificate.verdict == "unknown":
        return "its verdict is unknown, so there is nothing to prove"
    if certificate["request"]["failures"] is not None:
        return "it is about link failures"
    if certificate.claim not in ("assumption", "symmetrizes"):
        return f"its claim is {certificate.claim}"
    if not form["group"].keys() & {"parts", "generators"}:
        return "its group is one of gates or matrices"
    # Before the steps are built, which takes long for a large network.
    nodes = form["group"].get("degree") or sum(size for _, size in form["group"]["parts"])
    within(nodes, costs.MAX_NODES, "nodes in an export")
    if (kind := certificate.schedule.kind) != Kind.PERIODIC:
        return f"its schedule is of the kind {kind}"
    if others := sorted(form.keys() - {*_KEYS.split(), _COMPACT_KEY}):
        return f"its schedule has {others[0]}"
    return None


def _matrices(schedule: Schedule) -> list[Statement]:
    steps = enumerate(schedule.prefix + schedule.steps)
    pairs = [f"({time}%N, {matrix(step.matrix)})" for time, step in steps if step.matrix]
    if not pairs:
        return []
    lifts = Statement(
        "(forall t rows, (t, rows) \\in matrices -> has_matrix (s t) rows)",
        "Each step that was given as a matrix moves the values as that matrix does.",
        "CheckMatrices",
        "@matrices_sound R _ _ _ _ _",
        definitions=(definition("matrices", "seq (nat * seq (seq (N * fraction)))", listed(pairs, ";\n")),),
    )
    return [lifts]


def _certified(certificate: Certificate) -> list[Statement]:
    if not certificate.assumption_holds:
        raise not_covered("it symmetrizes without Assumption 5.1")
    schedule, window, delta = certificate.schedule, certificate.T, certificate.delta
    if window and delta and costs.can_list(schedule, window, delta):
        return _exact(window, delta, least=certificate["request"]["window"] is None)
    if (tree := _spanning_tree(schedule)) is not None:
        return [_gossip(certificate, tree)]
    cause = "its T and delta are too much for Coq" if delta else "it has no exact T and positive delta"
    raise not_covered(f"{cause}, and it is not connected gossip")


def _exact(window: int, delta: Fraction, least: bool) -> list[Statement]:
    weights = Statement(
        f"works G s /\\\nleast_weight G s {window}%num (value ({fraction(delta)}))",
        f"{_WORKS} The least weight in any window of T steps is delta.",
        "CheckWindow",
        "@window_sound R _ _ _ _ _ _ _",
        (*_ANSWERS, "assumption.delta"),
    )
    shortest = Statement(
        f"no_shorter_window G s {window}%num",
        "Every length below T has a window that misses an element.",
        "CheckWindow",
        "@shortest_sound R _ _ _ _ _ _",
        ("assumption.T",),
    )
    return [shortest, weights] if least else [weights]


def _spanning_tree(schedule: Schedule) -> list[tuple[int, int]] | None:
    """Swaps of the period, each from a node already reached. None unless this is connected gossip."""
    factors = factors_of(schedule.steps)
    if not is_symmetric(schedule.group) or not all(factor.holds_still for factor in factors):
        return None
    neighbours = defaultdict(list)
    for factor in factors:
        for moved in map(Perm.cycles, factor.support):
            if [len(cycle) for cycle in moved] == [2]:
                first, second = moved[0]
                neighbours[first].append(second)
                neighbours[second].append(first)
    parents = {0: 0}
    for node in (reached := [0]):
        fresh = dict.fromkeys((other for other in neighbours[node] if other not in parents), node)
        parents |= fresh
        reached += fresh
    return (
        [(parents[node], node) for node in reached[1:]]
        if len(reached) == schedule.group.points.count
        else None
    )


def _gossip(certificate: Certificate, tree: list[tuple[int, int]]) -> Statement:
    hint = (definition("tree", "seq (N * N)", listed(tree)),)
    schedule, swaps = certificate.schedule, math.comb(len(tree) + 1, 2)
    if (bound := certificate.bound) and swaps:
        base, exponent = _power(bound["delta"])
        each, rest = divmod(exponent, swaps)
        window = len(schedule.prefix) + swaps * len(schedule.steps)
        least = [min(factor.weights.values()) for factor in factors_of(schedule.steps)]
        # The library proves this one form of bound, and the checker also accepts weaker ones.
        if bound["T"] == str(window) and not rest and each <= len(least) and base**each <= math.prod(least):
            return Statement(
                f"works G s /\\\nwindow_bound G s {window}%num (value ({fraction(base)}) ^+ {exponent}%num)",
                f"{_WORKS} Every window this long gives each element at least this weight.",
                "CheckGossip",
                f"@bound_sound R _ _ _ tree _ _ _ {each} _",
                (*_ANSWERS, "assumption.bound"),
                hint,
            )
    return Statement("works G s", _WORKS, "CheckGossip", "@gossip_sound R _ _ _ tree _", _ANSWERS, hint)


def _power(text: str) -> tuple[Fraction, int]:
    base, _, exponent = text.partition("^")
    return from_exact_text(base.strip("()")), int(from_exact_text(exponent or "1"))


def _refuted(certificate: Certificate) -> list[Statement]:
    schedule, group = certificate.schedule, certificate.schedule.group
    seeds, period = differences(factors_of(schedule.steps))
    classes = orbits(group.points.count, seeds, [period])
    on_values = certificate["schedule"]["action"]["kind"] == "permutation"
    if len(classes) == len(group.orbits) or not (on_values or certificate.claim == "assumption"):
        raise not_covered("its refutation is not by classes of nodes")
    rounds = _rounds(classes, factors_of(schedule.steps))
    costs.require_classes(schedule, len(classes), rounds)

    def hints(lemma: str, prefix: Sequence[Factor]) -> str:
        number, element, node = _uneven_share(classes, group.generators, prefix)
        members = listed(classes[number])
        return f"@{lemma} R _ _ _ _ {members}%num {rounds} {cycles(element)}%num {node}%num _"

    found = [
        Statement(
            "(forall t, convex (group_from Symmetric) (s t))",
            "Every step is a convex combination of permutations.",
            "CheckValid",
            "@valid_sound R _ _ _ Symmetric _",
        ),
        Statement(
            "(forall B k, B \\in classes ->\n"
            f"  keeps (nodes B) (window s (size prefix) (k * ({rounds}%num * size period))))",
            "After the prefix, each class is mapped to itself for ever, by whole periods.",
            "CheckClasses",
            "@classes_sound R _ _ _ _ _ _",
            definitions=(definition("classes", "seq (seq N)", listed(map(listed, classes))),),
        ),
        Statement(
            "~ assumption G s",
            "Assumption 5.1 fails.",
            "CheckClasses",
            hints("violated_sound", []),
            _ANSWERS[:2],
        ),
    ]
    if on_values and certificate.symmetrizes is False:
        words, lemma = (
            "Some values do not tend to their average.",
            hints("split_sound", factors_of(schedule.prefix)),
        )
        found.append(Statement("~ consensus G s", words, "CheckClasses", lemma, _ANSWERS[2:]))
    return found


def _rounds(classes: list[list[int]], period: Sequence[Factor]) -> int:
    """After how many periods every class is back in its place."""
    number = {node: k for k, members in enumerate(classes) for node in members}
    nodes = [members[0] for members in classes]
    for factor in reversed(period):
        if not factor.holds_still:
            nodes = list(map(factor.support[0], nodes))
    return math.lcm(*map(len, Perm.from_images(number[node] for node in nodes).cycles()))


def _uneven_share(
    classes: list[list[int]], generators: Sequence[Perm], prefix: Sequence[Factor]
) -> tuple[int, Perm, int]:
    """A class that the prefix leaves with more of a node's value than of its image's under a generator."""
    for number in sorted(range(len(classes)), key=lambda k: len(classes[k])):
        shares = defaultdict(Fraction, dict.fromkeys(classes[number], Fraction(1)))
        for factor in reversed(prefix):
            later, shares = shares, defaultdict(Fraction)
            for element, weight in factor.weights.items():
                for node, share in later.items():
                    shares[element(node)] += weight * share
        for element in generators:
            for node in list(shares):
                if shares[node] > shares.get(element(node), 0):
                    return number, element, node
    raise AssertionError("the checker accepted a refutation that no class shows")
