"""The method of moments (Taraskin, 1998, section 3.3), and its standard errors."""

import numpy as np

from ...core.numbers import exact, exact_values
from ...core.output import FLOATS
from ...core.types import Scalar, Vector
from ...derive.solvers.stages import Solution, ar_stage, require_stationary
from ...numeric.polynomials import lag_polynomial, ma_polynomial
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
from ..result import Estimate, Sample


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
