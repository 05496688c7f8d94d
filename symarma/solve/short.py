"""Newton's method for short, well-conditioned problems, with the least work for each call.

The proof is the usual one. What is saved is most of the steps, by a close start; the fixed cost of numpy's
solver; and the gcds of fractions.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import exp, inf, ldexp, nextafter
from operator import mul

import mpmath
import numpy as np

from ..core.internals import from_binary
from ..core.numbers import exact_values, rounded_quotient
from ..core.output import Output
from ..core.series import read_covariances
from ..core.types import Number
from ..numeric.polynomials import pad, trim
from ..numeric.wilson import SHORT_ORDER
from ..proof.certificate import Problem, kantorovich
from ..proof.factor import guard_bits
from .newton import refined
from .result import Factorization, kept_bits

_MOST_LOST_BITS = 12  # rounding to float64 then moves the factor by under 4^12/2^52, which needs no note
_MOST_SCALE_BITS = 200  # keeps every result within the normal range of float64
_PLAIN_TYPES = {float, int, str, Fraction, mpmath.mpf, np.float64, np.int64}  # no formula, and no float32
_GUARD_BITS = 28

_GRID_POINTS = 256
_LAGS = np.arange(SHORT_ORDER + 1)[:, None]
_COSINES = np.cos(_LAGS * (np.arange(_GRID_POINTS) + 0.5) * np.pi / _GRID_POINTS)
_TO_SPECTRUM = _COSINES * np.where(_LAGS, 2, 1)
_TO_SLOPES = _COSINES * np.where(_LAGS, _LAGS, 0.5) / _GRID_POINTS  # log p_0, then k times term k of log p


def short_factorization(items: Sequence[object], digits: int | None) -> Factorization | None:
    """The proved factor of the user's covariances; None where the general route is needed."""
    if len(items) > SHORT_ORDER + 1 or not _PLAIN_TYPES.issuperset(map(type, items)):
        return None
    values, output = read_covariances(items, digits)
    problem = Problem(trim(exact_values(values)))
    guard = guard_bits(problem.covariances)
    if len(problem.covariances) == 1 or max(guard, abs(problem.exponent)) > _MOST_SCALE_BITS:
        return None
    wanted = output.bits + guard
    candidate = refined(problem, wanted + _GUARD_BITS, _start)
    if candidate is None:
        return None
    error, lost_bits = kantorovich(problem, candidate)
    if error is None or lost_bits is None or lost_bits > _MOST_LOST_BITS or error << wanted > candidate.p[0]:
        return None
    p = pad([x if abs(x) > error else 0 for x in candidate.p], len(values), 0)
    return _rounded(p, error, problem.exponent - candidate.bits, output)


def _start(covariances: list[float]) -> list[float]:
    """A first guess, by Kolmogorov's formula: log p(z) is one side of the Fourier series of the log spectrum.

    The grid leaves an error that grows as roots near the circle. Newton's method removes it.
    """
    size = len(covariances)
    spectrum = np.array(covariances).dot(_TO_SPECTRUM[:size])
    if not spectrum[spectrum.argmin()] > 0:
        raise ArithmeticError("the spectrum has no logarithm")
    slopes = _TO_SLOPES[:size].dot(np.log(spectrum)).tolist()
    p = [exp(slopes[0])]
    for k in range(1, size):  # p′ = (log p)′·p, term by term
        p.append(sum(map(mul, p, slopes[k:0:-1])) / k)
    return p


def _rounded(p: list[int], error: int, exponent: int, output: Output) -> Factorization:
    """The result for coefficients p·2^exponent, each within error·2^exponent."""
    rounding = (max(map(abs, p)) >> kept_bits(output)) + 1
    error = 2 * error + rounding
    if output.kind == "float":  # Python rounds integers, and their quotients, correctly
        bound: Number = ldexp(nextafter(error, inf), exponent)
        coefficients = [ldexp(x, exponent) for x in p]
        ma = [x / p[0] for x in p[1:]]
        sigma2 = ldexp(p[0] ** 2, 2 * exponent)
    else:
        bits = output.bits
        bound = output.upper_bound(from_binary(error, exponent))
        coefficients = [from_binary(x, exponent, bits) for x in p]
        ma = [rounded_quotient(x, p[0], bits) for x in p[1:]]
        sigma2 = from_binary(p[0] ** 2, 2 * exponent, bits)
    return Factorization(tuple(coefficients), tuple(ma), sigma2, True, "newton", output.shown, bound)
