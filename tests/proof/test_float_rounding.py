"""The checks in float64 count every rounding, and judge each column by itself."""

import numpy as np
import pytest

from symarma.proof.float_batch import UNIT_ROUNDOFF, FloatCheck, quick_error, surely_negative

from ..support import covariances


def columns(*rows):
    return np.array(rows, float).T


def test_a_column_that_is_not_invertible_lends_no_margin_to_another():
    good, bad = [0.8, 0, 0.6], [0.01, 0.9, 0.3]
    alone = quick_error(columns(good), columns(covariances(good)))
    with np.errstate(all="ignore"):
        beside = quick_error(columns(good, bad), columns(covariances(good), covariances(bad)))
    assert beside[0] == alone[0]


@pytest.mark.parametrize("first", [1 + 1e-9, 1.5, 1e6])
def test_the_quick_error_covers_a_wrong_candidate(first):
    """Past 1e-3 it need only say that the candidate is of no use."""
    assert quick_error(columns([first, 0]), columns([1, 0]))[0] >= min(first - 1, 1e-3)


def test_a_root_far_from_the_circle_decides_nothing_for_another_column():
    gamma, ar = columns([1, 1 + 1e-9], [1, -1e3]), columns([1 - 1e-9], [-1e3])
    assert FloatCheck(gamma, ar).decided.tolist() == [False, True]


def test_a_dip_within_the_rounding_of_a_long_sum_is_no_refusal():
    """The spectrum is zero at π. A sum of n terms may be off by n roundings of their sizes."""
    n = 32
    r = columns([1 - k / n for k in range(n)])
    rounding = n * UNIT_ROUNDOFF * (2 * r.sum() - 1)
    lowered = r - np.eye(n, 1) * [rounding, 1000 * rounding]
    assert surely_negative(lowered).tolist() == [False, True]


@pytest.mark.parametrize("q", [0, 12])
def test_each_sum_is_allowed_a_rounding_for_each_term(q):
    """Two more are in the covariances themselves, and ``error`` doubles the allowance."""
    check = FloatCheck(np.ones((q + 2, 1)), columns([0.5]))  # two passes of the filter 1 - B/2
    assert (2 * check.own_error >= (2 * 2 + 2) * UNIT_ROUNDOFF * 1.5**2).all()


def test_an_ar_misfit_of_zero_is_allowed_the_rounding_of_its_terms():
    check = FloatCheck(columns([1, 0.5, 4]), columns([8]))  # 4 - 8·0.5 is exactly zero
    assert 2 * check.ar_misfit[0, 0] >= 4 * UNIT_ROUNDOFF * 8


def error_of(p):
    return FloatCheck(columns(covariances(p)), np.zeros((0, 1))).error(columns(p))[0]


def test_the_relative_error_does_not_depend_on_the_scale():
    assert error_of([64, 32]) == pytest.approx(error_of([1, 0.5]), rel=1e-9, abs=0)


@pytest.mark.parametrize("theta", [1.001, -1.5, 1.999])
def test_a_factor_with_a_root_just_inside_gets_no_bound(theta):
    assert error_of([1, theta]) == np.inf
