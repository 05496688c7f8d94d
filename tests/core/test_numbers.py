"""The one rule for numbers, the limits, and the independence of callers."""

import math
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction as F
from functools import partial

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.core.numbers import as_number, exact, to_text

from ..support import agrees, covariances, times, tovstik_model


@pytest.mark.parametrize(
    "value, kind",
    [
        ("0.5", F),
        (" 1/2", F),
        ("5E-1", F),
        (Decimal("0.5"), F),
        (F(1, 2), F),
        (sympy.Rational(1, 2), F),
        (0.5, float),
        (np.float32(0.5), float),
        (sympy.Float(0.5), float),
        (mpmath.mpf(0.5), mpmath.mpf),
        (sympy.Float("0.5", 40), mpmath.mpf),
    ],
)
def test_results_follow_the_input(value, kind):
    variance = sa.ARMA([value], sigma2=np.int64(3)).variance()
    assert variance == 4 and isinstance(variance, kind)
    assert isinstance(sa.ARMA([value]).variance(digits=20), mpmath.mpf)


def test_few_digits_never_print_as_wrong_ones():
    assert str(sa.ARMA(["1/2"]).variance(digits=3)) == "1.33333333333333"
    assert "[1.62, 0.618]" in repr(sa.factorize([3, 1], digits=3))


def test_a_float_means_its_shortest_decimal():
    assert agrees(
        [sa.ARMA([0.1]).variance(50), sa.ARMA([np.float32(0.1)]).variance(50)], [F(100, 99)] * 2, 50
    )


@pytest.mark.parametrize(
    "value",
    [
        "",
        "nan",
        "1/0",
        "1,5",
        "1_0",
        "٣",
        "1/2/3",
        "0x10",
        "sqrt(2)",
        None,
        True,
        [1],
        float("inf"),
        mpmath.inf,
        mpmath.pi,
        sympy.oo,
        sympy.I,
        Decimal("NaN"),
        1j,
    ],
)
def test_bad_numbers(value):
    with pytest.raises(sa.InputError):
        sa.factorize([5, value])


@settings(max_examples=500)
@given(st.text("0123456789.eE+-−/ ,_", max_size=9))
def test_fuzzed_numbers(text):
    try:
        value = as_number(text, "x")
    except (sa.InputError, sa.LimitError) as error:
        assert str(error).startswith("x")
    else:
        top, _, bottom = text.replace("−", "-").partition("/")
        assert value == F(top) / F(bottom or 1) == as_number(to_text(value), "x")


@pytest.mark.parametrize(
    "call",
    [
        lambda: sa.factorize([1, "1e999999999"]),
        lambda: sa.factorize([1, Decimal("1e-999999999")]),
        lambda: sa.factorize([1, "1" * 200_000]),
        lambda: sa.factorize([mpmath.ldexp(1, 10**9), 1]),
        lambda: sa.factorize([10**400_000, 1]),
        lambda: sa.factorize([5, 2], 10**9),
        lambda: sa.factorize([5] + [0] * 1025),
        lambda: sa.factorize([5] + [0] * 100, 10_000),
        lambda: sa.factorize_approximate([1, 1], 1000),
        lambda: sa.factorize_approximate([1] * 40),
        lambda: sa.identify([1] * 200, 100, 1),
        lambda: sa.derive.eliminant(10**9),
        lambda: sa.derive.yule_walker(31, 1),
        lambda: sa.derive.autocovariance(8, 0),
        lambda: sa.derive.stationarity(50),
        lambda: sa.derive.moment_estimator(0, 3),
        lambda: sa.ARMA([0] * 1025),
        lambda: sa.ARMA(sympy.symbols("a:11")).variance(),
        lambda: sa.ARMA(sympy.symbols("a:10")).is_stationary,
        lambda: sa.ARMA([0.5]).autocovariance(10**9),
        lambda: sa.ARMA(["0.5"]).autocovariance(10**4),
        lambda: sa.ARMA([0.5]).partial_autocorrelation(10**4),
        lambda: sa.ARMA([0.5]).simulate(10**12),
        lambda: sa.ARMA([0.5]).downsample(10**6),
        lambda: sa.ARMA([0.999]).truncated(1e-9),
        lambda: sa.fit(np.arange(500.0), 100, 0),
    ],
)
def test_limits(call):
    with pytest.raises(sa.LimitError, match="limit|stop at"):
        call()


def test_large_files_are_refused_unread(tmp_path):
    with open(tmp_path / "big.toml", "wb") as file:
        file.truncate(600_000_000)
    for read in (sa.read_series, sa.verify):
        with pytest.raises(sa.LimitError, match="MB"):
            read(tmp_path / "big.toml")


def work(digits):
    model = tovstik_model()
    return (
        sa.factorize(covariances(times([3, 1], [7, -2, 5], [1, 1])), digits, "eliminant").coefficients,
        sa.factorize_all([10, 1, 2], digits)[1].coefficients,
        sa.identify(model.autocovariance(10, digits + 20), 6, 4, digits, "yule-walker").ma,
        model.spectral_density(1, digits),
        model.ar_roots(digits),
        model.loglikelihood([1, 2, 3], digits),
        sa.derive.spectral_density(1, 0).lambdify(digits=digits)(1, "1/3", 1),
        repr(model + sa.ARMA()),
    )


def test_callers_precision_is_neither_read_nor_changed():
    expected = work(40)
    for dps in (3, 200):
        with mpmath.workdps(dps):
            assert work(40) == expected and mpmath.mp.dps == dps


def test_threads_with_different_digits():
    requests, interval = [10, 200, 35, 90] * 3, sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(work, requests))
    finally:
        sys.setswitchinterval(interval)
    assert found == [work(digits) for digits in requests[:4]] * 3


def test_monte_carlo_in_a_process_pool():
    model, estimate = sa.ARMA([0.5], [0.3]), partial(sa.fit, p=1, q=1)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        samples = list(pool.map(partial(model.simulate, 200), range(4)))
        assert [found.model for found in pool.map(estimate, samples)] == [estimate(x).model for x in samples]
        assert pool.submit(work, 60).result() == work(60)
        with pytest.raises(sa.NoSolutionError):
            pool.submit(sa.factorize, [1, 1]).result()


@pytest.mark.parametrize("places", [20, 60, 400])
@pytest.mark.parametrize(
    "formula",
    [
        lambda f, tiny, gap: f.acos(1 - tiny),
        lambda f, tiny, gap: f.log(1 + tiny),
        lambda f, tiny, gap: f.gamma(tiny - 1),
        lambda f, tiny, gap: f.cosh(tiny) - 1,
        lambda f, tiny, gap: f.sinh(gap) ** -3,
        lambda f, tiny, gap: f.tan(f.pi * (1 - tiny) / 2),
    ],
)
def test_a_function_keeps_its_digits_where_it_is_ill_conditioned(formula, places):
    def value(library, number):
        root, unit = library.sqrt(2), number(10) ** places
        return formula(library, root / unit, root - math.isqrt(2 * 100**places) / unit)

    with mpmath.workdps(1000):
        found = exact(value(sympy, sympy.Integer), 30)
        assert abs(found.numerator / value(mpmath, mpmath.mpf) / found.denominator - 1) < 1e-30


def test_a_function_without_a_real_value_is_refused():
    with pytest.raises(sa.InputError, match="real number"):
        exact(sympy.log(sympy.cos(2)))
