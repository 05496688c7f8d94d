"""The autocovariances of ARMA(p, q) as rational functions: Taraskin (1998), (28), (54), (59)."""

from dataclasses import replace
from functools import cache
from math import prod
from typing import Any

import sympy
from sympy import ZZ, Symbol

from ..core import limits
from ..core.numbers import Vector
from ..core.polynomials import dot, evaluate, extend, filtered, lag_polynomial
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


def fraction_free(phi: Vector, theta: Vector, last: int) -> tuple[list[Any], Any]:
    """The numerators of lags 0..last for unit noise, and their denominator, by Cramer's rule."""
    a = lag_polynomial(phi)
    rows = [
        [sum(x for j, x in enumerate(a) if abs(k - j) == i) for i in range(len(a))] for k in range(len(a))
    ]
    pure, known = null_vector(rows[1:]), max(len(phi), len(theta))
    tops = filtered([1, *theta], extend(phi, list(pure), known + len(theta)), known + 1)
    return extend(phi, tops, last), dot(rows[0], pure)


@cache
def _autocovariance(p: int, q: int) -> Derivation:
    phi, theta, last = numbered("phi", p), numbered("theta", q), max(p, q)

    def first_lags() -> Part:
        ring, *gens = sympy.ring([*phi, *theta, SIGMA2], ZZ)
        tops, determinant = fraction_free(gens[:p], gens[p:-1], last)
        # The determinant vanishes when two roots multiply to 1: at z = 1, at z = -1, or as a pair.
        # These three factors are irreducible and divide no numerator, so the terms are the lowest.
        ends = [evaluate(lag_polynomial(gens[:p]), z) for z in (1, -1) if p]
        factors = [*ends, ring(determinant).exquo(ring(prod(ends)))]
        denominator = sympy.Mul(*(factor.as_expr() for factor in factors))
        formulas = {
            Symbol(f"gamma{k}"): SIGMA2 * ring(top).as_expr() / denominator for k, top in enumerate(tops)
        }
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
