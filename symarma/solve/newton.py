"""Newton's method on the covariance equations: Wilson (1969).

From (√R(0), 0, ..., 0) every iterate is invertible and p_0 falls steadily to its limit.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import isqrt, ldexp

import numpy as np

from ..core.progress import at_most
from ..numeric.polynomials import trim
from ..numeric.wilson import float_jacobian, solve_in_floats, solve_in_integers
from ..proof.certificate import Candidate, Enclosure, Method, Problem, certify, residual
from ..proof.factor import proved_factor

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
    return list(p.tolist())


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
            step = solve_in_floats(rough, [ldexp(r, -bits) for r in residual(target, p)])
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
