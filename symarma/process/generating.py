"""Rational generating functions: polynomials over the field of a model's parameters, and their factors."""

from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement
from math import prod
from typing import TypeAlias

import sympy
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyElement

from ..core import limits
from ..core.numbers import to_sympy
from ..core.polynomials import dot
from ..core.types import Scalar, Vector

Polynomial: TypeAlias = PolyElement
_SHORTEST_SEASON = 3  # a factor in B² has two roots, which read well as they are


def polynomials(*lists: Vector) -> list[Polynomial]:
    """Lists of coefficients as polynomials over the one field that holds them all."""
    values = [to_sympy(x) for each in lists for x in each]
    field, elements = sympy.construct_domain(values, field=True, extension=True)
    ring, rest = sympy.ring([sympy.Dummy("z")], field)[0], iter(elements)
    return [ring({(j,): next(rest) for j in range(len(each))}) for each in lists]


def from_terms(like: Polynomial, values: Iterable[Scalar]) -> Polynomial:
    return like.ring({(j,): x for j, x in enumerate(values)})


def term(polynomial: Polynomial, power: int) -> Scalar:
    value: Scalar = polynomial.get((power,), polynomial.ring.domain.zero)
    return value


def truncated(polynomial: Polynomial, count: int) -> Polynomial:
    return polynomial.ring({power: x for power, x in polynomial.items() if power[0] < count})


def series(top: Polynomial, bottom: Polynomial, count: int) -> list[Scalar]:
    """The first coefficients of top/bottom, where bottom starts with 1."""
    tail = [(j, x) for (j,), x in bottom.items() if j]
    values: list[Scalar] = []
    for k in range(count):
        values.append(sum((-x * values[k - j] for j, x in tail if j <= k), term(top, k)))
    return values


def numerator(values: Sequence[Scalar], bottom: Polynomial) -> Polynomial:
    """The shortest top for which the series of top/bottom starts with these values."""
    known = from_terms(bottom, values)
    if not known or not bottom.ring.domain.is_FractionField:
        return truncated(known * bottom, len(values))
    (left, left_scale), (right, right_scale) = _flat(known), _flat(bottom)
    return _nested(truncated(left * right, len(values)), bottom).quo_ground(left_scale * right_scale)


def _flat(polynomial: Polynomial) -> tuple[Polynomial, Scalar]:
    """A multiple with the symbols as variables, which spares a gcd at each step; and the multiplier."""
    field = polynomial.ring.domain
    ring = sympy.ring([*polynomial.ring.symbols, *field.symbols], field.domain)[0]
    common = field.field.ring.one
    for denominator in {x.denom for x in polynomial.values()}:
        common *= denominator.cofactors(common)[1]
    cleared = {j: x.numer * common.exquo(x.denom) for (j,), x in polynomial.items()}
    terms = {(j, *powers): y for j, x in cleared.items() for powers, y in x.items()}
    return ring(terms), field.field(common)


def _nested(flat: Polynomial, like: Polynomial) -> Polynomial:
    """The reverse of ``_flat``."""
    field = like.ring.domain.field
    terms: dict[int, dict[tuple[int, ...], Scalar]] = {}
    for (j, *powers), x in flat.items():
        terms.setdefault(j, {})[tuple(powers)] = x
    return like.ring({(j,): field(field.ring(x)) for j, x in terms.items()})


def cleared(polynomial: Polynomial) -> tuple[Polynomial, Scalar]:
    """A multiple with no symbols in its denominators, which makes sums cheap; and the multiplier."""
    if not polynomial.ring.domain.is_FractionField:
        return polynomial, polynomial.ring.domain.one
    flat, scale = _flat(polynomial)
    return _nested(flat, polynomial), scale


def partial_tops(tops: Sequence[Polynomial], factor: Polynomial, rest: Polynomial) -> list[Polynomial]:
    """For each top, the top of the partial fraction over ``factor`` in top/(factor·rest)."""
    ring, degree = factor.ring, factor.degree()
    if factor.is_ground:
        return [ring.zero for _ in tops]
    if not ring.domain.is_FractionField:
        inverse = ring.dup_invert(rest % factor, factor)
        return [(top % factor) * inverse % factor for top in tops]
    # In symbols, Euclid's algorithm pays a gcd at each step. A linear system needs no fractions.
    field, modulus = ring.domain.field, _flat(factor)[0]
    lead = term(_nested(modulus, factor), degree)
    columns, scales = [], []
    for polynomial in [*(rest.mul_monom((i,)) for i in range(degree)), *tops]:
        flat, scale = _flat(polynomial)
        scales.append(scale * lead ** max(flat.degree() - degree + 1, 0))
        remainder = _nested(flat.prem(modulus), factor)
        columns.append([term(remainder, i) for i in range(degree)])
    system = DomainMatrix(columns, (len(columns), degree), ring.domain).transpose()
    rows, below, _ = system.convert_to(field.ring.to_domain()).rref_den(method="FF")
    table = rows.to_list()
    return [
        from_terms(
            factor,
            (
                field.new(row[j] * x.numer * scale.denom, below * x.denom * scale.numer)
                for row, x in zip(table, scales)
            ),
        )
        for j, scale in enumerate(scales[degree:], degree)
    ]


def without_share(
    top: Polynomial, share: Polynomial, factor: Polynomial, rest: Polynomial
) -> tuple[Polynomial, Scalar]:
    """A multiple of the top over ``rest`` of top/(factor·rest) - share/factor; and the multiplier."""
    if not top.ring.domain.is_FractionField:
        return (top - share * rest).quo(factor), top.ring.domain.one
    (t, top_scale), (s, share_scale), (r, rest_scale) = map(_flat, (top, share, rest))
    left, right = (_flat(top.ring(x))[0] for x in (share_scale * rest_scale, top_scale))
    # As a series, since sympy's division takes time quadratic in the number of terms.
    quotient = series(_nested(t * left - s * r * right, top), factor, rest.degree())
    return from_terms(top, quotient), top_scale * share_scale * rest_scale


def spread(polynomial: Polynomial, period: int) -> Polynomial:
    """p(z^period)."""
    return polynomial.ring({(j * period,): x for (j,), x in polynomial.items()})


def season(polynomial: Polynomial, period: int, place: int) -> Polynomial:
    """The polynomial whose m-th coefficient is that of z^(period·m + place)."""
    return polynomial.ring({(j // period,): x for (j,), x in polynomial.items() if j % period == place})


def starting_with_one(polynomial: Polynomial) -> Polynomial:
    return polynomial.quo_ground(term(polynomial, 0))


def irreducible(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """The factors, each starting with 1, and how often each is repeated."""
    ring = polynomial.ring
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
    if not first.ring.domain.is_FractionField:
        return first.gcd(second)
    return _nested(_flat(first)[0].gcd(_flat(second)[0]), first)


def split_seasonal(bottom: Polynomial) -> tuple[Polynomial, Polynomial, int]:
    """Write bottom as plain(z)·seasonal(z^period), with the seasonal part as long as it can be."""
    best, best_period = bottom.ring.one, 1
    for period in range(bottom.degree(), _SHORTEST_SEASON - 1, -1):
        parts = sorted(filter(None, (season(bottom, period, r) for r in range(period))), key=len)
        if parts[0].degree() * period <= best.degree() * best_period:
            continue
        common = parts[0]
        for part in parts[1:]:
            if len(common) > 1:
                common = common_part(common, part)
        if len(common) > 1 and common.degree() * period > best.degree() * best_period:
            best, best_period = starting_with_one(common.quo_term(min(common.terms()))), period
    return bottom.quo(spread(best, best_period)), best, best_period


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


def check_roots(count: int) -> None:
    limits.whole(count, "the number of roots in a formula", limits.SYSTEM_ORDER)


def _power_sums(factor: Polynomial, count: int) -> list[Scalar]:
    """Σ ρ^k for k = 1..count, where the factor is ∏ (1 - ρz)."""
    return series(-factor.diff(factor.ring.gens[0]), factor, count)


def _from_power_sums(like: Polynomial, sums: Sequence[Scalar]) -> Polynomial:
    """Newton's identities."""
    field = like.ring.domain
    values = [field.one]
    for k in range(1, len(sums) + 1):
        values.append(-dot(values[::-1], sums) / field(k))
    return from_terms(like, values)


def _with_powers_of_roots(factor: Polynomial, power: int) -> Polynomial:
    return _from_power_sums(factor, _power_sums(factor, factor.degree() * power)[power - 1 :: power])


def _with_products_of_roots(first: Polynomial, second: Polynomial) -> Polynomial:
    if first == second:  # each pair of roots once
        count = first.degree() * (first.degree() + 1) // 2
        sums, two = _power_sums(first, 2 * count), first.ring.domain(2)
        return _from_power_sums(first, [(sums[k] ** 2 + sums[2 * k + 1]) / two for k in range(count)])
    count = first.degree() * second.degree()
    pairs = zip(_power_sums(first, count), _power_sums(second, count))
    return _from_power_sums(first, [x * y for x, y in pairs])


def bottom_of_squares(bottom: Polynomial) -> Polynomial:
    """A denominator for Σ c_k² z^k, if Σ c_k z^k has this one: its roots are the products of two roots."""
    plain, seasonal, period = split_seasonal(bottom * seasonal_completion(bottom))
    check_roots(plain.degree() + seasonal.degree())
    factors = [(factor, count, 1) for factor, count in irreducible(plain)]
    for factor, count in irreducible(seasonal):
        shared = sum(
            n
            for other, n, step in factors
            if step == 1 and common_part(spread(factor, period), other).degree()
        )
        factors.append((factor, count + shared, period))
    for factor, _, _ in factors:
        if factor.as_expr().free_symbols - set(factor.ring.symbols):
            what = "the degree of an AR factor in symbols, for a formula in h,"
            limits.whole(factor.degree(), what, limits.SQUARED_FACTOR_DEGREE)
    roots = sum(factor.degree() for factor, _, _ in factors)
    check_roots(roots * (roots + 1) // 2)
    repeats: dict[tuple[Polynomial, int], int] = {}
    for (first, m, first_step), (second, n, step) in combinations_with_replacement(factors, 2):
        products = _with_products_of_roots(_with_powers_of_roots(first, step // first_step), second)
        for factor, _ in irreducible(products):
            repeats[factor, step] = max(repeats.get((factor, step), 0), m + n - 1)
    return prod((spread(factor, step) ** n for (factor, step), n in repeats.items()), start=bottom.ring.one)
