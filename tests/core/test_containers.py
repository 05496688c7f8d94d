"""The container and the dtype never change an answer."""

import itertools
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.core import limits
from symarma.core.floats import rounding_of
from symarma.core.numbers import as_numbers, exact, float_array

pd = pytest.importorskip("pandas")

CONTAINERS = {
    "tuple": lambda x: tuple(map(float, x)),
    "generator": lambda x: (float(v) for v in x),
    "decimals": lambda x: [Decimal(v) for v in x],
    "mixed": lambda x: [kind(v) for kind, v in zip(itertools.cycle([np.float32, str, float]), x)],
    **{str(t): lambda x, t=t: np.array(x).astype(t) for t in ("f2", "f4", ">f4", "f8", "g", "O", "U9")},
    "masked": lambda x: np.ma.array(np.array(x).astype("f4"), mask=False),
    "column": lambda x: np.array(x).astype("f4")[:, None],
    "matrix": lambda x: np.array([x]).astype(float).view(np.matrix),
    "sympy": lambda x: sympy.Matrix([sympy.Rational(v) for v in x]),
    **{
        f"Series {t}": lambda x, t=t: pd.Series(np.array(x).astype("f4"), range(7, 7 + len(x))).astype(t)
        for t in ("float32", "Float32", "category")
    },
    "frame": lambda x: pd.DataFrame({0: np.array(x).astype("f4")}),
    "frame row": lambda x: pd.DataFrame({i: [(np.float32, float)[i % 2](v)] for i, v in enumerate(x)}),
}
AR1 = sa.derive.autocovariance(1, 0).lambdify("numpy")
ENTRY_POINTS = {
    "model": lambda x: sa.ARMA(ma=x).autocovariance(2, digits=30),
    "factorize": lambda x: sa.factorize(x, digits=30).coefficients,
    "identify": lambda x: sa.identify(x, 1, 0, digits=30).ar,
    "series": lambda x: sa.sample_autocovariance(x, 2, digits=30),
    "series in float64": lambda x: sa.ARMA([0.5]).simulate(noise=x).tolist(),
    "lambdified": lambda x: AR1(0.5, x).ravel().tolist(),
}


@settings(max_examples=4, derandomize=True, deadline=None)
@given(st.lists(st.integers(-99, 99), min_size=2, max_size=4))
@pytest.mark.parametrize("entry", ENTRY_POINTS)
def test_every_container_gives_the_same_answer(entry, hundredths):
    texts = ["9.1", *(str(n / 100) for n in hundredths)]
    expected = ENTRY_POINTS[entry](texts)
    for name, container in CONTAINERS.items():
        assert ENTRY_POINTS[entry](container(texts)) == expected, name


def test_narrow_floats_in_pandas_keep_a_unit_root():
    assert not sa.ARMA(pd.Series([0.9, 0.1], dtype="float32")).is_stationary
    assert sa.ARMA(mpmath.matrix([0.5, 0.25]), sigma2=np.array(2.0)) == sa.ARMA([0.5, 0.25], sigma2=2)
    for table in (
        pd.DataFrame({0: [0.5, 0.2], 1: [0.1, 0.1]}),
        mpmath.eye(2),
        pd.MultiIndex.from_tuples([(1, 2)]),
        np.ma.array([1, 2], mask=[0, 1]),
    ):
        with pytest.raises(sa.InputError):
            sa.ARMA(table)


@pytest.mark.parametrize(("first", "ok"), [(10**19 - 1, False), (10**19, True)])
def test_a_batch_keeps_long_integers(first, ok):
    second = -5 * 10**18
    for table in (
        [[first, second]],
        [[first, float(second)]],
        [[first, second], [5, pd.NA]],
        (iter(row) for row in [(first, second)]),
        [[np.uint64(first), np.int64(second)]],
        pd.DataFrame({"a": [first], "b": [second]}),
        pd.DataFrame({"a": pd.array([first, None], "UInt64"), "b": pd.array([second, 1], "Int64")}),
        np.ma.array(np.array([[first, second], [5, 2]], object), mask=[[0, 0], [0, 1]]),
    ):
        found = sa.factorize_many(table).ok
        assert found[0] == ok
        assert not found[1:].any()


def test_a_batch_reads_rows_as_factorize_does():
    rows = [np.float32([0.6, 0.3]), ["5e-400", "2e-400"], ["0", "0"]]
    batch = sa.factorize_many(rows)
    assert batch.ok.tolist() == [True, True, False]
    assert not batch.invertible[0]
    assert batch.coefficients[1] == pytest.approx([2e-200, 1e-200], rel=1e-12, abs=0)


@pytest.mark.parametrize(("floats", "integers"), [("f2", "u2"), ("f4", "u4")])
def test_arrays_and_single_narrow_floats_agree(floats, integers):
    values = np.random.default_rng(1).integers(np.iinfo(integers).max, size=4000, dtype=integers).view(floats)
    values = values[np.isfinite(values)]
    assert float_array(values, "x").tolist() == [float(exact(x)) for x in values]


def test_a_list_with_one_denominator_is_read_as_a_whole():
    tops = np.random.default_rng(2).integers(2**43, 2**44, 30).tolist()
    fractions = [Fraction(top, 2**44) for top in tops]
    floats = [float(x) for x in fractions]
    assert [exact(x) for x in floats] != fractions
    model = sa.ARMA(ma=floats)
    assert model == sa.ARMA(ma=fractions) == sa.ARMA.from_json(model.to_json())
    assert model == pickle.loads(pickle.dumps(model))
    assert not any(map(rounding_of, model.ma))
    assert exact(as_numbers([*floats, 0.1], "x")[-1]) == Fraction(1, 10)


def test_an_endless_generator_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "SERIES_LENGTH", 1000)
    for values in (itertools.count(), range(10**30)):
        with pytest.raises(sa.LimitError):
            sa.ARMA(values)


def test_a_constant_whose_terms_cancel_keeps_its_digits():
    tiny = exact(1 - sympy.exp(-sympy.Rational(1, 10**500)))
    assert abs(tiny * 10**500 - 1) < Fraction(1, 10**60)
