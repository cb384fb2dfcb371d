"""Dynamical decoupling: pulse sequences, their frames, and first-order average Hamiltonians."""
