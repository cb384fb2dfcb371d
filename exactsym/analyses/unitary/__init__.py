"""Whether one pass is a unitary design. docs/proofs/unitary.md has the proofs."""
