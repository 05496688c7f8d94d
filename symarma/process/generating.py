"""Rational generating functions: polynomials over the field of a model's parameters, and their factors."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement, islice
from math import prod
from typing import Any, TypeAlias

import sympy
from sympy.polys.ring_series import rs_mul
from sympy.polys.rings import PolyElement

from ..algebra import lag_polynomials
from ..algebra.formulas import has_symbols
from ..algebra.rings import RatioField, field_of
from ..core import limits
from ..core.numbers import longest_bits, to_sympy
from ..core.types import Scalar, Vector
from ..numeric.polynomials import series_quotient, with_powers_of_roots, with_products_of_roots

Polynomial: TypeAlias = PolyElement
_SHORTEST_SEASON = 3  # a factor in B² has two roots, which read well as they are
_REMEMBERED = 16  # factorizations


def polynomials(*lists: Vector) -> list[Polynomial]:
    """Lists of coefficients as polynomials over the one field that holds them all."""
    values = [to_sympy(x) for each in lists for x in each]
    field, elements = field_of(values)
    if field.is_Composite:  # it would take π and √π as unrelated
        field, elements = sympy.EX, list(map(sympy.EX, values))
    ring, rest = sympy.ring([sympy.Dummy("z")], field)[0], iter(elements)
    return [from_terms(ring.one, islice(rest, len(each))) for each in lists]


def from_terms(like: Polynomial, values: Iterable[Scalar]) -> Polynomial:
    return like.ring({(j,): x for j, x in enumerate(values)})


def term(polynomial: Polynomial, power: int) -> Scalar:
    return polynomial.get((power,), polynomial.ring.domain.zero)


def listed(polynomial: Polynomial) -> list[Any]:
    return list(polynomial.to_dense()[::-1])


def series(top: Polynomial, bottom: Polynomial, count: int) -> list[Scalar]:
    """The first coefficients of top/bottom, where bottom starts with 1."""
    return series_quotient([term(top, k) for k in range(count)], listed(bottom), count)


def numerator(values: Sequence[Scalar], bottom: Polynomial) -> Polynomial:
    """The shortest top for which the series of top/bottom starts with these values."""
    return rs_mul(from_terms(bottom, values), bottom, bottom.ring.gens[0], len(values))


def partial_tops(tops: Sequence[Polynomial], factor: Polynomial, rest: Polynomial) -> list[Polynomial]:
    """For each top, the top over ``factor`` in the partial fractions of top/(factor·rest)."""
    inverse = factor.ring.dup_invert(rest % factor, factor)
    return [(top % factor) * inverse % factor for top in tops]


def without_shares(top: Polynomial, shares: dict[Polynomial, Polynomial], rest: Polynomial) -> Polynomial:
    """The top over ``rest`` that is left of top/(rest·∏ factors), given the top over each factor."""
    product = prod(shares, start=rest.ring.one)
    for factor, share in shares.items():
        top -= share * product.quo(factor) * rest
    # As a series, since sympy's division takes time quadratic in the number of terms.
    return from_terms(top, series(top, product, rest.degree()))


def seasons(polynomial: Polynomial, period: int) -> dict[int, Polynomial]:
    """By place, the nonzero polynomials whose m-th coefficient is that of z^(period·m + place)."""
    parts: dict[int, Polynomial] = defaultdict(lambda: polynomial.ring.zero)
    for (j,), x in polynomial.items():
        parts[j % period][j // period,] = x
    return parts


def starting_with_one(polynomial: Polynomial) -> Polynomial:
    return polynomial.quo_ground(term(polynomial, 0))


@lru_cache(_REMEMBERED)
def irreducible(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """The factors, each starting with 1, and how often each is repeated."""
    ring = polynomial.ring
    if isinstance(ring.domain, RatioField):
        return [
            (from_terms(polynomial, x), count) for x, count in lag_polynomials.irreducible(listed(polynomial))
        ]
    if not ring.domain.is_EX:
        return [(starting_with_one(factor), count) for factor, count in polynomial.factor_list()[1]]
    # With radicals beside symbols, sympy finds all repeats, but only the factors that need no new radical.
    return [
        (starting_with_one(ring.from_list(sympy.Poly(factor, *ring.symbols).all_coeffs())), count)
        for part, count in polynomial.sqf_list()[1]
        for factor in sympy.Mul.make_args(sympy.factor(part.as_expr()))
        if factor.has(*ring.symbols)
    ]


def common_part(first: Polynomial, second: Polynomial) -> Polynomial:
    """The greatest common divisor, up to a constant."""
    if not isinstance(field := first.ring.domain, RatioField):
        return first.gcd(second)
    shared = field.ring.joined(listed(first)).gcd(field.ring.joined(listed(second)))
    return from_terms(first, shared.coefficients())


def split_seasonal(bottom: Polynomial) -> tuple[Polynomial, Polynomial, int]:
    """Write bottom as plain(z)·seasonal(z^period), with the seasonal part as long as it can be."""
    best, best_period = bottom.ring.one, 1
    for period in range(bottom.degree(), _SHORTEST_SEASON - 1, -1):
        parts = sorted(seasons(bottom, period).values(), key=len)
        if parts[0].degree() * period <= best.degree() * best_period:
            continue
        common = parts[0]
        for part in parts[1:]:
            if len(common) > 1:
                common = common_part(common, part)
        if len(common) > 1 and common.degree() * period > best.degree() * best_period:
            best, best_period = starting_with_one(common.quo_term(min(common.terms()))), period
    return bottom.quo(best.inflate([best_period])), best, best_period


def seasonal_completion(bottom: Polynomial) -> Polynomial:
    """The power of 1 - z that turns each long factor 1 + z + ... + z^(s-1) into 1 - z^s."""
    difference, result = 1 - bottom.ring.gens[0], bottom.ring.one
    left = split_seasonal(bottom)[0].degree()
    while left >= _SHORTEST_SEASON:
        before, left = left, split_seasonal(bottom * result * difference)[0].degree()
        if before - left < _SHORTEST_SEASON:
            break
        result *= difference
    return result


def check_roots(count: int, what: str = "the number of roots in a formula") -> None:
    limits.whole(count, what, limits.SYSTEM_ORDER)


def check_season(plain: Polynomial, period: int, most: int = limits.SEASON_TIMES_BITS) -> None:
    """The formula holds the plain part's roots to the power of the period."""
    bits = longest_bits(map(plain.ring.domain.to_sympy, plain.values()))
    advice = "Round the coefficients, or ask for values at given lags."
    what = "the season times the bits of a plain coefficient"
    limits.whole(period * bits, what, most, advice=advice)


def bottom_of_squares(bottom: Polynomial) -> Polynomial:
    """A denominator for Σ c_k² z^k, if Σ c_k z^k has this one: its roots are the products of two roots."""
    plain, seasonal, period = split_seasonal(bottom * seasonal_completion(bottom))
    check_roots(plain.degree() + seasonal.degree())
    check_season(plain**2, period)
    factors = [(factor, count, 1) for factor, count in irreducible(plain)]
    for factor, count in irreducible(seasonal):
        shared = sum(
            n
            for other, n, step in factors
            if step == 1 and common_part(factor.inflate([period]), other).degree()
        )
        factors.append((factor, count + shared, period))
    for factor, _, _ in factors:
        if has_symbols(map(factor.ring.domain.to_sympy, factor.values())):
            what = "the degree of an AR factor in symbols, for a formula in h,"
            limits.whole(factor.degree(), what, limits.SQUARED_FACTOR_DEGREE)
    roots = sum(factor.degree() for factor, _, _ in factors)
    check_roots(roots * (roots + 1) // 2, f"the number of products of two of the {roots} roots")
    repeats: dict[tuple[Polynomial, int], int] = {}
    for (first, m, first_step), (second, n, step) in combinations_with_replacement(factors, 2):
        powered = with_powers_of_roots(listed(first), step // first_step)
        for factor, _ in irreducible(from_terms(first, with_products_of_roots(powered, listed(second)))):
            repeats[factor, step] = max(repeats.get((factor, step), 0), m + n - 1)
    return prod((factor.inflate([step]) ** n for (factor, step), n in repeats.items()), start=bottom.ring.one)
