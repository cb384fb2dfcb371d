"""A schedule's answers as exact functions of one parameter (docs/sweeps.md)."""
