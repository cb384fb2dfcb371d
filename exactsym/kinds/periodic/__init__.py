"""Plain weights in a fixed cyclic order. The other kinds reduce to this one where they can."""
