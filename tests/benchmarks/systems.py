"""Systems beside statsmodels, and the matrix factor beside scipy's Riccati solver."""

import math
from fractions import Fraction as F
from functools import partial

import numpy as np
from statsmodels.tsa.vector_ar.var_model import VARProcess

import symarma as sa

from ..support import agrees, gap
from ..vector.oracles import by_riccati, close, known_factor, matrix_covariances, rough
from .timing import best_time, in_fresh_process, race, shown

HEADER = ["Work", "Peer", "symarma", "Peer's result", "Ratio", "Target"]
SETUP = """import numpy as np, sympy
from symarma import VARMA
def generic(stem, k):
    return np.reshape(sympy.symbols(f"{stem}:{k}:{k}"), (1, k, k))"""
RICCATI = "`solve_discrete_are`"


def in_floats(p, k=20, lags=20):
    ar, covariance = np.random.default_rng(p).normal(size=(p, k, k)) * 0.6 / (k * p) ** 0.5, np.eye(k) + 0.5

    def ours():
        return sa.VARMA(ar, covariance=covariance).autocovariance(lags)

    def theirs():
        return VARProcess(ar, None, covariance).acf(lags)

    assert close(ours(), theirs())
    return race(f"VAR({p}), {k} series, floats", "`VARProcess.acf`", best_time(ours), best_time(theirs), 1)


def in_symbols(work, arguments, target=10):
    seconds = in_fresh_process(SETUP, f"VARMA({arguments}).autocovariance(1)")
    verdict = "met" if seconds and seconds < target else "MISSED"
    return [f"{work}, symbols", "", shown(seconds or math.inf), "", "", f"{target} s, {verdict}"]


def factor(k, q, digits):
    p = known_factor(0, k, q)
    r = matrix_covariances(p)
    ours, theirs = (
        partial(sa.factorize_matrix, r if digits else rough(r), digits),
        partial(by_riccati, rough(r)),
    )
    assert agrees(ours().coefficients.ravel(), p.ravel(), (digits or 13) - 1) and close(theirs(), p)
    work = f"factor, {k} series, q = {q}, " + (f"{digits} digits" if digits else "floats")
    return race(work, RICCATI, best_time(ours), best_time(theirs))


def correct_digits(solve, true):
    try:
        error = gap(solve().ravel(), true.ravel()) / abs(true).max()
    except (sa.SymarmaError, ValueError):
        return "fails"
    return f"{math.floor(-math.log10(error))} digits" if error else "exact"


def near_the_circle(power):
    """Against the true factor. Rounding the covariances to floats moves it, and can leave none."""
    mixing = np.array([[F(3, 7), F(1, 3)], [F(-2, 5), F(1)]])
    p0 = np.array([[F(2), 0], [F(1, 3), F(1)]])
    inverse = np.array([[mixing[1, 1], -mixing[0, 1]], [-mixing[1, 0], mixing[0, 0]]]) / F(59, 105)
    p = np.array([p0, mixing @ np.diag([F(1, 10**power) - 1, F(1, 2)]) @ inverse @ p0])
    r = matrix_covariances(p)
    exact = correct_digits(lambda: sa.factorize_matrix(r).coefficients, p)
    floats = correct_digits(lambda: sa.factorize_matrix(rough(r)).coefficients, p)
    theirs = correct_digits(lambda: by_riccati(rough(r)), p)
    return [f"root 1e-{power} from the circle", RICCATI, f"{exact}; from floats, {floats}", theirs, "", ""]


def rows():
    yield from map(in_floats, (1, 2, 4))
    yield in_symbols("generic 3 × 3 VAR(1)", "generic('a', 3)")
    yield in_symbols("generic 2 × 2 VARMA(1,1)", "generic('a', 2), generic('b', 2)")
    for size in ((2, 1, None), (3, 2, None), (10, 4, None), (10, 4, 30)):
        yield factor(*size)
    yield from map(near_the_circle, range(2, 15, 2))
