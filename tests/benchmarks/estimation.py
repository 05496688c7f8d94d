import shutil
import time
import warnings
from functools import partial

import numpy as np
from statsmodels.tsa.arima.estimators.innovations import innovations_mle
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.stattools import acovf

import symarma as sa

from .peer_fits import run_r
from .timing import RACE as HEADER  # noqa: F401
from .timing import best_time, race

MODEL = sa.ARMA([0.5, -0.3, 0.2], [-0.4, 0.25, -0.1], 1.5, 3)
# A name, the true model, and the order fitted.
CASES = [
    ("AR(2)", sa.ARMA([0.5, -0.3], [], 1.5, 3), (2, 0)),
    ("MA(2)", sa.ARMA([], [-0.9, 0.2], 1.5, 3), (0, 2)),
    ("ARMA(1,1)", sa.ARMA([0.6], [0.3], 1.5, 3), (1, 1)),
    ("ARMA(2,1)", sa.ARMA([1, -0.6], [0.5], 1.5, 3), (2, 1)),
    ("ARMA(2,2)", sa.ARMA([1.3, -0.8], [-0.3, 0.5], 1.5, 3), (2, 2)),
    ("ARMA(3,3)", MODEL, (3, 3)),
    ("ARMA(2,2) on ARMA(1,1) data", sa.ARMA([0.6], [0.3], 1.5, 3), (2, 2)),
    ("ARMA(3,3) on AR(1) data", sa.ARMA([0.7], [], 1.5, 3), (3, 3)),
]
SEEDS = 4
R_SCRIPT = """
series <- list(lh, LakeHuron, Nile, log10(lynx), sunspot.year, diff(WWWusage), diff(BJsales), nhtemp,
               discoveries, diff(log(AirPassengers)), USAccDeaths)
for (x in lapply(series, as.numeric)) {
  found <- c()
  time <- system.time(for (p in 0:3) for (q in 0:3) found <- c(found,
    tryCatch(suppressWarnings(arima(x, c(p, 0, q), method = "ML"))$loglik, error = function(e) NaN)))
  cat(time[[1]] + time[[2]], format(c(found, x), digits = 17), "\\n")
}
"""
ORDERS = [(p, q) for p in range(4) for q in range(4)]


def timed(work, runs=2):
    """The least processor time of some runs, and the answer."""
    times = []
    for _ in range(runs):
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return min(times), answer


def ours_and_statsmodels(x, p, q):
    ours, found = timed(lambda: sa.fit(x, p, q).loglikelihood)
    theirs, other = timed(lambda: ARIMA(x, order=(p, 0, q)).fit().llf, 1)
    assert found >= other - 1e-4
    return ours, theirs


def against_statsmodels():
    ours_and_statsmodels(MODEL.simulate(200, 0), 1, 1)  # imports
    for n, target in ((200, 2), (5000, 10)):
        for name, model, order in CASES:
            times = [ours_and_statsmodels(model.simulate(n, seed), *order) for seed in range(SEEDS)]
            ours, theirs = np.mean(times, axis=0) if n == 200 else min(times, key=lambda t: t[1] / t[0])
            yield race(f"{name}, n = {n}", "`ARIMA.fit()`", ours, theirs, target)
    x = MODEL.simulate(5000, 0)
    ours, theirs = timed(partial(sa.fit, x, 3, 3))[0], timed(partial(innovations_mle, x, (3, 0, 3)))[0]
    yield race("ARMA(3,3), n = 5000", "`innovations_mle`", ours, theirs, 2)


def against_r():
    work = "eleven series of R's, all orders to (3,3)"
    if not shutil.which("Rscript"):
        yield [work, "R's `arima`", "", "not installed", "", ""]
        return
    ours = theirs = lower = 0
    for line in run_r(R_SCRIPT):
        seconds, others, x = np.split(np.array(line.split(), dtype=float), [1, 1 + len(ORDERS)])
        spent, found = timed(lambda x=x: [sa.fit(x, *order).loglikelihood for order in ORDERS], 1)
        ours, theirs = ours + spent, theirs + seconds[0]
        lower += np.sum(others < np.array(found) - 0.01)
    yield race(f"{work}; R stops lower by over 0.01 in {lower} of 176", "R's `arima`", ours, theirs, 1)


def covariances(work, model):
    sides = [1, *(-x for x in model.ar)], [1, *model.ma]
    ours, theirs = partial(model.autocovariance, 30), partial(arma_acovf, *sides, 31, model.sigma2)
    assert np.allclose(ours(), theirs())
    return race(work, "`arma_acovf`", best_time(ours), best_time(theirs), 1)


def rows():
    warnings.simplefilter("ignore")
    yield from against_statsmodels()
    yield from against_r()
    x = MODEL.simulate(10**7, 0)
    for lags in (30, 10_000):
        ours, theirs = partial(sa.sample_autocovariance, x, lags), partial(acovf, x, nlag=lags, fft=True)
        assert np.allclose(ours(), theirs())
        yield race(
            f"sample covariances, n = 10⁷, {lags:,} lags", "`acovf`", best_time(ours), best_time(theirs)
        )
    yield covariances("a float ARMA(3,3)'s covariances, 30 lags", MODEL)
    fitted = sa.fit(MODEL.simulate(1000, 0), 3, 3).model
    yield covariances("the same, with fitted coefficients of 17 digits", fitted)
