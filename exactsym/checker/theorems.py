"""The theorems that the checks assume. One is marked Coq only if its Coq statement covers that use."""

from typing import Literal, NamedTuple


class Theorem(NamedTuple):
    """`source` is a file of the project, and a name or heading in it."""

    theorem: str
    proven_in: Literal["Coq", "paper"]
    source: str

    def __str__(self) -> str:
        return f"{self.theorem}, proven {'in Coq' if self.proven_in == 'Coq' else 'on paper'}"


def _coq(name: str, source: str) -> Theorem:
    return Theorem(name, "Coq", f"proofs/coq/{source}")


def _paper(name: str, source: str) -> Theorem:
    return Theorem(name, "paper", f"docs/{source}")


THEOREMS = {
    "mixing": _coq("the mixing subgroup theorem", "Mixing.v#mixing_theorem"),
    "corollary": _coq("Corollary 5.1", "Convergence.v#corollary_5_1_limit"),
    "consensus": _coq("the mixing subgroup's test for consensus", "Mixing.v#consensus_theorem"),
    "symmetrization": _coq("the mixing subgroup's test for an action", "Mixing.v#symmetrization_theorem"),
    "projection": _coq("that the average projects on the fixed space", "Actions.v#average_projects"),
    "conserved": _coq("that an invariant quantity is conserved", "Actions.v#invariant_conserved"),
    "invariants": _paper(
        "the rules for fixed spaces and ranks", "proofs/actions.md#the-certificate-of-an-action"
    ),
    "order": _paper(
        "the rules for a subgroup's order and members", "proofs/periodic.md#finding-the-order-of-a-subgroup"
    ),
    "classes": _paper(
        "that the mixing subgroup averages each class", "proofs/periodic.md#deciding-symmetrization"
    ),
    "actions": _paper("the rules for this action", "proofs/actions.md#deciding-symmetrizes"),
    "points": _paper(
        "that this group acts faithfully on its points", "proofs/actions.md#groups-of-matrices-and-gates"
    ),
    "matrix": _paper("the rules for matrices with no lift", "proofs/rates.md#matrices-with-no-lift"),
    "system": _paper("the rules for deployed schedules", "proofs/systems.md"),
    "network": _paper("the rules for a protocol on a network", "proofs/networks.md"),
    "design": _paper("weak duality, for the best possible rate", "proofs/design.md"),
    "families": _paper("the rules for random, fair and uncertain steps", "proofs/robustness.md"),
    "continuous": _paper("the rules for continuous time", "proofs/continuous.md"),
    "time-varying": _paper("the rules for weights that change with time", "proofs/time-varying.md"),
    "open-ended": _paper(
        "that these windows use only the listed steps", "proofs/time-varying.md#up-to-a-horizon"
    ),
    "failures": _paper("the rules for link failures", "proofs/robustness.md#link-failures"),
    "uniform": _paper("the tests for exact uniformity", "proofs/shuffles.md"),
    "unitary": _paper("the tests for a unitary design", "proofs/unitary.md"),
    "pulses": _paper("the first-order average Hamiltonian", "proofs/decoupling.md"),
}
_OF_KIND = {"random": "families", "fair": "families", "interval": "families"}


def of_schedule(
    kind: str, claim: str, action: str, *, mixes: bool, on_gates: bool, failures: bool
) -> list[Theorem]:
    """What a verdict on a schedule used. Its figures may rest on more. `mixes` is Assumption 5.1."""
    permutes = action == "permutation"
    if claim == "uniform":
        keys = ["uniform", "order"]
    elif claim == "design":
        keys = ["unitary", "uniform", "order"]
    elif kind != "periodic":
        keys = [_OF_KIND.get(kind, kind)]
        keys += [] if kind in ("matrix", "system", "network", "open-ended") else ["order"]
    elif permutes and claim == "symmetrizes":
        keys = ["consensus", "classes"]
    elif mixes:
        keys = ["mixing", "corollary", "order"]
    else:
        keys = ["mixing" if claim == "assumption" else "symmetrization", "order"]
    further = {
        "actions": claim == "symmetrizes" and not permutes,
        "points": on_gates,
        "failures": failures,
    }
    keys += [key for key, used in further.items() if used]
    # Coq knows periodic weights only, so any kind without a row is on paper.
    return [THEOREMS.get(key) or _paper(f"the rules for {key} schedules", "proofs/README.md") for key in keys]
