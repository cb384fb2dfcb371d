import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym import Schedule, shuffles
from exactsym.analyses.uniform import verdict as uniform
from exactsym.analyses.uniform.one_pass import OnePass
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.steps import Factor, Step
from tests import oracle
from tests.support import checked


def claim(group, steps, **more):
    return Schedule(group, steps, claim="uniform", **more)


def any_of(elements):
    return Step((Factor.of((element, Fraction(1, len(elements))) for element in elements),))


def outcome(schedule, **options):
    """The verdict and the method, once the checker agrees."""
    certificate = exactsym.certify(schedule, **options)
    result = exactsym.verify(certificate, verdict_only=True)
    assert (result.valid, result.verdict) == (True, certificate.verdict), result.reason
    return certificate.verdict, certificate["uniform"]["method"]


def likely_uniform(rng, name):
    """Steps that are often uniform together: a stabiliser chain's transversals, perhaps spoilt."""
    members, steps = oracle.elements_of(name), []
    for point in rng.sample(range(len(members[0])), len(members[0])):
        cosets = {g[point]: g for g in rng.sample(members, len(members))}
        steps.append(dict.fromkeys(cosets.values(), Fraction(1, len(cosets))))
        members = [g for g in members if g[point] == point]
    if rng.random() < 0.5:
        inverse = {g: tuple(map(g.index, range(len(g)))) for g in oracle.elements_of(name)}
        steps = [{inverse[g]: weight for g, weight in step.items()} for step in reversed(steps)]
    for _ in range(rng.randint(0, 2)):
        place = rng.randint(0, len(steps))
        steps[place : place + rng.randint(0, 1)] = [oracle.random_step(rng, oracle.elements_of(name))]
    return steps


def random_pass(seed):
    rng = random.Random(seed)
    name = rng.choice(sorted(oracle.GROUPS))
    steps = likely_uniform(rng, name)
    lead = rng.randrange(len(steps))
    tables = [oracle.table(step) for step in steps]
    law = oracle.window(steps, steps, 0, len(steps))
    chances = {g: law.get(g, 0) for g in oracle.elements_of(name)}
    return claim(name, tables[lead:], prefix=tables[:lead], base=0), chances


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_verdicts_and_figures_agree_with_the_definition(seed):
    schedule, chances = random_pass(seed)
    certificate = checked(schedule)
    distance = sum(abs(chance - Fraction(1, len(chances))) for chance in chances.values()) / 2
    assert certificate.verdict == ("refuted" if distance else "certified")
    assert Fraction(certificate["uniform"]["total_variation"]) == distance
    for name, extreme in (("most_likely", max), ("least_likely", min)) if distance else ():
        named = certificate["uniform"][name]
        assert chances[tuple(named["deck"])] == Fraction(named["chance"]) == extreme(chances.values())


def test_each_rule_alone_agrees_with_the_definition():
    fired = set()
    for seed in range(400):
        schedule, chances = random_pass(seed)
        for rule in uniform._RULES:
            if finding := rule(OnePass(schedule)):
                assert finding.holds == (len(set(chances.values())) == 1), (seed, rule)
                fired.add(rule)
    assert fired == set(uniform._RULES)


@pytest.mark.parametrize("variant", ["forward", "backward", "inside-out"])
def test_fisher_yates_in_any_labelling(variant):
    labels = Perm.from_images(random.Random(1).sample(range(52), 52))
    steps = shuffles.fisher_yates(52, variant=variant).steps
    relabelled = [any_of([g.conjugated(labels) for g in step.factors[0].support]) for step in steps]
    assert outcome(claim("S52", relabelled)) == ("certified", "chain")


FISHER_YATES = list(shuffles.fisher_yates(20).steps)
CUT = Perm.from_cycles([range(20)])
ANY_CUT = any_of([Perm.from_images([(k + shift) % 20 for k in range(20)]) for shift in range(20)])
BIASED = {"weights": {"e": "1/7", "(1 20)(3 4)": "2/7", "(2 9 11)": "4/7"}}
UNIFORM_ON_20 = {
    "twice": FISHER_YATES * 2,
    "between other steps": [BIASED, *shuffles.swap_with_any(20).steps[:4], *FISHER_YATES, BIASED, ANY_CUT],
    "insertion": [any_of([Perm.from_cycles([range(k, j - 1, -1)]) for j in range(k + 1)]) for k in range(20)],
    "dealt to the bottom": [
        any_of([CUT * (Perm.swap(0, j) if j else IDENTITY) for j in range(20 - k)]) for k in range(20)
    ],
    "from both ends": [
        *FISHER_YATES[:10],
        *({"uniform": ["e", *(f"({j} {k})" for j in range(11, k))]} for k in range(12, 21)),
    ],
    "neighbours only": [
        {"gossip": [[j, j + 1]], "alpha": Fraction(j, j + 1)} for k in range(1, 20) for j in range(k, 0, -1)
    ],
    "as random steps": [
        {"random": [{"uniform": [g]} for g in step.factors[0].support]} for step in FISHER_YATES
    ],
}


@pytest.mark.parametrize("name", UNIFORM_ON_20)
def test_other_exact_shuffles(name):
    assert outcome(claim("S20", UNIFORM_ON_20[name])) == ("certified", "chain")


def test_the_steps_of_fisher_yates_in_any_order():
    mixed = random.Random(2).sample([*FISHER_YATES, FISHER_YATES[7]], 20)
    assert outcome(claim("S20", [BIASED, *mixed])) == ("certified", "stars")


def test_groups_other_than_the_symmetric():
    even = [
        any_of([IDENTITY, *(Perm.from_cycles([(k, j, 29 - (j == 29))]) for j in range(k + 1, 30))])
        for k in range(28)
    ]
    assert outcome(claim("A30", even)) == ("certified", "chain")
    mathieu = {"degree": 11, "generators": ["(1 2 3 4 5 6 7 8 9 10 11)", "(3 7 11 8)(4 10 5 6)"]}
    group = Schedule(mathieu, [{"uniform": ["e"]}]).group
    assert outcome(claim(group, map(any_of, group.chain.transversals()))) == ("certified", "chain")
    halves = [
        {"uniform": ["e", *(f"({k + shift} {j + shift})" for j in range(k + 1, 16))]}
        for k in range(1, 15)
        for shift in (0, 15)
    ]
    assert outcome(claim("S15 x S15", halves)) == ("certified", "chain")


def test_an_abelian_group_from_any_basis():
    def flips(bits):
        return {"uniform": ["e", "".join(f"({2 * k + 1} {2 * k + 2})" for k in bits)]}

    # All but one bit each, an even number of times over: a basis in which no bit settles early.
    basis = [flips(set(range(24)) - {k}) for k in range(24)]
    group = " x ".join(["C2"] * 24)
    assert outcome(claim(group, basis)) == ("certified", "abelian")
    assert outcome(claim(group, [*basis[:-1], flips([0, 1])])) == ("refuted", "coset")


def spoilt(place, step):
    return [*FISHER_YATES[:place], step, *FISHER_YATES[place + 1 :]]


TILTED = {"weights": {"e": "1/3", "(18 19)": "1/2", "(18 20)": "1/6"}}
BIASED_ON_20 = [
    ("counting", shuffles.sattolo(20).steps),
    ("divisibility", shuffles.swap_with_any(20).steps),
    ("marginal", spoilt(17, TILTED)),
]


@pytest.mark.parametrize(("method", "steps"), BIASED_ON_20)
def test_refutations_without_listing(method, steps):
    assert outcome(claim("S20", steps)) == ("refuted", method)


def test_a_final_cut_does_not_hide_a_bias():
    assert outcome(claim("S20", [*spoilt(17, TILTED), ANY_CUT])) == ("refuted", "marginal")
    assert outcome(shuffles.butterfly(64)) == ("refuted", "counting")


def test_a_pass_includes_the_prefix():
    idle = {"uniform": ["e"]}
    certificate = checked(claim("S20", [idle], prefix=FISHER_YATES))
    assert (certificate.verdict, certificate.assumption_holds) == ("certified", False)
    assert certificate["uniform"]["steps"] == 20
    assert outcome(claim("S20", FISHER_YATES[5:], prefix=FISHER_YATES[:5]))[0] == "certified"


def test_random_steps_count_by_their_average():
    def coin(chance):
        choices = [
            {"probability": chance, "uniform": ["e"]},
            {"probability": 1 - chance, "uniform": ["(1 2)"]},
        ]
        return claim("S2", [{"random": choices}])

    fair = checked(coin(Fraction(1, 2)))
    assert (fair.verdict, fair.assumption_holds) == ("certified", False)
    assert checked(coin(Fraction(1, 3)))["uniform"]["total_variation"] == "1/6"


def test_a_random_step_too_wide_to_average_is_left_open():
    pairs = [[k, k + 1] for k in range(1, 20)] * 2
    wide = {"random": [{"gossip": pairs}, {"uniform": ["e"]}]}
    one_pass = OnePass(claim("S20", [wide, *FISHER_YATES]))
    assert one_pass.skipped == [0]
    assert uniform._without_listing(one_pass).holds


@pytest.mark.parametrize(
    ("step", "more", "reason"),
    [
        ({"unknown": True}, {}, "a step is unknown"),
        (
            {"gossip": [[1, 2]], "alpha": "a"},
            {"parameters": {"a": {"min": "1/4", "max": "3/4"}}},
            'parameters={"a"',
        ),
    ],
)
def test_open_weights_around_a_uniform_run_and_inside_it(step, more, reason):
    first, second = shuffles.fisher_yates(3).steps
    assert outcome(claim("S3", [step, first, second, step], **more)) == ("certified", "chain")
    inside = claim("S3", [first, step, second], **more)
    assert outcome(inside) == ("unknown", None)
    assert any(reason in note for note in exactsym.certify(inside).notes)


@pytest.mark.parametrize(
    ("steps", "more"),
    [
        ([{"gossip": [[1, 2]]}], {"time": "continuous"}),
        ([{"gossip": [[1, 2]]}], {"order": "fair", "window": 2}),
        ([{"matrix": [["1/2", "1/2"], ["1/4", "3/4"]]}], {}),
    ],
)
def test_schedules_without_a_pass_are_refused(steps, more):
    with pytest.raises(exactsym.InputError, match='use claim="symmetrizes"'):
        exactsym.certify(claim("S2", steps, **more))


def test_listing_decides_what_no_rule_does(monkeypatch):
    monkeypatch.setattr(uniform, "_RULES", ())
    assert outcome(shuffles.fisher_yates(4)) == ("certified", "listing")
    assert outcome(shuffles.swap_with_any(4)) == ("refuted", "listing")
    large = checked(shuffles.fisher_yates(12))
    assert large.verdict == "unknown"
    assert any("uniform.holds" in note and "exhaustive=True" in note for note in large.notes)


def test_one_card():
    assert outcome(shuffles.sattolo(1))[0] == "certified"
