"""How many digits of an answer survive the rounding of float input.

These are estimates of the likely error, and not bounds: roundings are independent, so they add in squares.
"""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction

import mpmath
import numpy as np

from ..core.errors import warn
from ..core.floats import rounding_of
from ..core.numbers import is_formula
from ..core.output import nearest_floats
from ..core.types import Context, FloatArray, Number
from .levinson import step_down
from .linear import inverses
from .polynomials import lag_polynomial, normalized
from .second_order import moment_slopes

_LIKELY_SHARE = 3**-0.5  # the root mean square of an error that is spread evenly up to its bound

TOLERATED = 1e-8  # the share of a result that rounding may change without a warning


def warn_of_rounding(error: float, inputs: str, answer: str) -> None:
    """Warn if this relative error leaves fewer than about eight digits."""
    if error <= TOLERATED:
        return
    digits = round(-math.log10(error)) if error < 1 else 0
    left = f"only about {digits} digits" if digits > 1 else "hardly a digit"
    warn(
        f"The {inputs} are floats, and their rounding alone leaves {left} of the {answer}. "
        "If they are exact as written, or you have more digits, pass them as strings or fractions."
    )


def model_error(
    gamma: Sequence[Fraction],
    rounding: Sequence[Fraction],
    ar: Sequence[Fraction],
    factor: Sequence[Fraction],
) -> float:
    """The error that rounded covariances cause in the coefficients, or relative to itself in the variance."""
    a, b, variance = nearest_floats(lag_polynomial(ar)), nearest_floats(normalized(factor)), factor[0] ** 2
    g, changes = (nearest_floats(x / variance for x in each) for each in (gamma, rounding))
    with np.errstate(all="ignore"):
        jacobian, weights = moment_slopes(a.tolist(), b.tolist(), g.tolist())
        moves = (
            inverses(np.atleast_3d(jacobian))[0] @ weights * changes * _LIKELY_SHARE
        )  # a column for each γ
        sizes = np.repeat([abs(a).max(), abs(b).max(), 1], [len(ar), len(b) - 1, 1])
        return float(np.nan_to_num((np.linalg.norm(moves, axis=1) / sizes).max(), nan=np.inf))


def root_error(ctx: Context, noise: Sequence[mpmath.mpf], roots: Sequence[mpmath.mpc]) -> float:
    """The largest relative error in a root, if the coefficients of the monic polynomial are so uncertain."""
    worst = 0.0
    for z in roots if any(noise) else ():
        size = abs(z)
        change = _LIKELY_SHARE * ctx.norm([r * size**k for k, r in enumerate(noise)])
        # A cluster of m roots moves by the m-th root of the change; the other roots damp it.
        gaps = sorted(abs(z - w) for w in roots)
        while gaps[-1] > (move := ctx.root(change, len(gaps))):
            change /= gaps.pop()
        worst = max(worst, float(move / size))
    return worst


def _typical_rounding(coefficients: Sequence[Number]) -> float:
    """The roundings are independent, so they add in squares."""
    return math.hypot(*map(rounding_of, coefficients))


def _least_modulus(tail: FloatArray, omegas: FloatArray) -> np.float64:
    """The least of |1 + Σ tail_j z^j| at these frequencies."""
    with np.errstate(all="ignore"):
        moduli = abs(np.polyval([*tail[::-1], 1], np.exp(1j * omegas)))
    return np.fmin.reduce(moduli, initial=np.inf)


def is_plainly_safe(ar: list[float]) -> bool:
    """A quick test that the AR filter cannot magnify float64's rounding past what is tolerated.

    On the circle, 1 - Σ|ar| bounds the AR polynomial from below. Each step down the Levinson recursion,
    which gives that bound another chance, loses at most a factor of 1 - |k|.
    """
    needed = sys.float_info.epsilon * sum(map(abs, ar)) / TOLERATED
    while ar and sum(map(abs, ar)) > 1 - needed:
        if abs(ar[-1]) >= 1 - needed:
            return False
        needed, ar = needed / (1 - abs(ar[-1])), step_down(ar)
    return True


def peak_gain(ar: FloatArray) -> float:
    """About the largest gain of the AR filter."""
    least = _least_modulus(-ar, np.angle(np.roots([1, *-ar])).astype(float))
    return float(1 / least) if least else math.inf


def spectrum_shift(tail: Sequence[Number], sign: int, omegas: FloatArray) -> float:
    """The largest relative change, at these frequencies, of |1 + sign·Σ tail_j z^j|²."""
    rounding = _typical_rounding(tail)
    if not rounding or any(map(is_formula, tail)):
        return 0.0
    with np.errstate(all="ignore"):
        return float(2 * rounding / _least_modulus(sign * nearest_floats(tail), omegas))


def moments_shift(ar: Sequence[Number]) -> float:
    """The relative change of the spectrum's peaks, which carry the moments where the change is large."""
    if any(map(is_formula, ar)):
        return 0.0
    floats = nearest_floats(ar)
    if is_plainly_safe(floats.tolist()) or not (rounding := _typical_rounding(ar)):
        return 0.0
    return 2 * rounding * peak_gain(floats)
