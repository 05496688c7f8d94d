"""Stability, linear systems and roots for values that are fractions or enclosures."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, chain, combinations
from typing import NamedTuple

import numpy as np

from ...algebra.rings import solve_exactly
from ...core.errors import NoSolutionError
from ...core.types import Scalar, Vector
from ...numeric.affine import (
    POINT_BITS,
    UP,
    Affine,
    Unresolved,
    Value,
    as_float,
    centre,
    ends,
    is_exact,
    largest,
    largest_size,
    left_over,
    radii,
    rounded,
    size,
    sqrt,
    weighted_sum,
)
from ...numeric.levinson import first_large_partial
from ...numeric.linear import eliminate_symmetric, inverse, solve
from ...numeric.polynomials import evaluate, extend, lag_polynomial, pad
from ...numeric.roots import is_stable, polynomial_roots, real_form
from ...proof.krawczyk import PRODUCT_ROUNDING
from ...solve.fallback import RootFunctions
from .elementary import enclosed

# The roots at the centre need few bits where the coefficients are wide.
_WIDE = 1e-30
_WIDE_BITS = 64
_NARROW_BITS = 200
_INFLATIONS = (1.01, 1.1, 1.3, 1.7, 2.5)  # the radii to try, in lengths of the Newton step
_CENTRE_ROUNDING = 1e-14  # covers the relative error of a disc's centre as a complex float

_roots_at = lru_cache(maxsize=8)(polynomial_roots)  # the search for a cause asks for the same ones again

# Counts of equations. Eliminating enclosures is sharper than one correction, but costs their number cubed.
_ALWAYS_ELIMINATED = 12
_MOST_ELIMINATED = 24
_SHARP_DEFECT = 0.1  # about the share by which the correction overstates a range


class Disc(NamedTuple):
    """A disc with exactly one root of each polynomial enclosed, and the parts of that root."""

    centre: complex
    radius: float
    parts: list[Value]


def roots(coefficients: Vector) -> list[list[Value]]:
    """All roots in the form of ``from_roots``; coefficients are lowest power first."""
    middle = tuple(centre(x) for x in coefficients)
    if is_exact(coefficients):
        return [
            [Affine(x, size(root.radius)) if root.radius else x for x in parts]
            for root in _roots_at(middle, POINT_BITS)
            for parts in real_form([root])
        ]
    low, high = ends(coefficients[-1])
    if low <= 0 <= high:
        raise Unresolved
    found = _roots_at(middle, _WIDE_BITS if radii(coefficients).max() > _WIDE else _NARROW_BITS)
    if any(root.multiplicity > 1 for root in found):
        raise Unresolved
    discs = [root_disc(coefficients, list(map(rounded, parts))) for parts in real_form(found)]
    if not are_apart(discs):
        raise Unresolved
    return [disc.parts for disc in discs]


def are_apart(discs: Sequence[Disc]) -> bool:
    """Whether the discs miss each other and their mirror images, so that no root is counted twice."""
    circles = [(disc.centre, disc.radius) for disc in discs]
    circles += [(z.conjugate(), radius) for z, radius in circles if z.imag]
    return all(
        abs(z - w) > (radius + other) * UP + _CENTRE_ROUNDING * abs(z)
        for (z, radius), (w, other) in combinations(circles, 2)
    )


def root_disc(coefficients: Vector, z: Sequence[Fraction]) -> Disc:
    """One Newton step from z in affine form, with Rouché's theorem for what it leaves out."""
    real, imag = pad(z, 2, Fraction(0))
    recurrence = [2 * real, -(real**2) - imag**2]  # of both parts of z^k
    powers = [
        extend(recurrence, x, len(coefficients) - 1) for x in ([Fraction(1), real], [Fraction(0), imag])
    ]
    value, slope, *higher = (_taylor_term(coefficients, powers, k) for k in range(len(coefficients)))
    a, b = map(centre, slope)
    norm = a * a + b * b
    step = [(value[0] * a + value[1] * b) / norm, (value[1] * a - value[0] * b) / norm][: len(z)]
    reach = float(np.hypot.reduce([largest_size(x) for x in step])) * UP
    inverse_slope = size(1 / norm) ** 0.5 * UP
    # The step leaves out h·(the slope's uncertainty + the higher Taylor terms/h) at z + h.
    left_out = [float(radii(slope).sum()), *(sum(map(largest_size, term)) for term in higher)]
    for inflation in _INFLATIONS:
        radius = reach * inflation
        # The radius comes in last, so that nothing underflows before the slope has scaled it.
        remainder = inverse_slope * evaluate(left_out, radius) * radius * UP
        if (reach + remainder) * UP < radius:
            parts: list[Value] = [x - d + left_over(remainder, coefficients) for x, d in zip(z, step)]
            return Disc(complex(*map(as_float, z)), radius, parts)
    raise Unresolved


def _taylor_term(coefficients: Vector, powers: list[list[Fraction]], k: int) -> list[Value]:
    """The real and the imaginary part of the coefficient of h^k, for the polynomial at z + h."""
    return [
        weighted_sum([math.comb(j + k, k) * x for j, x in enumerate(part)], coefficients[k:])
        for part in powers
    ]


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

    steps = [weighted_sum(list(map(Fraction, row)), misfit) for row in rough.tolist()]
    bound = max(map(largest_size, steps)) / (1 - float(defects.max())) * UP
    entries = [*chain(*system)]
    return [x + d + left_over(r * bound, entries) for x, d, r in zip(guess, steps, defects.tolist())]


def inverse_diagonal(matrix: Sequence[Vector]) -> Vector:
    return enclosed(
        lambda *rows: [-row[i] for i, row in enumerate(eliminate_symmetric(rows, len(rows))[0])], *matrix
    )


def ar_variances(ar: Vector) -> Vector:
    """The diagonal of σ²Γ⁻¹ for an AR model, by the formula of Gohberg and Semencul."""
    a = lag_polynomial(ar)
    return list(accumulate(a[k] ** 2 - a[-1 - k] ** 2 for k in range(len(ar))))
