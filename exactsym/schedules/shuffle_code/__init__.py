"""The exact law of a shuffle that is written as a Python function. docs/proofs/shuffles.md has the model."""
