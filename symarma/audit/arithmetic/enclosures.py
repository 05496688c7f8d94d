"""Stability, linear systems, roots and factors for values that are fractions or enclosures."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, chain

import numpy as np

from ...algebra.rings import solve_exactly
from ...core.errors import NoSolutionError
from ...core.types import Scalar, Vector
from ...numeric.affine import (
    UP,
    Unresolved,
    Value,
    as_float,
    centre,
    is_exact,
    largest,
    largest_size,
    left_over,
    radii,
    sqrt,
    weighted_sum,
)
from ...numeric.levinson import first_large_partial
from ...numeric.linear import eliminate_symmetric, inverse, solve
from ...numeric.polynomials import lag_polynomial
from ...numeric.unit_circle import is_stable
from ...proof.krawczyk import PRODUCT_ROUNDING
from ...solve.fallback import RootFunctions
from .elementary import enclosed
from .root_discs import roots

# Counts of equations. Eliminating enclosures is sharper than one correction, but costs their number cubed.
_ALWAYS_ELIMINATED = 12
_MOST_ELIMINATED = 24
_SHARP_DEFECT = 0.1  # about the share by which the correction overstates a range

FUNCTIONS = RootFunctions[Scalar](sqrt, roots, largest)


def stable(ar: Vector) -> bool:
    """Whether 1 - Σ ar_j z^j has all its roots outside the circle."""
    if is_exact(ar):
        return is_stable([Fraction(1), *(-centre(x) for x in ar)])
    return first_large_partial(ar) is None


def solve_linear(rows: Sequence[Vector]) -> list[Value]:
    """A⁻¹b for every [A b] enclosed, or Unresolved if one of the matrices may be singular."""
    middle = [[centre(x) for x in row] for row in rows]
    guess = solve_exactly(middle)
    if is_exact(chain(*rows)):
        if guess is None:
            raise NoSolutionError("the AR equations are singular.")
        return list(guess)
    if guess is None:
        raise Unresolved
    system = [[*row, b - weighted_sum(guess, row)] for *row, b in rows]  # of the correction to the guess
    if len(guess) > _ALWAYS_ELIMINATED:
        with suppress(Unresolved):
            return _corrected(system, guess, 1.0 if len(guess) > _MOST_ELIMINATED else _SHARP_DEFECT)
        if len(guess) > _MOST_ELIMINATED:
            raise Unresolved
    # Multiplied by the inverse at the centre, the system is near the identity and needs no pivoting.
    rough = inverse([row[:-1] for row in middle], Fraction(1))
    steps = solve([[weighted_sum(weights, column) for column in zip(*system)] for weights in rough])
    return [x + step for x, (step,) in zip(guess, steps)]


def _corrected(system: Sequence[Vector], guess: Sequence[Fraction], most: float) -> list[Value]:
    """With Y near the inverse of A, the correction d is Y·(b - A·guess) + (I - YA)·d.

    The norm of I - YA must be below ``most``, which is 1 or less.
    """
    matrix, misfit = [row[:-1] for row in system], [row[-1] for row in system]
    middle = np.array([[as_float(centre(x)) for x in row] for row in matrix])
    rough = np.linalg.pinv(middle)
    widths = np.array([radii(row) for row in matrix]) + PRODUCT_ROUNDING * len(guess) * abs(middle)
    defects = (abs(np.eye(len(guess)) - rough @ middle) + abs(rough) @ widths).sum(axis=1) * UP
    if not defects.max() < most:
        raise Unresolved

    steps = [weighted_sum([Fraction(y) for y in row], misfit) for row in rough.tolist()]
    bound = max(map(largest_size, steps)) / (1 - float(defects.max())) * UP
    entries = [*chain(*system)]
    return [x + d + left_over(r * bound, entries) for x, d, r in zip(guess, steps, defects.tolist())]


def solve_positive(matrix: Sequence[Vector], right: Vector) -> Vector:
    bordered = [[*row, x] for row, x in zip([*matrix, right], [*right, 0])]
    return enclosed(lambda *rows: eliminate_symmetric(rows, len(right))[0][-1][:-1], *bordered)


def inverse_diagonal(matrix: Sequence[Vector]) -> Vector:
    return enclosed(
        lambda *rows: [-row[i] for i, row in enumerate(eliminate_symmetric(rows, len(rows))[0])], *matrix
    )


def ar_variances(ar: Vector) -> Vector:
    """The diagonal of σ²Γ⁻¹ for an AR model, by the formula of Gohberg and Semencul."""
    a = lag_polynomial(ar)
    return list(accumulate(a[k] ** 2 - a[-1 - k] ** 2 for k in range(len(ar))))
