"""A model's sequences as formulas in the lag, the horizon or the sample size.

Each has a rational generating function, whose coefficients ``coefficients`` writes out.
"""

from collections.abc import Sequence
from functools import partial

import sympy
from sympy.polys.ring_series import rs_mul

from ..algebra.moments import field_autocovariances, ma_side
from ..algebra.tidy import tidy
from ..core.errors import InputError
from ..core.numbers import sympy_values, to_sympy
from ..core.types import Number, Vector
from ..numeric.polynomials import convolved, lagged_products, negated
from ..numeric.second_order import model_partial_correlations
from .coefficients import coefficient
from .generating import (
    Polynomial,
    bottom_of_squares,
    check_season,
    common_part,
    listed,
    numerator,
    polynomials,
    series,
    split_seasonal,
    starting_with_one,
    term,
)
from .parameters import Parameters


def _times(scale: sympy.Expr, formula: sympy.Expr) -> sympy.Expr:
    if isinstance(formula, sympy.Piecewise):
        return sympy.Piecewise(*((scale * value, condition) for value, condition in formula.args))
    return scale * formula


def _covariance_function(
    model: Parameters, covariances: Sequence[Number]
) -> tuple[Polynomial, Polynomial, sympy.Expr]:
    """Σ γ(k) z^k over k >= 0, as top, bottom and scale. ``covariances`` may have defined its MA side."""
    a, b = model.sides
    _, scale, covariances = ma_side([b], model.sigma2, covariances)
    bottom, side = polynomials(a, covariances or b)
    plain, _, period = split_seasonal(bottom)
    check_season(plain, period)  # before the covariances, which grow in the same way
    (one, *ar), q = listed(bottom), len(b) - 1
    last = max(len(ar) - 1, q)
    kernel = listed(side) if covariances else lagged_products(listed(side))
    pure = field_autocovariances(negated(ar), [], one, last + q)
    return numerator(convolved(kernel, pure, last + 1), bottom), bottom, to_sympy(scale)


def autocovariance_formula(model: Parameters, covariances: Sequence[Number], k: sympy.Symbol) -> sympy.Expr:
    """γ(k) for k >= 0: Taraskin (1998), equation (12), with repeated roots and seasons."""

    top, bottom, scale = _covariance_function(model, covariances)
    return _times(scale, coefficient(top, bottom, k))


def mean_variance_formula(model: Parameters, covariances: Sequence[Number], n: sympy.Symbol) -> sympy.Expr:
    """The variance of the mean of n >= 1 values of a stationary model."""

    top, bottom, scale = _covariance_function(model, covariances)
    z = top.ring.gens[0]
    # The variance of the sum is Σ (n - |k|) γ(k): the covariances, summed twice.
    two_sided = 2 * top - bottom.mul_ground(term(top, 0))
    of_sum = coefficient(z * two_sided, bottom * (1 - z) ** 2, n, 1, split_seasonal(bottom)[0])
    return _times(scale / n**2, of_sum)


def weights_formula(top: Vector, bottom: Vector, k: sympy.Symbol) -> sympy.Expr:
    """The coefficient of z^k in a quotient of two lag polynomials."""
    above, below = polynomials(top, bottom)
    return coefficient(above, below, k)


def forecast_variance_formula(model: Parameters, h: sympy.Symbol) -> sympy.Expr:
    """σ² Σ ψ_j² over j < h, for h >= 1."""

    bottom, top = polynomials(*model.sides)
    below = bottom_of_squares(bottom)
    count = below.degree() + 1 + max(top.degree() - bottom.degree(), 0)
    plain = split_seasonal(bottom)[0]
    squared, seasonal, period = split_seasonal(below)
    # The plain part goes first, since it leaves only a few terms in each season.
    weights = series(top, bottom, count)
    few = numerator([x**2 for x in weights], squared)
    squares = rs_mul(few, seasonal.inflate([period]), top.ring.gens[0], count)
    below *= 1 - top.ring.gens[0]  # which sums the squares
    squared = split_seasonal(below)[0]
    hint = starting_with_one(plain * squared.quo(common_part(plain, squared)))
    total = coefficient(squares, below, h - 1, hint=hint)
    # Conditions on h - 1 read better as conditions on h.
    total = total.replace(lambda x: x.is_Relational and x.lhs == h - 1, lambda x: x.func(h, x.rhs + 1))
    return _times(to_sympy(model.sigma2), total)


def partial_autocorrelation_formula(model: Parameters, k: sympy.Symbol) -> sympy.Expr:
    """α(k) for k >= 0, of a stationary AR(p), MA(1) or ARMA(1,1)."""

    model = model.reduced()._replace(sigma2=sympy.S.One)
    p, q = len(model.ar), len(model.ma)
    if q and max(p, q) > 1:
        raise InputError(
            f"a formula for the partial correlations needs an AR(p), MA(1) or ARMA(1,1), not ARMA({p},{q}).",
            advice="partial_autocorrelation(lags) gives the values of any model.",
        )
    alpha = sympy_values(model.exactly(partial(model_partial_correlations, last=2 if q else p)))
    if not q or alpha[1] == 0:
        listed = [(tidy(x), sympy.Eq(k, j)) for j, x in enumerate(alpha) if x != 0]
        return sympy.Piecewise(*listed, (0, True))
    # By Cramer's rule, α(k) is a multiple of (-θ)^k over a tridiagonal determinant, whose recursion has
    # the roots 1 and θ². Two values fix the rest.
    theta = to_sympy(model.ma[0])
    first, second = ((-theta) ** j / alpha[j] for j in (1, 2))
    top, bottom = polynomials([0, first, second - first * (1 + theta**2)], [1, -1 - theta**2, theta**2])
    determinant = coefficient(top, bottom, k, first=1)
    below, above = sympy.fraction(sympy.together(determinant))
    scale, below = below.as_independent(k, as_Add=False)
    if below.as_independent(k, as_Add=True)[0].could_extract_minus_sign():
        scale, below = -scale, -below
    return sympy.Piecewise((1, sympy.Eq(k, 0)), (tidy(above / scale) * (-theta) ** k / below, True))
