"""The factor of covariances that come from floats, whose spectrum is known only to their rounding."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..core.errors import NoSolutionError, PrecisionError
from ..core.numbers import to_text
from ..core.types import FloatArray
from ..numeric.polynomials import trim
from ..numeric.roots import circle_floor
from ..numeric.wilson import float_jacobian
from ..proof.certificate import Candidate, Enclosure, Method, Problem, residual, unscaled
from ..proof.existence import Dips, find_dips
from ..proof.factor import guard_bits, proved_factor
from .newton import from_white_noise, minimum_phase, newton, quick_factor
from .sensitivity import digits_note, raised, response

UNIT_ROUNDING = Fraction(1, 2**53)
_ROUNDINGS_PER_LAG = 4  # of R(0), for the sum that made a covariance; each enters the spectrum twice
_TOUCHING = 2.0**-80  # of R(0); a minimum located in float64 cannot be told from zero below this
_LEAST_LIFT = Fraction(1, 2**116)  # of R(0); its square root is below the rounding of a float
_LIFT_OVER_DIP = 4
_LIFT_GROWTH = 64
_EXACT_ORDER = 24  # up to here, isolating the roots on the circle is quick
_GUARD_BITS = 100
_LIFT_OVER_MISFIT = 512
_PLAUSIBLE_MOVE = 8  # times the first-order effect of the lift

_SHARPENING_STEPS = 8
_NOISE_SAMPLES = 8
_FIXED_BITS = 80
_SETTLED_STEP = 1e-4  # of the first step


def summation_rounding(covariances: Sequence[Fraction], rounding: Fraction = Fraction(0)) -> Fraction:
    """How far a spectrum may be off when each covariance is a rounded sum of products: in float64, unless
    the covariances are known only to a coarser ``rounding``."""
    trimmed, unit = trim(covariances), max(UNIT_ROUNDING, rounding / covariances[0])
    return unit * (_ROUNDINGS_PER_LAG * len(trimmed) * trimmed[0] + 2 * sum(map(abs, trimmed)))


def rounded_factor(
    covariances: Sequence[Fraction],
    bits: int,
    allowance: Fraction,
    method: Method = newton,
    exact_order: int = _EXACT_ORDER,
) -> Enclosure:
    """The factor of these covariances, or of ones nearby if the spectrum dips by at most ``allowance``.

    A spectrum that seems to touch zero is decided exactly up to ``exact_order``.
    """
    problem, wanted = Problem(trim(covariances)), bits + guard_bits(covariances)
    variance, order = problem.covariances[0], len(problem.covariances) - 1
    if method is newton and (found := quick_factor(problem, wanted)):
        return found.padded(len(covariances))
    dips = find_dips(problem.covariances)
    lowest = float(dips.values.min())
    dip = Fraction(max(-lowest, 0)) * variance
    if dip > allowance or max(map(abs, covariances)) > variance:
        return proved_factor(covariances, wanted, method)
    if method is not newton:
        return _by_named_method(problem, wanted, allowance, method).padded(len(covariances))
    if not dip and (order <= exact_order or lowest > _TOUCHING):
        with suppress(NoSolutionError, PrecisionError):
            return proved_factor(covariances, wanted, method)
    lift = max(_LIFT_OVER_DIP * dip, _LEAST_LIFT * variance)
    while not (found := _lifted_factor(problem, min(lift, 2 * allowance), dips, allowance)):
        if lift >= 2 * allowance:
            return proved_factor(covariances, wanted, method)
        lift = max(_LIFT_GROWTH * lift, UNIT_ROUNDING * variance)
    return found.padded(len(covariances))


def _fits(problem: Problem, candidate: Candidate, lift: Fraction) -> bool:
    """Whether the candidate's spectrum is off by much less than ``lift``."""
    p, bits = candidate
    return _LIFT_OVER_MISFIT * sum(map(abs, residual(problem.target(bits), p))) <= problem.fixed(lift, bits)


def _by_named_method(problem: Problem, wanted: int, allowance: Fraction, method: Method) -> Enclosure:
    try:
        return minimum_phase(problem.covariances, wanted, method)
    except NoSolutionError:
        lifted = raised(problem, allowance)
    found = minimum_phase(lifted.covariances, wanted, method)
    change = 2 * response(lifted, lifted.candidate(found.values, wanted + _GUARD_BITS), allowance)
    return replace(found, invertible=False, notes=(_lift_note(allowance), *digits_note(change)))


def _lifted_factor(problem: Problem, lift: Fraction, dips: Dips, allowance: Fraction) -> Enclosure | None:
    """Factor the spectrum raised by ``lift``, then put back on the circle the roots which that moved."""
    variance, lifted = problem.covariances[0], raised(problem, lift)
    bits = _GUARD_BITS + int(variance / lift).bit_length()
    candidate = from_white_noise(lifted, bits)
    # The candidate is exactly the factor of its own covariances, so only its roots need a proof.
    if not _fits(lifted, candidate, lift):
        return None
    if not circle_floor([x << len(candidate.p) for x in candidate.p]):
        return None
    found = replace(unscaled(lifted, candidate, 0), invertible=False)
    change = 2 * response(lifted, candidate, lift)  # twice, as for a square root
    scale = Fraction(2) ** problem.exponent
    p = np.array([x / scale for x in found.values], float)
    typical = max(lift, allowance / len(p))  # the rounding of the spectrum
    touching = dips.frequencies[dips.values <= float(typical / variance)]
    worthwhile = touching.size and lift / variance > _TOUCHING
    sharp = sharpen(problem, p, touching, float(typical / scale**2) / len(p) ** 0.5) if worthwhile else None
    if sharp and abs(sharp[0] - p).max() <= _PLAUSIBLE_MOVE * change * abs(p).max():
        values = [Fraction(x) * scale for x in sharp[0].tolist()]
        misfit = residual(problem.target(bits), problem.candidate(values, bits).p)
        if max(map(abs, misfit)) <= problem.fixed(allowance, bits):
            note = (
                f"{_lift_note(lift)} The roots that this moves off the unit circle were put back on it; "
                "if they belong there, the coefficients are far more accurate than the bound."
            )
            moved = max(abs(x - y) for x, y in zip(values, found.values))
            notes = (note, *digits_note(sharp[1] / abs(p).max()))
            return replace(found, values=values, moved=moved, notes=notes)
    return replace(found, notes=(_lift_note(lift), *digits_note(change)))


def _lift_note(lift: Fraction) -> str:
    return (
        "The spectrum reaches zero, or dips below it, to within the rounding of the input. The error bound "
        f"refers to the invertible factor of covariances whose spectrum is about {to_text(lift, 2)} higher."
    )


def sharpen(
    problem: Problem, p: FloatArray, omega: FloatArray, rounding: float
) -> tuple[FloatArray, float] | None:
    """Fit the covariances by least squares, with a simple root on the circle near each frequency.

    Such roots move in proportion to a change in the covariances, where free ones move as its square
    root. Returns the factor and its response to ``rounding``, or None if Gauss-Newton does not settle.
    """
    lags, target = np.arange(len(p)), problem.target(_FIXED_BITS)
    noise = np.zeros((len(p) + len(omega), _NOISE_SAMPLES))
    noise[: len(p)] = rounding * np.random.default_rng(0).standard_normal((len(p), _NOISE_SAMPLES))
    sizes: list[float] = []
    for _ in range(_SHARPENING_STEPS):
        short = omega.astype(np.float32).astype(float)  # so that its multiples are exact
        powers = np.exp(1j * np.outer(short, lags)) * np.exp(1j * np.outer(omega - short, lags))
        slope = powers @ (lags * p)
        if not slope.all():
            return None
        radial = (powers * (abs(slope) / slope)[:, None]).real  # times p: how far each root is off the circle
        misfit = [x / 4**_FIXED_BITS for x in residual(target, [int(x * 2.0**_FIXED_BITS) for x in p])]
        q, r = np.linalg.qr(np.r_[float_jacobian(p), radial])
        if not r.diagonal().all():
            return None
        step, *responses = np.linalg.solve(r, q.T @ np.c_[np.r_[misfit, -radial @ p], noise]).T
        if not abs(step).max() < 1:
            return None
        p = p + step
        omega = omega - (powers @ p / slope).imag
        sizes.append(abs(step).max())
        if len(sizes) > 2 and max(sizes[-2:]) <= _SETTLED_STEP * sizes[0]:
            return p, max(np.abs(responses).max(), sizes[-1])
    return None
