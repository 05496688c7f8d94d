"""The innovations estimator for MA and ARMA: Brockwell and Davis (2002), section 5.1.3."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from ...algebra.rings import solve_exactly
from ...core import limits
from ...core.errors import InputError, NoSolutionError
from ...core.numbers import exact_values
from ...core.output import FLOATS
from ...core.types import S, Scalar, Vector
from ...derive.solvers.stages import require_stationary
from ...numeric.enclosures import rational_values
from ...numeric.levinson import innovations_recursion
from ...numeric.linear import Matrix, solve
from ...numeric.polynomials import coefficient_at, dot, lag_polynomial, ma_polynomial, multiply
from ...numeric.roots import is_stable
from ...numeric.second_order import correlations, ma_weights
from ...process.model import ARMA
from ...statistics.lagged_sums import Divisor
from ...statistics.sample import sample_autocovariance
from ..result import Estimate, Sample
from .moments import moment_errors

_USUAL_RECURSIONS = 17  # as in the book's examples


def ar_equations(weights: Sequence[S], p: int, q: int) -> Matrix[S]:
    """Past lag q the weights ψ_1, ψ_2, ... follow the AR recursion; these are its first p equations."""
    psi = ma_polynomial(weights)
    return [[coefficient_at(psi, k - j) for j in (*range(1, p + 1), 0)] for k in range(q + 1, p + q + 1)]


def ma_from_weights(weights: Sequence[S], ar: Sequence[S], q: int) -> list[S]:
    return multiply(ma_polynomial(weights[:q]), lag_polynomial(ar))[1 : q + 1]


def innovations(sample: Sample, divisor: Divisor = "n", recursions: int | None = None) -> Estimate:
    """The variance is the book's: the mean square of the fitted model's scaled one-step errors."""
    p, q = sample.p, sample.q
    recursions = checked_recursions(recursions, len(sample.x), p + q)
    gamma = correlations(exact_values(sample_autocovariance(sample.x, recursions, divisor, mean=0)))
    found = [Fraction(0)] * (recursions + 1)
    with suppress(ZeroDivisionError):
        found = exact_values(rational_values(innovations_recursion, [gamma], FLOATS, "the innovations"))
    weights = found[:recursions]
    if min(found[recursions:]) <= 0:
        raise NoSolutionError(
            "the sample covariances are not positive definite.",
            advice="Use fewer recursions, or divisor 'n'.",
        )
    ar = solve_exactly(ar_equations(weights, p, q))
    if ar is None:
        raise NoSolutionError(
            f"the ARMA({p},{q}) equations are singular for this series.", advice="Try a lower order."
        )
    require_stationary(ar, f"the innovations estimates of ARMA({p},{q}) have")
    ma = ma_from_weights(weights, ar, q)
    unit_noise, scale = ARMA(list(map(float, ar)), list(map(float, ma))), abs(sample.x).max()
    sigma2 = float(np.mean(unit_noise.residuals(sample.x / scale) ** 2) * scale**2)
    model = ARMA(unit_noise.ar, unit_noise.ma, sigma2)
    if not is_stable(ma_polynomial(ma)):
        note = "The MA part is not invertible, so the estimates are unreliable and have no standard errors."
        return Estimate(model, notes=(note,))
    return Estimate(model, _errors=moment_errors(model, sample, innovation_variances))


def checked_recursions(recursions: int | None, n: int, least: int) -> int:
    if recursions is None:
        recursions = max(min(_USUAL_RECURSIONS, n - 2), least)
    if (recursions := limits.whole(recursions, "recursions", limits.RECURSIONS, least)) >= n:
        raise InputError(f"recursions must be fewer than the {n} values of the series, not {recursions}.")
    return recursions


def innovation_variances(ar: Vector, ma: Vector, one: Scalar) -> Vector:
    """The limits of n times the variances of the coefficients and of log σ².

    The estimated weights have the errors ψ(z) e(z)/√n for white e, as n grows. So up to lag p + q, the errors
    of the coefficients solve dθ(z) + ψ(z) dφ(z) = θ(z) e(z)/√n.
    """
    size = len(ar) + len(ma)
    blocks = (ma_weights(ar, ma, size), len(ar)), ([1], len(ma)), (ma_polynomial(ma), size)
    rows = [
        [one * coefficient_at(x, k - lag) for x, count in blocks for lag in range(count)] for k in range(size)
    ]
    return [*(dot(row, row) for row in solve(rows)), 2 * one]
