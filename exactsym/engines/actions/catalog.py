"""From a schedule to its action."""

from exactsym.core.errors import InputError
from exactsym.engines.actions.lifted import FourierAction, RegularAction
from exactsym.engines.actions.linear import LinearAction
from exactsym.engines.actions.matrices import MatrixAction, MatrixConjugation
from exactsym.engines.actions.orbits import OrbitAction
from exactsym.engines.actions.paulis import PauliAction
from exactsym.engines.actions.points import PairAction, PermutationAction
from exactsym.engines.actions.powers import power_of_action
from exactsym.engines.actions.subsystems import DistributionAction, QuantumAction
from exactsym.exact.cyclotomic import plain
from exactsym.groups.group import Group
from exactsym.groups.matrix_groups import MatrixGroup
from exactsym.groups.qubits import QubitGroup
from exactsym.schedules.action_spec import ActionSpec
from exactsym.schedules.schedule import Schedule


def build_action(schedule: Schedule) -> LinearAction:
    """It does no work until it is asked a question."""
    spec = schedule.action
    if spec.of is None:
        return _build(spec, schedule.group)
    if schedule.state is None:
        raise InputError("the orbit action needs y(0); add it at the top, as in state = [1, 1, 0]")
    return OrbitAction(_build(spec.of, schedule.group), list(map(plain, schedule.state)))


def deciding_model(schedule: Schedule) -> LinearAction:
    """The action, but the regular one for the Fourier action, which is unitary copies of it."""
    if schedule.action.kind == "fourier":
        return RegularAction(schedule.group)
    return build_action(schedule)


def _build(spec: ActionSpec, group: Group) -> LinearAction:
    match spec.kind:
        case "permutation":
            return PermutationAction(group, spec.components)
        case "regular":
            return RegularAction(group)
        case "fourier":
            return FourierAction(group)
        case "distribution":
            return DistributionAction(group, spec.outcomes)
        case "quantum":
            return QuantumAction(group, spec.levels, spec.picture)
        case "tensor" | "polynomial":
            own = _build(ActionSpec(group.default_action), group)
            return power_of_action(own, spec.factors, spec.kind == "polynomial")
    if spec.images:
        return MatrixAction.of_images(spec.images)
    if isinstance(group, MatrixGroup):
        return MatrixAction.natural(group) if spec.kind == "matrices" else MatrixConjugation(group)
    return PauliAction(group) if isinstance(group, QubitGroup) else PairAction(group)
