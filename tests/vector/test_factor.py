"""The matrix factor, and the models that covariances identify."""

import math
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa

from ..support import agrees, fraction, gap, models
from .oracles import PHI, by_riccati, close, known_factor, matrix_covariances, random_system, rough, seeds

few = settings(max_examples=12)


@few
@given(seeds, st.integers(1, 4), st.integers(0, 3), st.sampled_from([5, 30, 80]))
def test_a_known_factor_comes_back_within_its_bound(seed, k, q, digits):
    p = known_factor(seed, k, q)
    found = sa.factorize_matrix(matrix_covariances(p), digits)
    assert gap(found.coefficients.ravel(), p.ravel()) <= fraction(found.error_bound) < F(10) ** (1 - digits)
    assert agrees(found.covariance.ravel(), (p[0] @ p[0].T).ravel(), digits - 1)
    assert close(rough(found.ma) @ rough(p[0]), p[1:], 1e-4)


@few
@given(seeds, st.integers(1, 3), st.integers(1, 3))
def test_floats_agree_with_the_riccati_equation(seed, k, q):
    r = matrix_covariances(np.random.default_rng(seed).normal(size=(q + 1, k, k + 1)))
    found = sa.factorize_matrix(r)
    assert found.coefficients.dtype == float and close(found.coefficients, by_riccati(r), 1e-8)


@pytest.mark.parametrize("power", [2, 14, 40])
def test_a_root_near_the_circle_costs_no_digits(power):
    p = np.array([[[2, 0], [1, 1]], [[2 - F(2, 10**power), 0], [3, F(1, 2)]]])
    assert agrees(sa.factorize_matrix(matrix_covariances(p)).coefficients.ravel(), p.ravel(), 29)


@pytest.mark.parametrize("scales", [(F(1, 10**100),) * 2, (10**100,) * 2, (10**30, F(1, 10**30))])
def test_each_entry_has_its_digits_at_any_scale(scales):
    p = np.diag(np.array(scales, object)) @ known_factor(1, 2, 1)
    found = sa.factorize_matrix(matrix_covariances(p), 20).coefficients
    assert all(agrees([x], [y], 19) for x, y in zip(found.flat, p.flat))


def test_one_series_has_the_scalar_factor():
    r = [8004, 2491, 622, 85]
    assert agrees(
        sa.factorize_matrix(np.reshape(r, (4, 1, 1))).coefficients.ravel(), sa.factorize(r).coefficients, 29
    )


@pytest.mark.parametrize(
    "r, words, frequency",
    [
        ([[[2, 0], [0, 1]], [[1, 0], [0, 0]]], "x1 is singular", math.pi),
        ([[[1, 0], [0, 3]], [[0, 0], [0, -2]], [[0, 0], [0, 1]]], "x1, x2 is singular", math.pi / 3),
        ([[[1, 1], [1, 1]]], "x1, x2 is singular at every frequency", None),
        ([[[1, 0], [0, 1]], [[0, 1], [0, 0]]], "singular at every frequency", None),
        ([[[0, 0], [0, 0]]], "x1 is singular at every frequency", None),
    ],
)
def test_a_singular_spectrum_says_where(r, words, frequency):
    with pytest.raises(sa.NoSolutionError, match=words) as caught:
        sa.factorize_matrix(r)
    assert caught.value.frequency == pytest.approx(frequency)


@pytest.mark.parametrize(
    "r",
    [
        [[[1, 2], [2, 1]]],
        [[[-1, 0], [0, -1]]],
        [[[1, 0], [0, 1]], [[0, 0.6], [-0.6, 0]]],
        [[[2, 0], [0, 1]], [[1, 0], [0, 0.6]]],  # singular too
    ],
)
def test_an_indefinite_spectrum_says_where(r):
    with pytest.raises(sa.NoSolutionError, match="indefinite") as caught:
        sa.factorize_matrix(r)
    half = sum(np.array(x) * np.exp(-1j * h * float(caught.value.frequency)) for h, x in enumerate(r))
    assert np.linalg.eigvalsh(half + half.conj().T - r[0])[0] < 0


def test_a_spectrum_that_is_indefinite_and_always_singular_is_called_singular():
    with pytest.raises(sa.NoSolutionError, match="singular at every frequency"):
        sa.factorize_matrix([[[0, 0], [0, -1]]])


@pytest.mark.parametrize(
    "r, digits, error",
    [
        *(
            (r, None, sa.InputError)
            for r in ([], [5, 2], [[1, 0], [0, 1]], [[[1, 0]]], [[[np.nan]]], [[["a"]]])
        ),
        ([[[2, 1], [0, 2]]], None, sa.InputError),
        ([[[1]]], 0, sa.InputError),
        ([[[1]]], 1001, sa.LimitError),
        ([np.eye(21)], None, sa.LimitError),
        ([np.eye(2)] * 51, None, sa.LimitError),
    ],
)
def test_refusals(r, digits, error):
    with pytest.raises(error):
        sa.factorize_matrix(r, digits)


@pytest.mark.parametrize(
    "k, p, q", [(2, 0, 0), (2, 1, 0), (3, 2, 0), (2, 0, 2), (3, 1, 1), (2, 2, 1), (2, 1, 2)]
)
def test_identify_undoes_autocovariance(k, p, q):
    system = random_system(3, k, p, q)
    gamma = system.autocovariance(p + q + 1)
    exact, floats = sa.VARMA.identify(gamma, p, q), sa.VARMA.identify(rough(gamma), p, q)
    assert exact.ar.tolist() == system.ar.tolist() and floats.covariance.dtype == float
    for name in ("ar", "ma", "covariance"):
        assert agrees(getattr(exact, name).ravel(), getattr(system, name).ravel(), 29)
        assert close(getattr(floats, name), getattr(system, name), 1e-8)


@few
@given(models())
def test_one_series_is_identified_as_an_arma_is(model):
    p, q = len(model.ar), len(model.ma)
    gamma = model.autocovariance(p + q)
    found, true = (
        sa.VARMA.identify(np.reshape(gamma, (-1, 1, 1)), p, q, 25),
        sa.identify(gamma, p, q, digits=25),
    )
    assert agrees(
        [*found.ar.flat, *found.ma.flat, *found.covariance.flat], [*true.ar, *true.ma, true.sigma2], 24
    )


VAR = sa.VARMA([PHI]).autocovariance(3)


@pytest.mark.parametrize(
    "gamma, p, q, error, words",
    [
        (VAR, 2, 1, sa.NoSolutionError, "singular, and leave the weights on x. at lag . open"),
        (rough(VAR), 2, 1, sa.NoSolutionError, "rounding of the input"),
        (VAR, 0, 1, sa.NoSolutionError, "indefinite at the frequency"),
        ([[[4]], [[1]], [[2]]], 1, 1, sa.NotStationaryError, "not stationary"),
        (VAR, 2, 2, sa.InputError, "needs 5"),
        ([[[0]]], 0, 0, sa.InputError, "positive variances"),
        (VAR, -1, 0, sa.InputError, "p"),
        ([np.eye(2)] * 52, 51, 0, sa.LimitError, "100"),
    ],
)
def test_covariances_that_identify_nothing(gamma, p, q, error, words):
    with pytest.raises(error, match=words):
        sa.VARMA.identify(gamma, p, q)
