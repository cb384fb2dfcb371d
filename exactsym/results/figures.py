"""Every figure of a schedule's certificate.

A row gives the attribute of `Certificate` and `Draft`, the terminal's line, the report's row, the manual's
table and the JSON Schema. The rows are in the order of the JSON.
"""

from exactsym.results.codecs import (
    ANSWER,
    BOUND,
    CLASSES,
    COUNT,
    DECIMAL,
    EDGES,
    ENCLOSURE,
    ORDER,
    RATIONAL,
    SMALL,
    WORD,
)
from exactsym.results.figure import Figure, FigureTable
from exactsym.results.records import CONDITIONS, LAPLACIANS, OUTCOME, ROUNDING

# The claims that a figure bears on.
_ASSUMPTION, _STATE, _UNIFORM = ("assumption",), ("symmetrizes",), ("uniform",)
_WINDOW = ("window",)
_EITHER = _ASSUMPTION + _STATE


class Figures(FigureTable):
    mixing_order = Figure(
        "mixing_subgroup.order",
        "order of the mixing subgroup",
        ORDER,
        "how many elements the weights spread over",
        shown=lambda stated: not stated.assumption_holds,
    )
    assumption_holds = Figure(
        "assumption.holds",
        "Assumption 5.1",
        ANSWER,
        "whether it holds (for random steps, as Theorem 5.2 asks)",
        {True: "holds", False: "fails", None: "not decided"},
    )
    T = Figure(
        "assumption.T", "window T", COUNT, "$T$, a number of steps in a row", leads=_ASSUMPTION + _WINDOW
    )
    delta = Figure(
        "assumption.delta",
        "delta",
        RATIONAL,
        "$δ$, the weight that each element is sure of in a window",
        leads=_ASSUMPTION + _WINDOW,
    )
    epsilon = Figure(
        "assumption.epsilon",
        "epsilon",
        RATIONAL,
        "$ε$, the chance that a window of random steps reaches every element",
        leads=_ASSUMPTION,
    )
    bound = Figure(
        "assumption.bound",
        "proven bound",
        BOUND,
        "a window and floor that suffice where the exact ones were not computed; they may be far from those",
        leads=_ASSUMPTION,
    )
    contraction = Figure(
        "assumption.contraction",
        "contraction",
        RATIONAL,
        "$1 - |G|δ$, the factor by which Theorem 5.1's envelopes close in each window",
        "{} every T steps",
    )
    factor = Figure(
        "assumption.factor",
        "Theorem 5.1's factor",
        ENCLOSURE,
        "$(1 - |G|δ)^{1/T}$, a bound on every action's rate",
        "{} per step",
    )
    lift_rate = Figure(
        "assumption.rate",
        "rate of the lift",
        ENCLOSURE,
        "the rate at which the weights on the group tend to uniform",
        "{} per {unit}",
    )
    symmetrizes = Figure(
        "action.symmetrizes",
        "symmetrizes",
        ANSWER,
        "whether every state tends to its average",
        {True: "yes ({action} action)", False: "no ({action} action)", None: "not decided ({action} action)"},
        leads=_ASSUMPTION,
    )
    exact_after = Figure(
        "action.exact_after",
        "exact after",
        COUNT,
        "the number of steps after which the state equals its average",
        "{} {steps}",
        leads=_EITHER,
    )
    rate = Figure(
        "action.rate",
        "rate",
        ENCLOSURE,
        "the factor on the error in the long run, for each step or unit of time",
        "{} per {unit}",
        leads=_EITHER,
    )
    mean_square_rate = Figure(
        "action.mean_square_rate",
        "mean-square rate",
        ENCLOSURE,
        "for random steps, a bound on the factor on the mean squared error for each step",
        "{} per step",
        leads=_EITHER,
    )
    steps_to_tolerance = Figure(
        "action.steps_to_tolerance",
        "rounds",
        COUNT,
        "a number of steps from which on the error has shrunk by the tolerance",
        "{} {steps} to shrink the error by {tolerance}{chance}",
        leads=_STATE,
        shown=lambda stated: stated.steps_to_tolerance != stated.exact_after,
    )
    steps_at_least = Figure(
        "action.steps_at_least",
        "rounds",
        COUNT,
        "where the rounds are not computed, a number of steps that they are proven to reach",
        "at least {} {steps} to shrink the error by {tolerance}",
        leads=_STATE,
        optional=True,
    )
    least_divisor = Figure(
        "action.least_divisor",
        "least divisor",
        SMALL,
        "for push-sum, the least weight that a node ever divides by, or comes near to",
        leads=_STATE,
        optional=True,
    )
    classes = Figure(
        "action.classes",
        "classes",
        CLASSES,
        "the sets of nodes whose values get averaged together",
        leads=_STATE,
        shown=lambda stated: len(stated.classes) > 1,
    )
    conditions = Figure(
        "conditions",
        "section 5.2",
        CONDITIONS,
        "which of the paper's simple conditions for and against Assumption 5.1 are met",
    )
    laplacian = Figure(
        "laplacian",
        "Laplacians",
        LAPLACIANS,
        "in continuous time, $I - M$ for each step: on the group, and as a matrix",
        line={},
    )
    uniform = Figure(
        "uniform.holds",
        "uniform",
        ANSWER,
        "whether one pass gives each element the same chance",
        line={},
    )
    pass_length = Figure(
        "uniform.steps", "one pass", COUNT, "the steps of the prefix and one period", "{} {steps}", _UNIFORM
    )
    uniform_method = Figure(
        "uniform.method",
        "proof",
        WORD,
        "the rule that decides whether one pass is uniform",
        {
            "chain": "each block of steps places its cards evenly, and the choices multiply to the group's "
            "order",
            "coin": "the steps are uniform on the even orders, and one more is odd half of the time",
            "stars": "it holds the steps of Fisher-Yates, which give the same law in any order",
            "abelian": "the steps are uniform on subgroups that generate the abelian group",
            "listing": "every order was listed, and all have the same chance",
        },
        leads=_UNIFORM,
        shown=lambda stated: bool(stated.uniform),
    )
    total_variation = Figure(
        "uniform.total_variation",
        "total variation",
        RATIONAL,
        "the distance of one pass from uniform",
        leads=_UNIFORM,
        shown=lambda stated: not stated.uniform,
    )
    most_likely = Figure(
        "uniform.most_likely", "most likely", OUTCOME, "an order with the greatest chance", leads=_UNIFORM
    )
    least_likely = Figure(
        "uniform.least_likely", "least likely", OUTCOME, "an order with the least chance", leads=_UNIFORM
    )
    window_holds = Figure(
        "window.holds",
        "windows positive",
        ANSWER,
        "whether $q(t,T)$ is positive for each $t$ before the horizon",
        line={},
        optional=True,
    )
    horizon = Figure(
        "window.horizon",
        "horizon",
        COUNT,
        "where the claim `window` ends; $T$ and $δ$ are then only about windows that start before it",
        "{}: nothing is claimed of later windows, or of convergence",
        leads=_WINDOW,
        optional=True,
    )
    least_at = Figure(
        "window.least_at",
        "least at",
        COUNT,
        "the first start at which a window has the weight $δ$",
        "t = {}",
        leads=_WINDOW,
        optional=True,
    )
    is_design = Figure(
        "unitary.holds", "unitary design", ANSWER, "whether one pass is a unitary $k$-design", line={}
    )
    frame_potential = Figure(
        "unitary.frame_potential",
        "frame potential",
        RATIONAL,
        "the mean of $|tr(U^{-1} V)|^{2k}$ over two independent passes",
        leads=("design",),
    )
    least_potential = Figure(
        "unitary.least_potential",
        "Haar potential",
        ORDER,
        "the frame potential of the Haar measure: the least there is, which only a design has",
        leads=("design",),
    )
    design_method = Figure(
        "unitary.method",
        "proof",
        WORD,
        "the rule that decides whether one pass is a unitary design",
        {
            "potential": "the two potentials are equal",
            "uniform": "one pass is uniform on the group, which is such a design",
            "operators": "every product of Pauli strings gets its Haar mean",
        },
        leads=("design",),
        shown=lambda stated: bool(stated.is_design),
    )
    survives_failures = Figure(
        "failures.holds",
        "survives failures",
        ANSWER,
        "whether the claim holds when any so many links fail, each at any step",
        line={},
    )
    links = Figure(
        "failures.links",
        "links",
        COUNT,
        "how many links the schedule has",
        "{}, and each may fail at any step",
        leads=_EITHER + _UNIFORM,
    )
    best_possible = Figure(
        "design.best_possible",
        "best possible",
        DECIMAL,
        "from `design`: a rate that no symmetric weights on these edges can beat",
        "no symmetric weights on this graph have a rate below {}",
        leads=_STATE,
    )
    design_nonnegative = Figure(
        "design.nonnegative",
        "no negative entry",
        ANSWER,
        "whether that bound is only for weights with no negative entry",
        {True: "the bound is only for such weights"},
        leads=_STATE,
    )
    design_edges = Figure(
        "design.edges", "edges of the design", EDGES, "the graph, as pairs of points counted from 0", line={}
    )
    rounding = Figure(
        "rounding",
        "rounding",
        ROUNDING,
        "the change that made the matrices exact; only `verify` with the source can check it",
        line={},
    )


# The figure that holds the answer to each question that can become the verdict.
ANSWERS = {
    "assumption": Figures.assumption_holds,
    "symmetrizes": Figures.symmetrizes,
    "uniform": Figures.uniform,
    "design": Figures.is_design,
    "window": Figures.window_holds,
    "failures": Figures.survives_failures,
}
