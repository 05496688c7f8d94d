"""How derivations and their solvers grow."""

from functools import partial

import numpy as np
import sympy
from sympy.core.cache import clear_cache

import symarma as sa

AIRLINE_COVARIANCES = [340, -136, *[0] * 9, 32, -80, 32]


def seasonal(period):
    return sa.ARMA.parse(f"(1 - a B)(1 - b B^{period}) X = (1 - c B) e", sigma2="s")


def seasonal_formulas(period):
    def work():
        clear_cache()
        return sa.derive.autocovariance(seasonal(period)).equations

    return work


def many_problems(derivation, covariances, count):
    return partial(derivation.solver("numpy"), *(np.full(count, float(x)) for x in covariances))


def yule_walker_problems(count):
    model = sa.ARMA([0.5, -0.3], [0.4, 0.2])
    return many_problems(sa.derive.yule_walker(2, 2), model.autocovariance(4), count)


def airline_problems(count):
    model = sa.ARMA.parse("X = (1 - a B)(1 - b B^12) e", sigma2="s")
    return many_problems(sa.derive.moments(model), AIRLINE_COVARIANCES, count)


def variance_digits(digits):
    derivation = sa.derive.variance_eliminant([sympy.Symbol("q") + 20, -15, 6, -1])
    return partial(derivation.solver(digits=digits), 1)


def formula_points(count):
    return partial(sa.derive.autocovariance(3, 3).lambdify("numpy"), *np.full((7, count), 0.1))


CASES = [
    (
        "`autocovariance` of a seasonal model in symbols, period",
        seasonal_formulas,
        5,
        "up to 100×",
        "up to 100×",
    ),
    ("`autocovariance(3, 3)` in numpy, points", formula_points, 50_000, "10×", "10×"),
    ("`yule_walker(2, 2)` solver in numpy, problems", yule_walker_problems, 5000, "10×", "up to 10×"),
    ("the airline model's solver in numpy, problems", airline_problems, 50, "up to 10×", "10×"),
    ("`variance_eliminant` solver at m = 3, digits", variance_digits, 2000, "up to 100×", "up to 10×"),
]
