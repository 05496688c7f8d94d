"""Exact algebra by FLINT: rational functions in symbols, linear systems and roots.

FLINT's objects refuse fractions, and its precision is global to the process. So none of them leaves this
module. A call into C cannot be interrupted, so its size is checked first.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cmp_to_key
from itertools import combinations, compress
from math import comb, lcm, prod
from operator import sub
from typing import Any

import flint
import sympy
from flint.utils.flint_exceptions import DomainError
from sympy.polys.domains.field import Field

from ..core import limits
from ..core.constants import precision_lock
from ..core.errors import LimitError
from ..core.numbers import exact
from ..core.progress import at_most
from ..core.types import Scalar
from ..numeric.balls import Ball, Operators, middle
from ..numeric.precision import rising

Monomial = tuple[int, ...]
Powers = list[tuple["Ratio", int]]  # negative in a denominator

UNLIMITED = 10**15  # products of terms, for a task whose size has been checked beforehand
# Costs, in products of two short terms.
_CALL_COST = 100
_SUM_COST = 10  # for each term, which is also kept in memory
_GCD_COST = 100  # for each term
_SHORT_BITS = 250  # a longer coefficient costs in proportion
_LARGEST_DEGREE = 20_000  # gcds and factors may go through dense forms
_FACTORED_TERMS, _FACTORED_DEGREE = 5_000, 800  # past these, factoring may take minutes
_ADVICE = "Ask for less, or give numbers for some of the symbols."
_GUARD_BITS = 16
_PLAIN_ROOT_BITS = 1000
_NOISE_RATIO = 16  # a step within so many times the radius that it leaves is rounding
_by_flint: Callable[[flint.fmpq_poly], Any] = flint.fmpq_poly.complex_roots  # its stub omits the repeats
_NUDGE = (0.4 + 0.9j) / 2**250  # parts equal starts, and takes real ones off the axis


def _fmpq(value: Fraction | int) -> flint.fmpq:
    return flint.fmpq(int(value.numerator), int(value.denominator))


def _fraction(value: flint.fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def is_square_root(node: sympy.Expr) -> bool:
    """Whether it is an odd power of one."""
    return node.is_Pow and node.exp.is_Rational and node.exp.q == 2


def is_arithmetic(node: sympy.Expr) -> bool:
    return node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)


def generators_of(node: object) -> set[sympy.Expr]:
    """What a formula is a rational function of: symbols, square roots, functions and constants."""
    if not isinstance(node, sympy.Expr) or node.is_Rational:
        return set()
    if is_square_root(node):
        return {sympy.Pow(node.base, sympy.S.Half, evaluate=False), *generators_of(node.base)}
    return set().union(*map(generators_of, node.args)) if is_arithmetic(node) else {node}


class Ring:
    """The rational functions of some formulas, which count as unrelated, and of one further ``variable``.

    A ring serves one task, and counts its work: past ``most`` products of terms it raises LimitError.
    """

    def __init__(self, generators: Iterable[sympy.Expr], most: int | None = None) -> None:
        self.generators = (sympy.Dummy("z"), *generators)
        self._context = flint.fmpq_mpoly_ctx.get(("x", len(self.generators)), "lex")
        self._unit = self._context.constant(1)
        self._most = most or limits.TERM_PRODUCTS
        self.reset()
        self.one, self.zero = Ratio(self, self._unit), Ratio(self, 0 * self._unit)
        self.variable, *self.gens = (Ratio(self, x) for x in self._context.gens())
        self._formula = cache(self._written_out)
        self.known = dict(zip(self.generators, (self.variable, *self.gens)))

    @classmethod
    def holding(cls, values: Iterable[object], most: int | None = None) -> "Ring":
        """The ring that some of them are in already, or else a new one."""
        values = list(values)
        rings = (x.ring for x in values if isinstance(x, Ratio))
        return next(rings, None) or cls(
            sorted(set().union(*map(generators_of, values)), key=sympy.default_sort_key), most
        )

    @property
    def is_free(self) -> bool:
        """Whether the generators are indeed unrelated: a root and its radicand are not, nor sin and cos.

        Two constants may not be either, as 1/e and 1/e² show.
        """
        symbols = [x for each in self.generators for x in each.free_symbols or [None]]
        return len(set(symbols)) == len(symbols) and not any(
            x.is_Pow or x.is_algebraic and x.is_number for x in self.generators
        )

    def __call__(self, value: object) -> "Ratio":
        if isinstance(value, Ratio):
            return value
        if not isinstance(value, sympy.Expr) or value.is_Rational:
            return Ratio(self, self._context.constant(value if type(value) is int else _fmpq(exact(value))))
        if value not in self.known:
            if is_square_root(value):
                found = self.known[sympy.Pow(value.base, sympy.S.Half, evaluate=False)] ** value.exp.p
            elif value.is_Pow:
                found = self(value.base) ** int(value.exp)
            else:
                parts = list(map(self, value.args))
                found = sum(parts, self.zero) if value.is_Add else prod(parts, start=self.one)
            self.known[value] = found
        return self.known[value]

    def joined(self, coefficients: Sequence[object]) -> "Ratio":
        """The polynomial in ``variable``, from its lowest power."""
        return sum(
            (self(x) * Ratio(self, self.variable._top**k) for k, x in enumerate(coefficients) if x), self.zero
        )

    def from_terms(self, terms: Mapping[Monomial, Fraction]) -> "Ratio":
        return Ratio(self, self._context.from_dict({key: _fmpq(x) for key, x in terms.items()}))

    def reset(self) -> None:
        """Start the count of work afresh."""
        self._spent = self._written = 0

    def spend(self, products: int) -> None:
        self._spent += products + _CALL_COST
        if self._spent > self._most:
            kind, advice = ("work in symbols", _ADVICE) if self.gens else ("exact work", "Ask for less.")
            raise LimitError(
                f"the {kind} is past the limit of {self._most:,} products of terms.", advice=advice
            )

    def _times(self, a: flint.fmpq_mpoly, b: flint.fmpq_mpoly) -> flint.fmpq_mpoly:
        if a is self._unit or b is self._unit:
            return b if a is self._unit else a
        terms = len(a) * len(b)
        bits = a.leading_coefficient().height_bits() + b.leading_coefficient().height_bits()
        self.spend(terms * (1 + bits // _SHORT_BITS) + bits)
        if terms > limits.POLYNOMIAL_TERMS and self._most < UNLIMITED:
            degrees = [int(x + y) for x, y in zip(a.degrees(), b.degrees()) if x + y]
            total = int(a.total_degree() + b.total_degree())
            if min(prod(n + 1 for n in degrees), comb(total + len(degrees), total)) > limits.POLYNOMIAL_TERMS:
                raise LimitError("a polynomial would be past the limit on its terms.", advice=_ADVICE)
        return a * b

    def _gcd(self, a: flint.fmpq_mpoly, b: flint.fmpq_mpoly) -> flint.fmpq_mpoly:
        if a is self._unit or b is self._unit:
            return self._unit
        degree = limits.whole(int(max(0, *a.degrees(), *b.degrees())), "a degree", _LARGEST_DEGREE)
        self.spend(_GCD_COST * (len(a) + len(b) + degree))
        return a.gcd(b)

    def _written_out(self, polynomial: "Ratio") -> sympy.Expr:
        """sympy sorts every product and sum by slow comparisons. Here they are sorted by ranks, once."""
        self._written += polynomial.size
        limits.whole(
            self._written, "the number of terms in the formulas", limits.RESULT_TERMS, advice=_ADVICE
        )
        terms = [
            [(-1, number)] * (number != 1) + [*compress(enumerate(map(int, powers)), powers)]
            for powers, number in polynomial._top.terms()
        ]
        factors = {
            (i, n): sympy.Rational(int(n.numerator), int(n.denominator))
            if i < 0
            else self.generators[i] ** int(n)
            for i, n in set().union(*terms)
        }
        if not all(x.is_Symbol for x in self.generators):
            return sympy.Add(*(sympy.Mul(*map(factors.get, term)) for term in terms))
        in_sympy = cmp_to_key(sympy.Basic.compare)  # it puts numbers first
        keys = sorted(factors, key=lambda key: in_sympy(factors[key]))
        formulas, ranks = list(map(factors.get, keys)), {key: rank for rank, key in enumerate(keys)}
        rows = sorted((sorted(map(ranks.__getitem__, x)) for x in terms), key=lambda x: (len(x), x))
        products = [sympy.Mul._from_args([formulas[rank] for rank in row], True) for row in rows]
        single = sum(len(row) < 2 for row in rows)
        first = sympy.Add.make_args(sympy.Add(*products[:single])) if single else ()
        return sympy.Add._from_args([*first, *products[single:]], True)


class Ratio(Operators):
    """A quotient of two polynomials in lowest terms. Where a method says so, it must be a polynomial."""

    __slots__ = ("_bottom", "_top", "ring")

    def __init__(self, ring: Ring, top: flint.fmpq_mpoly, bottom: flint.fmpq_mpoly | None = None) -> None:
        """The two are coprime."""
        if bottom is not None and bottom is not ring._unit:
            lead = bottom.leading_coefficient()
            top, bottom = top / lead, None if bottom.is_constant() or not top else bottom / lead
        self.ring, self._top, self._bottom = ring, top, ring._unit if bottom is None else bottom

    def __add__(self, other: object) -> "Ratio":
        ring, x = self.ring, self.ring(other)
        if not (self._top and x._top):
            return self if self._top else x
        if self._bottom is x._bottom is ring._unit:
            ring.spend(_SUM_COST * (len(self._top) + len(x._top)))
            return Ratio(ring, self._top + x._top)
        shared = ring._gcd(self._bottom, x._bottom)
        mine, theirs = self._bottom / shared, x._bottom / shared
        top = ring._times(self._top, theirs) + ring._times(x._top, mine)
        shared = ring._gcd(top, shared)
        return Ratio(ring, top / shared, ring._times(mine, x._bottom / shared))

    def __mul__(self, other: object) -> "Ratio":
        if isinstance(other, dict):  # one of sympy's polynomials, which multiplies by its coefficients
            return NotImplemented
        ring, x = self.ring, self.ring(other)
        if not (self._top and x._top):
            return ring.zero
        if self._bottom is x._bottom is ring._unit:
            return Ratio(ring, ring._times(self._top, x._top))
        first, second = ring._gcd(self._top, x._bottom), ring._gcd(x._top, self._bottom)
        top = ring._times(self._top / first, x._top / second)
        return Ratio(ring, top, ring._times(self._bottom / second, x._bottom / first))

    def __truediv__(self, other: object) -> "Ratio":
        x = self.ring(other)
        if not x:
            raise ZeroDivisionError("the divisor is zero")
        return self.divided(x) or self * Ratio(self.ring, x._bottom, x._top)

    def divided(self, other: "Ratio") -> "Ratio | None":
        """The quotient of two polynomials, if it is one. This costs far less than a gcd."""
        if self._bottom is other._bottom is self.ring._unit:
            self.ring.spend(len(self._top) + len(other._top) + int(self._top.total_degree()))
            with suppress(DomainError):
                return Ratio(self.ring, self._top / other._top)
        return None

    def __neg__(self) -> "Ratio":
        return Ratio(self.ring, -self._top, self._bottom)

    def _like(self, other: object) -> "Ratio":
        return self.ring(other)

    def __mod__(self, other: "Ratio") -> "Ratio":
        """Of polynomials, by the highest power of the other's first generator."""
        # Within one generator, each step of the division takes a power away.
        steps = len(self._top) if self.ring.gens else self.degrees[0] - other.degrees[0] + 1
        self.ring.spend(steps * len(other._top))
        return Ratio(self.ring, self._top % other._top)

    def __lt__(self, other: object) -> bool:
        return NotImplemented  # formulas have no order

    __radd__, __rmul__, __le__, __gt__, __ge__ = __add__, __mul__, __lt__, __lt__, __lt__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ratio | int | Fraction):
            return NotImplemented
        x = self.ring(other)
        return self._top == x._top and self._bottom == x._bottom

    def __hash__(self) -> int:
        return hash((len(self._top), self._top.degrees()))

    def __bool__(self) -> bool:
        return bool(self._top)

    @property
    def size(self) -> int:
        """The number of terms in the numerator."""
        return len(self._top)

    @property
    def number(self) -> Fraction | None:
        """None unless it is constant."""
        is_constant = self._bottom is self.ring._unit and self._top.is_constant()
        return _fraction(self._top.leading_coefficient()) if is_constant else None

    @property
    def fraction(self) -> tuple["Ratio", "Ratio"]:
        """The numerator and the denominator: with whole coefficients, unless it is a polynomial."""
        if self._bottom is self.ring._unit:
            return self, self.ring.one
        scale = lcm(*(int(x.q) for x in self._top.coeffs() + self._bottom.coeffs()))
        return Ratio(self.ring, self._top * scale), Ratio(self.ring, self._bottom * scale)

    @property
    def formula(self) -> sympy.Expr:
        """Numerator and denominator, each multiplied out."""
        top, bottom = map(self.ring._formula, self.fraction)
        return top if bottom == 1 else top / bottom

    def terms(self) -> dict[Monomial, Fraction]:
        """Of the numerator, from the first in a dictionary's order. The variable's power comes first."""
        return {tuple(map(int, powers)): _fraction(x) for powers, x in self._top.terms()}

    @property
    def degrees(self) -> Monomial:
        """Of the numerator, in the order of ``terms``."""
        return tuple(map(int, self._top.degrees()))

    def degree(self, generator: "Ratio") -> int:
        return self.degrees[generator.degrees.index(1)]

    def coefficients(self, generator: "Ratio | None" = None) -> list["Ratio"]:
        """By the powers of a generator, or else of the variable, which the denominator must not hold."""
        divisor, rest, found = (generator or self.ring.variable)._top, self._top, []
        while rest:
            self.ring.spend(len(rest))
            rest, lowest = divmod(rest, divisor)
            found.append(Ratio(self.ring, lowest) / Ratio(self.ring, self._bottom))
        return found

    def derivative(self, generator: "Ratio") -> "Ratio":
        """Of a polynomial."""
        return Ratio(self.ring, self._top.derivative(generator.degrees.index(1)))

    def at(self, changes: Mapping["Ratio", "Ratio"]) -> "Ratio":
        """A polynomial, with polynomials in place of some generators."""
        values = (changes.get(x, x)._top for x in (self.ring.variable, *self.ring.gens))
        return Ratio(self.ring, self._top.compose(*values))

    def gcd(self, other: "Ratio") -> "Ratio":
        """Of the numerators."""
        return Ratio(self.ring, self.ring._gcd(self._top, other._top))

    def resultant(self, other: "Ratio") -> "Ratio":
        """Of polynomials in the variable. The caller answers for the size."""
        return Ratio(self.ring, self._top.resultant(other._top, 0))

    def factors(self) -> tuple[Fraction, Powers]:
        """A number, and powers of primitive polynomials: irreducible ones, wherever that is quick."""
        number, powers = Fraction(1), defaultdict[Ratio, int](int)
        for side, sign in ((self._top, 1), (self._bottom, -1)):
            monomial = side.term_content()
            for part in (monomial, side / monomial):
                if len(part) <= _FACTORED_TERMS and max(part.degrees()) <= _FACTORED_DEGREE or len(part) == 1:
                    self.ring.spend(_GCD_COST * len(part))
                    content, found = part.factor()
                else:
                    content, found = flint.fmpq(1), [(part, 1)]
                number *= _fraction(content) ** sign
                for factor, power in found:
                    powers[Ratio(self.ring, factor)] += sign * int(power)
        return number, list(powers.items())


class RatioField(Field):  # type: ignore[misc]  # sympy is untyped
    """A ring as the coefficients of sympy's own polynomials, which serve algebraic numbers as well."""

    dtype, rep, has_assoc_Ring = Ratio, "Ratio", False

    def __init__(self, ring: Ring) -> None:
        self.ring, self.zero, self.one = ring, ring.zero, ring.one

    def convert(self, value: object, base: object = None) -> Ratio:
        return self.ring(value)

    new = from_sympy = convert

    def to_sympy(self, value: Ratio) -> sympy.Expr:
        return value.formula

    __eq__, __hash__ = object.__eq__, object.__hash__


def field_of(values: Sequence[sympy.Expr], algebraic: bool | None = True) -> tuple[Field, list[Scalar]]:
    """A field that holds the values, and the values in it. With algebraic numbers, it is sympy's own."""
    ring = Ring.holding(values)
    if ring.gens and ring.is_free:
        return RatioField(ring), list(map(ring, values))
    return sympy.construct_domain(values, field=True, extension=algebraic)


def as_poly(coefficients: Sequence[Ratio], unknown: sympy.Symbol) -> sympy.Poly:
    """Of degree 1 or more, from the highest power; monic, if it has denominators. sympy's way is slow."""
    ring, scale = coefficients[0].ring, common_denominator(coefficients)
    if not all(x.is_Symbol for x in ring.generators) or all(x.number is not None for x in coefficients):
        return sympy.Poly([x.formula for x in coefficients], unknown)
    terms = (ring.joined(coefficients[::-1]) * scale).terms()
    whole = sympy.Poly.from_dict(terms, *ring.generators).exclude()
    poly = whole.eject(*whole.gens[1:]).replace(unknown)
    return poly if scale == 1 else poly.monic()


def common_denominator(values: Iterable[Ratio]) -> Ratio:
    """The least one, of one value or more."""
    first, *others = values
    scale = first.fraction[1]
    for x in others:
        scale *= (x * scale).fraction[1]
    return scale


def cyclic_reduction(q: list[list[int]], a: list[list[int]], bits: int, steps: int) -> list[list[int]]:
    """About the largest X with X + A X⁻¹ A' = Q. Each step doubles the span of the past that X allows for."""
    with precision_lock, flint.ctx.workprec(bits):
        x = within = flint.arb_mat(q)
        across = flint.arb_mat(a)
        for _ in at_most(steps, "the matrix factor"):
            forward, backward = (within.solve(y, algorithm="approx") for y in (across, across.transpose()))
            fall = across * backward
            x, within = x - fall, (within - fall - across.transpose() * forward).mid()
            across = (across * forward).mid()
            if all(fall[i, i].mid() < q[i][i] >> bits for i in range(len(q))):
                break
        return [[int(middle(_ball(y, bits))) for y in row] for row in x.tolist()]


def cosine_polynomial_of_order(order: int) -> list[int]:
    """The minimal polynomial of 2cos(2π/order), from its lowest power."""
    return list(map(int, flint.fmpz_poly.cos_minpoly(order).coeffs()))


def solve_exactly(rows: Sequence[Sequence[Fraction | int]]) -> list[Fraction] | None:
    """A⁻¹b from the rows of [A b], or None if A is singular."""
    size = len(rows)
    matrix = flint.fmpq_mat(size, size, [_fmpq(x) for row in rows for x in row[:-1]])
    try:
        return list(
            map(_fraction, matrix.solve(flint.fmpq_mat(size, 1, [_fmpq(row[-1]) for row in rows])).entries())
        )
    except ZeroDivisionError:
        return None


def _ball(x: flint.arb, bits: int) -> Ball:
    (middle, exponent), (radius, size) = (map(int, part.man_exp()) for part in (x.mid(), x.rad()))
    return Ball(middle, 0, exponent, max(middle.bit_length(), bits)) + Ball(0, radius, size, bits)


def function_at(name: str, real: Ball, imag: Ball) -> list[Ball]:
    """The real and the imaginary part of "sqrt", "exp", "log", "cos" or "sin" over a rectangle."""
    parts = (flint.arb((x.middle, x.exponent), (x.radius, x.exponent)) for x in (real, imag))
    with precision_lock, flint.ctx.workprec(real.bits + _GUARD_BITS):
        z = getattr(flint.acb(*parts), name)()
        if not z.is_finite():
            raise ZeroDivisionError("the ball is too wide")
        return [_ball(x, real.bits) for x in (z.real, z.imag)]


def isolated_roots(polynomial: Sequence[Fraction | int], bits: int) -> list[tuple[Ball, Ball, int]]:
    """Each distinct root's real and imaginary part, to so many bits of its modulus, and its multiplicity.

    The imaginary part of a real root is exactly zero.
    """
    with precision_lock, flint.ctx.workprec(bits):
        _, parts = flint.fmpq_poly([*map(_fmpq, polynomial)]).factor_squarefree()
        return [
            (_ball(z.real, bits), _ball(z.imag, bits), int(n))
            for x, n in parts
            for z in _simple_roots(x, bits)
        ]


def _simple_roots(polynomial: flint.fmpq_poly, bits: int) -> list[flint.acb]:
    """FLINT's time is exponential in the digits that two roots share, so it gets only short coefficients.

    For long ones, Weierstrass's steps w go on from the roots of their rounding. If the n discs of radius n|w|
    miss each other, each holds one root; a real one, if the disc is its own mirror image.
    """
    if polynomial.numer().height_bits() <= _PLAIN_ROOT_BITS:
        return [z for z, _ in _by_flint(polynomial)]
    flint.ctx.prec = _PLAIN_ROOT_BITS // 2
    rough = flint.fmpq_poly([flint.arb(x).mid().fmpq() for x in polynomial.coeffs()])
    starts = (z for z, repeats in _by_flint(rough) for _ in range(repeats))
    roots = [z + z * _NUDGE * k for k, z in enumerate(starts, 1)]
    for flint.ctx.prec in rising(bits + _PLAIN_ROOT_BITS, "the roots"):
        monic = flint.acb_poly(polynomial / polynomial.leading_coefficient())
        for _ in at_most(len(roots) * flint.ctx.prec, "separating the roots"):
            centres = [z.mid() for z in roots]
            steps = [monic(z) / prod(z - w for w in centres if w is not z) for z in centres]
            roots = list(map(sub, centres, steps))
            if all(w.abs_upper() <= _NOISE_RATIO * z.rad() for w, z in zip(steps, roots)):
                break
        discs = [
            z + flint.acb(*[flint.arb(0, len(roots) * w.abs_upper())] * 2) for z, w in zip(centres, steps)
        ]
        discs = [z.union(z.conjugate()) if z.imag.contains(0) else z for z in discs]
        if all(z.rel_accuracy_bits() > bits for z in discs) and not any(
            z.overlaps(w) for z, w in combinations(discs, 2)
        ):
            return [flint.acb(z.real) if z.imag.contains(0) else z for z in discs]
    raise AssertionError("rising() ends by raising")
