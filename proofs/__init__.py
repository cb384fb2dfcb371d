"""Checks of Mazzarella, Ticozzi and Sarlette, "Extending robustness & randomization from Consensus to
Symmetrization Algorithms". docs/proofs/paper.md has the results."""
