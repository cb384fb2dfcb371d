"""`exactsym.t`: in a weight, the step's number, from 0. It is apart because sympy is slow to import."""

from sympy import Symbol

from exactsym.schedules.parameters import TIME

t = Symbol(TIME, integer=True, nonnegative=True)
