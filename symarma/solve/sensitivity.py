"""How many digits of a factor survive the rounding of its covariances."""

from collections.abc import Sequence
from fractions import Fraction
from math import floor, log10

import numpy as np

from ..core.floats import rounding_of
from ..numeric.polynomials import pad, trim
from ..numeric.sensitivity import TOLERATED
from ..numeric.wilson import float_jacobian, solve_in_integers
from ..proof.certificate import Candidate, Enclosure, Problem
from .newton import from_white_noise

_GUARD_BITS = 128
_SOLVED_AGAIN_ORDER = 100
_SOLVED_AGAIN_BITS = 192


def spectrum_rounding(items: Sequence[object]) -> Fraction:
    """The largest error in the spectrum from rounding these covariances, given as the user wrote them."""
    roundings = list(map(rounding_of, items))
    return roundings[0] + 2 * sum(roundings[1:])


def response(problem: Problem, candidate: Candidate, lift: Fraction) -> float:
    """To first order, how far the factor moves when R(0) rises by ``lift``, over its largest coefficient.

    A rise of the whole spectrum acts on all its low points at once, as the worst rounding does.
    """
    p, bits = candidate
    step = solve_in_integers(p, pad([problem.fixed(lift, bits)], len(p)), bits)
    size = max(map(abs, p))
    return min(max(map(abs, step)), size) / size if step else 1.0


def sensitivity_notes(
    covariances: Sequence[Fraction], found: Enclosure, rounding: Fraction
) -> tuple[str, ...]:
    """A note if a change of ``rounding`` in the spectrum leaves few digits of the minimum-phase factor.

    A spectrum that touches zero exactly gets none, since rounded values would have missed.
    """
    if not (rounding and found.invertible):
        return ()
    problem = Problem(trim(covariances))
    bits = _GUARD_BITS + len(problem.covariances) // 2
    p, _ = candidate = problem.candidate(found.values, bits)
    change = response(problem, candidate, rounding)
    if digits_note(change) and len(p) - 1 <= _SOLVED_AGAIN_ORDER:  # first order overstates a large change
        moved = from_white_noise(raised(problem, rounding), _SOLVED_AGAIN_BITS).at(bits)
        change = max(abs(x - y) for x, y in zip(p, moved)) / max(map(abs, p))
    return digits_note(change)


def other_factor_notes(found: Enclosure, share: Fraction) -> tuple[str, ...]:
    """The same for any factor, with rounding given as a share of R(0).

    It is sensitive also where one of its roots lies near the mirror image of another.
    """
    size = max(map(abs, found.values))
    p = np.array([x / size for x in trim(found.values)], float)
    noise = float(share) * (p @ p) * np.cos(np.arange(len(p)) ** 2)  # signs with no pattern
    try:
        return digits_note(min(abs(np.linalg.solve(float_jacobian(p), noise)).max(), 1))
    except np.linalg.LinAlgError:  # the roots coincide exactly, which rounded values would have missed
        return ()


def raised(problem: Problem, lift: Fraction) -> Problem:
    return Problem([problem.covariances[0] + lift, *problem.covariances[1:]])


def digits_note(change: float) -> tuple[str, ...]:
    """The note for a factor that is uncertain by this share of its largest coefficient, if it needs one."""
    if change <= TOLERATED:
        return ()
    digits = max(floor(-log10(change)), 0)
    left = f"only about {digits} digit{'s' * (digits > 1)}" if digits else "no digit"
    return (
        f"The rounding of the input leaves {left} of the factor. "
        "The error bound does not include this. Give exact values if you have them.",
    )
