"""From a circuit to one timeline, its windows and their overlaps."""
