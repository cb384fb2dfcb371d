"""The steps of an argument about a flow."""

from collections.abc import Iterator

from exactsym.kinds.periodic.argument import action, subgroup_found
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Step, prose
from exactsym.results.words import number
from exactsym.schedules.schedule import Schedule


def steps(certificate: Certificate, schedule: Schedule) -> Iterator[Step]:
    text = (
        "While a step with weights $s$ lasts, the state follows $dx/dt = β(∑_g s_g a(g, x) - x)$, where the "
        "gain $β$ is <gain>. So $x(t) = ∑_g p_g(t) a(g, x(0))$ for weights $p(t)$ that follow the same flow "
        "on $G$."
    )
    yield Step("Lift to the group", prose(text, gain=number(certificate["schedule"]["gain"])), "section 4.1")
    text = (
        "In any time above 0, the flow gives weight to the identity and to every product of a step's "
        "elements. No coset can trap it: the weights even out over the subgroup $H$ that the steps are sure "
        "to generate. So the assumption holds exactly when $H = G$. "
    )
    uses = "section 4.1; the theorem on flows, docs/proofs/continuous.md"
    yield Step("Find where the weights can go", prose(text) + subgroup_found(certificate), uses)
    yield from action(certificate, schedule)
