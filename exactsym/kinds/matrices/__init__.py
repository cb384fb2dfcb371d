"""Schedules with a matrix that has no lift."""
