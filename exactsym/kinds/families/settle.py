"""The two answers for any schedule of convex weights in discrete time."""

from exactsym.exact.rationals import exact_text
from exactsym.kinds.families.family import Family
from exactsym.kinds.families.flexible import decide_flexible
from exactsym.kinds.families.rigid import decide_rigid
from exactsym.results.draft import Draft


def settle(draft: Draft) -> Family:
    """Answer `assumption` and `symmetrizes` for every run, without any figure."""
    family = Family(draft.schedule)
    cuts = {name: list(map(exact_text, grid[1:-1])) for name, grid in family.box.grid.items() if grid[2:]}
    if cuts:
        draft.proof["cuts"] = cuts
    if family.rigid:
        decide_rigid(draft, family)
        return family
    decide_flexible(draft, family)
    if family.random:
        draft.note(
            "As in Theorem 5.2, the draws are independent of all else: the order, the values and the "
            "unknown steps may be anything, but they do not react to what is drawn."
        )
    return family
