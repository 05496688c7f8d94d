"""Stability, linear systems, roots and factors for values that are fractions or enclosures."""

from collections.abc import Sequence
from fractions import Fraction
from types import SimpleNamespace

from ...core.errors import NoSolutionError
from ...core.linear import solve_exactly
from ...core.polynomials import dot
from ...core.stability import is_stable
from ...core.types import Vector
from ...process.second_order import lower_order
from .affine import Unresolved, Value, centre, is_exact, largest, sqrt
from .factors import factor, has_factor
from .root_discs import roots

__all__ = ["FUNCTIONS", "factor", "has_factor", "is_exact", "roots", "solve_linear", "stable"]

FUNCTIONS = SimpleNamespace(sqrt=sqrt, roots=roots, largest=largest)


def stable(ar: Vector) -> bool:
    """Whether 1 - Σ ar_j z^j has all its roots outside the circle."""
    if is_exact(ar):
        return is_stable([Fraction(1), *(-centre(x) for x in ar)])
    while ar:
        if ar[-1] ** 2 >= 1:
            return False
        ar = lower_order(ar)
    return True


def solve_linear(matrix: Sequence[Vector], right: Vector) -> list[Value]:
    """The solution of every system enclosed, or Unresolved if one of them may be singular."""
    middle = [[centre(x) for x in row] for row in matrix]
    guess = solve_exactly(middle, [centre(x) for x in right])
    if is_exact([*right, *(x for row in matrix for x in row)]):
        if guess is None:
            raise NoSolutionError("the AR equations are singular.")
        return list(guess)
    if guess is None:
        raise Unresolved
    # Multiplied by the inverse at the centre, the system is near the identity and needs no pivoting.
    count = len(guess)
    identity = [[Fraction(i == j) for i in range(count)] for j in range(count)]
    columns = [column for unit in identity if (column := solve_exactly(middle, unit))]
    augmented = [[*row, b - dot(row, guess)] for row, b in zip(matrix, right)]
    rows = [[dot(weights, column) for column in zip(*augmented)] for weights in zip(*columns)]
    for i in range(count):
        inverse = 1 / rows[i][i]
        rows[i][i + 1 :] = [x * inverse for x in rows[i][i + 1 :]]
        for row in rows[:i] + rows[i + 1 :]:
            row[i + 1 :] = [x - row[i] * y for x, y in zip(row[i + 1 :], rows[i][i + 1 :])]
    return [x + row[-1] for x, row in zip(guess, rows)]
