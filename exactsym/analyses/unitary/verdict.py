"""The claim `design`: one pass has the Haar measure's moments, up to degree k in `U` and in its conjugate."""

from contextlib import suppress
from fractions import Fraction

from exactsym.analyses.uniform import verdict as uniform
from exactsym.analyses.uniform.one_pass import Finding, OnePass
from exactsym.analyses.unitary import operators
from exactsym.analyses.unitary.potential import frame_potential, least_potential, potential_of
from exactsym.core import budgets
from exactsym.core.budgets import Allowance
from exactsym.core.errors import InputError, LimitError
from exactsym.exact.cyclotomic import Number
from exactsym.exact.rationals import approximate, exact_text, readable
from exactsym.groups.gates import term_text
from exactsym.groups.numbering import Numbering
from exactsym.groups.qubits import PauliGroup, QubitGroup
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness

# Up to this order, a refutation says whether the group itself is at fault.
_LISTED_ORDER = 5000


def decide(draft: Draft) -> None:
    uniform.read_as_a_pass(draft)
    if draft.request.failures is not None:
        raise InputError("--failures is about links, and a design has none; leave it out")
    decision = _Decision(draft)
    finding = decision.finding()
    draft.least_potential = decision.least
    if isinstance(decision.potential, Fraction):
        draft.frame_potential = decision.potential
    else:
        irrational = decision.potential is not None
        draft.skip([Figures.frame_potential], "it is irrational" if irrational else decision.obstacle)
    if finding is None:
        draft.skip([Figures.is_design], f"no short proof was found either way, and {decision.obstacle}")
        return
    draft.design_method = finding.method
    draft.proof["unitary"] = {"skipped": decision.one_pass.skipped, "hint": finding.hint}
    witness = None if finding.holds else Witness(finding.method, finding.text, finding.facts)
    draft.answer("design", finding.holds, witness)


class _Decision:
    """`obstacle` says why there is no `potential`."""

    def __init__(self, draft: Draft) -> None:
        assert draft.schedule.design
        self._draft, self._group, self._order = draft, draft.schedule.group, draft.schedule.design
        self.one_pass, self.least = OnePass(draft.schedule), least_potential(self._group, self._order)
        self.potential: Number | None = None
        self.obstacle = self.one_pass.gap or ""

    def finding(self) -> Finding | None:
        """An operator is a better witness than the potential, so it is looked for even after that fails."""
        found = self._by_potential(budgets.FRAME_POTENTIAL)
        if isinstance(self._group, QubitGroup) and not (found and found.holds):
            found = (
                self._by_group(self._group)
                or (None if found else self._by_uniformity())
                or self._by_operators(self._group)
                or found
            )
        return found or self._by_potential(budgets.DESIGN_PROOF)

    def _by_potential(self, allowance: Allowance) -> Finding | None:
        if self.one_pass.gap:
            return None
        try:
            self.potential = frame_potential(self._group, self.one_pass.known, self._order, allowance)
        except LimitError as error:
            self.obstacle = str(error)
            return None
        if self.potential == self.least:
            return Finding(True, "potential")
        text = f"The frame potential is {_shown(self.potential)}, and a design's is {readable(self.least)}."
        if self._group.order <= _LISTED_ORDER:
            best = potential_of(self._group, dict.fromkeys(Numbering(self._group).elements, 1), self._order)
            if best == self.least:
                text += " The uniform law on this group is one, so spread the weights more evenly."
            else:
                text += f" No weights on this group get below {_shown(best)}; use a larger group."
        return Finding(False, "potential", text)

    def _by_group(self, group: QubitGroup) -> Finding | None:
        is_pauli = isinstance(group, PauliGroup)
        if self._order <= (1 if is_pauli else 3):
            return None
        gates, kept, mend = "Clifford", "the sum of P ⊗ P ⊗ P ⊗ P over all Pauli strings", "use --design 3"
        if is_pauli:
            gates, kept, mend = "Pauli", "X0 ⊗ X0", "use Clifford gates, or --design 1"
        text = f"Every {gates} gate keeps {kept}, and other unitaries do not. So no weights would do; {mend}."
        return Finding(False, "group", text)

    def _by_uniformity(self) -> Finding | None:
        draft, side = self._draft, Draft(self._draft.schedule, self._draft.request)
        uniform.decide(side)
        if not side.uniform:
            return None
        draft.uniform, draft.uniform_method, draft.pass_length = True, side.uniform_method, side.pass_length
        draft.proof["uniform"] = side.proof["uniform"]
        return Finding(True, "uniform")

    def _by_operators(self, group: QubitGroup) -> Finding | None:
        factors, complete = self.one_pass.known, group.qubits <= operators.MOST_QUBITS
        for forward in () if self.one_pass.gap else (True, False):
            tried = (
                operators.every_operator(group.qubits, self._order)
                if complete
                else operators.likely_operators(group, factors)
            )
            budget = budgets.DESIGN_PROOF.start("following the Pauli operators")
            with suppress(LimitError):
                if survivor := operators.first_survivor(group, factors, tried, forward, budget):
                    return _refutation(survivor, forward, group.qubits)
                return Finding(True, "operators", hint={"forward": forward}) if complete else None
        return None


def _refutation(survivor: operators.Survivor, forward: bool, qubits: int) -> Finding:
    names = [term_text(string, qubits) for string in survivor.strings]
    written = " ⊗ ".join(f"({name})" if " " in name and len(names) > 1 else name for name in names)
    mean = "U P U^-1" if forward else "U^-1 P U"
    mend = (
        "a uniform Pauli gate on each qubit" if not survivor.haar else "steps that mix these strings further"
    )
    text = (
        f"For P = {written}, the mean of {mean} over one pass keeps {readable(survivor.share)} of the "
        f"squared norm, and a design keeps {readable(survivor.haar)}. Add {mend}."
    )
    shares = {"share": exact_text(survivor.share), "haar_share": exact_text(survivor.haar)}
    return Finding(False, "operator", text, {"operator": list(names), "mean": mean, **shares})


def _shown(potential: Number) -> str:
    if isinstance(potential, Fraction):
        return readable(potential)
    return f"about {approximate(potential.real_enclosure().lo)}"
