"""What one schedule does with its action: what more it conserves, and where a state ends up."""

from exactsym.analyses.decide import decide
from exactsym.core.errors import InputError, LimitError
from exactsym.core.limits import MAX_STEPS, within
from exactsym.engines.actions.linear import Invariants, LinearAction, Sparse, State, dense
from exactsym.engines.actions.matrices import common_kernel
from exactsym.engines.actions.points import PermutationAction
from exactsym.engines.actions.runs import run, subgroup_generators
from exactsym.exact.field_matrices import FieldMatrix
from exactsym.groups.perm import IDENTITY
from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.periodic.mixing_subgroup import differences
from exactsym.kinds.periodic.symmetry import decide_symmetry
from exactsym.results.draft import Draft
from exactsym.results.request import Request
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import factors_of


def _invariants(action: LinearAction, subgroup: Subgroup) -> Invariants:
    if subgroup.order == action.group.order:
        return action.invariants
    if isinstance(action, PermutationAction):
        return action.class_invariants(subgroup.orbits)
    return action.invariants_of(subgroup_generators(subgroup))


def further_conserved(schedule: Schedule, action: LinearAction) -> list[Sparse]:
    """Functionals that every step keeps, and that with the group's own span all such.

    A convex combination keeps a functional only if each of its elements does.
    """
    if not schedule.kind.traits.lifted:
        return _conserved_by_matrices(schedule, action)
    steps = schedule.prefix + schedule.steps
    if any(step.unknown for step in steps):
        return []
    motions = (differences(outcome.factors) for step in steps for _, outcome in step.outcomes)
    used = schedule.group.subgroup([g for seeds, first in motions for g in (*seeds, first)])
    if used.order == schedule.group.order:
        return []
    known = {min(row) for row in action.invariants.conserved()}
    return [row for row in _invariants(action, used).conserved() if min(row) not in known]


def _conserved_by_matrices(schedule: Schedule, action: LinearAction) -> list[Sparse]:
    """Steps with no lift act on the points alone, and need not keep what the group does."""
    size, steps = (
        action.dimension,
        [each for step in schedule.prefix + schedule.steps for _, each in step.outcomes],
    )
    if (
        not isinstance(action, PermutationAction)
        or size > action.group.degree
        or not all(s.matrix for s in steps)
    ):
        raise LimitError(
            "with a step that has no lift, that needs matrix steps only, and one value at each node"
        )
    action.budget("the kernel of the steps").spend(len(steps) * size**2 * (5 + size // 5))
    identity = FieldMatrix.identity(size, 1)
    matrices = (FieldMatrix.of([dense(dict(row), size) for row in step.matrix or ()], 1) for step in steps)
    kept = common_kernel(((matrix - identity).transposed() for matrix in matrices), identity)
    known = FieldMatrix.of([dense(row, size) for row in action.invariants.conserved()], 1)
    fresh = known.above(kept).transposed().echelon().pivots()[known.height :]
    return [{column: x for column, x in enumerate(kept.rows[k - known.height]) if x} for k in fresh]


def state_at(schedule: Schedule, action: LinearAction, state: State, time: int) -> State:
    if problem := schedule.kind.traits.no_single_state:
        raise InputError(problem)
    within(time, MAX_STEPS, "steps")
    return run(
        action, factors_of(map(schedule.step_at, range(time))), state, action.budget("the exact state")
    )


def limit_of(schedule: Schedule, action: LinearAction, state: State) -> State | None:
    """The limit of x(t), or None if it has none."""
    request = Request()
    if schedule.kind is not Kind.PERIODIC:
        if decide(schedule.replace(claim="symmetrizes"), request).symmetrizes:
            return action.invariants.project(state)
        if not schedule.kind.traits.lifted:
            raise LimitError("these matrices are not proven to reach the average; exactsym certify says why")
        raise LimitError("this schedule is not proven to symmetrize, and its limit may depend on the run")
    seeds, period = differences(factors_of(schedule.steps))
    mixing = schedule.group.subgroup(seeds, [period])
    budget, prefix = action.budget("the limit of the state"), factors_of(schedule.prefix)
    invariants = _invariants(action, mixing)
    if mixing.order == schedule.group.order:
        return invariants.project(state)
    if not action.reversed:
        # The state approaches this one's run, which must therefore stand still.
        limit = invariants.project(run(action, prefix, state, budget))
        still = all(run(action, step.factors, limit, budget) == limit for step in schedule.steps)
        return limit if still else None
    # With transposed matrices, the coset's drift comes first, then the average, and the prefix last.
    settled, offset = invariants.project(state), IDENTITY
    for step in schedule.steps:
        offset = differences(step.factors)[1] * offset
        budget.spend(4 * action.dimension)
        if invariants.project(action.act(offset.inverse(), state)) != settled:
            return _if_symmetrizing(schedule, request, mixing, action, state) if prefix else None
    return run(action, prefix, settled, budget)


def _if_symmetrizing(
    schedule: Schedule, request: Request, mixing: Subgroup, action: LinearAction, state: State
) -> State:
    side = Draft(schedule, request)
    side.question = ""
    decide_symmetry(side, mixing)
    if not side.symmetrizes:
        raise LimitError(
            "the period keeps this state moving, and it is not known whether the prefix hides that"
        )
    return action.invariants.project(state)
