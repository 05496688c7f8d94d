"""The map from parameters to coefficients, and the differenced data."""

import pickle
from fractions import Fraction as F

import numpy as np
import pytest

import symarma as sa
from symarma.likelihood.design import Design, Parametrization


def parsed(text):
    return Parametrization.of_shape(sa.ARMA.parse(text)._shape)


def test_seasonal_orders():
    found = Parametrization.of_orders(1, 1, 1, (0, 1, 1, 3))
    assert found.names == ("ar1", "ma1", "sma1")
    assert found.blocks == (("ar", 1, slice(0, 1), 1), ("ma", 1, slice(1, 2), 1), ("ma", 3, slice(2, 3), 1))
    assert found.operator == (1, -1, 0, -1, 1)
    assert found.coefficients(F(1, 2), F(1, 3), F(1, 5)) == [F(1, 2), F(1, 3), 0, F(1, 5), F(1, 15)]
    assert found.jacobian([F(2), F(3), F(5)]) == [[1, 0, 0], [0, 1, 0], [0, 0, 0], [0, 0, 1], [0, 5, 3]]
    assert np.array(found.jacobian(np.ones((3, 7)))).shape == (5, 3, 7)
    assert pickle.loads(pickle.dumps(found)) == found


def test_constants_keep_the_arithmetic():
    found = parsed("(1 - B/3) X = (1 + a/7 B + 2 a^2 B^2) e")
    assert found.coefficients(F(1)) == [F(1, 3), F(1, 7), 2]
    assert np.array(found.coefficients(np.ones(4))).dtype == float
    assert parsed("(1 - B/3) X = e").coefficients() == [F(1, 3)]


@pytest.mark.parametrize(
    "side", ["(1 + a B + b B^3)", "(1 + a B)(1 + a B^4)", "(1 + a B + a B^2)", "(1 + B/2)"]
)
def test_tied_fixed_and_chosen_lags_are_no_blocks(side):
    assert parsed(f"X = {side} e").blocks is None


def test_differenced_data():
    series, trend = np.array([0.1, 0.3, 0.0, 1.0]), np.array([1, 4, 9, 16])
    design = Design(Parametrization.of_orders(0, 0, 1), series, None, {"t": trend}, (2,))
    assert design.exact_columns[-1] == [F(1, 5), F(-3, 10), 1]
    assert (
        design.regressors.tolist()
        == np.transpose(design.exact_columns[-3:-1]).tolist()
        == [[1, 3], [1, 5], [1, 7]]
    )
    assert (design.gaps.tolist(), design.n, design.regressor_names) == ([[0], [1], [-1]], 2, ("mean", "t"))
