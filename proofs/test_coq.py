"""The theorems of proofs/coq. Without coqc they are skipped, and the report does not claim them."""

import fcntl
import re

import pytest

from exactsym.testing import must_fail, record
from tests.coq import CLOSED, compiled_library, coqc, declared

THEOREMS = declared("Theorem")
STRENGTH = "all finite groups"
ORDERED = "any ordered field, in Coq"
LIMITS = "any ordered field, Archimedean for the limits, in Coq"
ADMITTED = "it leans on a lemma that is admitted"


@pytest.fixture(scope="module")
def proven(tmp_path_factory):
    """Asserts that Coq found no assumption behind these theorems."""
    library = compiled_library(tmp_path_factory)
    names = [*THEOREMS, "instances", "leaning"]
    script = f"""From Exactsym Require Import Instances.
        Definition instances := ({", ".join(f"@{name}" for name in declared("Example"))}).
        Lemma gap : False. Admitted.
        Definition leaning := (@lemma_3_1, gap).
        {" ".join(f"Print Assumptions {name}." for name in names)}
    """
    saved = library / "assumptions.txt"
    with (library / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not saved.exists():
            (library / "Assumptions.v").write_text(script)
            run = coqc(library / "Assumptions.v", library)
            assert run.returncode == 0, run.stderr
            saved.write_text(run.stdout)
    answers = dict(zip(names, re.split(rf"\n(?={CLOSED}|Axioms:)", saved.read_text().strip()), strict=True))

    def check(*theorems):
        for name in (*theorems, "instances"):
            assert answers[name] == CLOSED, answers[name]
        for name in theorems:
            record(name, " ".join(THEOREMS[name].split()))

    return check


@pytest.mark.claim("Lemma 3.1", strength=STRENGTH, scope=ORDERED)
def test_the_lift(proven):
    """For any linear action and any sequence of convex weights, x(t) is the mixture of the images of x(0)
    with the convex weights p(t)."""
    proven("lemma_3_1")
    with must_fail(ADMITTED):
        proven("leaning")


@pytest.mark.claim("Section 3.3", strength=STRENGTH, scope=ORDERED)
def test_the_average(proven):
    """The group's average is a linear projection on the fixed space."""
    proven("average_projects")
    with must_fail(ADMITTED):
        proven("leaning")


@pytest.mark.claim("Lemma 3.3", strength=STRENGTH, scope=ORDERED)
def test_conserved_quantities(proven):
    """If the adjoint of each map is one of the maps, the product with a fixed vector is conserved. That
    holds for any matrix representation."""
    proven("invariant_conserved", "lemma_3_3", "lemma_3_3_matrices")
    with must_fail(ADMITTED):
        proven("leaning")


@pytest.mark.claim("Theorem 5.1", strength=STRENGTH, scope=LIMITS)
def test_the_envelopes(proven):
    """Under Assumption 5.1 each weight stays between two envelopes that close on the uniform weight, and no
    step increases the Euclidean distance to it."""
    proven("theorem_5_1", "theorem_5_1_limit", "theorem_5_1_lyapunov")
    with must_fail(ADMITTED):
        proven("leaning")


@pytest.mark.claim("Corollary 5.1", strength=STRENGTH, scope=LIMITS)
def test_every_action_converges(proven):
    """Every state tends to its average in every norm, within a multiple of (1 − |G|δ) to the power ⌊t/T⌋."""
    proven("corollary_5_1", "corollary_5_1_limit")
    with must_fail(ADMITTED):
        proven("leaning")


@pytest.mark.claim("Mixing subgroup", strength=STRENGTH, scope=LIMITS)
def test_the_mixing_subgroup(proven):
    """Not in the paper. A periodic schedule meets Assumption 5.1 exactly when its mixing subgroup H is the
    group, and symmetrizes exactly when the average over H, after the prefix, is the group's."""
    proven("mixing_support", "mixing_theorem", "symmetrization_theorem", "consensus_theorem")
    with must_fail(ADMITTED):
        proven("leaning")


@pytest.mark.claim("Gossip", strength=STRENGTH, scope=f"permutations of any number of nodes; {LIMITS}")
def test_gossip_and_its_checks(proven):
    """Swaps along a connected graph, each with weight on e, meet Assumption 5.1. A set of nodes that every
    step keeps refutes consensus. The checks that exported files run are sound."""
    proven("swaps_sort", "gossip_bound", "connected_gossip", "kept_set_refutes")
    proven(*(name for name in THEOREMS if name.endswith("_sound")))
    with must_fail(ADMITTED):
        proven("leaning")
