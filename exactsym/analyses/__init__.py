"""Questions that are asked of any kind of schedule, and of pulse sequences."""
