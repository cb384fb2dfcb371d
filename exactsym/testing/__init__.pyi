# What type checkers see of the names that __init__.py imports on first use.

from exactsym.testing.evidence import must_fail as must_fail
from exactsym.testing.evidence import record as record
from exactsym.testing.figures import assert_exact_after as assert_exact_after
from exactsym.testing.figures import assert_rate_below as assert_rate_below
from exactsym.testing.invariants import assert_conserved as assert_conserved
from exactsym.testing.invariants import assert_independent as assert_independent
from exactsym.testing.verdicts import assert_certified as assert_certified
from exactsym.testing.verdicts import assert_decouples as assert_decouples
from exactsym.testing.verdicts import assert_refuted as assert_refuted
