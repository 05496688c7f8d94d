"""How reading, sample statistics and the report grow with the series."""

import io
from functools import partial

import numpy as np

import symarma as sa

MODEL = sa.ARMA([0.6], [0.3])


def dated_file(n):
    times = np.datetime64("2000-01-01T00:00") + np.arange(n).astype("timedelta64[m]")
    text = "time,x\n" + "".join(f"{t},{x:.4f}\n" for t, x in zip(times, MODEL.simulate(n, 0)))
    return lambda: sa.read_series(io.StringIO(text))


def covariances(n):
    return partial(sa.sample_autocovariance, MODEL.simulate(n, 0), 1000)


def inversions(n):
    return partial(sa.inversion_test, MODEL.simulate(n, 0))


def study(n):
    return partial(sa.analyze, MODEL.simulate(n, 0))


CASES = [
    ("`read_series` with dates, rows", dated_file, 50_000, "10×", "10×"),
    ("1,000 sample covariances, length", covariances, 10**6, "10×", "10×"),
    ("`inversion_test`, length", inversions, 100_000, "12×", "10×"),
    ("`analyze`, length", study, 10_000, "up to 10×", "up to 10×"),
]
