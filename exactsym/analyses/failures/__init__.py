"""Links that fail for good. docs/proofs/robustness.md proves what these modules rely on."""
