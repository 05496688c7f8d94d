"""Arithmetic on sparse polynomials that counts its work, and stops at a limit."""

from collections.abc import Iterable, Sequence

from sympy.polys.rings import PolyElement, PolyRing

from ..core import limits
from ..core.errors import LimitError

_PRODUCT_OVERHEAD = 8  # what starting a product costs, in products of terms
_FRACTION_COST = 4  # of a rational coefficient, against an integer one


class Work:
    """The work done in one ring for one result."""

    def __init__(self, ring: PolyRing) -> None:
        self.ring = ring
        self.products = 0
        self._terms = 0

    def spend(self, products: int) -> None:
        self.products += products * (_FRACTION_COST if self.ring.domain.is_Field else 1)
        self.expect(0)

    def expect(self, products: int) -> None:
        """Refuse now if this much more would pass the limit."""
        if self.products + products > limits.TERM_PRODUCTS:
            raise _too_much(
                f"the work in symbols is past the limit of {limits.TERM_PRODUCTS:,} products of terms."
            )

    def keep(self, polynomial: PolyElement) -> PolyElement:
        """Count a polynomial that will be written out."""
        self._terms += len(polynomial)
        _check_terms(self._terms)
        return polynomial

    def dot(self, a: Iterable[PolyElement], b: Iterable[PolyElement]) -> PolyElement:
        total: dict[tuple[int, ...], int] = {}
        times, zero = self.ring.monomial_mul, self.ring.domain.zero
        for x, y in zip(a, b):
            if x and y:
                self.spend(len(x) * len(y) + _PRODUCT_OVERHEAD)
                for left, u in x.items():
                    for right, v in y.items():
                        key = times(left, right)
                        total[key] = total.get(key, zero) + u * v
        return self.ring.zero.new({key: value for key, value in total.items() if value})

    def multiply(self, a: Sequence[PolyElement], b: Sequence[PolyElement]) -> list[PolyElement]:
        """The product of two polynomials in the lag operator."""
        lags = [j for j, x in enumerate(a) if x]
        result = []
        for k in range(len(a) + len(b) - 1):
            used = [j for j in lags if 0 <= k - j < len(b)]
            result.append(self.dot((a[j] for j in used), (b[k - j] for j in used)))
        return result

    def extend(self, factor: Sequence[PolyElement], values: list[PolyElement], last: int) -> None:
        """Continue a sequence to index ``last``, so that the factor annihilates it."""
        lags = [j for j, x in enumerate(factor) if j and x]
        terms = 0
        while len(values) <= last:
            values.append(-self.dot((factor[j] for j in lags), (values[-j] for j in lags)))
            terms += len(values[-1])
            _check_terms(terms)


def _check_terms(terms: int) -> None:
    if terms > limits.RESULT_TERMS:
        raise _too_much(f"the formulas are past the limit of {limits.RESULT_TERMS:,} terms.")


def _too_much(cause: str) -> LimitError:
    return LimitError(cause, advice="Ask for fewer lags, or give numbers for some of the symbols.")
