"""Each term of a bound, on a case where it matters.

Where rounding never comes near a bound, the bound is held to what its theorem asks for.
"""

import math
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest

import symarma as sa
from symarma.core.numbers import exact
from symarma.core.output import Output
from symarma.likelihood import innovations
from symarma.likelihood.design import Design, Parametrization
from symarma.likelihood.enclosed import EnclosedObjective
from symarma.likelihood.fixed_point import Column, Filter
from symarma.likelihood.innovations import Process, band_columns
from symarma.numeric import roots
from symarma.numeric.balls import Ball, ball_around, radius
from symarma.numeric.roots import Root
from symarma.proof import factor, float_batch, optimum, variation
from symarma.proof.certificate import Enclosure
from symarma.proof.float_batch import UNIT_ROUNDOFF, FloatCheck

from ..support import covariances, gap, times


def holds(ball, value):
    low, high = ball.ends()
    return low <= value <= high


def column(values):
    return np.array(values, float)[:, None]


def test_what_a_ball_says_of_itself():
    assert Ball(-1000, 30, 2, 64).size == 13
    assert [Ball.of(x, 64).whole_number for x in (F(3), F(3, 2))] == [3, None]
    assert holds(ball_around(3, F(1), 64) ** 0, 1)


def test_an_undecided_partial_proves_no_inner_root(monkeypatch):
    monkeypatch.setattr(roots, "seems_to_have_inner_root", lambda _: True)
    monkeypatch.setattr(roots, "first_large_partial", lambda _: ball_around(1, F(1, 2), 64))
    assert not roots.has_inner_root([F(1), F(-1, 2)])


def test_a_product_of_columns_counts_both_errors_at_once():
    assert holds(Column([1, 2], 30, 0).dot(Column([4, 3], 50, 0), 64), 31 * 54 + 32 * 53)


@pytest.mark.parametrize("size, error, reach", [(0, 1000, F(0)), (0, 1000, F(1, 4)), (2**28, 0, F(0))])
def test_a_filter_counts_the_errors_of_its_input_and_its_weights(size, error, reach):
    weight = F(3, 4) - F(1, 2**30)  # 16 bits lose almost a whole unit of it
    found = Filter([ball_around(weight, reach, 64)], [], 2, 16)(Column([size] * 2, error, 0))
    assert abs(found.values[1] - (size + error) * (1 + weight + reach)) <= found.error


def dense_covariance(ar, ma, n):
    columns, omega = band_columns(ar, ma, F(1)), np.zeros((n, n))
    for t in range(n):
        for k, x in enumerate(columns[min(t, len(ar))][: n - t]):
            omega[t + k, t] = omega[t, t + k] = x
    return omega


MODELS = [([], []), ([F(-9, 5), F(-81, 100)], []), ([], [F(-2), F(1)]), ([F(9, 10)], [F(-9, 10)])]


@pytest.mark.parametrize("ar, ma", MODELS)
def test_the_gain_bounds_the_least_eigenvalue(ar, ma):
    assert (
        innovations._gain(Process(ar, ma), 30) >= np.linalg.eigvalsh(dense_covariance(ar, ma, 30))[0] ** -0.5
    )


def test_the_error_in_fixed_point_grows_with_the_length_of_the_residuals():
    _, delta, (found,) = innovations._in_fixed_point(Process([], [F(1, 3)]), [[F(1)] * 50], 50, 64)
    assert found.error >= delta * math.hypot(*found.values)


@pytest.mark.parametrize(
    "ar, ma, mean",
    [
        ([], [F(1, 2) ** k for k in range(1, 31)], 0),
        ([], [F(4, 5) ** k for k in range(1, 31)], 0),
        ([F(1, 2)], [], 10**5),
        ([F(99, 100)], [], 10**5),
        ([-(F(4, 5) ** k) for k in range(1, 13)], [], 10**5),
    ],
)
def test_float64_claims_no_more_than_its_theorem_gives(ar, ma, mean, monkeypatch):
    n, model = 64, Process(ar, ma, mean=mean)
    x = mean + 200 + np.cos(np.arange(n))
    omega = dense_covariance(ar, ma, n)
    omega /= np.sqrt(np.outer(omega.diagonal(), omega.diagonal()))
    least, sizes = np.linalg.eigvalsh(omega)[0], abs(np.linalg.cholesky(omega))
    found, is_bounded = innovations._in_float64(model, x, n)
    of_factor = (len(found.band) + 1) * np.linalg.norm(sizes, 2) ** 2 * (1 + math.log2(n)) / least
    of_data = (
        (len(ar) + 2) * sum(map(abs, [1, *ar])) * np.linalg.norm(x + mean) / np.linalg.norm(found.residuals)
    )
    assert is_bounded
    monkeypatch.setattr(innovations, "_FLOAT_BOUND", UNIT_ROUNDOFF * (of_factor + of_data / least**0.5))
    assert not innovations._in_float64(model, x, n)[1]


@pytest.mark.parametrize("reach", [F(0), F(1, 1000)])
def test_a_scaled_enclosure_holds_the_scaled_factor(reach):
    found = Enclosure([F(1), F(1, 2)], reach, True).scaled(2, 10)
    assert (found.values[0] + found.radius) ** 2 >= 2 * (1 + reach) ** 2
    assert (found.values[0] - found.radius) ** 2 <= 2 * (1 - reach) ** 2
    assert found.radius < 3 * reach + F(1, 10**9)


def test_repeated_irrational_unit_roots_are_all_kept():
    p = [1, -1, -1, -1, 1]  # two roots on the circle, and a real pair that mirror each other
    single = [exact(x) for x in sa.factorize(covariances(p), digits=30).coefficients]
    units = factor.unit_roots([F(x) for x in covariances(times(p, p))])
    assert len(factor.irrational_unit_factor(units, 64)) == 5
    double = sa.factorize(covariances(times(p, p)), digits=30).coefficients
    assert gap(double, times(single, single)) < 1e-25


def test_the_error_of_the_rest_is_kept_beside_a_unit_root(monkeypatch):
    off = F(1, 2**30)
    monkeypatch.setattr(factor, "certify", lambda *_: Enclosure([2 + off, 1 + off], off, True))
    p = times([F(1), F(1)], [F(2), F(1)])
    found = factor.proved_factor(covariances(p), 10, None)
    assert gap(found.values, p) <= found.radius


def test_a_disc_that_covers_the_circle_is_not_inside_it(monkeypatch):
    monkeypatch.setattr(factor, "polynomial_roots", lambda *_: [Root(F(1, 2), F(0), F(3), 1)])
    assert not factor._inside([F(1)], 20, F(0), 8)


def test_the_misfit_allows_for_rounding_where_the_coefficients_cancel():
    p = column([0.5, -0.5, 0.5, -0.5])
    assert float_batch.misfit(p, column(covariances(p[:, 0])))[0] >= 4 * UNIT_ROUNDOFF


def test_the_margin_is_no_more_than_its_theorem_gives():
    p = column([0.8, 0.6])
    modulus = abs(np.fft.fft(p[:, 0], 512))
    assert float_batch._margin(p)[0] <= 1.001 * modulus.min() / np.sqrt(np.mean(modulus**-2))
    assert float_batch.inverse_size(column([1, 5, 2]))[0] == np.inf  # not invertible


def checked(ar, ma, shift=0):
    """The check of an AR part that is off by ``shift``, and the true factor."""
    gamma = sa.ARMA(ar, ma).autocovariance(len(ar) + len(ma))
    check = FloatCheck(column([x / gamma[0] for x in gamma]), column(ar) + shift)
    return check, column([1, *ma]) / math.sqrt(gamma[0])


ARMA_2_2 = [F(1, 2), F(-1, 3)], [F(-2, 5), F(1, 7)]


@pytest.mark.parametrize("shift", [0, 1e-9, -1e-9])
def test_the_float_check_bounds_the_ar_part_and_knows_its_slopes(shift):
    check, true = checked(*ARMA_2_2, shift)
    assert max(2 * abs(shift), UNIT_ROUNDOFF) <= check.ar_error[0] < 1e-12 + 100 * abs(shift)
    moved = abs(check.covariances - column(covariances(true[:, 0])))
    assert (moved <= check.own_error + (abs(check.by_ar_misfit) * check.ar_misfit).sum(axis=1)).all()


@pytest.mark.parametrize("ma", [[F(-2, 5), F(1, 7)], times(*[[1, F(1, 2)]] * 5)[1:]])
def test_the_float_check_bounds_a_wrong_factor(ma):
    check, true = checked([F(1, 3)], ma)
    for signs in product([1e-11, -1e-11], repeat=len(true)):
        wrong = true + np.linalg.solve(float_batch.float_jacobian(true[:, 0]), column(signs))
        assert abs(wrong / wrong[0] - true / true[0]).max() <= check.error(wrong)[0] < 1e-3


def test_the_float_check_refuses_one_unstable_root_among_stable_ones():
    check = FloatCheck(column([1, 0.5, -0.9]), column([19 / 15, -23 / 15]))
    assert check.decided[0] and not check.stationary[0]


def test_the_float_check_gives_no_bound_where_there_is_no_factor():
    p = column([1, 0.99])
    first, second = covariances(p[:, 0])
    check = FloatCheck(column([first - 1.01e-4, second]), np.zeros((0, 1)))  # the spectrum at π is -1e-6
    assert check.error(p)[0] == np.inf


def test_the_tail_and_the_drift_cover_their_series():
    assert variation.tail(F(3), F(1, 2), 2) >= sum(F(3, 2**k) for k in range(2, 40))
    size, distance = F(1, 100), F(1, 1000)  # (x/size)³ stays within 1
    assert variation.drift(F(1), size, distance, 2) >= 6 * distance / size**3


def test_the_change_of_least_squares_past_the_first_order():
    design, theta, size = Design(Parametrization.of_orders(0, 1), np.ones(400), F(0)), F(-1, 2), F(1, 10)
    objective = EnclosedObjective(design, "css")
    around = variation.Neighbourhood(objective, (theta,), objective.at([theta]))
    ratio = objective.at([theta - size]).sigma2 / around.centre.sigma2
    assert ratio - 1 < around._filter_change([ball_around(theta, size, 100)])
    assert around.variation([F(2)]) is None


@pytest.fixture(scope="module")
def least_squares():
    """An AR(1) objective, and its optimum in closed form."""
    x = [k * k % 17 - 8 for k in range(12)]
    design = Design(Parametrization.of_orders(1, 0), np.array(x, float), F(0))
    return EnclosedObjective(design, "css"), F(int(np.dot(x[1:], x[:-1])), int(np.dot(x[:-1], x[:-1])))


def test_the_distance_to_the_optimum_allows_for_half_the_curvature(least_squares):
    (objective, best), off = least_squares, F(1, 10**15)
    found = optimum._Expansion(objective, (best + off,), 200).enclosures()
    assert radius(found.estimates[0]) > 1.99 * off


def test_wide_enclosures_earn_no_digits(least_squares):
    objective, best = least_squares
    found = optimum._Expansion(objective, (best,), 200).enclosures()

    def rounded(value):
        return optimum._rounded(objective, found._replace(estimates=[value]), Output.of((), 20), True)

    assert rounded(found.estimates[0])
    assert not rounded(ball_around(best, F(1, 10**15), 200))
    assert not rounded(ball_around(0, F(1, 10**15), 200))
