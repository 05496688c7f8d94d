"""Exact arithmetic in nested square roots of numbers, which denests roots and clears denominators."""

from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce
from itertools import compress, repeat
from math import gcd, prod
from operator import add, le, mod

import sympy

from ..core import limits
from ..core.errors import LimitError
from ..numeric.polynomials import integer_multiple
from .rings import Ratio, Ring

_MOST_WORK = 3_000_000  # products of terms, for one number
_NESTED, _PLAIN = 12, 40  # the most roots of each sort
_SLOTS = sympy.symbols(f"r:{_NESTED + _PLAIN}", cls=sympy.Dummy)
_LARGEST_TRIED_PRIME = 2**15
_LONGEST_BITS = 2_000
_SIGN_DIGITS = 15


def in_radicals(number: sympy.Expr) -> sympy.Expr | None:
    """The number with as few nested roots as were found, and none in a denominator; None if unsuited."""
    radicals = _Radicals()
    with suppress(ArithmeticError, LimitError):
        return radicals.shortest(radicals.read(number))
    return None


def times(number: sympy.Expr, rest: sympy.Expr) -> sympy.Expr:
    """The product, without the number multiplied into a sum as sympy would."""
    if rest.is_Add and number.is_Rational and abs(number) != 1:
        return sympy.Mul(number, rest, evaluate=False)
    return number * rest


class _Radicals:
    """Polynomials in the roots of primes, and in the nested roots that have been met so far.

    An outer root comes before those inside it among the ring's generators, so that the remainder by
    r² - radicand has no square of r. ArithmeticError says that a number is not made of real square roots.
    """

    def __init__(self) -> None:
        self.ring, self.read = Ring(_SLOTS, _MOST_WORK), cache(self._read)
        self.nested: list[Ratio] = []
        self.primes: dict[int, Ratio] = {}
        self.radicands: dict[Ratio, Ratio] = {}

    def _read(self, node: sympy.Expr) -> Ratio:
        if node.is_Rational:
            return self.ring(node)
        if node.is_Add or node.is_Mul:
            return reduce(
                add if node.is_Add else self.multiply, map(self.read, sorted(node.args, key=sympy.count_ops))
            )
        if not (node.is_Pow and node.exp.is_Rational and node.exp.q.bit_count() == 1):
            raise ArithmeticError
        base = self.read(node.base)
        for _ in range(node.exp.q.bit_length() - 1):
            base = self.root(base)
        return reduce(self.multiply, repeat(base if node.exp > 0 else self.inverse(base), abs(node.exp.p)))

    def multiply(self, x: Ratio, y: Ratio) -> Ratio:
        return reduce(mod, (r**2 - radicand for r, radicand in reversed(self.radicands.items())), x * y)

    def _outermost(self, x: Ratio) -> Ratio | None:
        return next(compress(self.ring.gens, x.degrees[1:]), None) if x else None

    def inverse(self, x: Ratio) -> Ratio:
        if not (root := self._outermost(x)):
            return x**-1
        conjugate = x.at({root: -root})
        return self.multiply(conjugate, self.inverse(self.multiply(x, conjugate)))

    def _adjoined(self, place: int, radicand: Ratio) -> Ratio:
        self.radicands[self.ring.gens[place]] = radicand
        return self.ring.gens[place]

    def _rational_root(self, x: Fraction) -> Ratio:
        root = self.ring(Fraction(1, x.denominator))
        limits.whole(
            (whole := x.numerator * x.denominator).bit_length(), "a radicand's length", _LONGEST_BITS
        )
        for prime, power in sympy.Integer(whole).factors(_LARGEST_TRIED_PRIME).items():
            if power % 2 and prime not in self.primes:
                limits.whole(len(self.primes) + 1, "the number of roots", _PLAIN)
                self.primes[prime] = self._adjoined(_NESTED + len(self.primes), self.ring(int(prime)))
            root *= int(prime ** (power // 2)) * (self.primes[prime] if power % 2 else 1)
        return root

    def root(self, x: Ratio) -> Ratio:
        """The positive square root, as a new nested root only if the known ones do not give it."""
        if not x:
            return x
        if self._is_negative(x):
            raise ArithmeticError
        if found := self._known_root(x, self.nested):
            return -found if self._is_negative(found) else found
        content, place = (
            _content(x),
            _NESTED - limits.whole(len(self.nested) + 1, "the number of roots", _NESTED),
        )
        self.nested.append(self._adjoined(place, x / content))
        return self._rational_root(content) * self.nested[-1]

    def _known_root(self, x: Ratio, nested: list[Ratio]) -> Ratio | None:
        """A square root of either sign, in these nested roots."""
        root, below = self._outermost(x), nested[:-1]
        if nested and root != nested[-1]:
            if found := self._known_root(x, below):
                return found
            found = self._known_root(self.multiply(x, self.radicands[nested[-1]]), below)
            return found and self.multiply(found, self.inverse(nested[-1]))
        if not root:
            return self._rational_root(x.number) if x.number and x.number > 0 else None
        # If a + b r = (u + v r)², then a² - b² r² = (u² - v² r²)², which gives u², and b = 2uv gives v.
        a = x.coefficients(root)[0]
        difference = self._known_root(self.multiply(x, 2 * a - x), below)
        # Denesting comes to an end only if it needs no plain roots but the others of x.
        if not difference or not (
            nested or (all(map(le, difference.degrees, x.degrees)) and not difference.degree(root))
        ):
            return None
        for sign in (1, -1):
            if u := self._known_root((a + sign * difference) / 2, below):
                return u + self.multiply(x - a, self.inverse(2 * u))
        return None

    def _is_negative(self, x: Ratio) -> bool:
        return bool(self._written(x).evalf(_SIGN_DIGITS, maxn=_LONGEST_BITS, strict=True) < 0)

    def _written(self, x: Ratio) -> sympy.Expr:
        roots = {
            r.formula: sympy.sqrt(self._written(y)) for r, y in self.radicands.items() if x.degree(r) > 0
        }
        return x.formula.xreplace(roots)

    def shortest(self, x: Ratio) -> sympy.Expr:
        """A sum of plain roots is left in sympy's own form; any other has its common factor taken out."""

        def plain_roots(y: Ratio) -> set[Ratio]:
            return {
                prod(compress(self.primes.values(), powers[1 + _NESTED :]), start=self.ring.one)
                for powers in y.terms()
            }

        if self._outermost(x) not in self.nested:
            return self._written(x)
        forms = []
        for root in sorted({self.ring.one, *plain_roots(x)}, key=self._written):
            rest = self.multiply(x, self.inverse(root))
            content = _content(rest) * (-1 if max(rest.terms().values()) < 0 else 1)
            form = times(self._written(root * content), self._written(rest / content))
            forms.append(((len(plain_roots(rest) - {self.ring.one}), len(str(form))), form))
        return min(forms, key=lambda pair: pair[0])[1]


def _content(x: Ratio) -> Fraction:
    tops, bottom = integer_multiple(list(x.terms().values()))
    return Fraction(gcd(*tops), bottom)
