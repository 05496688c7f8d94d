"""The method of moments (Taraskin, 1998, section 3.3), and the estimators for AR(p) alone."""

from collections.abc import Sequence
from typing import Generic, NamedTuple

import numpy as np

from ...algebra.rings import solve_exactly
from ...core.errors import InputError, NoSolutionError
from ...core.numbers import exact, exact_values
from ...core.output import FLOATS
from ...core.progress import progress
from ...core.types import FloatArray, S, Scalar, Vector
from ...derive.solvers.stages import Solution, ar_stage, require_stationary, require_variance
from ...numeric.levinson import step_up
from ...numeric.polynomials import dot, lag_polynomial, ma_polynomial
from ...numeric.precision import square_root
from ...numeric.roots import is_stable
from ...numeric.second_order import long_run_variance
from ...process.asymptotics import likelihood_covariance, moment_covariance
from ...process.identify import identify_quietly
from ...process.model import ARMA
from ...process.parameters import Formula, Parameters
from ...process.rounding import rounded_model
from ...solve.factorize import enclose_factor
from ...statistics.lagged_sums import Divisor
from ...statistics.sample import sample_autocovariance
from ..result import Estimate, OrderTooLargeError, Sample

_LEAST_VARIANCE_SHARE = 1e-20  # of the series' own; errors smaller than this are mostly rounding


def moments(sample: Sample, divisor: Divisor = "n") -> Estimate:
    covariances = sample_autocovariance(sample.x, sample.p + sample.q, divisor, mean=0)
    model = identify_quietly(covariances, sample.p, sample.q)
    return Estimate(model, _errors=moment_errors(model, sample))


def moment_variances(ar: Vector, ma: Vector, one: Scalar) -> Vector:
    """Of the coefficients and of log σ². Without an MA part they are the likelihood's, which cost less."""
    covariance = (moment_covariance if ma else likelihood_covariance)(ar, ma, one)
    variances = [row[k] for k, row in enumerate(covariance)]
    return variances if ma else [*variances, 2 * one]


def moment_errors(model: ARMA, sample: Sample, formula: Formula = moment_variances) -> list[float] | None:
    """The asymptotic standard errors at the fitted model, if it is invertible and identified.

    ``formula`` gives the limits of n times the variances of the coefficients and of log σ².
    """
    ar, ma = exact_values(model.ar), exact_values(model.ma)
    if not is_stable(ma_polynomial(ma)):
        return None
    try:
        variances = exact_values(Parameters(ar, ma, 1).enclosed(formula, FLOATS, "the standard errors"))
    except ZeroDivisionError:
        return None
    sigma2 = exact(model.sigma2)
    of_mean = [long_run_variance(ar, ma, sigma2)] * sample.free_mean
    return [square_root(x / len(sample.x)) for x in (*variances[:-1], *of_mean, variances[-1] * sigma2**2)]


def filtered_moments(sample: Sample, divisor: Divisor = "n") -> Estimate:
    p, q = sample.p, sample.q
    ar = ar_stage(exact_values(sample_autocovariance(sample.x, p + q, divisor, mean=0)), p, q)
    require_stationary(ar, f"the ARMA({p},{q}) equations give")
    remainder = np.convolve(sample.x, np.array(lag_polynomial(ar), float), mode="valid")
    mean = None if sample.free_mean else 0
    covariances = exact_values(sample_autocovariance(remainder, q, divisor, mean))
    found = Solution(ar, covariances, enclose_factor)
    model = ARMA(*rounded_model(ar, found.factor, FLOATS))
    # The filtered series' covariances differ from those of "moments" only by end effects, of order 1/n.
    return Estimate(model, _errors=moment_errors(model, sample))


# Estimators for AR(p) alone.
#
# Burg's is in Brockwell and Davis (2002), section 5.1.2. The linear approximations to maximum likelihood are
# Taraskin's (1998), equations (107)-(116).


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
