"""The claim that one pass is a unitary design."""
