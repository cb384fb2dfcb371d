"""Exact computations that know no verdicts."""
