"""A numbering of a small group whose tables are paid for once, from a budget."""

from exactsym.core.budgets import Budget
from exactsym.groups.group import Group
from exactsym.groups.numbering import Numbering
from exactsym.groups.perm import Perm


class Elements(Numbering):
    """In order of their cycles, so number 0 is the identity."""

    def __init__(self, group: Group, budget: Budget) -> None:
        self._budget, self._cost = budget, group.order * (1 + group.degree // 8)
        budget.spend(self._cost * (4 + 2 * len(group.generators)))
        super().__init__(group, "cycles")
        self._tables: dict[Perm, list[int]] = {}

    def times(self, element: Perm) -> list[int]:
        if element not in self._tables:
            self._budget.spend(self._cost)
            self._tables[element] = super().times(element)
        return self._tables[element]
