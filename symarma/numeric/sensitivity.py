"""How many digits of an answer survive the rounding of float input.

These are estimates of the likely error, and not bounds: roundings are independent, so they add in squares.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import mpmath
import numpy as np

from ..core.errors import warn
from ..core.output import nearest_floats
from ..core.types import Context
from .linear import inverses
from .polynomials import lag_polynomial, normalized
from .second_order import moment_slopes

_LARGEST_QUIET_ERROR = 1e-8
_LIKELY_SHARE = 3**-0.5  # the root mean square of an error that is spread evenly up to its bound


def warn_of_rounding(error: float, inputs: str, answer: str) -> None:
    """Warn if this relative error leaves fewer than about eight digits."""
    if error <= _LARGEST_QUIET_ERROR:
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
    if not any(rounding):
        return 0.0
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
