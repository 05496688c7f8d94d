"""Polynomials as lists of coefficients, lowest power first.

The functions use arithmetic alone, so they serve integers, fractions, mpf, intervals and
symbols alike.
"""

from fractions import Fraction
from functools import reduce
from math import lcm
from operator import mul
from typing import Any

import sympy

from .numbers import Scalar, Vector, from_sympy, to_sympy

Z = sympy.Symbol("_z")


def dot(a: Vector, b: Vector) -> Scalar:
    return sum(map(mul, a, b))


def trim(a: Vector) -> list[Any]:
    """Drop zero coefficients from the high end."""
    end = len(a)
    while end and a[end - 1] == 0:
        end -= 1
    return list(a[:end])


def pad(a: Vector, length: int, zero: Scalar = 0) -> list[Any]:
    return [*a, *[zero] * (length - len(a))]


def negated(a: Vector) -> list[Any]:
    return [-x for x in a]


def lag_polynomial(ar: Vector) -> list[Any]:
    """1 - φ_1 z - ... - φ_p z^p."""
    return [1, *negated(ar)]


def multiply(a: Vector, b: Vector) -> list[Any]:
    result: list[Any] = [0] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            result[i + j] = result[i + j] + x * y
    return result


def product(factors: Vector) -> list[Any]:
    return reduce(multiply, factors, [1])


def evaluate(a: Vector, x: Scalar) -> Scalar:
    value: Scalar = 0
    for coefficient in reversed(a):
        value = value * x + coefficient
    return value


def derivative(a: Vector) -> list[Any]:
    return [k * x for k, x in enumerate(a)][1:]


def series_quotient(top: Vector, bottom: Vector, count: int) -> list[Any]:
    """The first coefficients of the power series top/bottom, where bottom[0] is 1."""
    result: list[Any] = []
    tail = bottom[1:]
    for k in range(count):
        recent = result[max(k - len(tail), 0) :][::-1]
        result.append((top[k] if k < len(top) else 0) - dot(tail, recent))
    return result


def lagged_products(a: Vector) -> list[Any]:
    """Σ_j a_j a_{j+k} for each k: the covariances of the moving average with these weights."""
    return [sum(map(mul, a, a[k:])) for k in range(len(a))]


def two_sided(covariances: Vector) -> list[Any]:
    """z^m Σ R(|k|) z^k, the covariance generating polynomial."""
    return [*covariances[:0:-1], *covariances]


def filtered(weights: Vector, covariances: Vector, count: int) -> list[Any]:
    """The first covariances of Σ w_j x_{t-j}, from those of x."""
    kernel = lagged_products(weights)
    reach = len(kernel) - 1
    return [
        sum(kernel[abs(j)] * covariances[abs(k + j)] for j in range(-reach, reach + 1)) for k in range(count)
    ]


def cosine_sum(covariances: Vector, cosine: Scalar) -> Scalar:
    """R(0) + 2 Σ R(k) cos kω from cos ω, by Clenshaw's recurrence."""
    current: Scalar = 0
    later: Scalar = 0
    for value in covariances[:0:-1]:
        current, later = 2 * (value + cosine * current) - later, current
    return covariances[0] + cosine * current - later


def integer_multiple(values: Vector) -> tuple[list[int], int]:
    """Fractions over their common denominator: the numerators, and the denominator."""
    denominator = lcm(*(v.denominator for v in values))
    return [v.numerator * (denominator // v.denominator) for v in values], denominator


def to_poly(a: Vector) -> sympy.Poly:
    return sympy.Poly([to_sympy(x) for x in reversed(a)], Z)


def from_poly(poly: sympy.Poly) -> list[Any]:
    return [from_sympy(x) for x in reversed(poly.all_coeffs())]


def common_factor(a: Vector, b: Vector) -> list[Any]:
    """The greatest common divisor, scaled to start with 1. One of the two must not vanish at 0."""
    symbols = sorted({s for x in (*a, *b) for s in to_sympy(x).free_symbols}, key=str)
    if symbols:  # a gcd in symbols is slow, and polynomials that are coprime at one point are coprime
        point = {s: sympy.Rational(3 + 2 * k, 101 + 6 * k) for k, s in enumerate(symbols)}
        first, second = ([to_sympy(x).xreplace(point) for x in each] for each in (a, b))
        if (
            all(x.is_Rational for x in first + second)
            and first[-1]
            and len(common_factor(first, second)) == 1
        ):
            return [Fraction(1)]
    divisor = sympy.gcd(to_poly(a), to_poly(b)).all_coeffs()[::-1]
    return [from_sympy(sympy.cancel(x / divisor[0])) for x in divisor]


def exact_quotient(a: Vector, divisor: Vector) -> list[Any]:
    """a/divisor, for a divisor that starts with 1 and leaves no remainder."""
    return series_quotient(a, divisor, len(a) - len(divisor) + 1)


def remove_factor(covariances: Vector, factor: Vector) -> list[Any]:
    """The covariances left when a known factor, which starts with 1, is taken out of the model."""
    order = len(covariances) - len(factor)
    divisor = multiply(factor, [x / factor[-1] for x in factor[::-1]])
    return [x / factor[-1] for x in series_quotient(covariances[::-1], divisor, order + 1)][::-1]


def normalized(a: Vector) -> list[Any]:
    """Scaled to start with 1."""
    lead = Fraction(a[0]) if isinstance(a[0], int) else a[0]
    return [x / lead for x in a]


def from_roots(roots: Vector) -> list[Any]:
    """∏ (1 - r z). A root is (r,) if real, or (real part, imaginary part) for a conjugate pair."""
    return product([[1, -r[0]] if len(r) == 1 else [1, -2 * r[0], squared_modulus(r)] for r in roots])


def squared_modulus(root: Vector) -> Scalar:
    return sum(part**2 for part in root)


def reflected(root: Vector) -> tuple[Any, ...]:
    """The mirror image in the unit circle."""
    size = squared_modulus(root)
    return tuple(part / size for part in root)


def extend(ar: Vector, values: list[Scalar], last: int) -> list[Scalar]:
    """Continue a sequence by the AR recursion, to index ``last``."""
    while len(values) <= last:
        values.append(dot(ar, values[: -len(ar) - 1 : -1]))
    return values[: last + 1]
