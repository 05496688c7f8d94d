"""The k-th coefficient of a rational generating function, as a formula in k.

Each irreducible factor of the denominator gives a power, a damped cosine or a sum over its roots, times
a polynomial in k if it is repeated. A factor in z^s gives the same in floor(k/s), with weights that
depend on Mod(k, s). The weights are again the coefficients of a rational function.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy
from sympy.polys.ring_series import rs_trunc

from ..algebra.formulas import written_size
from ..algebra.rings import Ratio
from ..algebra.tidy import factored, tidy
from ..core import limits
from ..core.progress import progress
from ..core.types import Scalar
from ..numeric.linear import solve
from .generating import (
    Polynomial,
    check_roots,
    check_season,
    common_part,
    from_terms,
    irreducible,
    partial_tops,
    seasonal_completion,
    seasons,
    series,
    split_seasonal,
    starting_with_one,
    term,
    without_shares,
)

_LISTED_LAGS = 3  # a longer run of exceptional lags gets a formula of its own
_SEASON_DEGREE = 3  # of the polynomials in Mod(k, s) that are looked for
_MERGED_NODES = 200  # sympy is slow to search a longer factor for powers


class RootSum(sympy.RootSum):  # type: ignore[misc]
    """A sum over roots that is quick to take at a whole lag, where sympy's is slow past degree 4."""

    @classmethod
    def _rational_case(cls, poly: sympy.Poly, func: sympy.Lambda) -> sympy.Expr:
        # Σ f(ρ) is the sum of the residues of f·p'/p, which is the residue at infinity.
        root = func.variables[0]
        poly = poly.replace(poly.gen, root)
        top, bottom = (sympy.Poly(x, root) for x in sympy.fraction(sympy.together(func.expr)))
        slope, bottom = poly.diff().cancel(bottom, include=True)
        remainder = (top.rem(poly) * slope * bottom.invert(poly)).rem(poly)
        return remainder.nth(poly.degree() - 1) / poly.LC()


def coefficient(
    top: Polynomial,
    bottom: Polynomial,
    k: sympy.Expr,
    first: int = 0,
    hint: Polynomial | None = None,
) -> sympy.Expr:
    """The coefficient of z^k in top/bottom, for k >= first. The bottom starts with 1.

    ``hint`` is a recursion that may hold within a season. It can shorten the formula, never change its value.
    """
    exceptions = top.quo(bottom)
    values = series(top, bottom, max(exceptions.degree() + 1, 0))
    branches = []

    def add_branch(part: Polynomial, start: int, condition: object) -> None:
        whole, proper = part.div(bottom)
        for (j,) in sorted(whole):
            if j >= start:
                branches.append((tidy(_formula(top, values[j])), sympy.Eq(k, j)))
        branches.append((_proper(proper, bottom, k, hint), condition))

    # Before a term of the top comes in, the terms below it decide alone.
    for (low,), (high,) in pairwise(sorted(top)):
        if sum(max(first, low) <= j < high for (j,) in exceptions) > _LISTED_LAGS:
            add_branch(rs_trunc(top, top.ring.gens[0], high), first, k < high)
            first = high
    add_branch(top, first, True)
    return sympy.Piecewise(*branches)


def _formula(like: Polynomial, value: Scalar) -> sympy.Expr:
    return factored([(value, 1)]) if isinstance(value, Ratio) else like.ring.domain.to_sympy(value)


def _proper(top: Polynomial, bottom: Polynomial, k: sympy.Expr, hint: Polynomial | None = None) -> sympy.Expr:
    """``coefficient`` for a top of lower degree than the bottom, where no lag is an exception."""
    if not top:
        return sympy.S.Zero
    completion = seasonal_completion(bottom)
    top, bottom = top * completion, bottom * completion
    plain, seasonal, period = split_seasonal(bottom)
    check_season(plain, period, limits.NUMBER_BITS)
    # A root that both parts have, as in (1 - z)(1 - z^12), goes to the seasonal part.
    for factor, count in irreducible(plain):
        for other, _ in irreducible(seasonal):
            shared = starting_with_one(common_part(factor, other.inflate([period])))
            if not shared.is_ground:
                top *= other.inflate([period]).quo(shared) ** count
                plain, seasonal = plain.quo(shared**count), seasonal * other**count
    rest = seasonal.inflate([period])
    powers = [factor**count for factor, count in _factors(plain)]
    shares = {power: partial_tops([top], power, plain.quo(power) * rest)[0] for power in powers}
    within = _seasonal(
        without_shares(top, shares, rest), seasonal, period, k, plain if hint is None else hint
    )
    return _plain(shares, k) + within


def _weights(
    tops: Sequence[Polynomial], bottom: Polynomial, factor: Polynomial, count: int
) -> list[list[Scalar]]:
    """For each top, a repeated factor's share in top/bottom.

    Item j·degree + i is the weight of k^j times the k-th coefficient of z^i/factor.
    """
    z, degree, power = factor.ring.gens[0], factor.degree(), factor**count
    shares, size = partial_tops(tops, power, bottom.quo(power)), degree * count
    simple, starts = (
        [series(z**i, factor, size) for i in range(degree)],
        [series(x, power, size) for x in shares],
    )
    rows = [
        [*(each[k] * k**j for j in range(count) for each in simple), *(x[k] for x in starts)]
        for k in range(size)
    ]
    return list(map(list, zip(*solve(rows))))


def _factors(bottom: Polynomial) -> list[tuple[Polynomial, int]]:
    check_roots(bottom.degree())
    return irreducible(bottom)


def _plain(shares: dict[Polynomial, Polynomial], k: sympy.Expr) -> sympy.Expr:
    """The coefficient of z^k in a sum of quotients with no season, given as the top of each bottom."""
    total, index = sympy.S.Zero, sympy.Dummy("k")
    for bottom, top in shares.items():
        for factor, count in _factors(bottom):
            weights, degree = (
                [_formula(top, x) for x in _weights([top], bottom, factor, count)[0]],
                factor.degree(),
            )
            total += _simple([weights[i::degree] for i in range(degree)], factor, index)
    return _gathered(total, index).xreplace({index: k})


def _seasonal(
    top: Polynomial, bottom: Polynomial, period: int, k: sympy.Expr, hint: Polynomial
) -> sympy.Expr:
    """The coefficient of z^k in top(z)/bottom(z^period)."""
    z = top.ring.gens[0]
    cycle, place = sympy.Dummy("m"), sympy.Dummy("r")
    parts = seasons(top, period)
    tops = [parts[r] for r in range(period)]
    # Covariances run both ways from a multiple of the period, so they have the inverse roots too.
    mirrored = starting_with_one(from_terms(top, hint.to_dense()))
    recursions = [
        x * (1 - z) ** n for x in (top.ring.one, hint, hint * mirrored) for n in range(_SEASON_DEGREE + 1)
    ]
    recursions = [x for x in recursions if 2 * x.degree() < period]
    total = sympy.S.Zero
    for factor, count in progress(_factors(bottom), "seasonal factors"):
        for item, table in enumerate(zip(*_weights(tops, bottom, factor, count))):
            j, i = divmod(item, factor.degree())
            start, recursion = _shortest(table, recursions)
            weight = coefficient(start, recursion, place)
            total += _merged(weight * cycle**j * _proper(z**i, factor, cycle))
    # Evaluated, Mod(h - 1, 12) would read Mod(h + 11, 12).
    return total.xreplace({cycle: sympy.floor(k / period), place: sympy.Mod(k, period, evaluate=False)})


def _shortest(table: Sequence[Scalar], recursions: Sequence[Polynomial]) -> tuple[Polynomial, Polynomial]:
    """The table as the start of a series top/recursion, with the fewest numbers in the two.

    The recursions race, so that one which does not fit is given up after a few entries.
    """

    def misfits(recursion: Polynomial) -> Iterator[tuple[tuple[int], Scalar]]:
        for r in range(len(table)):
            if total := sum(x * table[r - j] for (j,), x in recursion.items() if j <= r):
                yield (r,), total

    runs = [(misfits(x), x.ring.zero, x) for x in recursions]
    while True:
        rest, top, recursion = min(runs, key=lambda run: len(run[1]) + run[2].degree())
        if not (misfit := next(rest, None)):
            return top, recursion
        top.update([misfit])


def _merged(product: sympy.Expr) -> sympy.Expr:
    """φ^k/φ as φ^(k - 1). Numbers stay out of the exponents."""
    number, rest = product.as_coeff_Mul()
    short, long = sympy.sift(
        sympy.Mul.make_args(rest), lambda x: written_size([x]) <= _MERGED_NODES, binary=True
    )
    powers = sympy.Mul(*short)
    merged = sympy.powsimp(powers, combine="exp") if powers.is_Mul else powers
    return product if merged == powers else number * (merged * sympy.Mul(*long))


def _power(base: sympy.Expr, k: sympy.Expr) -> sympy.Expr:
    """base^k for a whole k, so that (φ²)^k is φ^(2k)."""
    inner, exponent = base.as_base_exp()
    return inner ** (exponent * k) if exponent.is_Integer and not base.is_Rational else base**k


def _gathered(total: sympy.Expr, k: sympy.Expr) -> sympy.Expr:
    """A sum with the factors that all its terms share, and that are free of k, taken out."""
    if not total.is_Add:
        return total
    shared = set.intersection(*(set(sympy.Mul.make_args(x)) for x in total.args))
    outside = sympy.Mul(*(x for x in shared if not x.has(k) and not x.is_Rational))
    return outside * sympy.Add(*(x / outside for x in total.args))


def _polynomial(weights: Sequence[sympy.Expr], k: sympy.Expr) -> sympy.Expr:
    """Σ weights[j]·k^j, with each weight in its tidy form."""
    weights = list(map(tidy, weights))
    if len(weights) == 1:
        return weights[0]
    return _gathered(sympy.Add(*(x * k**j for j, x in enumerate(weights))), k)


def _simple(top: Sequence[Sequence[sympy.Expr]], factor: Polynomial, k: sympy.Expr) -> sympy.Expr:
    """The k-th coefficient of Σ top[i][j]·k^j·z^i/factor, for a factor with no repeated root."""
    if all(x == 0 for row in top for x in row):
        return sympy.S.Zero
    lag = [factor.ring.domain.to_sympy(term(factor, j)) for j in range(factor.degree() + 1)]
    if len(top) == 1:
        number, weight = _polynomial(top[0], k).primitive()
        return _merged(weight * _power(tidy(-lag[1]), k) * number)
    if len(top) == 2:
        return _pair(top[0], [y - x * lag[1] / 2 for x, y in zip(*top)], -lag[1] / 2, lag[2], k)
    root = sympy.Dummy("r")
    characteristic = sympy.Poly(lag, root)
    above = sum(_polynomial(x, k) * root**j for j, x in enumerate(reversed(top)))
    residue = above * root**k / characteristic.diff().as_expr()
    return RootSum(characteristic, sympy.Lambda(root, residue), auto=False)


def _pair(
    even: Sequence[sympy.Expr],
    odd: Sequence[sympy.Expr],
    centre: sympy.Expr,
    product: sympy.Expr,
    k: sympy.Expr,
) -> sympy.Expr:
    """even·(u^k + v^k)/2 + odd·(u^k - v^k)/(u - v), for roots u and v with this centre and product."""
    gap = sympy.factor(product - centre**2)  # the square of the imaginary part
    written = [x for x in centre.atoms(sympy.cos) if sympy.cancel(centre**2 - product * x**2) == 0]
    if written or gap.is_nonnegative:
        if written:  # as in 1 - 2r cos(ω) B + r² B²
            modulus, angle = tidy(centre / written[0]), written[0].args[0]
            height = modulus * sympy.sin(angle)
        else:
            modulus, height = sympy.sqrt(sympy.factor(product)), sympy.sqrt(gap)
            angle = sympy.acos(tidy(centre / modulus))
        cosine, sine = _polynomial(even, k), _polynomial([x / height for x in odd], k)
        return _power(modulus, k) * _gathered(cosine * sympy.cos(angle * k) + sine * sympy.sin(angle * k), k)
    # Either square root serves, so squares come out from under it.
    powers = [x.as_base_exp() for x in sympy.Mul.make_args(-4 * gap)]
    outside = sympy.Mul(*(base ** (n // 2) for base, n in powers if n.is_Integer and not base.is_number))
    width = outside * sympy.sqrt(tidy(-4 * gap / outside**2))
    total = sympy.S.Zero
    for sign in (1, -1):
        weight = _polynomial([(x * width + 2 * sign * y) / (2 * width) for x, y in zip(even, odd)], k)
        total += weight * _power(tidy(centre + sign * width / 2), k)
    return total
