"""Whether covariances have a real factor, decided exactly.

One exists exactly when f(ω) = R(0) + 2 Σ R(k) cos kω is nowhere negative (Fejér-Riesz). So each
root of Σ R(|k|) z^k on the unit circle must have an even multiplicity.
"""

import decimal
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import mpmath
import numpy as np
import sympy

from ..core.errors import NoSolutionError
from ..core.floats import FLOAT_BITS
from ..core.numbers import exact, to_text
from ..core.output import Output
from ..core.series import two_sided_advice
from ..core.types import FloatArray
from ..numeric.polynomials import (
    Z,
    cosine_sum,
    evaluate,
    exact_quotient,
    extend,
    from_poly,
    integer_multiple,
    normalized,
    product,
    to_poly,
    two_sided,
)
from ..numeric.precision import lift, rising, working
from ..numeric.roots import placement

_GRID_POINTS_PER_LAG = 64
_LOCATING_STEPS = 6
_VALUE_DIGITS = 55
_FIXED_NOISE = 2.0**-130  # what rounding to those digits can add up to
_FLOAT_NOISE = 1e-12  # of R(0); float64 can be trusted with the sign of a value above this
_DENOMINATOR = 10**14  # of a cosine, so that the one of π/2 is 0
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
    (top, bottom), order = cosine.as_integer_ratio(), len(values) - 1
    waves = extend([2 * top, -(bottom**2)], [2, 2 * top], order)  # 2 cos kω, times bottom^k
    total = evaluate([x * wave for x, wave in zip(values, waves)][::-1], bottom)
    return Fraction(total, scale * bottom**order) - covariances[0]


def _cosine(t: Fraction) -> Fraction:
    return (1 - t) / (1 + t)


class Dips(NamedTuple):
    """The local minima of a spectrum: their frequencies, and its values over the largest |R(k)|."""

    frequencies: FloatArray
    values: FloatArray


def dips_near(series: FloatArray, places: np.ndarray, spacing: float) -> Dips:
    """Newton's method from these places of a grid, on one cosine series or on a row for each place."""
    lags, omega = np.arange(series.shape[-1]), places * spacing
    low, high = omega - spacing, omega + spacing
    for _ in range(_LOCATING_STEPS):
        angles = np.outer(omega, lags)
        slope, curvature = np.sin(angles) * series @ lags, np.cos(angles) * series @ lags**2
        omega = np.clip(omega - slope / np.where(curvature < 0, curvature, np.inf), low, high)
    return Dips(omega, (np.cos(np.outer(omega, lags)) * series).sum(axis=1))


def find_dips(covariances: Sequence[Fraction]) -> Dips:
    """Locate the minima in float64, and evaluate the low ones precisely."""
    largest = max(map(abs, covariances))
    ratios = [r / largest for r in covariances]
    series = np.array(ratios, float)
    series[1:] *= 2
    points = _GRID_POINTS_PER_LAG * len(ratios)
    grid = np.r_[np.inf, np.fft.rfft(series, 2 * points).real, np.inf]
    lowest = np.flatnonzero((grid[1:-1] <= grid[:-2]) & (grid[1:-1] < grid[2:]))
    # Rounding noise makes more minima than a spectrum can have; a sample of them serves.
    omega, values = dips_near(series, lowest[:: len(lowest) // len(ratios) + 1], np.pi / points)
    low = np.flatnonzero(abs(values) < _FLOAT_NOISE)
    with decimal.localcontext(decimal.Context(_VALUE_DIGITS)):
        precise = [decimal.Decimal(r.numerator) / r.denominator for r in ratios]
        values[low] = [cosine_sum(precise, decimal.Decimal(x)) for x in np.cos(omega[low])]
    values[abs(values) < _FIXED_NOISE] = 0
    return Dips(omega, values)


def unit_roots(covariances: Sequence[Fraction]) -> UnitRoots:
    """The factor's roots on the circle, for covariances that end in a nonzero one.

    Raises NoSolutionError if there is no real factor.
    """
    # A short cut to most refusals; the exact test finds the rest.
    frequencies, values = find_dips(covariances)
    cosine = Fraction(np.cos(frequencies[values.argmin()])).limit_denominator(_DENOMINATOR)
    if exact_spectrum(covariances, cosine) < 0:
        raise _no_solution(covariances, cosine)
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
