"""Making, saving and converting a system."""

import pickle
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from statsmodels.tsa.api import VAR, VARMAX

import symarma as sa

from ..support import ROOT
from .oracles import CYCLE, PHI, close, in_floats, systems

a, s = sympy.Symbol("a"), sympy.Symbol("s", positive=True)
SAVED = [
    sa.VARMA([[[0.5, -0.66], [-0.5, -0.3]]], names=["y", "x"], intercept=[0.1, 2.0]),
    sa.VARMA.parse(CYCLE),
    sa.VARMA([[[a]]], [[[sympy.sqrt(3) / 2, "1/3"]]], [[s, 0], [0, 1]], impact=[[1, 2]], shocks=["u", "v"]),
    sa.VARMA(ma=[[[mpmath.mpf("0.25")]]]),
]
DATA = sa.VARMA([PHI]).simulate(60, seed=1)


def kinds(system):
    """A whole number is as exact as a fraction."""
    arrays = system.ar, system.ma, system.covariance
    return [F if type(x) is int else type(x) for array in arrays for x in array.ravel().tolist()]


def test_stored_systems_of_format_3_open():
    lines = (ROOT / "tests/stored/models-format-3.jsonl").read_text().splitlines()
    found = list(map(sa.VARMA.from_json, lines))
    assert found == SAVED and list(map(kinds, found)) == list(map(kinds, SAVED))


@pytest.mark.parametrize("system", SAVED)
def test_saving_keeps_values_and_types(system):
    for copy in (sa.VARMA.from_json(system.to_json()), pickle.loads(pickle.dumps(system))):
        assert copy == system and hash(copy) == hash(system) and kinds(copy) == kinds(system)


@settings(max_examples=10)
@given(systems)
def test_round_trips(system):
    assert sa.VARMA.parse(str(system)) == system == sa.VARMA.from_json(system.to_json())
    floats = in_floats(system)
    assert in_floats(sa.VARMA.parse(str(floats))) == floats == pickle.loads(pickle.dumps(floats))


@pytest.mark.parametrize(
    "text",
    ["", "[]", '{"format": 3}', '{"format": 3, "ar": [[[1]]], "mean": 1}', '{"format": 3, "ar": [[["x y"]]]}']
    + [
        '{"format": 3, "ar": [[[1]]], "names": 5}',
        '{"format": 3, "ar": [[[1], [1, 2]]]}',
        sa.ARMA().to_json(),
    ],
)
def test_doubtful_json_is_refused(text):
    with pytest.raises(sa.InputError):
        sa.VARMA.from_json(text)


def test_a_saved_system_is_no_arma():
    with pytest.raises(sa.InputError, match="VARMA"):
        sa.ARMA.from_json(SAVED[0].to_json())


def test_a_system_is_immutable():
    ar = np.array([[[0.5]]])
    system = sa.VARMA(ar)
    ar[0] = 2
    assert system == sa.VARMA([[["1/2"]]]) != sa.VARMA([[["1/2"]]], names=["y"])
    with pytest.raises(ValueError, match="read-only"):
        system.ar[0] = 0
    with pytest.raises(AttributeError):
        system.names = ("y",)


def test_subs_is_simultaneous_and_keeps_types():
    system = sa.VARMA.parse("y_t = a y_{t-1} + b x_{t-1} + e_t; x_t = u_t")
    assert system.subs({"a": sympy.Symbol("b"), "b": a}).ar[0, 0].tolist() == [sympy.Symbol("b"), a]
    assert system.subs([("a", "1/3"), ("b", 0)]).autocovariance(0)[0, 0, 0] == F(9, 8)
    assert system.subs({"a": 0.5, "b": 0.1}).autocovariance(0).dtype == float
    with pytest.raises(sa.InputError):
        system.subs({"c": 1})
    with pytest.raises(sa.InputError, match="semidefinite"):
        sa.VARMA.parse(CYCLE).subs({"u": 1, "v": 1, "w": 2})


@pytest.mark.parametrize(
    "arguments, words",
    [
        ({}, "needs a matrix"),
        ({"ar": PHI}, "shape"),
        ({"ar": [[[1, 2]]]}, "shape"),
        ({"ar": [PHI], "ma": [[[1]]]}, "shape"),
        ({"ar": [PHI], "intercept": [1]}, "shape"),
        ({"ar": [[[np.inf]]]}, "ar"),
        ({"covariance": [[1, 0.5], [0.4, 1]]}, "symmetric"),
        ({"covariance": [[1, 2], [2, 1]]}, "semidefinite"),
        ({"covariance": [[0, 1], [1, 1]]}, "semidefinite"),
        ({"covariance": [[-s]]}, "semidefinite"),
        ({"covariance": [[0.0]]}, "variance 0"),
        ({"ar": [PHI], "names": ["y"]}, "2 names"),
        ({"ar": [PHI], "names": ["y", "u"], "shocks": ["u", "v"]}, "other names"),
        ({"contemporaneous": [[1]]}, "diagonal"),
        ({"contemporaneous": [[0, 2], ["1/2", 0]]}, "do not determine"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(sa.InputError, match=words):
        sa.VARMA(**arguments)


def test_the_limit_on_size():
    assert len(sa.VARMA(np.full((249, 2, 2), 1e-3)).ar) == 249
    with pytest.raises(sa.LimitError, match="500"):
        sa.VARMA(np.full((250, 2, 2), 1e-3))
    with pytest.raises(sa.LimitError, match="500"):
        sa.VARMA.parse("y_t = 0.5 y_{t-500} + e_t")


@pytest.mark.parametrize("trend", ["c", "n"])
@pytest.mark.parametrize("p", [1, 2])
def test_from_a_fitted_var(p, trend):
    result = VAR(DATA).fit(p, trend=trend)
    system = sa.VARMA.from_statsmodels(result)
    assert system.names == ("y1", "y2") and close(system.autocovariance(4), result.acf(4))
    assert close(system.simulate(noise=[[0, 0]])[0], result.mean() if trend == "c" else [0, 0])


@pytest.mark.filterwarnings("ignore:Estimation of VARMA")
@pytest.mark.parametrize("order", [(2, 0), (1, 1), (0, 1), (2, 2)])
def test_from_varmax(order):
    model = VARMAX(DATA, order=order)
    parameters = np.random.default_rng(1).uniform(0.1, 0.3, len(model.param_names))
    result = model.filter(parameters, cov_type="none")
    system, states = sa.VARMA.from_statsmodels(result), result.filter_results
    assert (len(system.ar), len(system.ma)) == order
    assert close(system.autocovariance(0)[0], states.initial_state_cov[:2, :2])
    assert close(system.ma_weights(4)[:, :, 1], result.impulse_responses(4, impulse=1))
    assert close(system.simulate(noise=[[0, 0]])[0], states.initial_state[:2])


@pytest.mark.parametrize(
    "result",
    [
        lambda: None,
        lambda: VAR(DATA),
        lambda: VAR(DATA).fit(1, trend="ct"),
        lambda: VAR(DATA, exog=np.arange(60.0) ** 2).fit(1),
        lambda: VARMAX(DATA, measurement_error=True).filter([0.1] * 11, cov_type="none"),
    ],
)
def test_results_that_a_system_cannot_carry(result):
    with pytest.raises(sa.InputError):
        sa.VARMA.from_statsmodels(result())
