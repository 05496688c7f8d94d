"""Whether covariances have a real factor, decided exactly.

One exists exactly when f(ω) = R(0) + 2 Σ R(k) cos kω is nowhere negative (Fejér-Riesz). So each
root of Σ R(|k|) z^k on the unit circle must have an even multiplicity.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import mpmath
import numpy as np
import sympy

from ..core.errors import NoSolutionError
from ..core.floats import FLOAT_BITS
from ..core.numbers import exact, to_text
from ..core.output import Output
from ..core.series import two_sided_advice
from ..numeric.polynomials import (
    Z,
    cosine_sum,
    evaluate,
    exact_quotient,
    from_poly,
    integer_multiple,
    normalized,
    product,
    to_poly,
    two_sided,
)
from ..numeric.precision import lift, rising, working
from ..numeric.roots import placement

# The grid is a short cut to most refusals; the exact test finds whatever it misses.
_GRID_POINTS_PER_LAG = 32
_GRID_DENOMINATOR = 10**8
_FIRST_WIDTH_BITS = 8
_GUARD_BITS = 64
_SPECTRUM_DIGITS = 4
_FREQUENCY_DIGITS = 8


@dataclass(frozen=True)
class UnitRoots:
    """The part of every factor that has its roots on the unit circle.

    ``rational`` is a polynomial in z. ``mixed`` holds the polynomials in t = tan²(ω/2) of which only
    some roots are positive, each with the power to which those roots enter the factor.
    """

    rational: list[Fraction]
    mixed: list[tuple[list[Fraction], int]]

    def __bool__(self) -> bool:
        return len(self.rational) > 1 or bool(self.mixed)


def cosine_polynomial(covariances: Sequence[Fraction]) -> sympy.Poly:
    """A positive multiple of f, as a polynomial in cos ω."""
    return sympy.Poly(cosine_sum(integer_multiple(covariances)[0], sympy.Poly(Z, Z)), Z)


def _in_tangent(palindrome: list[Fraction]) -> sympy.Poly:
    """The polynomial in t = tan²(ω/2) whose positive roots are this one's roots e^(±iω)."""
    in_cosine = cosine_polynomial(palindrome[len(palindrome) // 2 :])
    return in_cosine.transform(to_poly([1, -1]), to_poly([1, 1]))


def exact_spectrum(covariances: Sequence[Fraction], cosine: Fraction | int) -> Fraction:
    """``cosine_sum`` in whole numbers, since reducing a fraction at every lag would take far longer."""
    values, scale = integer_multiple(covariances)
    top, bottom = cosine.numerator, cosine.denominator
    current, later, power = 0, 0, 1  # ``current`` and ``later`` stand over ``power``
    for value in values[:0:-1]:
        power *= bottom
        current, later = 2 * (value * power + current * top) - later * bottom, current * bottom
    power *= bottom
    return Fraction(values[0] * power + current * top - later * bottom, scale * power)


def _cosine(t: Fraction) -> Fraction:
    return (1 - t) / (1 + t)


def _lowest_on_grid(covariances: Sequence[Fraction]) -> Fraction:
    """The cosine of the frequency on a grid at which f looks lowest in float64."""
    largest = max(map(abs, covariances))
    points = _GRID_POINTS_PER_LAG * len(covariances)
    scaled = [float(r / largest) for r in covariances]
    lowest = int(np.argmin(np.fft.rfft(scaled, 2 * points).real))
    return Fraction(float(np.cos(np.pi * lowest / points))).limit_denominator(_GRID_DENOMINATOR)


def refuse_if_negative(covariances: Sequence[Fraction], cosine: Fraction) -> None:
    if exact_spectrum(covariances, cosine) < 0:
        raise _no_solution(covariances, cosine)


def unit_roots(covariances: Sequence[Fraction]) -> UnitRoots:
    """The factor's roots on the circle, for covariances that end in a nonzero one.

    Raises NoSolutionError if there is no real factor.
    """
    refuse_if_negative(covariances, _lowest_on_grid(covariances))
    factors: list[list[Fraction]] = []
    mixed = []
    for part, multiplicity in to_poly(two_sided(integer_multiple(covariances)[0])).sqf_list()[1]:
        palindrome, power = from_poly(part), multiplicity // 2
        for end in (1, -1):  # f is even about ω = 0 and π, so the multiplicity there is even
            if not evaluate(palindrome, end):
                factors += [[Fraction(1), Fraction(-end)]] * power
                palindrome = exact_quotient(palindrome, [Fraction(1), Fraction(-end)])
        on_circle = placement(palindrome).on
        if on_circle and multiplicity % 2:
            raise _no_solution(covariances, _beside_sign_change(covariances, _in_tangent(palindrome)))
        if on_circle == len(palindrome) - 1:
            factors += [palindrome] * power
        elif on_circle:
            mixed.append((from_poly(_in_tangent(palindrome)), power))
    return UnitRoots(normalized(product(factors)), mixed)


def _beside_sign_change(covariances: Sequence[Fraction], part: sympy.Poly) -> Fraction:
    """The cosine of a frequency with f < 0, next to a root of odd multiplicity."""
    width = Fraction(1, 2**_FIRST_WIDTH_BITS)
    while True:
        for low, high in part.intervals(inf=0, eps=width, fast=True, sqf=True):
            for t in (max(exact(low) - width, Fraction(0)), exact(high) + width):
                if exact_spectrum(covariances, _cosine(t)) < 0:
                    return _cosine(t)
        width *= width


def _negative_frequency(covariances: Sequence[Fraction], cosine: Fraction) -> tuple[float | mpmath.mpf, int]:
    """The frequency with this cosine, rounded so that f is still negative, and the digits to print."""
    for bits in rising(FLOAT_BITS, "the frequency"):  # a narrow dip needs more digits than a float has
        with working(3 * bits + _GUARD_BITS) as ctx:
            output = Output("float" if bits == FLOAT_BITS else "mpf", bits // 3)
            (frequency,) = output.rounded([ctx.acos(lift(ctx, cosine))])
            if exact_spectrum(covariances, exact(ctx.cos(lift(ctx, frequency)))) < 0:
                return frequency, output.shown or _FREQUENCY_DIGITS
    raise AssertionError("rising() ends by raising")


def _no_solution(covariances: Sequence[Fraction], cosine: Fraction) -> NoSolutionError:
    frequency, digits = _negative_frequency(covariances, cosine)
    admissible = all(exact_spectrum(covariances, end) > 0 for end in (1, -1))
    conditions = "hold, but they are not sufficient" if admissible else "fail"
    value = to_text(exact_spectrum(covariances, cosine), _SPECTRUM_DIGITS)
    place = to_text(frequency, digits)
    return NoSolutionError(
        f"no real MA({len(covariances) - 1}) has these covariances",
        frequency,
        cosine,
        detail=(
            f"the spectrum R(0) + 2 sum R(k) cos(kw) is {value} at frequency w = {place}. "
            f"Tovstik's admissibility conditions (a positive spectrum at w = 0 and pi) {conditions}."
        ),
        advice=two_sided_advice(covariances)
        or "Try another order, or ask for an approximation (factorize_approximate, or --approximate).",
    )
