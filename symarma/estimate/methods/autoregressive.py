"""Estimators for AR(p) alone.

Burg's is in Brockwell and Davis (2002), section 5.1.2. The linear approximations to maximum likelihood are
Taraskin's (1998), equations (107)-(116).
"""

from collections.abc import Sequence
from typing import Generic, NamedTuple

import numpy as np

from ...algebra.rings import solve_exactly
from ...core.errors import InputError, NoSolutionError
from ...core.numbers import exact_values
from ...core.progress import progress
from ...core.types import FloatArray, S
from ...derive.solvers.stages import require_stationary, require_variance
from ...numeric.levinson import step_up
from ...numeric.polynomials import dot, lag_polynomial
from ...process.model import ARMA
from ..result import Estimate, OrderTooLargeError, Sample
from .moments import moment_errors

_LEAST_VARIANCE_SHARE = 1e-20  # of the series' own; errors smaller than this are mostly rounding


class BurgFit(NamedTuple, Generic[S]):
    ar: list[S]
    # The mean square of the last forward and backward errors: Brockwell and Davis, statsmodels, and
    # R's ar.burg with var.method = 2.
    sigma2: S
    levinson_sigma2: S  # γ(0) ∏ (1 - partial²): R's default


def burg_recursion(deviations: Sequence[S] | FloatArray, p: int) -> BurgFit[S]:
    """In any arithmetic. Each partial correlation minimises the forward and backward squared errors."""
    x = deviations if isinstance(deviations, np.ndarray) else np.array(deviations, object)
    forward, backward, levinson = x, x, x.dot(x) / len(x)
    ar: list[S] = []
    for _ in progress(range(p), "Burg's recursion"):
        forward, backward = forward[1:], backward[:-1]
        partial = 2 * forward.dot(backward) / (forward.dot(forward) + backward.dot(backward))
        forward, backward = forward - backward * partial, backward - forward * partial
        ar, levinson = step_up(ar, partial), levinson * (1 - partial**2)
    return BurgFit(ar, (forward.dot(forward) + backward.dot(backward)) / (2 * len(forward)), levinson)


def burg(sample: Sample) -> Estimate:
    """The variance is Brockwell and Davis's. The standard errors are Yule-Walker's, which has its limit."""
    if sample.q:
        raise InputError("burg is for pure AR models.", advice="Use q=0, or another method.")
    scale = abs(sample.x).max()
    y = sample.x / scale
    with np.errstate(all="ignore"):
        found: BurgFit[float] = burg_recursion(y, sample.p)
    if not found.sigma2 > _LEAST_VARIANCE_SHARE * np.mean(y**2):
        raise NoSolutionError(
            f"an AR({sample.p}) predicts this series to within rounding, so there is no noise to estimate.",
            advice="Try a lower order.",
        )
    require_stationary(exact_values(found.ar), "in float64, Burg's recursion gives")
    model = ARMA(found.ar, (), float(found.sigma2 * scale**2))
    return Estimate(model, _errors=moment_errors(model, sample))


def quasi_likelihood(rescaled: bool, sample: Sample) -> Estimate:
    """Drops the determinant from the likelihood. To make up for it, sums may be ``rescaled`` to n terms."""
    p, n = sample.p, len(sample.x)
    if sample.q:
        raise InputError(
            "quasi-ml and approximate-ml are for pure AR models.", advice="Use q=0, or another method."
        )
    if n <= 2 * p:
        raise OrderTooLargeError(
            f"the series is too short: this method needs more than {2 * p} values for AR({p})."
        )
    scale = abs(sample.x).max()
    y, lags = sample.x / scale, range(p + 1)
    rows = progress(lags, "summing lagged products")
    floats = np.array([[y[i : n - j] @ y[j : n - i] for j in lags] for i in rows])
    # Scaled in floats: exact quotients would give the solution a denominator that grows steeply with p.
    scaled = floats * (n / (n - np.add.outer(lags, lags))) if rescaled else floats
    sums, used = (list(map(exact_values, table.tolist())) for table in (floats, scaled))
    ar = solve_exactly([[*row, right] for right, *row in used[1:]])
    if ar is None:
        raise NoSolutionError(
            f"the AR({p}) equations are singular for this series.", advice="Try a lower order."
        )
    require_stationary(ar, f"the AR({p}) equations give")
    a = lag_polynomial(ar)
    variance = dot(a, [dot(row, a) for row in sums]) / n
    require_variance(variance, p, 0)
    return Estimate(ARMA(np.array(ar, float), (), float(variance) * scale**2))
