"""The model of one series, and of several: each must have the spectrum that the equations give."""

from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from scipy.linalg import solve_discrete_are

import symarma as sa

from ..support import agrees
from .oracles import CYCLE, PHI, close, in_floats, random_system, rough, scalar_spectrum, spectrum, systems

few = settings(max_examples=10)


def assert_innovations(system, names):
    found, places = system.innovations(names), [system.names.index(x) for x in names]
    assert found.names == tuple(names) and len(found.shocks) == len(names)
    assert close(spectrum(found), spectrum(system)[:, places][:, :, places], 1e-8)
    assert sa.VARMA(-rough(found.ma), covariance=np.eye(len(names))).is_stationary  # so it is invertible
    return found


def test_a_known_marginal():
    model = sa.VARMA([PHI]).marginal("x1")
    assert model.ar == (F(1, 5), F(12, 25))
    assert close([*model.ma, model.sigma2], [0.204899831035325, 1.4641300506894], 1e-13)


@few
@given(systems)
def test_a_marginal_has_the_diagonal_of_the_moments(system):
    true = system.autocovariance(5)[:, 1, 1]
    assert agrees(system.marginal("x2", digits=40).autocovariance(5, digits=40), true, 35)
    model = in_floats(system).marginal("x2")
    assert close(model.autocovariance(5), true) and model.is_invertible and type(model.sigma2) is float


@pytest.mark.parametrize(
    "text, model",
    [
        ("y_t = m_t + e_t; m_t = m_{t-1} + u_t; var(u_t) = 1/2", "(1 - B) X = (1 - 0.5 B) e, sigma2 = 2"),
        ("y_t = m_t + e_t; m_t = m_{t-1} + u_t; var(u_t) = 0", "X = e"),
        ("y_t = m_t + e_t; m_t = m_{t-1} + u_t; var(e_t) = 0", "(1 - B) X = e"),
        ("y_t = m_t; m_t = 3 + m_{t-1} + u_t", "(1 - B) X = 3 + e"),
        ("y_t = m_t + e_t; m_t = 3 + m_{t-1}", "(1 - B) X = 3 + (1 - B) e"),
        ("y_t = m_t + e_t; m_t = b_t + m_{t-1}; b_t = b_{t-1} + 2", "(1 - B)^2 X = 2 + (1 - B)^2 e"),
        ("y_t = m_t - m_{t-1}; m_t = 3 + m_{t-1} + u_t", "X = 3 + e"),
        ("y_t = x_t - m_t; x_t = m_t + e_t; m_t = m_{t-1} + u_t", "X = e"),
        ("y_t = 1 + 0.5 y_{t-1} + e_t; x_t = 0.3 x_{t-1} + y_{t-1} + u_t", "(1 - 0.5 B) X = 1 + e"),
        ("y_t = e_t + 2 e_{t-1}", "X = (1 + 0.5 B) e, sigma2 = 4"),
        ("y_t = 1 + 0.5 y_{t-1} + e_t - 2 e_{t-1}", "X = 2 + e, sigma2 = 4"),
        ("y_t = e_{t-2} + u_{t-2}; cov(e_t, u_t) = 1", "X = e, sigma2 = 4"),
        ("y_t = s_t; s_t = -s_{t-1} - s_{t-2} + e_t", "(1 + B + B^2) X = e"),
    ],
)
def test_marginals_in_lowest_terms(text, model):
    system, model = sa.VARMA.parse(text), sa.ARMA.parse(model)
    assert system.marginal("y") == model
    assert close(scalar_spectrum(in_floats(system).marginal("y")), scalar_spectrum(model))


def test_a_cycle_with_a_radical():
    system = sa.VARMA.parse(
        "y_t = sqrt(3)/2 y_{t-1} + x_{t-1}/4 + e_t; x_t = -y_{t-1}/4 + sqrt(3)/2 x_{t-1} + u_t"
    )
    for digits in (None, 20):
        assert close(scalar_spectrum(system.marginal("y", digits)), spectrum(system)[:, 0, 0])


def test_a_marginal_in_symbols_is_that_of_a_sum():
    q = sympy.Symbol("q")
    found = sa.VARMA.parse("y_t = m_t + e_t; m_t = m_{t-1} + u_t", {"u": q}).marginal("y")
    true = sa.ARMA.parse("(1 - B) X = e", sigma2=q) + sa.ARMA()
    assert found.subs({q: "1/2"}) == true.subs({q: "1/2"})


@few
@given(systems)
def test_innovations_keep_the_spectrum(system):
    whole = assert_innovations(system, system.names)
    assert close(whole.covariance, system.covariance) and (whole.ar == system.ar).all()
    if len(system.ar) < 2:
        assert_innovations(system, system.names[:-3:-1])
    one, model = assert_innovations(system, ["x1"]), system.marginal("x1")
    assert close(one.covariance[0, 0], model.sigma2)


@pytest.mark.parametrize("convert", [lambda x: x, in_floats])
def test_innovations_are_the_kalman_filters_errors(convert):
    text = "y_t = m_t + e_t; x_t = 2 m_t + c_t + v_t; m_t = m_{t-1} + u_t; c_t = 0.5 c_{t-1} + w_t"
    found, seen = assert_innovations(convert(sa.VARMA.parse(text)), ["y", "x"]), np.array([[1, 0], [2, 1]])
    state = solve_discrete_are(np.diag([1, 0.5]), seen.T, np.eye(2), np.eye(2))
    assert close(found.covariance, seen @ state @ seen.T + np.eye(2)) and not found.is_stationary


def test_innovations_turn_a_root_and_keep_the_mean():
    found = sa.VARMA([[["1/2", 0], [0, 0]]], [[[2, 0], [0, 0]]], intercept=[1, 2]).innovations(digits=20)
    assert found.ma.tolist() == [[[0.5, 0], [0, 0]]] and found.covariance.tolist() == [[4, 0], [0, 1]]
    assert found.intercept.tolist() == [1, 2]
    drifting = sa.VARMA.parse("y_t = m_t + e_t; m_t = 3 + m_{t-1} + u_t; var(u_t) = 1/2").innovations("y")
    assert [x.item() for x in (drifting.ar, drifting.ma, drifting.intercept)] == [1, -0.5, 3]


@pytest.mark.parametrize(
    "text, call, error, words",
    [
        (CYCLE, lambda v: v.marginal("z"), sa.InputError, "series"),
        (CYCLE, lambda v: v.marginal("y", digits=20), sa.InputError, "symbols"),
        (CYCLE, lambda v: v.innovations(["y"]), sa.InputError, "rational"),
        (
            "y_t = e_t + a u_{t-1} + u_{t-2} + b e_{t-3}",
            lambda v: v.marginal("y"),
            sa.LimitError,
            "reduced_form",
        ),
        ("y_t = e_t; x_t = 2", lambda v: v.marginal("x"), sa.NoSolutionError, "no shock"),
        ("y_t = e_t; x_t = y_t", lambda v: v.innovations(), sa.NoSolutionError, "y, x is singular at every"),
        ("y_t = e_t - e_{t-1}", lambda v: v.innovations(), sa.NoSolutionError, "singular at the frequency 0"),
        ("y_t = e_t; x_t = u_t", lambda v: v.innovations(["y", "y"]), sa.InputError, "different"),
        ("y_t = e_t; x_t = u_t", lambda v: v.innovations([]), sa.InputError, "different"),
        ("y_t = x_t + e_t; x_t = 0.5 x_{t-61} + u_t", lambda v: v.innovations("y"), sa.LimitError, "32"),
    ],
)
def test_refusals(text, call, error, words):
    with pytest.raises(error, match=words):
        call(sa.VARMA.parse(text))


def test_innovations_have_the_limit_of_the_factor():
    with pytest.raises(sa.LimitError, match="20"):
        random_system(0, 21, 0, 0).innovations()
