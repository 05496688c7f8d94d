"""The limits of n·cov for the estimators of a model's coefficients, in any arithmetic.

Each is a sandwich A⁻¹ M A⁻ᵀ. The coefficients may end in zeros, which count as estimated.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from math import gcd

import sympy

from ..algebra.formulas import has_symbols
from ..algebra.lag_polynomials import ring_of
from ..algebra.moments import field_autocovariances
from ..algebra.rings import Ratio
from ..algebra.shape import Factor, Shape, expanded, period
from ..algebra.tidy import tidy_product
from ..core.numbers import is_formula, sympy_values, to_sympy
from ..core.types import S
from ..numeric.linear import Matrix, as_rows, inverse, solve, symmetric
from ..numeric.polynomials import (
    coefficient_at,
    dot,
    lag_polynomial,
    ma_polynomial,
    multiply,
    negated,
    trim,
)
from ..numeric.second_order import moment_slopes


def likelihood_covariance(ar: Sequence[S], ma: Sequence[S], one: S) -> Matrix[S]:
    """For Gaussian maximum likelihood, in (ar, ma).

    The scores are the lags of ε/a(B) and ε/b(B), which Sylvester's matrix S makes from the lags of
    ε/(ab)(B). So the information is S Γ Sᵀ, and Gohberg and Semencul's formula gives Γ⁻¹ with no division.
    """
    a, b, size = lag_polynomial(ar), ma_polynomial(ma), len(ar) + len(ma)
    c = multiply(a, b)
    precision = symmetric(lambda i, j: dot(c[i::-1], c[j::-1]) - dot(c[size - i :], c[size - j :]), size)
    if not (ar and ma):
        return precision
    shifts = [(b, lag) for lag in range(len(ar))] + [(a, lag) for lag in range(len(ma))]
    return sandwich(
        [[coefficient_at(side, k - lag) for side, lag in shifts] for k in range(size)], precision, one
    )


def moment_covariance(ar: Sequence[S], ma: Sequence[S], one: S) -> Matrix[S]:
    """For the solution from the sample covariances at lags 0..p + q, in (ar, ma, log sigma2).

    Bartlett's formula gives the covariance of the moment equations' residuals, and their Jacobian carries
    it to the parameters. Only the last row and column need the noise to be Gaussian.
    """
    a, b, count = lag_polynomial(ar), ma_polynomial(ma), len(ar) + len(ma)
    # Σ_k γ(k) γ(k + h) is the autocovariance of the model with both polynomials squared.
    sums = field_autocovariances(trim(negated(multiply(a, a)[1:])), multiply(b, b)[1:], one, 2 * count)
    jacobian, weights = moment_slopes(a, b, field_autocovariances(trim(ar), ma, one, count))
    return sandwich(
        jacobian, congruent(weights, symmetric(lambda i, j: sums[i + j] + sums[i - j], count + 1)), one
    )


def congruent(outer: Matrix[S], middle: Matrix[S]) -> Matrix[S]:
    """outer·middle·outerᵀ, for a symmetric middle."""
    half = [[dot(row, column) for column in middle] for row in outer]
    return symmetric(lambda i, j: dot(half[i], outer[j]), len(outer))


def sandwich(bread: Matrix[S], middle: Matrix[S], one: S) -> Matrix[S]:
    """bread⁻¹·middle·bread⁻ᵀ; ZeroDivisionError if the bread is singular."""
    return congruent(inverse(bread, one), middle)


def _cross_covariances(f: Sequence[Ratio], g: Sequence[Ratio]) -> dict[int, Ratio]:
    """cov(u(t + h), v(t)) by h, where f(B) u = g(B) v is unit noise.

    Each filter, applied to these, leaves the covariance of the noise with the other series' past.
    """
    lags, ring = range(2 - len(f), len(g)), f[0].ring
    rows = [
        [
            *(ring(coefficient_at(f, h - k) if h > 0 else coefficient_at(g, k - h)) for k in lags),
            ring(int(h == 0)),
        ]
        for h in lags
    ]
    return {h: x for h, (x,) in zip(lags, solve(rows))}


def inverse_information(shape: Shape) -> sympy.Matrix:
    """A symbol's score sums ±(∂F/F)(B) ε over the factors F, so no product is multiplied out."""
    signed = [(-1, f) for f in shape.stationary_factors] + [(1, f) for f in shape.ma_factors]
    signed = [(sign, f) for sign, f in signed if has_symbols(f)]
    values = [to_sympy(x) for _, f in signed for x in f]
    ring, size = ring_of([values, *([x.diff(s) for x in values] for s in shape.symbols)]), len(shape.symbols)
    information = [[ring.zero] * size for _ in range(size)]

    def slopes(factor: Factor) -> list[tuple[int, int, Ratio]]:
        """For each symbol's place, and each lag at which it appears, the derivative."""
        terms = [(lag, x) for lag, x in enumerate(factor) if is_formula(x)]
        return [
            (i, lag, ring(x.diff(s))) for i, s in enumerate(shape.symbols) for lag, x in terms if x.has(s)
        ]

    for (left_sign, left), (right_sign, right) in product(signed, repeat=2):
        step = gcd(period(left), period(right))
        f, g = left[::step], right[::step]
        cross = _cross_covariances([*map(ring, f)], [*map(ring, g)])
        for (row, k, x), (column, m, y) in product(slopes(f), slopes(g)):
            information[row][column] += left_sign * right_sign * x * y * cross[m - k]
    return _written(inverse(information, ring.one))


def _written(matrix: Matrix[Ratio]) -> sympy.Matrix:
    formula = cache(lambda x: tidy_product([(x, 1)]))
    return sympy.Matrix([list(map(formula, row)) for row in matrix])


def by_delta_method(
    shape: Shape, estimator: Callable[[list[Ratio], list[Ratio], Ratio], Matrix[Ratio]]
) -> sympy.Matrix:
    """From the covariance in (ar, ma), for as many symbols as the differenced model has coefficients."""
    ar, size = negated(expanded(shape.stationary_factors)[1:]), len(shape.symbols)
    coefficients = sympy.Matrix(sympy_values((*ar, *shape.ma_polynomial[1:])))
    slopes = coefficients.jacobian(shape.symbols)
    ring = ring_of([coefficients, slopes])
    values = list(map(ring, [*coefficients, *slopes]))
    covariance = [row[:size] for row in estimator(values[: len(ar)], values[len(ar) : size], ring.one)[:size]]
    return _written(sandwich(as_rows(values[size:], size), covariance, ring.one))
