"""The fastest symmetric weights for a graph (docs/proofs/design.md)."""
