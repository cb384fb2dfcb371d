"""Weights that change with time: formulas for all time, and any steps up to a horizon."""
