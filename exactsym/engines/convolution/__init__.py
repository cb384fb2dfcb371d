"""The lifted dynamics: weights on the group, their windows and their distance from uniform."""
