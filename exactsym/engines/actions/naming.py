"""Names for the isotypic components, by which a person can tell them apart."""

from collections import Counter

from exactsym.engines.actions.isotypic import Isotype
from exactsym.groups.gates import X, Z, single, term_text
from exactsym.groups.group import Group
from exactsym.groups.qubits import PauliGroup


def component_names(group: Group, isotypes: list[Isotype]) -> list[str]:
    """`trivial`, `sign`, the Pauli string, or a degree with a letter to part equal ones: `3a`, `3b`."""
    if isinstance(group, PauliGroup):
        return ["trivial", *(term_text(_string(group, isotype), group.qubits) for isotype in isotypes[1:])]
    sign = Isotype(1, 1, tuple(-1 if generator.is_odd else 1 for generator in group.generators))
    names, used = ["trivial"], Counter[int]()
    for isotype in isotypes[1:]:
        if isotype == sign and group.default_action == "permutation":
            names.append("sign")
        else:
            rounds, letter = divmod(used[isotype.degree], 26)
            used[isotype.degree] += 1
            names.append(f"{isotype.degree}{chr(ord('a') + letter)}{rounds or ''}")
    return names


def _string(group: PauliGroup, isotype: Isotype) -> int:
    """The generators are X and Z on each qubit, and each flips the strings that hold the other."""
    string = 0
    for number, trace in enumerate(isotype.traces):
        if trace < 0:
            string ^= single(X if number % 2 else Z, number // 2, group.qubits)
    return string
