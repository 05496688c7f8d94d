"""A float means the simpler of its shortest decimal and its binary value."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.core.floats import rounding_of
from symarma.core.numbers import exact, float_array

DAUBECHIES_6 = [524288, 320166, 0, -76230, 0, 22869, 0, -5445, 0, 847, 0, -63]
DAUBECHIES_8 = [
    2**26,
    41409225,
    0,
    -10735725,
    0,
    3864861,
    0,
    -1254825,
    0,
    325325,
    0,
    -61425,
    0,
    7425,
    0,
    -429,
]


@pytest.mark.parametrize(
    ("integers", "first"), [(DAUBECHIES_6, 0.11154074335010947), (DAUBECHIES_8, 0.05441584224310401)]
)
def test_daubechies_filters_from_floats(integers, first):
    factor = sa.factorize(np.array(integers) / integers[0])
    assert factor.coefficients[0] == pytest.approx(first, rel=1e-15, abs=0)


@settings(derandomize=True)
@given(st.integers(-(10**10), 10**10), st.integers(-200, 200))
def test_short_decimals_and_short_dyadics_are_themselves(top, exponent):
    for base in (10, 2):
        value = top * Fraction(base) ** exponent
        assert exact(float(value)) == value
        assert rounding_of(float(value)) == 0


def test_rounding_is_half_a_unit_of_the_type():
    assert rounding_of(1 / 3) == Fraction(1, 2**55)
    assert rounding_of(np.float32(1 / 3)) == Fraction(1, 2**26)
    assert rounding_of(Fraction(1, 3)) == rounding_of(np.float32(0.1)) == rounding_of(0.0) == 0


@pytest.mark.skipif(np.finfo(np.longdouble).nmant <= 52, reason="longdouble is float64 here")
def test_a_longdouble_keeps_its_digits():
    text = "3.000000000000000111"
    found = sa.factorize([np.longdouble(text), 1], digits=25)
    assert found.coefficients == sa.factorize([text, 1], digits=25).coefficients
    assert exact(np.longdouble(0.1)) == exact(np.longdouble("0.1")) == Fraction(1, 10)


@pytest.mark.parametrize("kind, bits", [(np.float16, np.uint16), (np.float32, np.uint32)])
def test_an_array_of_narrow_floats_means_what_each_value_does(kind, bits):
    patterns = np.random.default_rng(0).integers(np.iinfo(bits).max, size=3000, dtype=bits).view(kind)
    values = np.array([*patterns[np.isfinite(patterns)], 0, 0.1, 100, 1e-4, 1 / 3, 129 / 1024], kind)
    assert float_array(values, "x").tolist() == [float(exact(x)) for x in values]
    odd = np.array([[np.nan, -np.inf]], kind)
    assert np.array_equal(float_array(odd, "x"), odd, equal_nan=True)
