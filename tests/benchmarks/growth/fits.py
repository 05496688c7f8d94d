"""The growth of estimators."""

from functools import partial

import numpy as np

import symarma as sa

from .. import estimation

MODEL = sa.ARMA([0.6], [0.3], 1.5, 3)


def plain(n):
    return partial(sa.fit, estimation.MODEL.simulate(n, 0), 3, 3)


def with_gaps(count):
    x = MODEL.simulate(2000, 0)
    x[np.random.default_rng(0).choice(len(x), count, replace=False)] = np.nan
    return partial(sa.fit, x, 1, 1, missing="allow")


def with_regressors(count):
    columns = np.random.default_rng(0).normal(size=(5000, count))
    return partial(sa.fit, MODEL.simulate(5000, 0), 1, 1, regressors=columns)


def with_season(period):
    return partial(sa.fit, MODEL.simulate(1000, 0), 1, 0, seasonal=(0, 0, 1, period))


def proved(n):
    return partial(sa.fit, MODEL.simulate(n, 0), 1, 1, digits=30)


def by_tovstik(lags):
    return partial(sa.fit, MODEL.simulate(5000, 0), 2, 1, "tovstik", lags=lags)


CASES = [
    ("`fit` of ARMA(3,3), length", plain, 5000, "up to 10×", "up to 10×"),
    ("`fit` on 2,000 values, missing values", with_gaps, 20, "up to 100×", "10×"),
    ("`fit` on 5,000 values, regressors", with_regressors, 10, "up to 100×", "up to 10×"),
    ("`fit` on 1,000 values, seasonal period", with_season, 12, "up to 1,000×", "up to 100×"),
    ("`fit` with 30 proved digits, length", proved, 500, "10×", "10×"),
    ("Tovstik's estimator, lags", by_tovstik, 30, "up to 100×", "up to 10×"),
]
