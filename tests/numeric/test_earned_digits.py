"""Results that cancellation, or a rounded earlier step, would spoil."""

import operator
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, exp, pi, sqrt

import symarma as sa
from symarma import ARMA
from symarma.core.errors import SymarmaWarning
from symarma.core.numbers import exact
from symarma.core.output import Output
from symarma.numeric import levinson, second_order
from symarma.numeric.balls import Ball
from symarma.numeric.enclosures import _PRIME, rational_values
from symarma.numeric.polynomials import extend, product
from symarma.process import simulation

balls = st.builds(Ball, st.integers(-(2**14), 2**14), st.integers(0, 9), st.integers(-40, 40), st.just(12))
small = st.lists(st.fractions(Fraction(-3, 10), Fraction(3, 10), max_denominator=20), max_size=3)
seeded = settings(derandomize=True, deadline=None)


def assert_digits(found, right, digits=20):
    assert len(found) == len(right)
    for x, y in zip(found, right):
        assert abs(exact(x) - y) <= abs(y) / Fraction(10**digits)


@settings(seeded, max_examples=400)
@given(balls, balls, st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv]))
def test_a_ball_holds_every_result(a, b, operation):
    if operation is operator.truediv and b.holds_zero:
        with pytest.raises(ZeroDivisionError):
            a / b
        return
    low, high = operation(a, b).ends()
    assert all(low <= operation(x, y) <= high for x in a.ends() for y in b.ends())


def test_a_ball_holds_a_constant_past_sixty_digits():
    low, high = Ball.of(sqrt(2), 1000).ends()
    assert low**2 < 2 < high**2 and high - low < Fraction(1, 2**990)


@settings(seeded, max_examples=25)
@given(small, small)
def test_each_entry_matches_exact_arithmetic(ar, ma):
    model = ARMA(ar, ma)
    for name in ("autocovariance", "ma_weights", "ar_weights"):
        assert_digits(getattr(model, name)(150, digits=20), getattr(model, name)(150))
    by_levinson = levinson.partial_correlations(model.autocovariance(12))
    assert list(model.partial_autocorrelation(12)) == by_levinson
    assert_digits(model.partial_autocorrelation(12, digits=20), by_levinson)


@pytest.mark.parametrize("rest", [1, Fraction(1, 10**90), 0])
def test_a_weight_survives_cancellation(rest):
    third = Fraction(10**80, 3)
    assert_digits(ARMA([third + rest], [-third]).ma_weights(1, digits=20), [1, rest])


def test_a_spectrum_survives_cancellation():
    found = ARMA(ma=[-exp(-Rational(1, 10**100))]).spectral_density(0, digits=20)
    assert_digits([found], [exact(1 / (2 * pi)) / 10**200])


def test_zeros_of_an_irrational_model():
    weights = ARMA([sqrt(2) / 2, "-1/4"]).ma_weights(100, digits=20)
    assert weights[3::4] == (0,) * 25
    assert_digits(weights[::4], [Fraction(-1, 16) ** k for k in range(26)])


def test_a_long_recursion_costs_few_bits():
    ar = [Fraction(19, 10), Fraction(-361, 400)]  # a double root
    last = second_order.ma_weights([Ball.of(x, 250) for x in ar], [], 5000)[-1]
    low, high = last.ends()
    assert low <= 5001 * Fraction(19, 20) ** 5000 <= high and last.is_accurate(100)
    assert extend([Ball.of(x, 250) for x in ar], [0, 1], 5000)[-1].holds_zero


def test_sample_partial_correlations_of_a_smooth_series():
    t = np.arange(-100, 100) / 8
    found = sa.sample_partial_autocorrelation((1 - t**2) * np.exp(-(t**2) / 2), 11)
    assert found[9:] == pytest.approx([0.95023, -0.96169, 0.94280], abs=1e-5)


@pytest.mark.parametrize("power", [1, 2, 4, 6])
def test_float_partial_correlations_match_exact_ones(power):
    x = np.sin(np.linspace(0, np.pi, 60)) ** power + np.random.default_rng(0).normal(size=60) / 100**power
    right = sa.sample_partial_autocorrelation([exact(v) for v in x.tolist()], 8)
    assert sa.sample_partial_autocorrelation(x, 8) == pytest.approx(np.array(right, float), abs=1e-12, rel=0)


def test_statistics_of_irrational_values():
    assert_digits([sa.sample_variance([sqrt(2), 0], digits=100)], [1], 100)
    assert_digits([sa.sample_mean([sqrt(2) + Rational(1, 10**90), -sqrt(2)])], [Fraction(1, 2 * 10**90)])
    plain = [1, 5, 2, 7, 3]
    shifted = [x + 10**70 * pi for x in plain]
    for statistic in (sa.sample_autocorrelation, sa.sample_partial_autocorrelation):
        for mean in (None, "separate"):
            assert_digits(statistic(shifted, 2, mean=mean), statistic(plain, 2, mean=mean))
    found = ARMA(["1/2"], mean=10**70 * pi).loglikelihood(shifted, digits=100)
    assert_digits([found], [exact(ARMA(["1/2"]).loglikelihood(plain, digits=100))], 99)


def test_a_large_mean_costs_no_digits():
    high, series = ARMA([0.5], sigma2=1e-6, mean=1.7e9), [1700000000.001, 1700000000.002, 1699999999.999]
    low, deviations = ARMA([0.5], sigma2=1e-6), [0.001, 0.002, -0.001]
    assert high.loglikelihood(series) == pytest.approx(14.322609, abs=1e-6)
    assert high.residuals(series) == pytest.approx(low.residuals(deviations), rel=1e-13, abs=0)


def test_whole_numbers_past_float64():
    steps = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8]
    series = [10**30 + x for x in steps]
    assert sa.inversion_test(series) == sa.inversion_test(steps)
    assert sa.stationarity_test(series).level == sa.stationarity_test(steps).level
    assert sa.correlation_interval(series) == sa.correlation_interval(steps)
    assert ARMA([0.5], mean=10**30).residuals(series) == pytest.approx(ARMA([0.5]).residuals(steps))


@pytest.mark.parametrize("large", [1e80, 10**80])
def test_best_linear_mean_survives_cancellation(large):
    assert float(sa.sample_mean([large, 1, -large], ARMA(["1/2"]))) == pytest.approx(0.2, rel=1e-14)


@pytest.mark.parametrize("level", ["1e-30", "0.3", "0.95", "0.99999999999999999", "0." + "9" * 400])
def test_forecast_at_any_level(level):
    reach = ARMA([0.5]).forecast([0.0], 1, level=level).upper[0]
    level = Fraction(level)
    found, right = (mpmath.erf, level) if 2 * level < 1 else (mpmath.erfc, 1 - level)
    assert_digits([found(reach / mpmath.sqrt(2))], [right], 11)


def test_a_variance_past_float64_whose_root_is_not():
    assert ARMA([0.5], sigma2=10**400).simulate(3, 1) == pytest.approx(1e200 * ARMA([0.5]).simulate(3, 1))
    assert ARMA([0.5], sigma2=10**400).forecast([1.0], 1).standard_error[0] == pytest.approx(1e200)
    assert ARMA([0.5], sigma2="1e-1400").residuals([1.0]) == pytest.approx([0.75**0.5])


@pytest.mark.parametrize(
    "call",
    [
        lambda: ARMA([0.5], sigma2=10**400).spectral_density(1.0),
        lambda: ARMA([0.5], sigma2="1e-400").spectral_density(1.0),
        lambda: ARMA([0.5], [10**400]).simulate(2),
        lambda: ARMA([0.5], mean=10**400).forecast([1.0], 1),
        lambda: ARMA([0.5]).loglikelihood([1e300]),
        lambda: sa.sample_variance([1.0, 2.0], mean=10**400),
    ],
)
def test_results_past_float64_are_refused(call):
    with pytest.raises(sa.PrecisionError, match="float64"):
        call()


def test_warning_where_rounded_coefficients_leave_few_digits():
    model = ARMA(-np.poly([0.99 + 1e-3 / 7] * 5)[1:])
    with pytest.warns(SymarmaWarning, match="digits of the moments"):
        model.variance()
    with pytest.warns(SymarmaWarning, match="digits of the spectral density"):
        model.spectral_density(0.0)


@pytest.mark.filterwarnings("error")
def test_no_warning_where_they_leave_enough():
    assert ARMA([0.999999999]).variance() == pytest.approx(5e8)
    assert ARMA([1 - 1e-5 / 3]).variance() == pytest.approx(1.5e5, rel=1e-5)
    assert ARMA(-np.poly([0.99 + 1e-3 / 7] * 5)[1:]).spectral_density(1.0) > 0


FIVEFOLD = [-x for x in product([[1, Fraction(-9999, 10000)]] * 5)[1:]]  # explosive once rounded to floats


def test_forecasts_beside_a_repeated_root():
    model, series = ARMA(FIVEFOLD), [1, 2, 3, 4, 5]
    found = model.forecast(series, 1000)
    assert_digits(found.mean[-1:], extend(FIVEFOLD, series, 1004)[-1:], 13)
    assert_digits(found.standard_error[-1:] ** 2, [sum(x**2 for x in model.ma_weights(999))], 13)


def test_simulation_beside_a_repeated_root():
    model = ARMA(FIVEFOLD, ["1/2"])
    assert_digits(model.simulate(noise=[1] + [0] * 300), model.ma_weights(300), 14)
    assert abs(model.simulate(20_000, seed=1)).max() < 5 * float(model.variance()) ** 0.5


def test_precise_simulation_draws_the_same_values(monkeypatch):
    model = ARMA([0.5, -0.3, 0.1], [0.4, 0.2], 3.0)
    in_floats = model.simulate(20, seed=2)
    monkeypatch.setattr(simulation, "is_plainly_safe", lambda _: False)
    monkeypatch.setattr(simulation, "TOLERATED", 0)
    assert model.simulate(20, seed=2) == pytest.approx(in_floats, abs=1e-13, rel=0)
    monkeypatch.setattr(simulation, "_PRECISE_PRODUCTS", 10)
    with pytest.warns(SymarmaWarning, match="simulation"):
        model.simulate(20, seed=2)


def test_a_zero_is_recognised_in_a_formula_that_has_fractions_of_its_own():
    def formula(x):
        return [x[0] * Fraction(3, 7) - Fraction(1, 7), x[0]]

    assert rational_values(formula, [[Fraction(1, 3)]], Output("mpf", 20), "the values")[0] == 0


def test_the_modulus_of_residues_is_prime():
    assert sympy.isprime(_PRIME)
