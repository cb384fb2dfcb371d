"""One orbit of coordinates of an action by signed permutations, which can be studied on its own."""

from collections.abc import Iterable, Iterator

from exactsym.core.budgets import Budget
from exactsym.engines.actions.monomial import MonomialAction
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor


class Block:
    """`points` are pairs of a coordinate and 0, or 1 for its negative, in breadth-first order."""

    def __init__(self, action: MonomialAction, start: int, budget: Budget) -> None:
        self._action, self._budget = action, budget
        self._perms: dict[Perm, Perm] = {}
        self._cost = action.move_cost
        self.points = [(start, 0)]
        self._numbers = {(start, 0): 0}
        movers = list(map(action.mover, action.group.generators))
        for coordinate, negative in self.points:
            budget.spend(self._cost * len(movers) + 1)
            for move in movers:
                source, flip = move(coordinate)
                point = (source, negative ^ flip)
                if self._numbers.setdefault(point, len(self.points)) == len(self.points):
                    self.points.append(point)
        # If some element changes the sign, the average over the group is 0 here.
        self.cancels = (start, 1) in self._numbers

    def perm(self, element: Perm) -> Perm:
        """The element as a permutation of the points."""
        if element not in self._perms:
            self._budget.spend(self._cost * len(self.points))
            move = self._action.mover(element)
            moves = ((move(coordinate), negative) for coordinate, negative in self.points)
            self._perms[element] = Perm.from_images(
                self._numbers[source, negative ^ flip] for (source, flip), negative in moves
            )
        return self._perms[element]

    def factor(self, factor: Factor) -> Factor:
        return Factor.of((self.perm(element), weight) for element, weight in factor.weights.items())


def blocks(action: MonomialAction, starts: Iterable[int], budget: Budget) -> Iterator[Block]:
    """The blocks that hold these coordinates, each once."""
    seen: set[int] = set()
    for start in starts:
        if start not in seen:
            block = Block(action, start, budget)
            seen.update(coordinate for coordinate, _ in block.points)
            yield block
