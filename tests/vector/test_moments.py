"""The moments of a system, each by another route."""

from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from statsmodels.tsa.vector_ar.var_model import VARProcess

import symarma as sa

from ..support import agrees, gap, models
from .oracles import (
    OMEGA,
    PHI,
    by_kronecker,
    close,
    in_floats,
    integrated,
    random_system,
    rough,
    spectrum,
    systems,
)

a, b, c, d, w = sympy.symbols("a b c d w")
few = settings(max_examples=10)


def test_a_known_var():
    gamma = sa.VARMA([PHI]).autocovariance(1)
    assert close(gamma[0], [[2.67839715, -0.40587462], [-0.40587462, 1.70091967]], 1e-8)
    phi = [[sympy.Rational(x) for x in row] for row in PHI]
    assert sympy.Matrix(gamma[0]) == by_kronecker(phi, sympy.eye(2))
    assert sympy.Matrix(gamma[1]) == sympy.Matrix(phi) * sympy.Matrix(gamma[0])


@pytest.mark.parametrize("k, p", [(2, 1), (3, 2), (20, 2)])
def test_floats_agree_with_statsmodels(k, p):
    system = in_floats(random_system(1, k, p, 0))
    peer = VARProcess(system.ar, None, system.covariance)
    assert close(system.autocovariance(5), peer.acf(5)) and close(system.autocorrelation(5), peer.acorr(5))
    assert close(system.ma_weights(5), peer.ma_rep(5)) and system.is_stationary is True


@few
@given(systems)
def test_every_arithmetic_gives_the_integral_of_the_spectrum(system):
    exact, floats = system.autocovariance(3), in_floats(system)
    assert {type(x) for x in exact.flat} == {F} and floats.autocovariance(3).dtype == float
    assert close(exact, integrated(spectrum(system), 3)) and close(floats.autocovariance(3), exact)
    assert agrees(system.autocovariance(3, digits=40).ravel(), exact.ravel(), 39)
    weights = system.ma_weights(4)
    assert close(floats.ma_weights(4), weights)
    assert agrees(system.ma_weights(4, digits=40).ravel(), weights.ravel(), 39)
    spread = np.sqrt(rough(exact[0].diagonal()))
    for found in (floats.autocorrelation(1), system.autocorrelation(1, digits=20)):
        assert close(found, rough(exact[:2]) / np.outer(spread, spread))
    true = spectrum(system, [0.75])
    assert close(floats.spectral_density([0.75]), true) and close(system.spectral_density(0.75), true[0])
    assert close(system.spectral_density(["3/4"], digits=25), true)


def test_symbols_give_what_numbers_give():
    system = sa.VARMA([[[a, b], [0, c]]], [[[0, 0], [d, 0]]], [[2, w], [w, 1]])
    point = dict(zip((a, b, c, d, w), (F(1, 2), F(-2, 3), F(1, 5), 3, F(1, 4))))
    numbers = system.subs(point)
    for name in ("autocovariance", "autocorrelation", "ma_weights"):
        formulas = getattr(system, name)(1)
        assert close([x.subs(point) for x in formulas], getattr(numbers, name)(1), 1e-14)
    omega = sympy.Symbol("omega")
    assert close(system.spectral_density(omega).subs({**point, omega: 1}), spectrum(numbers, [1])[0])


def test_the_generic_var_has_the_known_denominator_and_region():
    system, trace, det = sa.VARMA([[[a, b], [c, d]]]), a + d, a * d - b * c
    bottom = sympy.denom(sympy.together(system.autocovariance(0)[0][0, 0]))
    assert sympy.cancel(bottom / ((1 - det) * (1 - trace + det) * (1 + trace + det))).is_number
    for phi in np.random.default_rng(0).integers(-12, 13, (15, 2, 2)) * F(1, 11):
        is_stable = max(abs(np.linalg.eigvals(rough(phi)))) < 1
        assert bool(system.is_stationary.subs(dict(zip((a, b, c, d), phi.flat)))) == is_stable
        assert sa.VARMA([phi]).is_stationary == sa.VARMA([rough(phi)]).is_stationary == is_stable


@few
@given(models())
def test_one_series_is_an_arma(model):
    ar, ma = (np.array(x, object).reshape(-1, 1, 1) for x in (model.ar, model.ma))
    system = sa.VARMA(ar, ma, [[model.sigma2]])
    for name in ("autocovariance", "autocorrelation", "ma_weights"):
        assert list(getattr(system, name)(4).flat) == list(getattr(model, name)(4))
    assert close(system.spectral_density(0.3)[0, 0], model.spectral_density(0.3))
    assert close(in_floats(system).autocovariance(4).ravel(), model.autocovariance(4))
    assert system.marginal("x1") == model


@pytest.mark.parametrize("root", [1, -1, 2, 1.0, "1/2"])
@pytest.mark.parametrize("cancels", [True, False])
def test_one_series_is_stationary_when_an_arma_is(root, cancels):
    theta = -F(root) if cancels else F(1, 3)
    system = sa.VARMA([[[root]]], [[[theta]]])
    assert system.is_stationary == sa.ARMA([root], [theta]).is_stationary == (cancels or root == "1/2")
    if cancels:
        assert list(system.autocovariance(1).flat) == [1, 0]


def test_floats_keep_their_digits_at_a_repeated_root_near_the_circle():
    system = sa.VARMA([[[1 - 1e-6, 1.0], [0.0, 1 - 1e-6]]])
    true = by_kronecker([[F(x) for x in row] for row in system.ar[0]], sympy.eye(2))
    assert system.autocovariance(0)[0] == pytest.approx(rough(true), rel=1e-10)


@pytest.mark.parametrize(
    "text",
    [
        "y_t = x_t + z_t; x_t = 0.5 x_{t-1} + e_t; z_t = -0.25 z_{t-2} + u_t - 3 u_{t-1}",
        "y_t = 0.5 x_t + e_t; x_t = 0.4 y_t + 0.3 x_{t-1} + u_t",
        "y_t = 0.5 y_{t-1} + e_t; x_t = 0.1 y_{t-1} + u_t; var(u_t) = 4; cov(e_t, u_t) = -2",
        "y_t = 0.5 y_{t-1} + e_t; x_t = y_{t-1} + u_t; var(u_t) = 0",
        "y_t = 0.5 y_{t-1} + e_t; x_t = y_{t-3}",
        "y_t = e_t + u_{t-1} + 2 v_t",
        "y_t = sqrt(3)/2 y_{t-1} + x_{t-1}/4 + e_t; x_t = -y_{t-1}/4 + sqrt(3)/2 x_{t-1} + u_t",
    ],
)
def test_identities_singular_shocks_and_radicals(text):
    system = sa.VARMA.parse(text)
    true = integrated(spectrum(system), 2)
    for found in (
        system.autocovariance(2),
        system.autocovariance(2, 20),
        in_floats(system).autocovariance(2),
    ):
        assert close(found, true)
    weights = rough(in_floats(system).ma_weights(300))
    assert close(sum(x @ rough(system.covariance) @ x.T for x in weights), true[0])
    assert close(system.ma_weights(3), weights[:4]) and system.is_stationary
    assert close(system.spectral_density(OMEGA[:2]), spectrum(system)[:2])


def test_a_unit_root_that_no_shock_reaches_is_cancelled():
    system = sa.VARMA.parse("y_t = m_t + e_t; m_t = m_{t-1} + u_t; var(u_t) = 0")
    assert system.is_stationary and system.autocovariance(0).tolist() == [[[1, 0], [0, 0]]]
    with pytest.raises(sa.InputError, match="variance 0"):
        system.autocorrelation(1)


@pytest.mark.parametrize("text", ["x_t = x_{t-1} + e_t", "x_t = 2 x_{t-1} + e_t", "x_t = x_{t-1} + 1"])
def test_a_system_that_is_not_stationary_has_responses_only(text):
    exact = sa.VARMA.parse(f"y_t = x_t + u_t; {text}")
    for system in (exact, in_floats(exact)):
        assert not system.is_stationary and system.ma_weights(3)[3, 0, 0] == 0
        for method in (system.autocovariance, system.autocorrelation, system.spectral_density):
            with pytest.raises(sa.NotStationaryError):
                method(1)


def test_digits_do_not_depend_on_mpmath():
    with mpmath.workdps(5):
        found = sa.VARMA([[["1/2"]]]).autocorrelation(1, digits=30), sa.VARMA([PHI]).autocorrelation(1, 30)
    assert gap(found[0].ravel(), [1, F(1, 2)]) < 1e-29
    true = [F(str(sympy.N(x, 40))) for x in np.ravel(sa.VARMA([PHI]).autocorrelation(1))]
    assert agrees(found[1].ravel(), true, 29)


def test_a_simulation_has_the_moments():
    system = sa.VARMA([PHI], [[[0.5, 0], [1, 0.2]]], [[2, 1], [1, 1]], intercept=[1, 2])
    x = system.simulate(20_000, seed=1)
    assert close(x.mean(axis=0), np.linalg.solve(np.eye(2) - rough(PHI), [1, 2]), 0.1)
    x -= x.mean(axis=0)
    assert close([x[h:].T @ x[: len(x) - h] / len(x) for h in (0, 1)], system.autocovariance(1), 0.06)
    assert (system.simulate(3, seed=2) == system.simulate(3, np.random.default_rng(2))).all()


def test_a_simulation_is_stationary_from_its_first_value():
    system = sa.VARMA([[[0.99]]], intercept=[1])
    first = np.array([system.simulate(1, seed) for seed in range(150)])
    assert abs(first.mean() - 100) < 2 and 35 < first.var() < 70


def test_given_shocks_drive_the_equations():
    system = sa.VARMA.parse("y_t = m_t + e_t; m_t = 1 + m_{t-1} + u_t; var(u_t) = 9")
    assert system.simulate(noise=[[1, 2], [0, 0], [-1, 5]]).tolist() == [[4, 3], [4, 4], [9, 10]]


@pytest.mark.parametrize(
    "call, error",
    [
        (lambda v: v.autocovariance(-1), sa.InputError),
        (lambda v: v.autocovariance(1.5), sa.InputError),
        (lambda v: v.autocovariance(1001, digits=20), sa.LimitError),
        (lambda v: v.ma_weights(10**8), sa.LimitError),
        (lambda v: v.spectral_density(np.eye(2)), sa.InputError),
        (lambda v: v.spectral_density(np.nan), sa.InputError),
        (lambda v: v.simulate(), sa.InputError),
        (lambda v: v.simulate(10**9), sa.LimitError),
        (lambda v: v.simulate(noise=[1, 2]), sa.InputError),
        (lambda v: v.simulate(3, noise=[[1, 2]]), sa.InputError),
        (lambda v: sa.VARMA([[[a]]]).autocovariance(1, digits=20), sa.InputError),
        (lambda v: sa.VARMA([[[a]]]).simulate(3), sa.InputError),
        (lambda v: sa.VARMA([[[1e200]]]).simulate(5, 1), sa.SymarmaError),
    ],
)
def test_refusals(call, error):
    with pytest.raises(error):
        call(sa.VARMA([PHI]))


def test_the_intercept_keeps_its_own_type():
    assert sa.VARMA(covariance=[[1]], intercept=[0.5]).simulate(noise=[[0]]).tolist() == [[0.5]]


def test_a_symbolic_intercept_beside_floats():
    assert sa.VARMA([[[0.5]]], intercept=[c]).marginal("x1").mean == 2 * c


def test_a_simulation_starts_at_the_mean_unless_a_root_is_at_the_circle():
    assert close(sa.VARMA([[[1 - 1e-6]]], intercept=[1]).simulate(noise=[[0]]), [[1e6]], 1e-3)
    assert sa.VARMA([[[1 - 1e-8]]], intercept=[1]).simulate(noise=[[0]]).tolist() == [[1]]


def test_no_frequencies():
    assert sa.VARMA([PHI]).spectral_density([]).shape == (0, 2, 2)


def test_an_explosive_factor_that_only_a_radical_cancels_is_refused():
    ar, ma = [5 * sympy.sqrt(2) / 4, F(-1, 2)], [-sympy.sqrt(2)]
    with pytest.raises(sa.InputError, match="cancels only through"):
        sa.VARMA([[[x]] for x in ar], [[ma]]).autocovariance(1)
    assert not sa.VARMA([[[x]] for x in ar], [[[sympy.sqrt(2)]]]).is_stationary


def test_equations_that_radicals_make_singular_are_refused():
    with pytest.raises(sa.InputError, match="do not determine"):
        sa.VARMA.parse("y_t = sqrt(2) x_t + e_t; x_t = sqrt(2)/2 y_t + u_t")


def test_floats_next_to_a_unit_root_warn_of_their_rounding():
    with pytest.warns(sa.SymarmaWarning, match="only about 2 digits"):
        gamma = sa.VARMA(np.diag([1 - 1 / 3e13, 1 / 3])[None]).autocovariance(0)
    assert gamma[0][0][0] == pytest.approx(1.5e13, rel=1e-2)
