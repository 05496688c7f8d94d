import json
from collections import Counter
from decimal import Decimal, localcontext
from fractions import Fraction as F
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import kendalltau
from statsmodels.tsa import stattools

import symarma as sa
from symarma.statistics.inversions import arrangements, count_inversions

from ..support import brockwell_davis, floats, fraction


@pytest.mark.parametrize(
    "name", "Lew Lottery Mavro Michelso NumAcc1 NumAcc2 NumAcc3 NumAcc4 PiDigits".split()
)
def test_nist_certified_digits(reference_data, name):
    certified = json.loads((reference_data / "nist/certified.json").read_text())[name]
    x = sa.read_series(reference_data / f"nist/{name}.txt")
    values = (
        sa.sample_mean(x, digits=30),
        sa.sample_variance(x, digits=30),
        sa.sample_autocorrelation(x, 1, digits=30)[1],
    )
    mean, variance, r1 = (Decimal(fraction(v).numerator) / fraction(v).denominator for v in values)
    with localcontext(prec=15):
        assert (len(x), +mean, variance.sqrt(), +r1) == (
            certified["n"],
            *(Decimal(certified[key]) for key in ("mean", "sd", "r1")),
        )
    assert sa.sample_variance(x) ** 0.5 == pytest.approx(float(certified["sd"]), rel=1e-12)


def test_samara_variant_8(reference_data):
    x = sa.read_series(reference_data / "samara-variant-8.txt")
    assert round(sa.sample_mean(x), 4) == 150.1187
    assert sa.sample_autocovariance(x, 4, "n-k-1").round(4).tolist() == [
        237.5174,
        86.4783,
        -47.0829,
        -197.7249,
        -109.0848,
    ]
    assert np.round(sa.fit(x, 3, 0, "moments", divisor="n-k-1").model.ar, 4).tolist() == [
        0.1974,
        0.0216,
        -0.8012,
    ]


def test_dow_jones():
    assert sa.sample_autocovariance(np.diff(brockwell_davis("dowj")), 2).round(5).tolist() == [
        0.17992,
        0.07590,
        0.04885,
    ]


@given(
    st.lists(st.integers(-50, 50), min_size=5, max_size=12),
    st.sampled_from(["n", "n-k", "n-k-1"]),
    st.sampled_from([None, "separate", F(3, 2)]),
)
def test_covariances_follow_the_definition(x, divisor, mean):
    n, expected = len(x), []
    for k in range(4):
        first, second = x[: n - k], x[k:]
        a, b = (
            F(sum(part), n - k) if mean == "separate" else F(sum(x), n) if mean is None else mean
            for part in (first, second)
        )
        expected.append(
            sum((u - a) * (v - b) for u, v in zip(first, second))
            / {"n": n, "n-k": n - k, "n-k-1": n - k - 1}[divisor]
        )
    assert sa.sample_autocovariance(x, 3, divisor, mean) == tuple(expected)
    assert sa.sample_autocovariance(floats(x), 3, divisor, mean) == pytest.approx(floats(expected), abs=1e-11)


def test_fft_and_partial_correlations_match_statsmodels():
    x = sa.ARMA([0.8]).simulate(3000, seed=1)
    assert sa.sample_autocovariance(x, 2999) == pytest.approx(stattools.acovf(x, fft=False), abs=1e-12)
    assert sa.sample_partial_autocorrelation(pd.Series(x), 20) == pytest.approx(stattools.pacf(x, 20, "ywm"))
    assert sa.sample_autocorrelation(x * 1e200, 3) == pytest.approx(sa.sample_autocorrelation(list(x), 3))
    with pytest.raises(sa.PrecisionError, match="float64"):
        sa.sample_autocovariance(x * 1e200, 3)
    long = sa.ARMA([0.8]).simulate(150_001, seed=1)  # several blocks, the last one short
    assert sa.sample_autocovariance(long, 700) == pytest.approx(stattools.acovf(long, nlag=700), abs=1e-12)
    assert sa.sample_autocovariance(long, 70_000) == pytest.approx(stattools.acovf(long)[:70_001], abs=1e-12)
    r = stattools.acf(x, nlags=300)
    assert abs(r[sa.correlation_interval(x)]) >= 1 / np.e > abs(r[sa.correlation_interval(x) + 1 :]).max()


def test_partial_correlations_stay_in_range():
    found = sa.sample_partial_autocorrelation([0, 1, 0, -2, 0, 2, 0, -1], 7)
    assert found[2] == F(-4, 5) and max(map(abs, found)) <= 1


@pytest.mark.parametrize(
    "ask",
    [
        lambda x: sa.sample_autocorrelation(x, 2),
        lambda x: sa.sample_partial_autocorrelation(x, 2),
        lambda x: sa.fit(x, 1, 0),
        sa.inversion_test,
        sa.analyze,
    ],
)
def test_constant_and_short_series(ask):
    with pytest.raises(sa.InputError, match="constant"):
        ask([0.1] * 30)
    with pytest.raises(sa.InputError, match="too short"):
        ask([1.0, 2.0])


@pytest.mark.parametrize(
    "x",
    [
        [],
        [1.0, np.nan, 2],
        pd.Series([1.0, None, 2]),
        [1, None, 3],
        np.ones((3, 2)),
        "123",
        np.ma.array([1.0, 2, 3], mask=[0, 1, 0]),
        [1j, 2, 3],
        {1: 2},
        [True, False, True],
    ],
)
def test_bad_series(x):
    with pytest.raises(sa.InputError):
        sa.sample_autocovariance(x, 1)


@given(st.lists(st.integers(0, 9), max_size=70))
def test_inversion_count(x):
    assert count_inversions(np.array(x)) == sum(a > b for a, b in combinations(x, 2))


@pytest.mark.parametrize("x", [[1, 2, 3, 4, 5], [1, 1, 2, 3, 3, 3]])
def test_exact_distribution_by_enumeration(x):
    counts = [sum(a > b for a, b in combinations(order, 2)) for order in set(permutations(x))]
    assert arrangements(list(Counter(x).values())) == np.bincount(counts).tolist()
    found = sa.inversion_test(x)
    assert (found.mean, found.variance, found.p_value) == pytest.approx(
        (np.mean(counts), np.var(counts), 2 / len(counts))
    )


def test_inversion_p_values_match_kendall():
    x = np.random.default_rng(1).normal(size=2000)
    assert sa.inversion_test(x[:40]).p_value == pytest.approx(
        kendalltau(np.arange(40), x[:40], method="exact").pvalue
    )
    assert sa.inversion_test(x.round()).p_value == pytest.approx(
        kendalltau(np.arange(2000), x.round()).pvalue, abs=1e-4
    )


def test_stationarity_test():
    x, time = sa.ARMA([0.5]).simulate(2000, seed=1), np.linspace(0, 1, 2000)
    assert sa.stationarity_test(x).p_value > 0.05
    assert sa.stationarity_test(x + 2 * time).level.p_value < 1e-4
    assert sa.stationarity_test(x * (1 + 2 * time)).spread.p_value < 1e-4


def test_a_known_mean_keeps_its_digits_below_the_normal_range():
    unit, whole, mean = F(1, 2**1074), [2000, 6000, 4000, 14000], F(12893, 3)
    found = sa.sample_autocorrelation([float(x * unit) for x in whole], 1, mean=mean * unit)
    assert found[1] == pytest.approx(float(sa.sample_autocorrelation(whole, 1, mean=mean)[1]), rel=1e-13)


def test_sums_by_blocks_count_the_products_that_cross_a_block():
    x = np.random.default_rng(0).normal(size=130_001)
    expected = [x[: len(x) - k] @ x[k:] / len(x) for k in range(151)]
    assert sa.sample_autocovariance(x, 150, mean=0) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize("kind", [int, float])
def test_partial_correlations_of_an_exact_cycle_are_singular(kind):
    with pytest.raises(sa.InputError, match="singular"):
        sa.sample_partial_autocorrelation([kind(1), kind(-1)] * 3, 3, divisor="n-k")


def test_partial_correlations_too_long_for_exact_sums_say_how_far_they_may_be_off():
    n = 1_100_000
    with pytest.warns(sa.SymarmaWarning, match="may be off by 3e-05"):
        found = sa.sample_partial_autocorrelation(np.sin(np.linspace(0, 2 * np.pi, n)), 2)
    assert found[2] == pytest.approx(-1, abs=1e-3)  # a wave is an AR(2) without noise


def test_the_mean_of_a_long_series_does_not_overflow():
    assert sa.sample_mean(np.tile([1e308, 5e307], 60_000)) == pytest.approx(7.5e307)


@pytest.mark.parametrize(
    "statistic, arguments, cause",
    [
        (sa.sample_mean, [np.array([True, False])], "not of bool"),
        (sa.sample_mean, [np.array([1j, 2])], "not of complex"),
        (sa.sample_mean, [json.loads("[" * 40 + "1" + "]" * 40)], "nested more than 32 deep"),
        (sa.sample_autocovariance, [[1, 2, 4], 1, "n", True], "known mean, None"),
        (sa.sample_autocovariance, [[1, 2, 4], 1, 10**5000], "a very long number"),
        (sa.inversion_test, [[sympy.sin(1) ** 2 + sympy.cos(1) ** 2, 1, 2, 0]], "cannot order"),
    ],
)
def test_what_is_no_sample_is_refused_with_its_reason(statistic, arguments, cause):
    with pytest.raises(sa.InputError, match=cause):
        statistic(*arguments)


def test_equal_irrationals_tie_however_they_are_written():
    root = sympy.sqrt
    found = sa.inversion_test([root(2) + root(3), root(5 + 2 * root(6)), 1, 2, 7])
    assert found == sa.inversion_test([3, 3, 1, 2, 7])


def test_integers_that_one_float_holds_do_not_tie():
    assert sa.inversion_test([2**63 + 1, 2**63, -1, 5]) == sa.inversion_test([4, 3, 1, 2])
