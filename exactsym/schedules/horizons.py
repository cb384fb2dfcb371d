"""A finite stretch of a schedule that may change with time."""

from exactsym.core.errors import InputError, whole_number
from exactsym.core.limits import MAX_STEPS, within
from exactsym.groups.perm import IDENTITY
from exactsym.schedules.changing import Horizon, Unrecorded
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule

# A certificate lists every step up to its horizon.
MAX_HORIZON_STEPS = 100_000


def stretch(schedule: Schedule, start: int, count: int) -> Schedule:
    """A plain schedule whose first `count` steps are this one's from `start`. It must not run further."""
    within(count, MAX_STEPS, "steps")
    steps = list(map(schedule.step_at, range(start, start + count)))
    return Schedule(schedule.group, steps or [{"uniform": [IDENTITY]}], title=schedule.title)


def up_to(schedule: Schedule, starts: object, window: object, claim: str | None) -> Schedule:
    """The steps that the claim `window` is about, and no later one."""
    if claim not in (None, "window"):
        raise InputError(
            f"--horizon has a claim of its own, and cannot decide --claim {claim}; leave one out"
        )
    if window is None:
        raise InputError("--horizon needs the length of the windows; add --window T")
    if schedule.kind not in (Kind.PERIODIC, Kind.TIME_VARYING, Kind.OPEN_ENDED):
        raise InputError(
            "--horizon is for one fixed sequence of convex steps, in discrete time; leave it out, and "
            "certify decides this schedule for all time"
        )
    horizon = Horizon(whole_number(starts, "horizon", 1), whole_number(window, "window", 1))
    within(horizon.steps, MAX_HORIZON_STEPS, "steps up to the end of the last window")
    steps = list(map(schedule.step_at, range(horizon.steps)))
    changes: dict[str, object] = {"steps": Unrecorded(horizon), "prefix": steps, "claim": "window"}
    if schedule.function is not None:
        changes["notes"] = [*schedule.notes, *schedule.function.notes]
    return schedule.replace(**changes)
