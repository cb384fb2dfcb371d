"""What a certificate says of failing links, and of the conditions of the paper's section 5.2."""

from typing import Any

from exactsym.decisions.certificate import Certificate
from exactsym.exact.rationals import counted
from exactsym.views.words import number

_VIOLATIONS = {
    "single_element": "every step applies a single element",
    "not_generating": "the steps stay inside a subgroup, so they do not generate the group",
}


def lines(certificate: Certificate) -> list[tuple[str, str]]:
    found = []
    if "failures" in certificate and (failures := certificate["failures"]):
        allowed = min(certificate["request"]["failures"], failures["links"])
        found.append(
            ("failures", f"up to {allowed:,} of {counted(failures['links'], 'link')}, each at any step")
        )
    if "conditions" in certificate and (conditions := certificate["conditions"]):
        found += [("section 5.2", _section(conditions)), ("Remark 3", _holding(conditions))]
        if conditions["abelian"]:
            covers = {True: "covers", False: "does not cover", None: "may not cover"}
            reach = covers[conditions["reduced_cayley_graph_covers"]]
            found.append(("abelian group", f"the reduced Cayley graph {reach} the group"))
    return found


def _section(conditions: dict[str, Any]) -> str:
    if violated := [text for name, text in _VIOLATIONS.items() if conditions[name]]:
        return f"violating: {'; '.join(violated)}"
    sufficient = {
        "one step has weight on e and on generators of the group": conditions["generating_step"],
        "the abelian condition": conditions["reduced_cayley_graph_covers"] and conditions["holds_still"],
    }
    if met := [text for text, holds in sufficient.items() if holds]:
        return f"sufficient: {'; '.join(met)}"
    decided = None not in (conditions["not_generating"], conditions["generating_step"])
    return f"none of its sufficient or violating conditions {'applies' if decided else 'is known to apply'}"


def _holding(conditions: dict[str, Any]) -> str:
    if conditions["holds_still"]:
        return f"every step keeps at least {number(conditions['beta'])} on e"
    if conditions["holds_still"] is None:
        return "not decided"
    return "some step may keep no weight on e, so the succession of steps can matter"
