"""Exact solution of small linear systems."""

from fractions import Fraction

from sympy import ZZ
from sympy.polys.matrices import DomainMatrix

from .numbers import Vector
from .polynomials import integer_multiple


def solve_exactly(matrix: Vector, right: Vector) -> list[Fraction] | None:
    """The solution of a square system of fractions, or None if the matrix is singular."""
    size = len(right)
    if not size:
        return []
    rows = [[ZZ(x) for x in integer_multiple([*row, b])[0]] for row, b in zip(matrix, right)]
    reduced, denominator, pivots = DomainMatrix(rows, (size, size + 1), ZZ).rref_den()
    if tuple(pivots) != tuple(range(size)):
        return None
    return [Fraction(int(row[-1]), int(denominator)) for row in reduced.to_list()]
