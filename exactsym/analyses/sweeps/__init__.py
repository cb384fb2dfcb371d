"""A schedule's answers as exact functions of one parameter (docs/proofs/sweeps.md)."""
