"""The figures of a schedule in continuous time (docs/continuous.md)."""
