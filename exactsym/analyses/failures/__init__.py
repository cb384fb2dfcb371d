"""Links that fail for good. docs/robustness.md proves what these modules rely on."""
