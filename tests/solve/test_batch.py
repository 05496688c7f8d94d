import tracemalloc

import numpy as np
import pytest

import symarma as sa
from symarma.proof.float_batch import surely_negative


def covariance_rows(p):
    return np.stack([(p[:, : p.shape[1] - k] * p[:, k:]).sum(axis=1) for k in range(p.shape[1])], axis=1)


@pytest.mark.parametrize("m", [0, 1, 2, 5, 12])
def test_rows_match_the_proved_solver(m):
    generator = np.random.default_rng(m)
    clustered = np.array([np.atleast_1d(np.poly(roots)) for roots in generator.uniform(0.3, 1, (60, m))])
    rows = covariance_rows(np.r_[generator.normal(size=(140, m + 1)), clustered])
    rows[::3, 0] *= generator.uniform(0.9, 1, len(rows[::3]))
    batch = sa.factorize_many(rows)
    for row, found, ok in zip(rows, batch.coefficients, batch.ok):
        try:
            true = sa.factorize(row).coefficients
        except sa.NoSolutionError:
            assert not ok and np.isnan(found).all()
        else:
            assert ok and abs(found - true).max() <= 1e-9 * row[0] ** 0.5


def test_bad_rows_do_not_spoil_the_rest():
    rows = [
        [5, 2],
        [1, 0.6],
        [np.nan, 1],
        [0, 0],
        [-5, -2],
        [2, 1],
        [5e300, 2e300],
        [5e-300, 2e-300],
        [1, np.inf],
    ]
    batch = sa.factorize_many(rows)
    assert batch.ok.tolist() == [True, False, False, False, False, True, True, True, False]
    assert batch.invertible.tolist() == [True, False, False, False, False, False, True, True, False]
    assert batch.coefficients[batch.ok] == pytest.approx(
        np.array([[2, 1], [1, 1], [2e150, 1e150], [2e-150, 1e-150]]), rel=1e-12, abs=0
    )
    assert sa.factorize_many([["5", "2"], ["2/3", "1/3"]]).invertible.tolist() == [True, False]
    assert not sa.factorize_many(np.ma.array([[5, 2]], mask=[[0, 1]])).ok[0]
    assert sa.factorize_many(np.empty((0, 3))).coefficients.shape == (0, 3)


@pytest.mark.parametrize("bad", [[1, 2], [[1, 2], [1]], [[1j, 2]], [["a", "b"]], [[]], None])
def test_bad_shapes(bad):
    with pytest.raises(sa.InputError):
        sa.factorize_many(bad)


def test_a_million_rows_in_bounded_memory():
    p = np.c_[np.ones(10**6), np.random.default_rng(0).uniform(-0.19, 0.19, (10**6, 5))]
    rows = covariance_rows(p)
    sa.factorize_many(rows[:1])
    tracemalloc.start()
    batch = sa.factorize_many(rows)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert batch.ok.all() and abs(batch.coefficients - p).max() < 1e-12
    assert peak < rows.nbytes + 15e6


def test_rows_with_a_narrow_dip_or_no_variance_are_refused_in_floats(monkeypatch):
    monkeypatch.setattr("symarma.solve.batch.exact", None)  # the exact route
    cosines = np.cos(np.linspace(0.3, 2.8, 50))
    touching = np.column_stack([2 + 4 * cosines**2, -4 * cosines, np.ones(50)])
    assert not sa.factorize_many([*(touching - [1e-6, 0, 0]), [0, 0, 0]]).ok.any()
    assert not surely_negative((touching / touching[:, :1]).T).any()


def test_rows_may_differ_in_type_and_a_batch_counts_its_solutions():
    batch = sa.factorize_many([np.array([5, 2]), np.array([2.5, 1]), np.array([1, 1])])
    assert np.allclose(batch.coefficients[:2], [[2, 1], [2**0.5, 0.5**0.5]])
    assert repr(batch) == "<Batch of 3 MA(1) problems, 2 solved>"
