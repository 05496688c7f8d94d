"""Filters and residuals with so few bits, or such poor conditioning, that each term of their bounds counts.

Where rounding never comes near a bound, the bound is held to what its theorem asks for.
"""

import math
from fractions import Fraction as F

import numpy as np
import pytest
import sympy

from symarma.core.errors import InputError
from symarma.core.numbers import exact
from symarma.core.output import Output
from symarma.likelihood import innovations as module
from symarma.likelihood.fixed_point import Column, Filter
from symarma.likelihood.innovations import Process, best_linear_mean, deviations, innovations
from symarma.numeric.balls import Ball, ball_around

from ..proof.test_mutants import dense_covariance
from ..support import times

ROUNDOFF = 2.0**-53


def test_a_column_holds_an_irrational_number_to_all_its_bits():
    column = Column.of([sympy.sqrt(2)], 1000)
    (value,), unit = column.values, F(2) ** column.exponent
    assert ((value - column.error) * unit) ** 2 <= 2 <= ((value + column.error) * unit) ** 2


@pytest.mark.parametrize("reach", [F(1, 100), F(1, 20), F(1, 2)])
def test_a_gain_covers_every_filter_in_the_balls_or_is_refused(reach):
    try:
        gain = Filter([], [ball_around(F(-1, 2), reach, 64)], 10, 30).gain
    except ZeroDivisionError:
        assert reach >= F(1, 10)
    else:
        assert gain >= sum((F(1, 2) + reach) ** k for k in range(10))


def test_a_filter_with_a_large_weight_starts_from_rest():
    found = Filter([], [Ball.of(1000, 64)], 1, 64)(Column([5], 0, 0))
    assert abs(found.values[0] - 5) <= found.error


def test_differences_stay_exact():
    series = np.array([F(1, 3), F(10**30), F(1, 7)], object)
    assert deviations(Process([], [], operator=(1, -1)), series) == list(np.diff(series))


def test_a_series_that_the_differences_use_up_is_refused():
    with pytest.raises(InputError, match="use up 1 values"):
        innovations(Process([], [], operator=(1, -1)), np.ones(1))


def test_the_residuals_of_differences_do_not_depend_on_the_horizon():
    model, series = Process([], [], operator=(1, -1)), np.array([1.0, 4, 9, 16])
    assert innovations(model, series, ahead=5).residuals.tolist() == [3, 5, 7]


@pytest.mark.parametrize("ma", [[F(1, 3)], [F(3)], [F(1, 2), F(1, 3), F(1, 5)]])
@pytest.mark.parametrize("value", [F(0), F(1)])
def test_fixed_point_claims_no_more_than_its_theorem_gives(ma, value):
    """An entry of E may be as large as the pivot, or twice that on the diagonal. So may one of d."""
    n, model = 20, Process([], ma)
    gain, width = module._gain(model, n), len(ma) + 1
    found = [(bits, module._in_fixed_point(model, [[value] * n], n, bits)) for bits in range(8, 48)]
    assert found[-1][1]
    for bits, (rows, delta, (column,)) in (x for x in found if x[1]):
        pivot = F(max(row[0] for row in rows), 2**bits)
        assert 2 * width * pivot / 2**bits * gain**2 <= delta < F(1, 4)
        assert column.error >= delta * math.hypot(*column.values) + gain * math.sqrt(n) * (pivot + 1)


def test_fixed_point_raises_its_precision_until_the_residuals_are_right(monkeypatch):
    monkeypatch.setattr(module, "_FLOAT_BOUND", 1e-30)
    monkeypatch.setattr(module, "_FIRST_BITS", 24)
    monkeypatch.setattr(module, "_lost_bits", lambda *_: 0)
    found = innovations(Process([F(1, 3)], []), np.array([3.0, 2, 5])).residuals
    assert found == pytest.approx([math.sqrt(8), 1, 13 / 3], rel=1e-15, abs=0)


@pytest.mark.parametrize(
    "model",
    [
        Process([F(1998, 1000), -(F(999, 1000) ** 2)], [], mean=400),
        Process([F(1, 10)] * 3, [], mean=400),
        Process([], [], mean=400, operator=times(*[[1, -1]] * 3)),
    ],
    ids=["small eigenvalue", "filter", "differences"],
)
def test_float64_refuses_a_bound_that_its_theorem_does_not_give(monkeypatch, model):
    n = 64
    d, series = len(model.operator) - 1, np.full(n, model.mean + 1.0)
    for _ in range(d):
        series = np.r_[0, series.cumsum()]
    monkeypatch.setattr(module, "_LARGE_LEVEL", np.inf)
    omega = dense_covariance(model.ar, model.ma, n)
    omega /= np.sqrt(np.outer(omega.diagonal(), omega.diagonal()))
    least, sizes = np.linalg.eigvalsh(omega)[0], abs(np.linalg.cholesky(omega))
    found, _ = module._in_float64(model, series, n)
    of_factor = (len(found.band) + 1) * np.linalg.norm(sizes, 2) ** 2 * (1 + math.log2(n)) / least
    terms = np.linalg.norm(np.convolve(series, abs(np.array(model.operator, float)), "valid") + model.mean)
    of_data = (
        (len(model.ar) + d + 2) * sum(map(abs, [1, *model.ar])) * terms / np.linalg.norm(found.residuals)
    )
    for share, expected in [(1, False), (1000, True)]:
        monkeypatch.setattr(module, "_FLOAT_BOUND", share * ROUNDOFF * (of_factor + of_data / least**0.5))
        assert module._in_float64(model, series, n)[1] == expected


@pytest.mark.parametrize("last", [F(1), F(0), F(1, 2**4000)])
def test_the_best_mean_has_its_digits_however_small(last):
    series = np.array([F(1, 3), F(-1, 3), last], object)
    found = best_linear_mean(Process([], []), series, Output.of((), 30))
    assert abs(exact(found) - last / 3) <= last / 10**30
