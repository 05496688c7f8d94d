"""Covariances that come from floats, and other input near the edge of having a factor."""

import re
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import firwin

import symarma as sa
from symarma.numeric.polynomials import lagged_products
from symarma.solve.rounded import rounded_factor, summation_rounding


def correlated(h):
    return np.correlate(h, h, "full")[len(h) - 1 :]


def dipping(h):
    """Covariances that dip whichever way the sums were rounded."""
    r = correlated(h)
    r[0] *= 1 - 4 * np.finfo(r.dtype).eps
    return r


def gap(a, b):
    return abs(np.array(a, float) - np.array(b, float)).max()


def twin(h):
    covariances = lagged_products([F(x) for x in h])
    return rounded_factor(covariances, 57, summation_rounding(covariances)).values


def digits_left(result):
    return int(re.search(r"only about (\d) digit", repr(result))[1])


@pytest.mark.parametrize("n", [5, 6, 7, 30])
def test_a_moving_mean_comes_back(n):
    h = np.ones(n) / n
    assert gap(sa.factorize([(n - k) / n**2 for k in range(n)]).coefficients, h) < 1e-15
    found = sa.factorize(dipping(h))
    assert gap(found.coefficients, h) < 1e-15
    assert not found.invertible and "error bound refers" in repr(found)


@pytest.mark.parametrize("n", [6, 7])
def test_a_moving_mean_rounded_upwards_says_how_many_digits_are_left(n):
    r = [(n - k) / n**2 for k in range(n)]
    r[0] *= 1 + 2 * np.finfo(float).eps
    found = sa.factorize(r)
    assert found.invertible and 1e-15 < gap(found.coefficients, [1 / n] * n) * n < 10.0 ** -digits_left(found)


def test_the_bound_holds_for_the_raised_spectrum():
    r = dipping(firwin(15, 0.3))
    found = sa.factorize(r)
    lift = F(re.search(r"about (\S+) higher", found.notes[0])[1])
    exact = [F(repr(x)) for x in r.tolist()]
    raised = sa.factorize([exact[0] + lift, *exact[1:]])
    assert (
        0.9 < gap(found.coefficients, raised.coefficients) / found.error_bound < 1.1
    )  # the lift has 2 digits


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(3, 60), st.sampled_from([0.273, 0.3, 0.62]))
def test_a_filter_has_a_twin_as_good_as_its_notes_say(n, cutoff):
    h = firwin(n, cutoff)
    found = sa.factorize(correlated(h))
    digits = digits_left(found) if "leaves" in repr(found) else 8
    assert gap(found.coefficients, twin(h)) < 10.0**-digits
    assert gap(correlated(np.array(found.coefficients)), correlated(h)) < 1e-13


def test_twins_from_exact_covariances():
    assert float(twin(firwin(17, 0.273))[0]) == pytest.approx(0.0174336475, abs=1e-10)
    assert gap(twin(np.ones(40)), np.ones(40)) < 1e-15
    assert gap(twin([1, 8, 28, 56, 70, 56, 28, 8, 1]), [1, 8, 28, 56, 70, 56, 28, 8, 1]) == 0


def test_only_rounding_is_forgiven():
    r = dipping(np.ones(7) / 7)
    deeper = correlated(firwin(60, 0.3)) - 1e-12 * np.eye(60)[0]
    for refused in ([F(x) for x in r], r - 1e-13 * np.eye(7)[0], deeper):
        with pytest.raises(sa.NoSolutionError):
            sa.factorize(refused)


def test_other_routes_agree():
    h = np.convolve(np.ones(3) / 3, [1, 0.4])
    r = dipping(h)
    assert gap(sa.factorize_many([r]).coefficients[0], h) < 1e-14
    by_roots = sa.factorize(r, method="roots")
    assert gap(by_roots.coefficients, h) < 1e-6 and by_roots.notes
    first, second = sa.factorize_all(r)
    assert gap(first.coefficients, h) < 1e-14 and gap(second.coefficients, h[::-1]) < 1e-14
    assert first.notes and second.notes


def test_few_digits_are_noted_realistically():
    h = np.poly([-0.97] * 4) / 3
    found = sa.factorize(correlated(h))
    assert 1e-3 < gap(found.coefficients, h) / h.max() * 10 ** digits_left(found) < 1
    assert all(each.notes for each in sa.factorize_all(correlated(h)))
    assert not sa.factorize(correlated(np.poly([-0.9, 0.5]) / 3)).notes
    assert not sa.factorize(lagged_products([F(x) for x in h])).notes


def test_a_swapped_repeated_root_is_noted():
    first, second, *_ = sa.factorize_all(correlated(np.poly([-0.3] * 3) / 7))
    assert not first.notes and second.notes


@pytest.mark.parametrize("p", [[1, 2, 1], [1, -2, 1], [1, 0, 2, 0, 1]])
def test_the_nearest_factor_of_a_flat_dip(p):
    r = lagged_products(p)
    r[0] -= F(1, 10**12)
    found = sa.factorize_approximate(r)
    assert gap(found.coefficients, p) < 1e-9
    assert float(found.distance) == pytest.approx(1e-12 / 3, rel=1e-9, abs=0)  # the dip over |(1, 2, 2)|


def test_a_two_sided_list_gets_a_hint():
    with pytest.raises(sa.NoSolutionError, match=r"two-sided.*last 4 values"):
        sa.factorize([24, 242, 867, 1334, 867, 242, 24])
    with pytest.raises(sa.NoSolutionError, match="Try another order"):
        sa.factorize([24, 242, 867, 1334, 867, 242, 25])


def test_an_irrational_scale_keeps_the_exact_decision():
    found = sa.factorize([k * sympy.sqrt(3) for k in (3, 2, 1)])
    assert gap(found.coefficients, [3**0.25] * 3) < 1e-15 and not found.invertible


@pytest.mark.parametrize("angle, repeats", [(0.01, 3), (0.3, 5)])
def test_clusters_of_roots_on_the_circle_still_give_their_covariances(angle, repeats):
    cluster = np.poly([np.exp(1j * angle), np.exp(-1j * angle)] * repeats).real
    r = correlated(np.convolve([1, 3, 3, 1], cluster) / 3)
    found = sa.factorize(r)
    assert gap(correlated(np.array(found.coefficients)), r) < 1e-13 * r[0]
    assert "digit" in found.notes[-1]
