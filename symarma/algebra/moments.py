"""The autocovariances of a model in symbols, one AR factor at a time.

The denominator is a product: a determinant for each factor, and a resultant for each pair of them. Each is
found from a system of the size of one factor, so the period of a seasonal factor adds little work.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, combinations_with_replacement
from math import gcd, prod
from typing import cast

import sympy

from ..core import limits
from ..core.errors import NotStationaryError
from ..core.progress import progress
from ..core.types import Number, S, Scalar
from ..numeric import second_order
from ..numeric.levinson import schur_steps
from ..numeric.linear import MOST_MINORS, null_vector, solve, symmetric
from ..numeric.polynomials import (
    convolved,
    dot,
    evaluate,
    extend,
    in_powers,
    lag_polynomial,
    lagged_products,
    ma_polynomial,
    multiply,
    negated,
    pad,
    product,
    series_quotient,
    two_sided,
)
from .lag_polynomials import Factors, check_symbols, ring_of, split
from .rings import Powers, Ratio, common_denominator
from .shape import expanded, period
from .tidy import tidy_product

Factor = list[Ratio]


def ma_side(
    ma: Factors, sigma2: Scalar, covariances: Sequence[Number]
) -> tuple[Factors, Scalar, Sequence[Number]]:
    """Covariances that defined the MA side stand for it and for σ², unless a factor was cancelled since."""
    return ([], 1, covariances) if len(covariances) == len(expanded(ma)) else (ma, sigma2, ())


class FactoredMoments:
    """The second moments of a stationary model, given the factors of its two sides.

    The ``covariances`` of its MA side, where they are known, stand for the MA factors and the variance.
    """

    def __init__(
        self, ar: Factors, ma: Factors, sigma2: Scalar = 1, covariances: Sequence[Number] = ()
    ) -> None:
        ma, sigma2, covariances = ma_side(ma, sigma2, covariances)
        self._ring = ring = ring_of([*ar, *ma, covariances], sigma2)
        self._ar, self._sigma2 = split(ring, ar), ring(sigma2)
        weights = product([*map(ring, factor)] for factor in ma)
        self._kernel = two_sided([*map(ring, covariances or lagged_products(weights))])
        for factor in self._ar:
            check_symbols(factor, limits.SYMBOLIC_AR_ORDER)

    def autocovariances(self, last: int) -> list[sympy.Expr]:
        tops, bottom = self.fractions(last)
        return written_over(tops, [(self._sigma2, 1), *bottom])

    def correlations(self, last: int) -> list[sympy.Expr]:
        tops, _ = self.fractions(last)
        return written_over(tops, [(tops[0], -1)])

    def mean_variance(self, last: int) -> list[sympy.Expr]:
        tops, bottom = self.fractions(last)
        return written_over([second_order.mean_variance(tops)], [(self._sigma2, 1), *bottom])

    def partial_correlations(self, last: int) -> list[sympy.Expr]:
        """By Schur's algorithm, on the two polynomials that the AR side leaves of the covariances."""
        a = product(self._ar)
        length = min(max(len(a) - 1, len(self._kernel) // 2 + 1), last)
        gamma, _ = self.fractions(length)
        top, bottom = (multiply(x, a)[:length] for x in (gamma[1:], gamma))
        steps = schur_steps(top, bottom, last) if last else ()
        return [sympy.S.One, *(tidy_product([(x, 1)]) for x, _ in steps)]

    def bartlett(self, last: int) -> list[sympy.Expr]:
        """Row by row. Σ γ(k) γ(k+h) is the autocovariance of the model with both sides squared."""
        (g, bottom), (s, squared_bottom) = self.fractions(last), self.fractions(2 * last, power=2)
        pairs = list(combinations_with_replacement(range(1, last + 1), 2))
        tops = (
            g[0] * (g[0] * (s[i + j] + s[j - i]) - 2 * (g[i] * s[j] + g[j] * s[i])) + 2 * g[i] * g[j] * s[0]
            for i, j in progress(pairs, "Bartlett's matrix")
        )
        entries = dict(
            zip(pairs, written_over(tops, [*squared_bottom, (g[0], -4), *((x, 2) for x, _ in bottom)]))
        )
        return list(chain(*symmetric(lambda i, j: entries[j + 1, i + 1], last)))

    def fractions(self, last: int, power: int = 1) -> tuple[list[Ratio], Powers]:
        """The numerators of lags 0..last for unit noise, and the factors of their denominator."""
        kernel = product([self._kernel] * power)
        q = len(kernel) // 2
        try:
            pure, bottom = self._pure(sorted(self._ar * power, key=len, reverse=True), last + q)
            powers = [(x, -1) for x in bottom if 1 / x]
        except ZeroDivisionError:
            raise NotStationaryError(
                "the model is not stationary for any value of its symbols",
                detail="Two of its AR roots multiply to 1, so it has no moments.",
            ) from None
        return convolved(kernel[q:], pure, last + 1), powers

    def _pure(self, factors: list[Factor], last: int) -> tuple[list[Ratio], list[Ratio]]:
        """The same for a model with no MA side."""
        ring = self._ring
        if not factors:
            return pad([ring.one], last + 1, ring.zero), []
        if (step := gcd(*map(period, factors))) > 1:
            tops, bottom = self._pure([factor[::step] for factor in factors], last // step)
            return pad(in_powers(tops, step), last + 1, ring.zero), bottom
        *others, factor = factors
        if others:
            return self._with_factor(others, factor, last)
        rows = [[ring.zero] * len(factor) for _ in factor]
        for j, x in enumerate(factor):
            for k, row in enumerate(rows if x else ()):
                row[abs(k - j)] += x
        tops = _null_vector(rows[1:])
        # The determinant vanishes when two roots multiply to 1: at z = 1, at z = -1, or as a pair.
        ends = [evaluate(factor, 1), evaluate(factor, -1)]
        pairs = dot(rows[0], tops) / (ends[0] * ends[1])
        return extend(negated(factor[1:]), tops, last), [*ends, pairs]

    def _with_factor(
        self, others: list[Factor], factor: Factor, last: int
    ) -> tuple[list[Ratio], list[Ratio]]:
        """Divide the model with the other factors, V, whose covariances are c, by one more factor U.

        With ψ the weights of 1/U, the sums H(n) = Σ ψ_j c(n + j) satisfy U(F) H = c, and V(B) H(n) = 0 for
        n >= 1. That decides them. The covariances of 1/U are X(z)/U(z) + X(1/z)/U(1/z) for a polynomial X, so
        γ(k) = Σ x_j (H(j + k) + H(j - k)).
        """
        ring, whole = self._ring, product(others)
        m, p = len(factor) - 1, len(whole) - 1
        known = min(last, p + m - 1)
        c, bottom = self._pure(others, p + m)
        # U(F) H = c gives each sum from the m after it. Unknown are the right sides at p + m, ..., p + 1.
        driven = series_quotient([*[ring.zero] * m, *c[p:0:-1]], factor, p + m)
        psi = series_quotient([ring.one], factor, p + m)
        columns = [driven, *([ring.zero] * j + psi for j in range(m))]
        resultant, *unknowns = _null_vector(
            [[dot(whole, column[i:]) for column in columns] for i in range(m)]
        )
        sides = [*unknowns, *(resultant * c[abs(n)] for n in range(p, -known - 1, -1))]
        sums = series_quotient(sides, factor, len(sides))[::-1]
        extend(negated(whole[1:]), sums, 2 * known + m)  # from H(-known)
        own, own_bottom = self._pure([factor], m)
        x = multiply(factor, [own[0] / 2, *own[1:]])[: m + 1]
        tops = [dot(x, sums[known + k :]) + dot(x, sums[known - k :]) for k in range(known + 1)]
        return extend(negated(multiply(factor, whole)[1:]), tops, last), [*bottom, *own_bottom, resultant]


def _null_vector(rows: list[list[Ratio]]) -> list[Ratio]:
    """Without denominators. A large system is sparse or mostly numbers, and suits elimination."""
    ring = rows[0][0].ring
    if len(rows) <= MOST_MINORS:
        return list(map(ring, null_vector(rows)))
    vector = [ring.one, *(x for (x,) in solve([[*row[1:], -row[0]] for row in rows]))]
    scale = common_denominator(vector)
    return [x * scale for x in vector]


def written_over(tops: Iterable[Ratio], others: Powers) -> list[sympy.Expr]:
    tops = list(tops)
    limits.whole(sum(x.size for x in tops), "the number of terms in the formulas", limits.RESULT_TERMS)
    return [tidy_product([(top, 1), *others]) for top in progress(tops, "writing out the formulas")]


def series(top: Sequence[Number], bottom: Sequence[Number], last: int) -> list[sympy.Expr]:
    """The power series of a quotient of two lag polynomials, to the power ``last``."""
    ring = ring_of([top, bottom])
    return written_over(map(ring, series_quotient([*map(ring, top)], [*map(ring, bottom)], last + 1)), [])


def field_autocovariances(ar: Sequence[S], ma: Sequence[S], sigma2: S, last: int) -> list[S]:
    """``autocovariances``, but in symbols each division of its recursion would cost a gcd."""
    if not isinstance(sigma2, Ratio):
        return second_order.autocovariances(ar, ma, sigma2, last)
    tops, bottom = FactoredMoments([lag_polynomial(ar)], [ma_polynomial(ma)], sigma2).fractions(last)
    scale = sigma2 / prod(x for x, _ in bottom)
    return cast(list[S], [scale * x for x in tops])
