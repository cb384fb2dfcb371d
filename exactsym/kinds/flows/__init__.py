"""The figures of a schedule in continuous time (docs/proofs/continuous.md)."""
