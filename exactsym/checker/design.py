"""No symmetric weights on a graph have a rate below `design.best_possible` (docs/proofs/design.md)."""

from fractions import Fraction

from .audit import Allowance, Audit
from .model import Schedule
from .reading import array, boolean, decimal, integer, rational, record, require


def check(audit: Audit, schedule: Schedule) -> None:
    size, matrix = schedule.group.degree, schedule.steps[0].matrix
    nonnegative = boolean(audit.take("design.nonnegative"))
    listed = [[integer(end, 0, size) for end in array(edge, 2)] for edge in array(audit.take("design.edges"))]
    # The places where an entry may be other than 0.
    places = {(i, i) for i in range(size)} | {(i, j) for i, j in listed} | {(j, i) for i, j in listed}
    require(matrix and len(schedule.prefix + schedule.steps) == 1, "a design is one matrix")
    for i, row in enumerate(matrix or ()):
        require(sum(row.values()) == 1, "a row of the design does not sum to 1")
        for j, entry in row.items():
            require((i, j) in places and (matrix or ())[j].get(i) == entry, "the design is not on the graph")
            require(entry > 0 or not nonnegative, "the design has a negative entry")

    def confirm(work: Allowance) -> None:
        hint = record(audit.stated("proof.design"), ("plus", "minus", "prices"))
        prices = list(map(rational, array(hint["prices"], size)))
        terms = [
            (sign, list(map(rational, array(vector, size))))
            for sign, name in ((1, "plus"), (-1, "minus"))
            for vector in array(hint[name])
        ]
        require(all(x.denominator == 1 for _, vector in terms for x in vector), "the dual is not in integers")
        whole = [(sign, list(map(int, vector))) for sign, vector in terms]
        work.spend(4 * len(places) * len(whole))
        # For symmetric W with rows that sum to 1: <Y, W> = sum of prices + sum of slack * entry.
        value = sum(prices) - Fraction(sum(sign * sum(u) ** 2 for sign, u in whole), size)
        for i, j in places:
            slack = sum(sign * u[i] * u[j] for sign, u in whole) - (prices[i] + prices[j]) / 2
            # If the rate is at most 1, so is the size of each entry.
            value -= 0 if nonnegative and slack > 0 else abs(slack)
        stated, norm = decimal(audit.stated("design.best_possible")), sum(x * x for _, u in whole for x in u)
        require(
            stated == 0 or (0 < stated <= 1 and 0 < stated * norm <= value), "design.best_possible is wrong"
        )

    audit.figures(["design.best_possible", "proof.design"], confirm)
