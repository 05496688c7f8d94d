"""The eliminants: from the power sums of their roots, and by Tovstik's own substitutions.

Both power sums are products of the spectrum f = |p|² over roots of unity, and so polynomials in the
covariances. Newton's identities then give the first half of the coefficients, and the rest mirror them.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial, reduce
from math import prod
from operator import mul

import sympy

from ..algebra.compiled import Definition
from ..algebra.rings import UNLIMITED, Ratio, Ring, cosine_polynomial_of_order
from ..core.progress import progress
from ..core.types import S
from ..numeric.polynomials import (
    cosine_sum,
    dot,
    from_power_sums,
    lagged_products,
    normalized,
    power_sums,
    two_sided,
)
from .symbols import LAMBDA, numbered

_FEW_SYMBOLS = 2  # with no more, FLINT's resultant is quicker than the recursion in traces

# So many equations are linear in turn: the last covariance, the two sums, the last but one.
_LINEAR_EQUATIONS = 4


def eliminant_parameters(m: int) -> tuple[sympy.Symbol, ...]:
    return *sympy.symbols("C D"), *numbered("R", m, first=2)


def all_covariances(c: S, d: S, later: Sequence[S]) -> list[S]:
    """R(0), R(1), R(2)..R(m), from f(0) = (C + D)² and f(π) = (C - D)²."""
    return [c * c + d * d - 2 * sum(later[::2]), c * d - sum(later[1::2]), *later]


def eliminant_by_power_sums(m: int) -> list[Ratio]:
    """The coefficients of E_m, highest power first, in C, D, R2..Rm.

    The roots are the p_0 of the factors with an even number of reflected roots, so their n-th power sum is
    (∏_{ω^n=1} p(ω) + ∏_{ω^n=-1} p(ω))/2.
    """
    c, d, *later = Ring(eliminant_parameters(m), UNLIMITED).gens
    covariances, degree = all_covariances(c, d, later), 2 ** (m - 1)
    norm = cache(lambda order: {1: c + d, 2: c - d}.get(order) or _norm(c.ring, covariances, order))
    sums = [
        c.ring(prod(map(norm, sympy.divisors(n))) + prod(norm(k) for k in sympy.divisors(2 * n) if n % k)) / 2
        for n in progress(range(1, max(degree // 2, 1) + 1), "summing powers of the roots")
    ]
    coefficients = from_power_sums(sums, c.ring.one)
    # Reflecting every root sends p_0 to R(m)/p_0, and flips the sign of B when m is odd.
    for n in reversed(range(degree // 2)):
        mirrored = coefficients[n].at({c: d, d: c}) if m % 2 else coefficients[n]
        coefficients.append(mirrored * covariances[m] ** (degree // 2 - n))
    return coefficients


def variance_coefficients(covariances: list[Ratio]) -> list[Ratio]:
    """From the highest power to the middle one, for polynomials of which the last is not zero.

    The spectrum's roots are z_i and 1/z_i. A factor takes one of each pair, and its σ² is R(m) ∏ (-z_i^±1).
    So the n-th power sum of all the σ² is the product of f over one of each conjugate pair with ω^2n = -1.
    """
    ring = covariances[0].ring
    norm = cache(partial(_norm, ring, covariances))
    steps = progress(range(1, max(2 ** len(covariances) // 4, 1) + 1), "summing powers of the roots")
    sums = [reduce(mul, (norm(k) for k in sympy.divisors(4 * n) if 2 * n % k)) for n in steps]
    return from_power_sums(sums, ring.one)


def _norm(ring: Ring, covariances: Sequence[Ratio], order: int) -> Ratio:
    """The product of f over the primitive roots of unity of this order, one of each conjugate pair."""
    if order % 4 == 0 and order > 4:  # ω and -ω are both primitive: pair them (Graeffe's root squaring)
        f, turned = two_sided(covariances), two_sided([x * (-1) ** k for k, x in enumerate(covariances)])
        return _norm(ring, [dot(f[k:], turned) for k in range(0, len(f), 2)], order // 2)
    minimal = cosine_polynomial_of_order(order)
    modulus, spectrum = ring.joined(minimal), cosine_sum(covariances, ring.variable / 2)
    if len(ring.gens) <= _FEW_SYMBOLS:
        return modulus.resultant(spectrum)
    # Faddeev and LeVerrier's recursion multiplies only by f. Powers of 2cos ω have power sums as traces.
    traces = [len(minimal) - 1, *power_sums(minimal[::-1], len(minimal))]
    g, coefficient = ring.zero, ring.one
    for step in range(1, len(minimal)):
        g = (coefficient - g) * spectrum % modulus
        coefficient = dot(g.coefficients(), traces) / ring(step)
    return coefficient


def substitute(polynomial: Ratio, variable: Ratio, top: Ratio, bottom: Ratio) -> Ratio:
    """The numerator of the polynomial at variable = top/bottom."""
    terms = polynomial.coefficients(variable)
    return dot(terms, [top**k * bottom ** (len(terms) - 1 - k) for k in range(len(terms))])


def _without_monomial(polynomial: Ratio) -> Ratio:
    return polynomial / polynomial.ring.from_terms({tuple(map(min, zip(*polynomial.terms()))): Fraction(1)})


@cache
def eliminate(m: int, minimal: bool) -> tuple[list[Ratio], list[Definition]]:
    """The monic eliminant, highest power first; and formulas for p1..pm, which may use those before.

    Unless it is to be ``minimal``, it keeps the factor that the last substitution brings in.
    """
    names = numbered("p", m)
    lam, *gens = Ring([LAMBDA, *names, *eliminant_parameters(m)], UNLIMITED).gens
    unknowns = gens[:m]
    c, d, *later = gens[m:]
    p = [lam, *unknowns]
    lags = [product - r for product, r in zip(lagged_products(p)[2:], later)]
    equations = [*lags[-1:], sum(p[1::2]) - d, sum(p[::2]) - c, *lags[-2::-1]]
    solved: list[Definition] = []

    def solve(variable: Ratio, constant: Ratio, slope: Ratio) -> None:
        top, bottom = (-constant / slope).fraction
        solved.insert(0, (variable.formula, top.formula / bottom.formula))
        unknowns.remove(variable)
        equations[:] = [_without_monomial(substitute(e, variable, top, bottom)) for e in equations]

    for _ in range(min(m, _LINEAR_EQUATIONS)):
        equation = equations.pop(0)
        variable = next(x for x in reversed(unknowns) if equation.degree(x) == 1)
        solve(variable, *equation.coefficients(variable))
    if unknowns:  # two quadratics in p1 remain; a combination of them is linear in it
        (a0, a1, a2), (b0, b1, b2) = (e.coefficients(unknowns[0]) for e in equations)
        constant, slope = a2 * b0 - a0 * b2, a2 * b1 - a1 * b2
        resultant = _without_monomial(constant**2 - slope * (a1 * b0 - a0 * b1))  # their resultant
        del equations[0]
        solve(unknowns[0], constant, slope)
        if minimal:
            equations[0] = resultant
    return normalized(equations[0].coefficients(lam)[::-1]), solved
