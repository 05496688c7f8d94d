"""The covariances of a small model as correctly rounded floats, from work in plain integers."""

import sys
from contextlib import suppress
from math import gcd, ldexp
from operator import mul

from ..core.numbers import exact, exact_values
from ..numeric.polynomials import integer_multiple, lagged_products, negated, two_sided
from .parameters import Parameters

_MOST_BITS = 12_000  # past integers of about this length, enclosures are quicker
_FIXED_BITS = 200  # of the variance, in fixed point


def _pure_covariances(a: list[int], last: int) -> tuple[list[int], int] | None:
    """Of an AR process with unit noise, to lag ``last`` or more, and their denominator; None if it has none.

    The first value is a multiple of every divisor of the Levinson recursion, so no division has a remainder.
    """
    spare = max(last + 1 - len(a), 0)
    first = denominator = a[0] ** spare
    levels, level = [a] * spare, a
    while len(level) > 1:
        levels.append(level)
        lead = level[0]
        if abs(level[-1]) >= lead:  # the Schur-Cohn test
            return None
        reduced = [lead * x - level[-1] * y for x, y in zip(level, level[:0:-1])]
        content = gcd(*reduced)
        level = [x // content for x in reduced]
        first, denominator = first * lead**3, denominator * lead * reduced[0]
    values = [first]
    for level in reversed(levels):
        values.append(sum(map(mul, level[1:], reversed(values))) // -level[0])
    return values, denominator


def float_covariances(model: Parameters, last: int) -> list[float] | None:
    """γ(0..last) of a model in fractions.

    None if its AR side is not stationary, the integers would be long, or a rounding is in doubt.
    """
    p, q = len(model.ar), len(model.ma)
    ar, base = integer_multiple(exact_values(model.ar))
    ma, scale = integer_multiple(exact_values(model.ma))
    if base.bit_length() * (last + q + 3 * p * p) + scale.bit_length() * q * q > _MOST_BITS:
        return None
    known = min(max(p - 1, q), last)
    if not (found := _pure_covariances([base, *negated(ar)], known + q)):
        return None
    pure, bottom = found
    above, below = exact(model.sigma2).as_integer_ratio()
    kernel, pure = two_sided(lagged_products([scale, *ma])), pure[q:0:-1] + pure
    first = [above * sum(map(mul, kernel, pure[k:])) for k in range(known + 1)]
    bottom *= below * scale**2
    places = max(_FIXED_BITS + bottom.bit_length() - first[0].bit_length(), 0)
    values = [(x << places) // bottom for x in first]
    for _ in range(known, last):
        values.append(sum(map(mul, ar, reversed(values))) // base)
    # Each step multiplies the error by at most Σ|ar|, and adds less than one unit.
    error = (last + 1) * (sum(map(abs, ar)) // base + 1) ** last
    with suppress(OverflowError):
        rounded = [ldexp(x, -places) for x in values]
        is_sure = all(float(x - error) == float(x + error) for x in values)
        if is_sure and min(map(abs, rounded)) >= sys.float_info.min:
            return rounded
    return None
