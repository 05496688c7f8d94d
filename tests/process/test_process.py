import pickle
from dataclasses import FrozenInstanceError
from fractions import Fraction as F
from typing import get_args

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import ArmaProcess

import symarma as sa
from symarma import ARMA
from symarma.process.conventions import CONVENTIONS, ConventionName

from ..support import ROOT, agrees, floats, models, times, tovstik_model

THIRD = ARMA(sigma2="1/3").variance(60)  # an mpf that carries 60 digits
a, b, s, k = sympy.symbols("a b s k")


def test_triple_root_near_one():
    model = ARMA.from_roots(["0.999"] * 3, characteristic=True)
    true = F(5988009996001000000000000000000, 31920079960009999)
    assert model.variance() == true
    assert ARMA(floats(model.ar)).variance() == float(true)


def test_ill_conditioned_floats():
    exact = ARMA([-x for x in times(*[[1, F(-99, 100)]] * 5)[1:]])
    rough = ARMA([4.95, -9.801, 9.70299, -4.80298005, 0.9509900499])
    assert agrees(rough.autocovariance(300), exact.autocovariance(300), 15)
    assert agrees(rough.partial_autocorrelation(7), exact.partial_autocorrelation(7), 15)
    assert rough.spectral_density(0.0) == pytest.approx(1e20 / (2 * np.pi), rel=1e-14)
    assert rough.ar_roots(characteristic=True).tolist() == [0.99] * 5


@pytest.mark.parametrize("ar", [[0.7, 0.3], [0.99, 0.3], [2], [1], [sympy.sqrt(2)]])
def test_not_stationary(ar):
    explosive = ar not in ([1], [0.7, 0.3])
    assert ARMA(ar).is_stationary is False
    for ask in (
        lambda m: m.autocorrelation(3),
        lambda m: m.spectral_density(1),
        *([lambda m: m.simulate(5), lambda m: m + m] if explosive else []),
    ):
        with pytest.raises(sa.NotStationaryError):
            ask(ARMA(ar))


def test_reflection():
    assert ARMA(ma=[1, 4]).invertible() == ARMA(ma=["1/4", "1/4"], sigma2=16)
    assert ARMA(ma=[1.0, 4]).invertible().ma == (0.25, 0.25)
    assert ARMA(ma=[a]).invertible().subs({a: 2}) == ARMA(ma=["1/2"], sigma2=4)
    assert not ARMA(ma=[1]).invertible().is_invertible


def test_weights():
    assert ARMA(ma=[0.9]).ar_weights(4).tolist() == [1, -0.9, 0.81, -0.729, 0.6561]
    assert ARMA([a], [b]).ma_weights(2) == (1, a + b, a * (a + b))


def test_ar1_plus_noise():
    theta, sigma2 = (sympy.sqrt(65) - 9) / 4, (9 + sympy.sqrt(65)) / 8
    total = ARMA(["1/2"]).add(ARMA(), digits=60)
    assert agrees([*total.ar, *total.ma, total.sigma2], [F(1, 2), theta.evalf(80), sigma2.evalf(80)], 60)
    closed = (ARMA([a]) + ARMA()).subs({a: "1/2"})
    assert sympy.expand(closed.ma[0] - theta) == 0 == sympy.expand(closed.sigma2 - sigma2)


def test_pairs_of_ar1():
    pairs = ARMA(["1/2"], mean=3).aggregate(2)
    true = [F(1, 4), ((7 - 3 * sympy.sqrt(5)) / 2).evalf(50), ((7 + 3 * sympy.sqrt(5)) / 4).evalf(50), 6]
    assert agrees([*pairs.ar, *pairs.ma, pairs.sigma2, pairs.mean], true, 30)


def test_common_factor():
    model = ARMA([1], [-1])
    assert model.reduced() == ARMA() and model.is_stationary and model.autocovariance(2) == (1, 0, 0)
    assert ARMA([a + b, -a * b], [-a]).reduced() == ARMA([b])
    assert ARMA([0.8, -0.15], [-0.5]).reduced().ar == (0.3,)


def test_orders_of_sums_are_minimal():
    half, third = ARMA(["1/2"]), ARMA(["1/3"])
    assert (half + third).order == (2, 1)
    assert (ARMA(["1/2", "-1/5", "1/7"]) + ARMA()).order == (3, 3)
    assert half + half == ARMA(["1/2"], sigma2=2)
    assert (half + ARMA.from_roots([2, 3])).order == (2, 1)
    assert (ARMA([a], sigma2=s) + ARMA([b])).order == (2, 1)
    assert ARMA(["1/2"], sigma2="1/4") + ARMA(["1/2"], [-1], "1/2") == ARMA()  # the pole itself cancels
    assert ARMA([0, "1/4"]).downsample(2) == ARMA(["1/4"])
    assert ARMA([a], sigma2=s).downsample(2) == ARMA([a**2], sigma2=s * (a**2 + 1))
    with pytest.raises(sa.LimitError, match="Substitute"):
        ARMA([a, b, s]) + ARMA()


@given(models(), models())
def test_sum_adds_covariances(first, second):
    expected = [x + y for x, y in zip(first.autocovariance(12), second.autocovariance(12))]
    assert agrees(first.add(second, 50).autocovariance(12), expected, 35)


@given(models(), st.integers(1, 4))
def test_sampling_keeps_covariances(model, step):
    gamma = model.autocovariance(9 * step)
    assert agrees(model.downsample(step, 50).autocovariance(8), gamma[::step][:9], 35)
    sums = [sum(gamma[abs(lag * step + i - j)] for i in range(step) for j in range(step)) for lag in range(9)]
    assert agrees(model.aggregate(step, 50).autocovariance(8), sums, 35)


@given(models())
def test_against_statsmodels(model):
    peer = model.to_statsmodels()
    assert floats(model.autocovariance(8)) == pytest.approx(
        peer.acovf(9) * float(model.sigma2), rel=1e-6, abs=1e-9
    )
    assert floats(model.partial_autocorrelation(5)) == pytest.approx(peer.pacf(6), abs=1e-6)
    assert floats(model.ma_weights(8)) == pytest.approx(peer.arma2ma(9), abs=1e-10)
    assert floats(model.ar_weights(8)) == pytest.approx(peer.arma2ar(9), abs=1e-10)
    assert agrees(ARMA.from_statsmodels(peer).ar, model.ar, 15)


@settings(max_examples=15)
@given(models(2, 2))
def test_symbols_and_numbers_agree(model):
    p, q = model.order
    names = sympy.symbols(f"x:{p + q + 1}")
    general, values = (
        ARMA(names[:p], names[p:-1], names[-1]),
        dict(zip(names, (*model.ar, *model.ma, model.sigma2))),
    )
    assert [sympy.S(x).subs(values) for x in general.autocovariance(3)] == list(model.autocovariance(3))
    assert sympy.S(general.is_stationary).subs(values) and sympy.S(general.is_invertible).subs(values)
    assert float(general.spectral_density(1).subs(values)) == pytest.approx(float(model.spectral_density(1)))


@pytest.mark.parametrize(
    "model",
    [
        ARMA(),
        ARMA(ma=[1, 2]),
        ARMA([1, "-1/4"]),
        ARMA.from_roots([2, 2, 2, "1+i", "1-i"], [3]),
        ARMA(["1/2"], [1, 2, 3]),
        ARMA(["1/2", "-3/10", "1/5"], [1]),
        ARMA.from_roots(["1±2i", "1±2i"]),
        ARMA([2 * a, -(a**2)]),
        ARMA([sympy.sqrt(2) / 2, "-1/8"]),
    ],
)
def test_formula_in_k(model):
    formula = model.autocovariance_formula()
    assert all(
        sympy.simplify(sympy.expand_trig(formula.subs(k, lag)) - value) == 0
        for lag, value in enumerate(model.autocovariance(5))
    )


def test_spectral_density_integrates_to_the_covariances():
    model = ARMA([0.5, -0.3], [0.4], 2)
    for lag in (0, 3):
        assert 2 * quad(lambda w, lag=lag: np.cos(lag * w) * model.spectral_density(w), 0, np.pi)[
            0
        ] == pytest.approx(model.autocovariance(3)[lag])
    assert ARMA(ma=["-1/3", "-2/3"]).spectral_density(0) == 0
    assert agrees(
        [ARMA(ma=[-3, 3, -1]).spectral_density("1e-80", 20)], [(F(1, 10**480) / (2 * sympy.pi)).evalf(30)], 20
    )


def test_sampling_variances():
    model = ARMA([0.5, -0.3], [0.4], 2)
    assert model.mean_variance(7) == pytest.approx(toeplitz(model.autocovariance(6)).mean())
    rho, lags = model.autocorrelation(210), np.arange(1, 200)
    terms = np.array([rho[lags + i] + rho[abs(lags - i)] - 2 * rho[i] * rho[lags] for i in (1, 2, 3)])
    assert model.bartlett(3) == pytest.approx(terms @ terms.T)
    assert sympy.expand(ARMA([a]).bartlett(1)[0][0]) == 1 - a**2


def test_truncation():
    model = tovstik_model()
    short = model.truncated("0.01")
    assert short.ma == model.ma_weights(len(short.ma))[1:]
    assert ARMA(ma=short.ma[:-1], sigma2=4).variance() < F(99, 100) * model.variance() <= short.variance()
    # Each weight of this model takes three quarters of what is left of the variance.
    assert ARMA(["1/2"]).truncated(F(1, 64)).ma == (F(1, 2), F(1, 4))
    assert ARMA(["1/2"]).truncated(F(1, 65)).ma == (F(1, 2), F(1, 4), F(1, 8))


@given(models())
def test_roots_round_trip(model):
    found = ARMA.from_roots(model.ar_roots(60), model.ma_roots(60), THIRD)
    assert agrees(found.ar, model.ar, 50) and agrees(found.ma, model.ma, 50)


def test_widely_scaled_roots():
    roots = [F(1, 10**150), F(3), F(10**150)]
    assert all(agrees([x], [y], 30) for x, y in zip(ARMA.from_roots(ma=roots).ma_roots(), roots))


@pytest.mark.parametrize(
    "name, ar, ma, sigma2",
    [
        ("tovstik", (1, F(-1, 2)), (2, F(1, 2)), 1),
        ("samara", (F(1, 2),), (2, F(1, 2)), 1),
        ("box-jenkins", (F(1, 2),), (F(-1, 4),), 4),
        ("lag-polynomial", (1, F(-1, 2)), (1, F(1, 4)), 4),
    ],
)
def test_conventions(name, ar, ma, sigma2):
    model = ARMA(["1/2"], ["1/4"], 4, 7)
    assert model.to_convention(name) == {"ar": ar, "ma": ma, "sigma2": sigma2, "mean": 7}
    assert ARMA.from_convention(name, ar, ma, sigma2, 7) == model
    assert ARMA.from_statsmodels(ArmaProcess([1, -0.5], [1, 0.25]), 4, 7) == model


STORED = [
    ARMA(["1/3"], ["0.1"], 2, -5),
    ARMA([0.1], [1e-300], 1 / 3),
    sa.identify([4, 2, "1/2"], 1, 1, 60),
    ARMA([a / 2 + 1], [sympy.sqrt(2) * sympy.Symbol("t", positive=True) ** -2]),
]


@pytest.mark.parametrize("model", [*STORED, ARMA(["1e-9000"])])
def test_json_and_pickle_keep_values_and_types(model):
    for copy in (ARMA.from_json(model.to_json()), pickle.loads(pickle.dumps(model))):
        assert copy == model and repr(copy) == repr(model) and hash(copy) == hash(model)
        assert [type(x) for x in (*copy.ar, *copy.ma)] == [type(x) for x in (*model.ar, *model.ma)]
    assert model._repr_latex_().startswith("$")
    with pytest.raises(FrozenInstanceError):
        model.ar = ()


def test_format_1_models_open_unchanged():
    lines = (ROOT / "tests/stored/models-format-1.jsonl").read_text().splitlines()
    assert [ARMA.from_json(line) for line in lines] == STORED


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[]",
        "{}",
        '{"format": 2}',
        '{"format": 1, "AR": []}',
        '{"format": 1, "ar": ["__import__(1)"]}',
        '{"format": 1, "ar": [NaN]}',
        '{"format": 1, "ar": [{"power": ["9", "99999999"]}]}',
        '{"format": 1, "ar": [{"mpf": ["1", 99999999999]}]}',
        '{"format": 1, "ar": [{}]}',
        "[" * 100000,
    ],
    ids=lambda text: text[:50],
)
def test_bad_json(text):
    with pytest.raises((sa.InputError, sa.LimitError)):
        ARMA.from_json(text)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ARMA(sigma2=0),
        lambda: ARMA(0.5),
        lambda: ARMA(["a"]),
        lambda: ARMA([1j]),
        lambda: ARMA.from_roots([1 + 1j]),
        lambda: ARMA.from_roots([0]),
        lambda: ARMA([a]).simulate(5),
        lambda: ARMA([a]).variance(20),
        lambda: ARMA.from_convention("samara", [], [0, 1]),
        lambda: ARMA().truncated(0),
        lambda: ARMA().downsample(0),
    ],
)
def test_bad_models(make):
    with pytest.raises(sa.InputError):
        make()


def test_irrational_constants():
    root = sympy.sqrt(2)
    assert ARMA(ma=[root]).invertible() == ARMA(ma=[root / 2], sigma2=2)
    assert ARMA(ma=[root, 1]).invertible().variance() == 4
    assert ARMA([root / 2, "-1/4"]).downsample(4, 20).order == (1, 0)
    assert ARMA(ma=[1]).spectral_density(sympy.pi, 30) == 0


def test_substitution():
    model = ARMA([a], [b])
    assert model.subs([(a, b), ("b", a)]) == ARMA([b], [a])
    assert type(model.subs({a: 0.5, b: 0}).variance()) is float and model.subs({a: 0.5}).ar == (F(1, 2),)
    for call in (
        lambda: model.subs({"aa": 1}),
        lambda: model.subs(a),
        lambda: model.autocovariance_formula(a),
    ):
        with pytest.raises(sa.InputError):
            call()


def test_no_member_of_the_model_hides_another():
    """The class is joined from several files, where a repeated name would go unnoticed."""
    names = [name for group in ARMA.__mro__[:-1] for name in vars(group) if not name.startswith("__")]
    assert "forecast" in names and len(names) == len(set(names))


def test_the_named_conventions_are_the_typed_ones():
    assert set(CONVENTIONS) == set(get_args(ConventionName))


def test_released_pickles_still_load():
    assert pickle.loads(b"csymarma.process.model\nARMA\n((F0.5\nt(tF2.0\nF0.0\ntR.") == ARMA([0.5], [], 2)


def test_errors_keep_their_advice_apart():
    with pytest.raises(sa.NotStationaryError) as caught:
        ARMA([2]).variance()
    assert caught.value.cause.endswith("is not stationary")
    assert caught.value.advice.startswith("Check the signs. Leave any differences out")


def test_noise_must_have_the_length_that_was_asked_for():
    with pytest.raises(sa.InputError, match="asked for 5 values, and returned 3"):
        ARMA().simulate(5, 1, noise=lambda generator, _: generator.normal(size=3))
