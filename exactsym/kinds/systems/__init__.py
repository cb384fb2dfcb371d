"""Deployed schedules: a linear system with a start, a readout and a target. See docs/proofs/systems.md."""
