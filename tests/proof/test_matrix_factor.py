"""The proof of a matrix factor must hold for any candidate, however it was found."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symarma.proof.matrix_factor import factor_error

from ..vector.oracles import known_factor, matrix_covariances, seeds

UNIT = 10**40


def whole(p):
    return np.frompyfunc(int, 1, 1)(np.array(p, object) * UNIT)


def error_of(candidate, true):
    return factor_error(matrix_covariances(true) * F(1), candidate)


@given(seeds, st.integers(1, 3), st.integers(0, 2), st.sampled_from([0, 10, 25, 30, 33, 36, 39]))
def test_the_bound_covers_the_true_distance(seed, k, q, power):
    true = whole(known_factor(seed, k, q))
    step = np.random.default_rng(seed).integers(-9, 10, true.shape).astype(object) * 10**power
    step[0] = np.tril(step[0])
    bound = error_of(true + step, true)
    assert error_of(true, true) == 0
    assert power > 25 if bound is None else bound >= abs(step).max()


@pytest.mark.parametrize("power", [2, 6, 10])
def test_the_bound_covers_a_step_that_hardly_moves_the_covariances(power):
    true = whole([[[1, 0], [0, 1]], [[1 - F(1, 10**power), 0], [0, 0]]])
    step = np.array([[[1, 0], [0, 0]], [[-1, 0], [0, 0]]], object) * 10**10
    assert error_of(true + step, true) >= 10**10


@pytest.mark.parametrize(
    "p",
    [
        [[[1]], [[2]]],
        [[[1, 0], [0, 1]], [[0, 2], [2, 0]]],  # each diagonal entry is invertible
        [[[1, 0], [0, 1]], [[2, 0], [0, 2]]],  # det P is positive at 1 and -1
        [[[1, 0], [0, 1]], [[1, 0], [0, 0]]],  # a root on the circle
        [[[1, 0], [0, 1]], [[1 + F(1, 10**30), 0], [0, 0]]],
        [[[1, 0], [1, 0]], [[0, 0], [0, 1]]],  # a root at 0
    ],
)
def test_an_exact_factor_that_is_not_invertible_is_refused(p):
    assert error_of(whole(p), whole(p)) is None


@pytest.mark.parametrize(
    "turn",
    [[[F(4, 5), F(-3, 5)], [F(3, 5), F(4, 5)]], [[-1, 0], [0, -1]], [[1, 0], [0, -1]], [[0, 1], [1, 0]]],
)
def test_a_rotated_factor_is_refused(turn):
    true = known_factor(0, 2, 1)
    candidate = whole(true @ turn)
    assert (matrix_covariances(candidate) == matrix_covariances(whole(true))).all()
    assert error_of(candidate, whole(true)) is None


def test_the_factor_of_the_reversed_series_is_refused():
    p = whole([[[2, 0], [0, 2]], [[0, 1], [0, 0]]])
    assert factor_error(matrix_covariances(p).swapaxes(1, 2) * F(1), p) is None


@pytest.mark.parametrize("power", [1, 5, 10, 15])
@pytest.mark.parametrize("beyond", [0, 1])
def test_nothing_is_proved_of_a_singular_or_indefinite_spectrum(power, beyond):
    edge = whole([[[1, 0], [1, 1]], [[1, 0], [1, 0]]])
    r, candidate = matrix_covariances(edge) * F(1), edge.copy()
    r[0, 0, 0] -= beyond
    candidate[0, :, 0] += UNIT // 10**power
    candidate[1, :, 0] -= UNIT // 10**power
    assert factor_error(r, candidate) is None


def test_the_bound_is_the_documented_one():
    """det P is 6, the rows have the norms 2, 5 and 2, and so ‖P⁻¹‖ ≤ 4·3·2 · 3² · 5²/6 = 900."""
    p = whole([[[2, 0, 0], [1, 3, 0], [0, 0, 1]], [[0, 0, 0], [-1, 0, 0], [0, 1, 0]]])
    residual = np.zeros(p.shape, object)
    residual[0, 0, 0], residual[1, 0, 1] = F(1), F(-2)
    size = F(900, UNIT) ** 2 * 2 * 3
    assert factor_error(matrix_covariances(p) + residual, p) == 9 * UNIT * size
    assert factor_error(matrix_covariances(p) + residual / size * F(99, 100), p) == 9 * UNIT * F(99, 100)
    assert factor_error(matrix_covariances(p) + residual / size, p) is None


def test_the_bound_uses_the_least_determinant_on_the_disc():
    """|10 + 9z| is at least 1, so ‖P⁻¹‖ ≤ 8; the proved floor may be a little lower."""
    p = whole([[[10]], [[9]]])
    least = 19 * UNIT * F(8, UNIT) ** 2 * 2
    assert least <= factor_error(matrix_covariances(p) + [[[F(1)]], [[0]]], p) < 1.01 * least
