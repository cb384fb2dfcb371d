"""Deployed schedules. docs/proofs/systems.md gives the argument."""
