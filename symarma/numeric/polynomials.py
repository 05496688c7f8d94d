"""Polynomials as lists of coefficients, lowest power first.

The functions use arithmetic alone, so they serve integers, fractions, mpf, intervals and
symbols alike.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from math import lcm
from operator import mul
from typing import Any

import sympy

from ..algebra.formulas import vanishes
from ..algebra.rings import Ring
from ..core.numbers import from_sympy, sympy_values
from ..core.progress import progress
from ..core.types import S, Scalar, Vector

Z = sympy.Symbol("_z")

# The integers 0 and 1 serve as the zero and the one of every arithmetic.
ZERO: Any = 0
ONE: Any = 1


def dot(a: Iterable[S], b: Iterable[Scalar]) -> S:
    return sum(map(mul, a, b))


def trim(a: Sequence[S]) -> list[S]:
    """Drop zero coefficients from the high end."""
    end = len(a)
    while end and a[end - 1] == 0:
        end -= 1
    return list(a[:end])


def pad(a: Sequence[S], length: int, zero: S = ZERO) -> list[S]:
    return [*a, *[zero] * (length - len(a))]


def coefficient_at(a: Sequence[S], power: int, zero: S = ZERO) -> S:
    return a[power] if 0 <= power < len(a) else zero


def negated(a: Sequence[S]) -> list[S]:
    return [-x for x in a]


def lag_polynomial(ar: Sequence[S]) -> list[S]:
    """1 - φ_1 z - ... - φ_p z^p."""
    return [ONE, *negated(ar)]


def ma_polynomial(ma: Sequence[S]) -> list[S]:
    """1 + θ_1 z + ... + θ_q z^q."""
    return [ONE, *ma]


def multiply(a: Sequence[S], b: Vector) -> list[S]:
    result: list[S] = [ZERO] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            result[i + j] = result[i + j] + x * y
    return result


def product(factors: Iterable[Sequence[S]]) -> list[S]:
    return reduce(multiply, factors, [ONE])


def evaluate(a: Sequence[S], x: Scalar) -> S:
    value: S = ZERO
    for coefficient in reversed(a):
        value = value * x + coefficient
    return value


def derivative(a: Sequence[S]) -> list[S]:
    return [k * x for k, x in enumerate(a)][1:]


def series_quotient(top: Sequence[S], bottom: Sequence[S], count: int) -> list[S]:
    """The first coefficients of the power series top/bottom, where bottom[0] is 1."""
    result: list[S] = []
    tail = bottom[1:]
    for coefficient in pad(top[:count], count):
        # sympy's algebraic numbers cannot subtract an int.
        result.append(-dot(tail, reversed(result)) + coefficient)
    return result


def lagged_products(a: Sequence[S]) -> list[S]:
    """Σ_j a_j a_{j+k} for each k: the covariances of the moving average with these weights."""
    return [sum(map(mul, a, a[k:])) for k in range(len(a))]


def two_sided(covariances: Sequence[S]) -> list[S]:
    """z^m Σ R(|k|) z^k, the covariance generating polynomial."""
    return [*covariances[:0:-1], *covariances]


def filtered(weights: Vector, covariances: Sequence[S], count: int) -> list[S]:
    """The first covariances of Σ w_j x_{t-j}, from those of x."""
    return convolved(lagged_products(weights), covariances, count)


def convolved(kernel: Vector, covariances: Sequence[S], count: int, step: int = 1) -> list[S]:
    """The same, from the lagged products of the weights, at every step-th lag."""
    lags = range(1 - len(kernel), len(kernel))
    return [sum((kernel[abs(j)] * covariances[abs(k * step + j)] for j in lags), ZERO) for k in range(count)]


def cosine_sum(covariances: Sequence[S], cosine: Scalar) -> S:
    """R(0) + 2 Σ R(k) cos kω from cos ω, by Clenshaw's recurrence."""
    current: S = ZERO
    later: S = ZERO
    for value in covariances[:0:-1]:
        current, later = 2 * (value + current * cosine) - later, current
    return covariances[0] + current * cosine - later


def integer_multiple(values: Sequence[Fraction | int]) -> tuple[list[int], int]:
    """Fractions over their common denominator: the numerators, and the denominator."""
    denominator = lcm(*(v.denominator for v in values))
    return [v.numerator * (denominator // v.denominator) for v in values], denominator


def to_poly(a: Vector) -> sympy.Poly:
    return sympy.Poly(sympy_values(reversed(a)), Z)


def from_poly(poly: sympy.Poly) -> list[Fraction | sympy.Expr]:
    return [from_sympy(x) for x in reversed(poly.all_coeffs())]


def common_factor(a: Vector, b: Vector) -> list[Fraction | sympy.Expr]:
    """The greatest common divisor, scaled to start with 1. One of the two must not vanish at 0."""
    ring = Ring.holding([*a, *b])
    if ring.is_free:
        shared = ring.joined(a).gcd(ring.joined(b)).coefficients()
        return [from_sympy((x / shared[0]).formula) for x in shared]

    def resultant(values: list[Fraction]) -> Fraction:
        first, second = map(Ring(()).joined, (values[: len(a)], values[len(a) :]))
        return first.resultant(second).number or Fraction(0)

    # This is far quicker than sympy's gcd.
    if a and b and vanishes(resultant, sympy_values((*a, *b))) is False:
        return [Fraction(1)]
    # In any other domain, sympy takes a root and its radicand as unrelated.
    divisor = sympy.gcd(to_poly(a).set_domain("EX"), to_poly(b)).all_coeffs()[::-1]
    return [from_sympy(sympy.cancel(x / divisor[0])) for x in divisor]


def exact_quotient(a: Sequence[S], divisor: Sequence[S]) -> list[S]:
    """a/divisor, for a divisor that starts with 1 and leaves no remainder."""
    return series_quotient(a, divisor, len(a) - len(divisor) + 1)


def remove_factor(covariances: Sequence[S], factor: Sequence[S]) -> list[S]:
    """The covariances left when a known factor, which starts with 1, is taken out of the model."""
    order = len(covariances) - len(factor)
    divisor = multiply(factor, [x / factor[-1] for x in factor[::-1]])
    return [x / factor[-1] for x in series_quotient(covariances[::-1], divisor, order + 1)][::-1]


def normalized(a: Sequence[S]) -> list[S]:
    """Scaled to start with 1."""
    lead = Fraction(a[0]) if isinstance(a[0], int) else a[0]
    return [x / lead for x in a]


def from_roots(roots: Iterable[Sequence[S]]) -> list[S]:
    """∏ (1 - r z). A root is (r,) if real, or (real part, imaginary part) for a conjugate pair."""
    return product([[ONE, -r[0]] if len(r) == 1 else [ONE, -2 * r[0], squared_modulus(r)] for r in roots])


def squared_modulus(root: Sequence[S]) -> S:
    return sum((part**2 for part in root), ZERO)


def reflected(root: Sequence[S]) -> tuple[S, ...]:
    """The mirror image in the unit circle."""
    size = squared_modulus(root)
    return tuple(part / size for part in root)


def extend(ar: Sequence[S], values: list[S], last: int) -> list[S]:
    """Continue a sequence by the AR recursion, to index ``last``."""
    while len(values) <= last:
        values.append(dot(ar, reversed(values)) if ar or not values else values[0] * 0)
    return values[: last + 1]


def applied(operator: Vector, series: Sequence[S]) -> list[S]:
    """A lag polynomial that starts with 1, applied to a series wherever it has all the lags."""
    terms = [(lag, weight) for lag, weight in enumerate(operator) if lag and weight != 0]
    places = range(len(operator) - 1, len(series))
    return [series[t] + sum(weight * series[t - lag] for lag, weight in terms) for t in places]


def power_sums(polynomial: Sequence[S], count: int) -> list[S]:
    """Σ r^k for k = 1..count, where the polynomial is ∏ (1 - r z)."""
    return series_quotient(negated(derivative(polynomial)), polynomial, count)


def from_power_sums(sums: Sequence[S], one: S) -> list[S]:
    """The reverse, by Newton's identities."""
    coefficients = [one]
    for k in progress(range(1, len(sums) + 1), "Newton's identities"):
        coefficients.append(-dot(coefficients[::-1], sums) / k)
    return coefficients


def with_powers_of_roots(polynomial: Sequence[S], power: int) -> list[S]:
    sums = power_sums(polynomial, (len(polynomial) - 1) * power)
    return from_power_sums(sums[power - 1 :: power], polynomial[0])


def with_products_of_roots(first: Sequence[S], second: Sequence[S]) -> list[S]:
    """A root of the one times a root of the other; if the two are the same, each pair only once."""
    count = (len(first) - 1) * (len(second) - 1)
    if first != second:
        return from_power_sums([*map(mul, power_sums(first, count), power_sums(second, count))], first[0])
    count = (count + len(first) - 1) // 2
    sums = power_sums(first, 2 * count)
    return from_power_sums([(sums[k] * sums[k] + sums[2 * k + 1]) / 2 for k in range(count)], first[0])


def in_powers(factor: Sequence[S], step: int) -> tuple[S, ...]:
    """The same polynomial in B^step."""
    result = [factor[0] * 0] * ((len(factor) - 1) * step + 1)
    result[::step] = factor
    return tuple(result)
