"""Schedules that stand for many runs: random steps, fair orders, unknown steps and interval weights.

docs/proofs/robustness.md proves what these modules rely on.
"""
