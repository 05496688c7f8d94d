"""How the work of a model's methods grows."""

from functools import partial

from sympy.core.cache import clear_cache

import symarma as sa

MODEL = sa.ARMA([0.5312345678912345, -0.2123456789123456], [0.4123456789876543])


def seasonal_formula(season):
    def work():
        clear_cache()
        return sa.ARMA.parse(f"(1 - a B)(1 - b B^{season}) X = e").autocovariance_formula()

    return work


def likelihood(n):
    return partial(MODEL.loglikelihood, MODEL.simulate(n, 0))


CASES = [
    ("`autocovariance`, lags", lambda lags: partial(MODEL.autocovariance, lags), 5000, "10×", "10×"),
    ("`loglikelihood`, length", likelihood, 100_000, "10×", "10×"),
    ("`simulate`, length", lambda n: partial(MODEL.simulate, n, 0), 10**6, "10×", "10×"),
    ("`aggregate`, values in a sum", lambda k: partial(MODEL.aggregate, k), 50, "up to 1,000×", "up to 100×"),
    ("`forecast`, steps", lambda h: partial(MODEL.forecast, [1.0, 2.0], h), 100, "up to 1,000×", "100×"),
    ("`autocovariance_formula` in symbols, season", seasonal_formula, 36, "up to 100×", "up to 100×"),
]
