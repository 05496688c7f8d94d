import warnings
from functools import partial

import numpy as np
from statsmodels.tsa.arima.estimators.innovations import innovations_mle
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.stattools import acovf

import symarma as sa

from .timing import RACE as HEADER  # noqa: F401
from .timing import best_time, race

MODEL = sa.ARMA([0.5, -0.3, 0.2], [-0.4, 0.25, -0.1], 1.5, 3)


def by_arima(x):
    return ARIMA(x, order=(3, 0, 3)).fit().llf


def rows():
    warnings.simplefilter("ignore")
    samples = [MODEL.simulate(5000, seed) for seed in range(5)]
    assert all(sa.fit(x, 3, 3).loglikelihood >= by_arima(x) - 1e-4 for x in samples)

    def mean_time(fit, series=samples):
        return best_time(lambda: [fit(x) for x in series]) / len(series)

    ours, work = mean_time(lambda x: sa.fit(x, 3, 3).loglikelihood), "ML, ARMA(3,3), n = 5000"
    yield race(work, "`ARIMA.fit()`", ours, mean_time(by_arima), 10)
    yield race(work, "`innovations_mle`", ours, mean_time(partial(innovations_mle, order=(3, 0, 3))), 2)
    short = [x[:200] for x in samples]
    yield race(
        "ML, ARMA(3,3), n = 200, wide search",
        "`ARIMA.fit()`",
        mean_time(partial(sa.fit, p=3, q=3), short),
        mean_time(by_arima, short),
    )
    x = MODEL.simulate(10**7, 0)
    for lags in (30, 10_000):
        ours, theirs = partial(sa.sample_autocovariance, x, lags), partial(acovf, x, nlag=lags, fft=True)
        assert np.allclose(ours(), theirs())
        yield race(
            f"sample covariances, n = 10⁷, {lags:,} lags", "`acovf`", best_time(ours), best_time(theirs)
        )
    theirs = partial(arma_acovf, [1, -0.5, 0.3, -0.2], [1, *MODEL.ma], 31, 1.5)
    assert np.allclose(MODEL.autocovariance(30), theirs())
    yield race(
        "a float model's covariances, 30 lags",
        "`arma_acovf`",
        best_time(lambda: MODEL.autocovariance(30)),
        best_time(theirs),
    )
