"""Steps that are known only so far. Nothing is decided for all time, and `window` up to a horizon."""

from fractions import Fraction

from exactsym.core import budgets
from exactsym.core.progress import task
from exactsym.engines.convolution.backends import listed_vector
from exactsym.engines.convolution.estimate import Timeline, plan, require_digits
from exactsym.engines.convolution.product import factors_from
from exactsym.exact.rationals import counted, readable
from exactsym.kinds.changing.verdict import require_plain_request
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.changing import Horizon
from exactsym.schedules.horizons import stretch


def decide(draft: Draft) -> None:
    require_plain_request(draft)
    horizon = draft.schedule.horizon
    if horizon is None:
        draft.skip(
            [Figures.assumption_holds, Figures.symmetrizes],
            "no run of a function covers all time; write the weights as formulas in exactsym.t, or claim "
            "the first N windows with --horizon N and --window T",
        )
        return
    draft.horizon, draft.T = horizon.starts, horizon.window
    with draft.skipping_past_limits(Figures.window_holds, Figures.delta):
        _decide_window(draft, horizon)


def _decide_window(draft: Draft, horizon: Horizon) -> None:
    least, start, support = _least_weight(draft, horizon)
    draft.delta, draft.least_at = least, start
    text = (
        f"The {counted(horizon.window, 'step')} from t = {start} give weight to only "
        f"{readable(support)} of the {readable(draft.schedule.group.order)} elements. Try a longer window."
    )
    draft.answer("window", least > 0, None if least else Witness("window", text))


def _least_weight(draft: Draft, horizon: Horizon) -> tuple[Fraction, int, int]:
    """The least entry of any window, the first start that has it, and that window's support."""
    plain, starts = stretch(draft.schedule, 0, horizon.steps), range(horizon.starts)
    group, load = plain.group, Timeline(plain).workload(starts, horizon.window)
    require_digits(load)
    # What the checker needs, which lists the group in plain Python.
    work = (group.order + 30) * (int(load.terms) * (1 + load.bits // 1500) + 100 + 10 * load.elements)
    purpose = f"listing {counted(horizon.starts, 'window')} on {group.name}"
    budgets.HORIZON.start(purpose).spend(work)
    chosen = plan(group, load)
    chosen.require(float("inf"), purpose)
    vector, found = listed_vector(group, chosen.compiled, load.bits), []
    with task("Finding delta", horizon.starts) as advance:
        for start in starts:
            vector.apply(factors_from(plain, start, horizon.window), lambda _: None)
            support, least, _ = vector.extremes()
            if support < group.order:
                return Fraction(0), start, support
            found.append((Fraction(least, vector.denominator), start, support))
            vector.restart()
            advance(1)
    return min(found)
