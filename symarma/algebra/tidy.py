"""Formulas as a textbook would write them. The value never changes, and what is long is left alone."""

from collections import Counter, defaultdict
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import combinations
from math import gcd, prod
from operator import mul

import sympy

from ..core.errors import LimitError
from .formulas import can_expand, written_size
from .radicals import in_radicals, times
from .rings import Powers, Ratio, Ring, generators_of, is_arithmetic, is_square_root

_MOST_WORK = 3_000_000  # products of terms
_EXPANDED_TERMS = 1_000
_MOST_UNKNOWNS = 30
_MOST_NESTED_POWERS = 8
_MOST_GROWTH = 2  # a common denominator or a rational one is worth this much more length
_SHORT_NODES = 30
_CONJUGATE_TERMS = 12
_REMEMBERED = 256

Relations = dict[Ratio, Ratio]  # r² - radicand for each root r, outer roots first

_SHORT_TERMS = 300
_REGROUPED_FACTORS = 10

Factors = dict[Ratio, int]


def tidy(expr: sympy.Expr | Fraction | int) -> sympy.Expr:
    """The same value in lowest terms, factored where that is shorter, with 1 - x in place of x - 1.

    Square roots are simplified, and leave a denominator unless that would put a new zero into it.
    """
    value = sympy.sympify(expr, strict=True)
    if not _is_suited(value):
        return value
    if (form := _as_a_whole(value)) is not None:
        return form
    if value.is_Add or value.is_Mul:
        return value.func(*(x if (part := _as_a_whole(x)) is None else part for x in value.args))
    return value


def tidy_product(powers: Powers) -> sympy.Expr:
    """``factored``, and tidied further if its generators are related, as a root is to its radicand."""
    formula = factored(powers)
    return formula if powers[0][0].ring.is_free else tidy(formula)


def _is_suited(value: sympy.Expr) -> bool:
    if value.is_Atom or not can_expand([value]) or _nested_powers(value) > _MOST_NESTED_POWERS:
        return False
    return not value.has(sympy.Float, sympy.CRootOf, sympy.zoo, sympy.nan, sympy.oo, -sympy.oo)


def _nested_powers(node: sympy.Basic) -> int:
    """How deep roots, quotients and powers lie within each other."""
    return int(node.is_Pow) + max(map(_nested_powers, node.args), default=0)


def _as_a_whole(value: sympy.Expr) -> sympy.Expr | None:
    """One quotient, unless that would be slow to find or much longer."""
    form = in_radicals(value) if value.is_number else None
    if form is None:
        with suppress(LimitError, ZeroDivisionError):
            form = _rational_form(_with_tidy_roots(value))
    allowed = max(_MOST_GROWTH * written_size([value]), _SHORT_NODES)
    return form if form is not None and written_size([form]) <= allowed else None


def _with_tidy_roots(node: sympy.Expr) -> sympy.Expr:
    if is_square_root(node):
        return _square_root(node.base) ** node.exp.p
    if is_arithmetic(node) and (args := tuple(map(_with_tidy_roots, node.args))) != node.args:
        return node.func(*args)
    return node


@lru_cache(_REMEMBERED)
def _square_root(radicand: sympy.Expr) -> sympy.Expr:
    """With squares of numbers taken out, and a short radicand written as one sum: √(q² + 4q)."""
    if radicand.is_number:
        return in_radicals(root := sympy.sqrt(radicand)) or root
    number, rest = tidy(radicand).as_coeff_Mul()
    outside, inside = sympy.sqrt(abs(number)).as_coeff_Mul()
    inside = inside**2 * sympy.sign(number)
    factors = sympy.Mul.make_args(rest)
    sums = [x for x in factors if x.is_Add]
    if len(sums) == 1 and all(x.is_Add or x.is_Symbol for x in factors):
        rest = sympy.Add(*(term * sympy.Mul(*(x for x in factors if x.is_Symbol)) for term in sums[0].args))
    return outside * sympy.sqrt(inside * rest)


def _rational_form(value: sympy.Expr) -> sympy.Expr | None:
    """The value as a quotient of polynomials in its unknowns, or None where they would be long."""
    found = generators_of(value)
    if not found:
        return value
    if len(found) > _MOST_UNKNOWNS:
        return None
    # Outer roots come first, so that dividing by r² - radicand takes the squares of r away.
    roots = sorted(filter(is_square_root, found), key=sympy.default_sort_key)
    roots.sort(key=lambda x: -written_size([x]))
    unknowns = [*roots, *sorted(found - set(roots), key=sympy.default_sort_key)]
    ring = Ring(unknowns, _MOST_WORK)
    if not (whole := ring(value)):
        return sympy.S.Zero
    number, bases = whole.factors()
    relations = {x: x**2 - ring(root.base) for x, root in zip(ring.gens, roots)}
    relations = {x: y for x, y in relations.items() if y.fraction[1] == 1 and y.size <= _CONJUGATE_TERMS}
    powers: Powers = [(ring(number), 1)]
    for base, power in bases:
        polynomial = _reduced(base, relations)
        if polynomial.size > _EXPANDED_TERMS or not (polynomial or power > 0):
            return None
        parts = [(polynomial, 1)] if power > 0 else _rationalized(polynomial, relations)
        powers += [(x, n * power) for x, n in parts]
    return factored([_multiplied_out(base, power, relations) for base, power in powers])


def _multiplied_out(base: Ratio, power: int, relations: Relations) -> tuple[Ratio, int]:
    """The square of a sum of roots, where that has no more terms than the sum."""
    if power % 2 or not relations or not 1 < base.size <= _CONJUGATE_TERMS:
        return base, power
    square = _reduced(base**2, relations)
    return (square, power // 2) if 0 < square.size <= base.size else (base, power)


def _reduced(polynomial: Ratio, relations: Relations) -> Ratio:
    """Without squares of roots."""
    for root, relation in relations.items():
        degree = polynomial.degree(root)
        if degree > 1 and polynomial.size * relation.size ** (degree // 2) <= _EXPANDED_TERMS:
            polynomial %= relation
    return polynomial


def _rationalized(bottom: Ratio, relations: Relations) -> Powers:
    """A denominator as its norm over its conjugates, if the norm is never zero."""
    norm, conjugates = bottom, bottom.ring.one
    for root in relations:
        if norm.degree(root) > 0:
            if not 1 < norm.size <= _CONJUGATE_TERMS:
                return [(bottom, 1)]
            conjugate = norm.at({root: -root})
            norm, conjugates = _reduced(norm * conjugate, relations), conjugates * conjugate
    if conjugates != 1 and conjugates.size <= _CONJUGATE_TERMS and norm.formula.is_zero is False:
        return [(norm, 1), (_reduced(conjugates, relations), -1)]
    return [(bottom, 1)]


def factored(powers: Powers) -> sympy.Expr:
    """The product of the powers: in lowest terms and in its shortest form, as far as each is quick."""
    if not all(base for base, _ in powers):
        return sympy.S.Zero
    number, factors = _split(powers)
    sides = []
    for sign in (1, -1):
        side = _regrouped({base: power * sign for base, power in factors.items() if power * sign > 0})
        sides += [(base, power * sign) for base, power in _shortest(side).items()]
    if number < 0 and (i := _turnable(sides)) is not None:
        number, sides[i] = -number, (-sides[i][0], sides[i][1])
    return times(sympy.Rational(number), sympy.Mul(*(base.formula**power for base, power in sides)))


def _split(powers: Powers) -> tuple[Fraction, Factors]:
    """A number, and factors that look positive. Denominators come first, and are tried on the numerators."""
    number, factors = Fraction(1), defaultdict[Ratio, int](int)
    for base, power in sorted(powers, key=lambda pair: pair[1]):
        for known in factors if base.size > _SHORT_TERMS else ():  # it may be too long to factor
            while factors[known] * power < 0 and (rest := base.divided(known)):
                base, factors[known] = rest, factors[known] + power
        content, parts = base.factors()
        number *= content**power
        for part, repeats in parts:
            sign = -1 if _looks_negative(part) else 1
            number *= sign ** abs(repeats * power)
            factors[part * sign] += repeats * power
    return number, factors


def _looks_negative(polynomial: Ratio) -> bool:
    """By most of its terms of lowest degree, so that 1 - x is preferred to x - 1."""
    terms = polynomial.terms()
    lowest = min(map(sum, terms))
    signs = [1 if weight > 0 else -1 for exponents, weight in terms.items() if sum(exponents) == lowest]
    return (sum(signs) or signs[0]) < 0


def _turnable(powers: Powers) -> int | None:
    """A factor that can take up a minus sign: a difference in the numerator, or one without a constant."""
    places = []
    for i, (base, power) in enumerate(powers):
        terms = base.terms()
        has_constant = not any(min(terms))
        if power % 2 and min(terms.values()) < 0 and (power > 0 or not has_constant):
            places.append((has_constant, power < 0, -base.size, i))
    return min(places)[-1] if places else None


def _direction(polynomial: Ratio) -> tuple[int, ...]:
    """The factors of a binomial all have the same direction from their first exponents to their last."""
    first, *_, last = polynomial.terms()
    steps = [x - y for x, y in zip(first, last)]
    return tuple(x // (gcd(*steps) or 1) for x in steps)


def _regrouped(factors: Factors) -> Factors:
    """Put binomials such as 1 - x^12 back together, the longest first."""
    groups = defaultdict(list)
    for base in factors:
        if 1 < base.size <= _SHORT_TERMS:
            groups[_direction(base)].append(base)
    left = Counter(factors)
    for group in groups.values():
        sizes = range(len(group), 1, -1) if len(group) <= _REGROUPED_FACTORS else [len(group)]
        for chosen in (x for size in sizes for x in combinations(group, size)):
            if (power := min(left[x] for x in chosen)) and (whole := reduce(mul, chosen)).size == 2:
                left.subtract(dict.fromkeys(chosen, power))
                left[whole] += power
    return dict(+left)


def _shortest(factors: Factors) -> Factors:
    """The sums among the factors multiplied out, if that is much shorter."""
    sums = {base: power for base, power in factors.items() if base.size > 1}
    if len(sums) < 2 or prod(base.size**power for base, power in sums.items()) > _SHORT_TERMS:
        return factors
    whole = reduce(mul, (base**power for base, power in sums.items()))
    saved = sum(base.size for base in sums) - whole.size
    geometric = set(whole.terms().values()) <= {1, -1} and len(set(map(_direction, sums))) == 1
    if saved < (1 if geometric else len(sums)):
        return factors
    return {**{base: power for base, power in factors.items() if base not in sums}, whole: 1}
