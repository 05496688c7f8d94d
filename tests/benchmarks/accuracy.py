"""Relative errors on hard cases. Everyone gets the same float64 input; the truth is exact."""

import warnings
from fractions import Fraction as F

import numpy as np
from scipy.linalg import solve_discrete_lyapunov
from scipy.optimize import fsolve
from statsmodels.tsa.arima_process import ArmaProcess

import symarma as sa

from ..support import covariances, floats, gap, times
from .factorization import by_numpy_roots

HEADER = ["Case", "symarma", "statsmodels", "scipy or numpy"]


def error(compute, true):
    try:
        return f"{float(gap([float(x) for x in compute()], true) / max(map(abs, true))):.0e}".replace(
            "0e+00", "0"
        )
    except (ValueError, AssertionError, np.linalg.LinAlgError):
        return "fails"


def variance_row(root, power):
    a = times(*[[1, -F(root)]] * power)
    true, rough = [sa.ARMA([-x for x in a[1:]]).variance()], floats(a)
    companion, first = np.r_[[-rough[1:]], np.eye(power - 1, power)], np.eye(power)[0]
    return [
        f"variance of (1 − {root}B)^{power}",
        error(lambda: [sa.ARMA(-rough[1:]).variance()], true),
        error(lambda: ArmaProcess(rough).acovf(1), true),
        error(lambda: solve_discrete_lyapunov(companion, np.outer(first, first))[0, :1], true)
        + " (Lyapunov)",
    ]


def factor_row(title, p):
    r = floats(covariances(p))
    start = np.r_[r[0] ** 0.5, np.zeros(len(r) - 1)]
    newton = error(
        lambda: fsolve(lambda x: np.correlate(x, x, "full")[len(r) - 1 :] - r, start, xtol=1e-15), p
    )
    return [
        f"factor {title}",
        error(lambda: sa.factorize(r).coefficients, p),
        "",
        f"{newton} (`fsolve`), {error(lambda: by_numpy_roots(r), p)} (`roots`)",
    ]


def rows():
    warnings.simplefilter("ignore")
    yield variance_row("0.999", 3)
    yield variance_row("0.99", 5)
    yield factor_row("(1 + 0.99z)^3", times(*[[1, F(99, 100)]] * 3))
    yield factor_row("(10 + 9z)^6", times(*[[10, 9]] * 6))
    yield factor_row("(1 + z)^2", [1, 2, 1])
    true, a = [F(99, 100)] * 5, floats(times(*[[1, F(-99, 100)]] * 5))
    ours = error(lambda: sa.ARMA(-a[1:]).ar_roots(characteristic=True), true)
    yield [
        "roots of (1 − 0.99B)^5",
        ours,
        error(lambda: 1 / abs(ArmaProcess(a).arroots), true),
        error(lambda: abs(np.roots(a)), true) + " (`roots`)",
    ]
