"""The autocovariances of ARMA(p, q) as rational functions: Taraskin (1998), (28), (54), (59)."""

from dataclasses import replace
from functools import cache
from math import prod
from typing import Any

import sympy
from sympy import ZZ, Symbol

from ..core import limits
from ..core.polynomials import dot, filtered, lag_polynomial
from .derivation import Derivation, Parts
from .linear import null_vector
from .part import Part, equation
from .symbols import MODEL, SIGMA2, numbered, orders


def autocovariance(p: int, q: int) -> Derivation:
    """gamma0..gamma(max(p, q)) in lowest terms, and the recursion for later lags.

    The formulas hold where the model is stationary.

    >>> autocovariance(1, 0).equations[0]
    Eq(gamma0, sigma2/((1 - phi1)*(phi1 + 1)))
    """
    return _autocovariance(*orders(p, q, limits.RATIONAL_AR_ORDER, limits.RATIONAL_MA_ORDER))


def _pure_ar(ring: Any, phi: list[Any], last: int) -> tuple[list[Any], list[Any]]:
    """The numerators of lags 0..last for unit noise, and the factors of their denominator."""
    a = [ring(x) for x in lag_polynomial(phi)]
    rows = [
        [sum(x for j, x in enumerate(a) if abs(k - j) == i) for i in range(len(a))] for k in range(len(a))
    ]
    numerators = [ring(x) for x in null_vector(rows[1:])]
    while len(numerators) <= last:
        numerators.append(ring(dot(phi, numerators[::-1])))
    if not phi:
        return numerators, []
    # The determinant vanishes when two roots multiply to 1: at z = 1, at z = -1, or as a pair.
    ends = [sum(a), sum(a[::2]) - sum(a[1::2])]
    return numerators, [*ends, dot(rows[0], numerators).exquo(prod(ends))]


@cache
def _autocovariance(p: int, q: int) -> Derivation:
    phi, theta, last = numbered("phi", p), numbered("theta", q), max(p, q)

    def first_lags() -> Part:
        ring, *gens = sympy.ring([*phi, *theta, SIGMA2], ZZ)
        numerators, factors = _pure_ar(ring, gens[:p], last + q)
        # Each factor is irreducible and divides no numerator, so these are lowest terms.
        denominator = sympy.Mul(*(factor.as_expr() for factor in factors))
        tops = filtered([ring.one, *gens[p:-1]], numerators, last + 1)
        formulas = {Symbol(f"gamma{k}"): SIGMA2 * top.as_expr() / denominator for k, top in enumerate(tops)}
        return Part.formulas("Autocovariances", (*phi, *theta, SIGMA2), formulas)

    def recursion() -> Part:
        earlier = numbered("back", p)
        title = f"Recursion for lags k > {last}"
        part = Part.formulas(title, (*phi, *earlier), {Symbol("gamma_k"): dot(phi, earlier)})
        gamma, k = sympy.Function("gamma"), Symbol("k")
        return replace(
            part, equations=(equation(gamma(k), dot(phi, [gamma(k - j) for j in range(1, p + 1)])),)
        )

    notation = f"{MODEL} gamma_k is the autocovariance at lag k of the stationary model."
    parts = Parts(autocovariance=first_lags, **({"recursion": recursion} if p else {}))
    return Derivation(
        "autocovariance", (p, q), f"Autocovariances of ARMA({p},{q})", notation, "autocovariance", parts
    )
