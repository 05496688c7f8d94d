"""Newton's method on the covariance equations: Wilson (1969).

From (√R(0), 0, ..., 0) every iterate is invertible and p_0 falls steadily to its limit.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import exp, inf, isqrt, ldexp, nextafter
from operator import mul

import mpmath
import numpy as np

from ..core.internals import from_binary, rounded_quotient
from ..core.numbers import exact_values
from ..core.output import Output
from ..core.progress import at_most
from ..core.series import read_covariances
from ..core.types import Number
from ..numeric.polynomials import pad, trim
from ..numeric.wilson import float_jacobian, solve_in_integers
from ..proof.certificate import Candidate, Enclosure, Method, Problem, certify, kantorovich, residual
from ..proof.factor import guard_bits, proved_factor
from .result import Factorization, kept_bits

_FLOAT_REFINEMENT_BITS = 1200  # a problem that needs more is too ill-conditioned to start in float64
_FIRST_INTEGER_BITS = 128
_FLOAT_STEPS = 40
_START_BITS = 60  # kept from the solution in float64

_MOST_CORRECTIONS = 16
_CORRECTED_BITS = 304  # past this, doubling the digits beats corrections in float64
_STEP_ROUNDING = 2.0**-50  # the relative error of a step in float64
_NOISE = 16  # an error of this many units is not worth a correction
_DOUBLING_LOSS_BITS = 48
_ROUGH_STEP = 1e-5  # float64 follows the iteration safely while its steps are longer

_QUICK_BITS = 600
_SHORT_ORDER = 12

_MOST_LOST_BITS = 12  # rounding to float64 then moves the factor by under 4^12/2^52, which needs no note
_MOST_SCALE_BITS = 200  # keeps every result within the normal range of float64
_PLAIN_TYPES = {float, int, str, Fraction, mpmath.mpf, np.float64, np.int64}  # no formula, and no float32
_GUARD_BITS = 28

_GRID_POINTS = 256
_LAGS = np.arange(_SHORT_ORDER + 1)[:, None]
_COSINES = np.cos(_LAGS * (np.arange(_GRID_POINTS) + 0.5) * np.pi / _GRID_POINTS)
_TO_SPECTRUM = _COSINES * np.where(_LAGS, 2, 1)
_TO_SLOPES = _COSINES * np.where(_LAGS, _LAGS, 0.5) / _GRID_POINTS  # log p_0, then k times term k of log p


def newton(problem: Problem, bits: int, start: Candidate | None) -> Candidate:
    """Solve in float64 and refine where that works; otherwise work in integers throughout."""
    start = start or quick_newton(problem, min(bits, _FLOAT_REFINEMENT_BITS), None)
    if start is None:
        start = from_white_noise(problem, _FIRST_INTEGER_BITS)
    while start.bits < bits:
        start = _iterate(problem, start, min(2 * start.bits, bits))
    return start


def from_white_noise(problem: Problem, bits: int) -> Candidate:
    """Iterate from white noise at one precision; the first steps are taken in float64."""
    p = _in_float64([t / (1 << 2 * bits) for t in problem.target(bits)])
    return _iterate(problem, Candidate([int(ldexp(x, _START_BITS)) for x in p], _START_BITS), bits)


def _in_float64(covariances: list[float]) -> list[float]:
    """The iteration from white noise, as far as float64 follows it safely."""
    p = covariances[0] ** 0.5 * np.eye(1, len(covariances))[0]
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        for _ in at_most(_FLOAT_STEPS, "Newton's method in float64"):
            moved = p / 2 + np.linalg.solve(float_jacobian(p), covariances)
            if not (_ROUGH_STEP < abs(moved - p).max() < covariances[0] ** 0.5 and 0 < moved[0] <= p[0]):
                break
            p = moved
    return p.tolist()


def refined(problem: Problem, bits: int, start: Callable[[list[float]], list[float]]) -> Candidate | None:
    """Newton's steps from exact residuals, after a start in float64. Gives up on ill-conditioned problems."""
    if bits > _CORRECTED_BITS:  # one step from a candidate half as long, for which half the precision serves
        if not (half := refined(problem, (bits + _DOUBLING_LOSS_BITS) // 2, start)):
            return None
        misfit = [r << bits - half.bits for r in residual(problem.target(half.bits), half.p)]
        last = solve_in_integers(half.p, misfit, half.bits)
        return Candidate([x + d for x, d in zip(half.at(bits), last)], bits) if last else None
    target = problem.target(bits)
    with suppress(ArithmeticError, ValueError):  # a zero pivot, an overflow or a NaN
        rough = start([ldexp(t, -2 * bits) for t in target])
        p = [int(ldexp(x, bits)) for x in rough]
        for _ in range(_MOST_CORRECTIONS):
            misfits = [ldexp(r, -bits) for r in residual(target, p)]
            step = np.linalg.solve(float_jacobian(np.array(rough)), misfits).tolist()
            p = [x + int(d) for x, d in zip(p, step)]
            size = max(map(abs, step))
            if size * (ldexp(size, -bits) + _STEP_ROUNDING) < _NOISE:
                return Candidate(p, bits)
            rough = [ldexp(x, -bits) for x in p]
    return None


def quick_newton(problem: Problem, bits: int, previous: Candidate | None) -> Candidate | None:
    return refined(problem, bits, _in_float64) if bits <= _FLOAT_REFINEMENT_BITS else None


def _iterate(problem: Problem, start: Candidate, bits: int) -> Candidate:
    """Newton steps at one precision, until they converge or turn into rounding noise."""
    target, p = problem.target(bits), start.at(bits)
    step = solve_in_integers(p, residual(target, p), bits)
    if step is None:  # the start is on the wrong side of the circle
        p = [isqrt(target[0])] + [0] * (len(p) - 1)
        step = solve_in_integers(p, residual(target, p), bits)
    for count in at_most(bits, f"Newton's method at {bits:,} bits"):
        if step is None or (count and step[0] >= 0):
            break
        moved = [x + d for x, d in zip(p, step)]
        settled = max(map(abs, step)).bit_length() < bits // 2
        step = solve_in_integers(moved, residual(target, moved), bits)
        if step is not None:
            p = [x + d for x, d in zip(moved, step)] if settled else moved
        if settled:
            break
    return Candidate(p, bits)


def quick_factor(problem: Problem, wanted: int) -> Enclosure | None:
    """The factor of a well-conditioned problem. Its proof shows existence too, at far less cost."""
    found = certify(problem, min(wanted, _QUICK_BITS), quick_newton)
    return certify(problem, wanted, newton) if found and wanted > _QUICK_BITS else found


def minimum_phase(covariances: Sequence[Fraction], wanted: int, method: Method = newton) -> Enclosure:
    """The factor to within p_0/2^wanted. Raises NoSolutionError if there is no real factor."""
    found = quick_factor(Problem(trim(covariances)), wanted) if method is newton else None
    return found.padded(len(covariances)) if found else proved_factor(covariances, wanted, method)


# Newton's method for short, well-conditioned problems, with the least work for each call.
#
# The proof is the usual one. What is saved is most of the steps, by a close start,
# and the gcds of fractions.


def short_factorization(items: Sequence[object], digits: int | None) -> Factorization | None:
    """The proved factor of the user's covariances; None where the general route is needed."""
    if len(items) > _SHORT_ORDER + 1 or not _PLAIN_TYPES.issuperset(map(type, items)):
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
