"""Every limit on work, in one unit: nominal seconds of one processor, at an effort of 1.

Work is counted and never timed, so the same input always ends the same way. Each computation counts its
own kind of operation, and `cost` is the nominal price of one in nanoseconds.
"""

import math
from typing import NamedTuple

from exactsym.core.errors import LimitError
from exactsym.core.resources import effort


class Budget:
    """The operations that are left to one computation."""

    def __init__(self, operations: int, purpose: str) -> None:
        self.left = operations
        self.purpose = purpose

    def spend(self, operations: int) -> None:
        self.left -= operations
        if self.left < 0:
            raise LimitError(f"{self.purpose} is past the limit on work ({more_effort()})")


def more_effort() -> str:
    """Advice for work whose whole size is not known."""
    return f"--effort {10 * effort()} allows ten times more"


def effort_needed(needed: float, phrase: str = "it needs") -> str:
    """Advice for work whose whole size is known."""
    return f"{phrase} --effort {math.ceil(needed)}" if needed < 10**6 else "no --effort would help"


class Allowance(NamedTuple):
    """A `fixed` one ignores the effort, because what a file means must not depend on that."""

    seconds: float
    cost: int = 1
    fixed: bool = False

    @property
    def operations(self) -> int:
        return round(self.seconds * 10**9) // self.cost * (1 if self.fixed else effort())

    def start(self, purpose: str) -> Budget:
        return Budget(self.operations, purpose)

    def require(self, operations: int, purpose: str) -> None:
        """Refuse work whose whole size is known, before any of it is done."""
        if operations > self.operations:
            raise LimitError(f"{purpose} is past the limit on work ({self.advice(operations)})")

    def advice(self, operations: int) -> str:
        return effort_needed(-(-operations * effort() // self.operations))


# Reading. It comes before any answer, so it may take only a few seconds.
BIRKHOFF = Allowance(6, 100, fixed=True)  # An entry looked at for a matching.
GENERATOR_IMAGES = Allowance(10, 50, fixed=True)  # An entry of a product of matrices.

# Verdicts. Without these the answer is unknown, so they get the time that a user will wait.
STABILISER_CHAIN = Allowance(10, 400)  # A product of two permutations.
PREFIX_SHARES = Allowance(10, 2000)  # A share of a value, moved by one element.
COORDINATES = Allowance(10, 1000)  # A coordinate of an action, moved by one element.
POWER_MATRICES = Allowance(3, 10)  # A product of two entries: what the checker can repeat.
ALL_RUNS = Allowance(3, 2000)  # A point of one partition, in the search of all runs.
LINK_FAILURES = Allowance(30, 1000)  # A link looked at, for one set of failures.
FAILURE_TIMES = Allowance(10, 1000)  # A node, at one step of one run.
EARLY_STEPS = Allowance(5, 5000)  # A value moved by one element, under weights that fade.
HORIZON = Allowance(20, 50)  # An entry of one window for one term, as the checker lists it.
AGREED_WEIGHTS = Allowance(10)
MODES = Allowance(20)  # Dense exact algebra on a system of about 400 rows.
SECOND_MOMENT = Allowance(15, 750)  # A product of two entries, for steps that have no lift.
UNIFORM_PROOF = Allowance(5, 500)  # A card followed through one draw.
UNIFORM_REFUTATION = Allowance(7.5, 500)
UNIFORM_LISTING = Allowance(4, 2)  # An entry of the law, for one term.
DESIGN_PROOF = Allowance(10, 500)  # An element or a Pauli operator, for one term.
AVERAGE_HAMILTONIAN = Allowance(40, 1000)  # A term turned by one pulse.

# Shortcuts and guesses. Another method follows each, so they must give up early.
GIANT_SEARCH = Allowance(2.4, 200)  # A point of a random element.
BLOCK_SEARCH = Allowance(2.5, 500)  # A pair of points joined.
GUESSED_RUNS = Allowance(0.4, 10_000)  # A weight of one run that is tried.
BERNSTEIN = Allowance(2, 5000)  # A coefficient, for one weight.
AVERAGED_DRAW = Allowance(1, 500)  # A moved point, in the mean of a random step of one pass.
EQUAL_PHASES = Allowance(0.3, 1000, fixed=True)  # A moved point, in the search for starts that are alike.

# Rates and rounds. Users come for them, but the verdict stands without.
SPECTRUM = Allowance(30)
GENERAL_SPECTRUM = Allowance(90)  # Any period map of a small network is promised a narrow enclosure.
ELIMINATION = Allowance(18)  # Both ends of the spectrum, for a dense core of 4,000 nodes.
SLOWEST_MODE = Allowance(3)
POWERS = Allowance(8)  # Any period on about 600 nodes; with ten times the effort, on 1,000 and more.
PERIOD_MAP = Allowance(10)
AGREEMENT_SEARCH = Allowance(0.25, 500)  # A term of a step, modulo a prime.
AGREEMENT_PROOF = Allowance(15)
ACTION_RATE = Allowance(8)
ACTION_ORBITS = Allowance(1, 1000)  # A coordinate, moved by one element.
FLOW_RATE = Allowance(30)
MEAN_SQUARE = Allowance(6, 4000)  # An entry of the second moment.
DIVISORS = Allowance(2, 250)  # A term of a step of push-sum, from both sides.

# Extras that nobody asked for. They may not slow a verdict by much.
LIFT_RATE = Allowance(1)
LIFT_POLYNOMIAL = Allowance(60, 50)  # An entry for one term: what the checker can repeat.
ALL_WINDOWS = Allowance(1, 250)  # An element's weight, in one window of a family.
WINDOWS_TO_CHECK = Allowance(0.4, 10)  # An entry for one term: what the checker can repeat.
FRAME_POTENTIAL = Allowance(2, 500)  # An element, for one term.
UNIFORM_FIGURES = Allowance(0.24, 2)
CONJUGACY_CLASSES = Allowance(2, 250)  # A product, by table.
COMPONENT_ROOTS = Allowance(2)
PICTURE = Allowance(1, 200)  # An element's weight, for one term.

# Weights and sweeps. They are the whole of what was asked, and have no stand-in.
LISTED_WEIGHTS = Allowance(100)
PROMISED_WINDOWS = Allowance(500)  # T and delta are promised on small groups, even with long weights.
ORBIT_TABLES = Allowance(30)  # The orbits of a symmetry, and the steps between them.
SPARSE_WEIGHTS = Allowance(20, 400)  # An entry, for one term.
SYMBOLIC_WEIGHTS = Allowance(15, 500)  # A term of a polynomial.
FLOW_WEIGHTS = Allowance(30, 500)  # An element's ball, for one term.
SWEEP_POLYNOMIAL = Allowance(3)
SWEEP_EXACT_FORM = Allowance(12)
SWEEP_SEARCH = Allowance(0.3)
SWEEP_PREFIX = Allowance(1)
SWEEP_LAPLACIAN = Allowance(1.6)  # A network of 200 nodes.
