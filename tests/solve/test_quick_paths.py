"""The quick routes to stationarity and to float covariances agree with slower, independent ones."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import symarma as sa
from symarma.numeric.polynomials import multiply
from symarma.numeric.roots import is_stable
from symarma.process.float_covariances import float_covariances

HAIR = Fraction(1, 10**60)


@pytest.mark.parametrize("radius", [1 - HAIR, Fraction(1), 1 + HAIR, Fraction(2)])
def test_one_pair_of_roots_decides_a_long_polynomial(radius):
    stable = [1, *(Fraction(k % 7 - 3, 1000) for k in range(80))]
    assert is_stable(multiply(stable, [1, radius / 3, radius**2])) == (radius < 1)


@pytest.mark.parametrize(("p", "q", "last"), [(0, 0, 2), (0, 3, 5), (1, 4, 2), (3, 3, 30), (4, 0, 1)])
def test_float_covariances_are_correctly_rounded(p, q, last):
    generator = np.random.default_rng(p)
    model = sa.ARMA(generator.uniform(-0.24, 0.24, p), generator.normal(size=q), 0.7)
    wanted = [float(x) for x in sa.ARMA(*model._exact).autocovariance(last)]
    assert list(model.autocovariance(last)) == wanted
    assert float_covariances(model._exact, last) == (wanted if p else None)  # zeros are left to enclosures


@pytest.mark.parametrize(
    "ar",
    [
        [0.75],  # at lag 34 a tie between two floats, for the variance below
        [0.0, 0.3],  # exact zeros
        [0.27],  # falls to the last bits that fixed point holds
        [1.9, -0.9025],  # magnifies the rounding errors
    ],
)
def test_float_covariances_where_fixed_point_is_not_enough(ar):
    model = sa.ARMA(ar, sigma2=7 / 16)
    wanted = [float(x) for x in sa.ARMA(*model._exact).autocovariance(90)]
    assert list(model.autocovariance(90)) == wanted


@pytest.mark.parametrize("ar", [[1.0], [0.5, 0.6], [-2.5, -0.9]])
def test_float_covariances_need_a_stationary_model(ar):
    with pytest.raises(sa.NotStationaryError):
        sa.ARMA(ar).autocovariance(3)


def test_forecast_variance_in_symbols_with_both_differences():
    text, h = "(1 - {} B)(1 - B)(1 - B^12) X = e", sympy.Symbol("h")
    formula = sa.ARMA.parse(text.format("a")).forecast_variance(h)
    point = {x: sympy.Rational(2, 3) for x in formula.free_symbols - {h}}
    wanted = sa.ARMA.parse(text.format("(2/3)")).forecast_variance(40)
    assert formula.xreplace(point).subs(h, 40).doit() == wanted
