"""The second-order properties of a stationary model, in any arithmetic."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..core.progress import progress
from ..core.types import S
from .balls import Ball
from .levinson import predictors, schur_steps
from .polynomials import (
    ONE,
    coefficient_at,
    dot,
    extend,
    filtered,
    lag_polynomial,
    lagged_products,
    ma_polynomial,
    multiply,
    negated,
    normalized,
    pad,
    series_quotient,
    two_sided,
)

_PLAIN_STEPS = 40  # of a recursion, which widen balls less than their guard bits allow


def continued(ar: Sequence[S], values: list[S], last: int) -> list[S]:
    """Continue a sequence by the AR recursion, to index ``last``.

    Step by step, balls widen by Σ|ar| at each lag. So they leap instead: y(t + m) = Σ c_i y(t + i), where
    c is x^m modulo the characteristic polynomial. As m doubles, each value is only log(last) leaps deep.
    """
    p = len(ar)
    if not (ar and isinstance(ar[0], Ball)) or last < len(values) + max(_PLAIN_STEPS, p):
        return extend(ar, values, last)
    start, step = len(values) - p, list(ar[::-1])
    leap, weights = p, step
    while True:
        for t in progress(range(start, min(start + leap, last + 1 - leap)), "later lags"):
            values.append(dot(weights, values[t : t + p]))
        if len(values) > last:
            return values
        leap, weights = 2 * leap, multiply(weights, weights)
        while len(weights) > p:
            top = weights.pop()
            weights[-p:] = [x + top * y for x, y in zip(weights[-p:], step)]


def autocovariances(ar: Sequence[S], ma: Sequence[S], sigma2: S, last: int) -> list[S]:
    # First the covariances of the pure AR process, which the MA polynomial then filters.
    levels = predictors(ar)[1:]
    variance = sigma2
    for level in levels:
        variance = variance / (1 - level[-1] ** 2)
    pure = [variance]
    for level in levels:
        pure.append(dot(level, pure[::-1]))
    known = min(max(len(ar), len(ma)), last)
    pure = extend(ar, pure, known + len(ma))
    return continued(ar, filtered(ma_polynomial(ma), pure, known + 1), last)


def correlations(covariances: Sequence[S]) -> list[S]:
    return normalized(covariances)


def model_partial_correlations(ar: Sequence[S], ma: Sequence[S], sigma2: S, last: int) -> list[S]:
    """In time linear in the lag: times the AR polynomial, both of Schur's series are polynomials."""
    length = min(max(len(ar), len(ma) + 1), max(last, 1))
    gamma, a = autocovariances(ar, ma, sigma2, length), lag_polynomial(ar)
    top, bottom = ([dot(a, series[k::-1]) for k in range(length)] for series in (gamma[1:], gamma))
    return [ONE, *(partial for partial, _ in schur_steps(top, bottom, last))]


def ma_weights(ar: Sequence[S], ma: Sequence[S], last: int) -> list[S]:
    first = series_quotient(ma_polynomial(ma), lag_polynomial(ar), min(max(len(ar), len(ma)), last) + 1)
    return continued(ar, first, last)


def ar_weights(ar: Sequence[S], ma: Sequence[S], last: int) -> list[S]:
    return ma_weights(negated(ma), negated(ar), last)


def mean_variance(covariances: Sequence[S]) -> S:
    """The variance of the mean of as many values as there are covariances: Taraskin (72)."""
    n = len(covariances)
    return (2 * dot(covariances, range(n, 0, -1)) - n * covariances[0]) / n**2


def long_run_variance(ar: Sequence[S], ma: Sequence[S], sigma2: S) -> S:
    """The limit of n times the variance of the mean."""
    return sigma2 * (1 + sum(ma)) ** 2 / (1 - sum(ar)) ** 2


def bartlett(ar: Sequence[S], ma: Sequence[S], sigma2: S, last: int) -> list[S]:
    """The limit of n·cov(r_i, r_j) for i, j = 1..last, row by row."""
    gamma = autocovariances(ar, ma, sigma2, last)
    rho = correlations(gamma)
    # Σ_k γ(k) γ(k+h) is the autocovariance of the model with both polynomials squared.
    a, b = lag_polynomial(ar), ma_polynomial(ma)
    s = autocovariances(negated(multiply(a, a)[1:]), multiply(b, b)[1:], (sigma2 / gamma[0]) ** 2, 2 * last)
    return [
        s[i + j] + s[abs(i - j)] + 2 * (rho[i] * rho[j] * s[0] - rho[i] * s[j] - rho[j] * s[i])
        for i in range(1, last + 1)
        for j in range(1, last + 1)
    ]


def ar_side(ar: Iterable[Any], covariances: Any, lag: Any) -> Any:  # in any arithmetic, or for arrays of lags
    """E[(X_t - Σ φ_j X_{t-j}) X_{t-lag}]."""
    return covariances[abs(lag)] - sum(phi * covariances[abs(lag - j)] for j, phi in enumerate(ar, start=1))


def lag_rows(covariances: Sequence[S], p: int) -> list[list[S]]:
    """For each lag k, the γ(k - j) by which the AR polynomial's coefficients make ``ar_side``."""
    return [[covariances[abs(k - j)] for j in range(p + 1)] for k in range(len(covariances))]


def moment_slopes(a: Sequence[S], b: Sequence[S], gamma: Sequence[S]) -> tuple[list[list[S]], list[list[S]]]:
    """The moment equations for unit noise and these two lag polynomials, to first order.

    They are Σ a_i a_j γ(k + i - j) = σ² Σ b_j b_{j+k} up to lag q, and Σ a_j γ(k - j) = 0 past it. The first
    matrix has minus their slopes by (ar, ma, log σ²), and the second their slopes by γ(0..p + q).
    """
    p, q, kernel = len(a) - 1, len(b) - 1, two_sided(lagged_products(a))
    at, ar, rows = coefficient_at, negated(a[1:]), lag_rows(gamma, len(a) - 1)
    jacobian = [
        [
            *(ar_side(ar, gamma, i + k) + ar_side(ar, gamma, i - k) for i in range(1, p + 1)),
            *(at(b, i + k) + at(b, i - k) for i in range(1, q + 1)),
            value,
        ]
        for k, value in enumerate(lagged_products(b))
    ]
    jacobian += [pad(row[1:], len(gamma)) for row in rows[q + 1 :]]
    filters = [(kernel, k + p) if k <= q else (a, k) for k in range(len(gamma))]
    return jacobian, [
        [at(weights, first - lag) + (at(weights, first + lag) if lag else 0) for lag in range(len(gamma))]
        for weights, first in filters
    ]
