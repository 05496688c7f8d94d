"""Roots of a polynomial whose coefficients are enclosures, each proved alone in a disc."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...core.polynomials import derivative, dot, evaluate
from ...core.roots import polynomial_roots, real_form
from ...core.types import Scalar, Vector
from .affine import (
    POINT_BITS,
    UP,
    Affine,
    Unresolved,
    Value,
    as_float,
    centre,
    ends,
    is_exact,
    largest_size,
    radii,
    rounded,
    size,
)

# The roots at the centre need few bits where the coefficients are wide.
_WIDE = 1e-30
_WIDE_BITS = 64
_NARROW_BITS = 200
_INFLATIONS = (1.01, 1.1, 1.3, 1.7, 2.5)  # the radii to try, in lengths of the Newton step
_SHARP_TERMS = 5  # of the Taylor series at a root
_CENTRE_ROUNDING = 1e-14  # covers the relative error of a disc's centre as a complex float


class Disc(NamedTuple):
    """A disc with exactly one root of each polynomial enclosed, and the parts of that root."""

    centre: complex
    radius: float
    parts: list[Value]


def roots(coefficients: Vector) -> list[list[Value]]:
    """All roots in the form of ``from_roots``; coefficients are lowest power first."""
    middle = [centre(x) for x in coefficients]
    if is_exact(coefficients):
        return [
            [Affine(x, size(root.radius)) if root.radius else x for x in parts]
            for root in polynomial_roots(middle, POINT_BITS)
            for parts in real_form([root])
        ]
    low, high = ends(coefficients[-1])
    if low <= 0 <= high:
        raise Unresolved
    found = polynomial_roots(middle, _WIDE_BITS if radii(coefficients).max() > _WIDE else _NARROW_BITS)
    if any(root.multiplicity > 1 for root in found):
        raise Unresolved
    discs = [root_disc(coefficients, [rounded(x) for x in parts]) for parts in real_form(found)]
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
    value = _complex_value(coefficients, z)
    slope = _complex_value(derivative(coefficients), z)
    a, b = map(centre, slope)
    norm = a * a + b * b
    step = [(value[0] * a + value[1] * b) / norm, (value[1] * a - value[0] * b) / norm][: len(z)]
    reach = float(np.hypot.reduce([largest_size(x) for x in step])) * UP
    inverse_slope = size(1 / norm) ** 0.5 * UP
    # The step leaves out h·(the slope's uncertainty + the higher Taylor terms/h) at z + h.
    left_out = [float(radii(slope).sum()), *_higher_taylor_bounds(coefficients, z)]
    for inflation in _INFLATIONS:
        radius = reach * inflation
        # The radius comes in last, so that nothing underflows before the slope has scaled it.
        remainder = inverse_slope * evaluate(left_out, radius) * radius * UP
        if (reach + remainder) * UP < radius:
            parts: list[Value] = [x - d + Affine(Fraction(0), remainder) for x, d in zip(z, step)]
            return Disc(complex(*map(as_float, z)), radius, parts)
    raise Unresolved


def _higher_taylor_bounds(coefficients: Vector, z: Sequence[Fraction]) -> list[float]:
    """Bounds on the moduli of the Taylor coefficients at z, from the second on."""
    bounds = []
    scaled = derivative(coefficients)
    for k in range(2, min(len(coefficients), _SHARP_TERMS)):
        scaled = [x * Fraction(1, k) for x in derivative(scaled)]
        bounds.append(sum(map(largest_size, _complex_value(scaled, z))))
    # Later terms weigh little, so the sizes of the coefficients bound them well enough.
    sizes, modulus = list(map(largest_size, coefficients)), math.hypot(*map(size, z)) * UP
    for k in range(_SHARP_TERMS, len(coefficients)):
        bounds.append(evaluate([math.comb(j, k) * sizes[j] for j in range(k, len(sizes))], modulus) * UP)
    return bounds


def _complex_value(coefficients: Vector, z: Sequence[Fraction]) -> tuple[Scalar, Scalar]:
    real = z[0]
    imag = z[1] if len(z) == 2 else Fraction(0)
    powers = [(Fraction(1), Fraction(0))]
    for _ in coefficients[1:]:
        a, b = powers[-1]
        powers.append((a * real - b * imag, a * imag + b * real))
    return dot(coefficients, [a for a, _ in powers]), dot(coefficients, [b for _, b in powers])
