"""The eliminant by Tovstik's (2023) own route, section 3: substitution, then a subresultant."""

from fractions import Fraction
from functools import cache

from ..algebra.compiled import Definition
from ..algebra.rings import UNLIMITED, Ratio, Ring
from ..numeric.polynomials import dot, lagged_products, normalized
from .power_sums import eliminant_parameters
from .symbols import LAMBDA, numbered

# So many equations are linear in turn: the last covariance, the two sums, the last but one.
_LINEAR_EQUATIONS = 4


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
