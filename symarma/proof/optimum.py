"""The proof that an estimate is a strict local optimum, and its digits.

Let ℓ be the objective with σ² and the regression profiled out, which are unique optima at any values.
Newton's steps refine the candidate to a point c; nothing rests on them. At c, a ``Stencil`` encloses the
gradient g and the Hessian H. Positive pivots show that -H is definite, and its least eigenvalue is at least
λ = 1/tr(-H⁻¹). ``variation.drift`` gives a radius R within which H moves by at most λ/2, so ℓ is strongly
concave on that ball. If ‖g‖ < λR/2, which is Kantorovich's condition, ℓ falls outwards everywhere on the
ball's surface. So the ball holds exactly one stationary point, a maximum, within 2‖g‖/λ of c. Every other
quantity is enclosed at c, and widened by as much as it can move over that distance.

The maximum is local. Nothing here shows that there is no higher one.
"""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

import mpmath
import numpy as np

from ..core import limits
from ..core.errors import PrecisionError
from ..core.numbers import exact, magnitude
from ..core.output import Output
from ..core.progress import at_most
from ..core.types import FloatArray
from ..likelihood.design import Design
from ..likelihood.enclosed import EnclosedObjective, Point
from ..numeric.balls import Ball, largest, middle, radius, significant, widened
from ..numeric.elementary import log, root_above, sqrt
from ..numeric.linear import Matrix, eliminate_symmetric
from ..numeric.polynomials import dot
from .variation import Neighbourhood, Stencil, Variation, drift, evaluations, floors

# These steer Newton's method. They affect the time taken and what is refused, and never what is proved.
_FIRST_BITS = 96
_GUARD_BITS = 64
_SPARE_BITS = 8
_ATTEMPTS = 3
_NEWTON_STEPS = 16
_USUAL_STEPS = 4
_LARGEST_GAIN = Fraction(1, 100)  # of log-likelihood; a lower candidate is no estimate of this optimum
_SMALL_CHANGE = Fraction(1, 2)
_SMALL_POLYDISC = Fraction(1, 2**12)
_HALVINGS = 100

_ADVICE = "Lower the order, or fit without digits."


class OptimumEnclosures(NamedTuple):
    """Balls that hold the true quantities at the optimum. Lists have the values, then the regression."""

    estimates: list[Ball]
    variances: list[Ball]  # the diagonal of the inverse of the objective's observed information
    sigma2: Ball
    loglikelihood: Ball  # the exact Gaussian one of the fitted model, whatever the method


class ProvedOptimum(NamedTuple):
    """A strict local optimum, with each number right to the significant digits that were asked for.

    A value that cannot be told from zero at twice those digits is given as zero.

    Attributes
    ----------
    estimates : tuple of mpf
        In the order of the design's ``names``, which end with σ².
    errors : tuple of mpf
        Their standard errors, from the observed information. That of σ² is for known values, σ²·√(2/count).
    loglikelihood : mpf
        The exact Gaussian log-likelihood of the fitted model, whatever the method.
    error_bound : mpf
        No estimate before σ² is farther than this from the truth.
    """

    estimates: tuple[mpmath.mpf, ...]
    errors: tuple[mpmath.mpf, ...]
    loglikelihood: mpmath.mpf
    error_bound: mpmath.mpf


def check_limits(design: Design, method: str, digits: int) -> None:
    """Raise LimitError if ``prove`` would refuse the work. This needs no search, and takes no time."""
    bits = Output.of((), limits.whole(digits, "digits", limits.PROOF_DIGITS, least=1)).bits + _GUARD_BITS
    count = _USUAL_STEPS * evaluations(design.size)
    EnclosedObjective(design, method).check_work(count, 2 * bits + _GUARD_BITS)


def prove(design: Design, method: str, values: FloatArray, digits: int) -> ProvedOptimum:
    """Refine a search's optimum, and prove that it is a strict local one.

    Parameters
    ----------
    design : Design
        The model and the data.
    method : {"ml", "css", "uls"}
        The estimator.
    values : array
        The candidate. Its objective must be within about 0.01 of the optimum's.
    digits : int
        The significant digits to prove.

    Returns
    -------
    ProvedOptimum
        The estimates, their standard errors and the enclosures.

    Raises
    ------
    PrecisionError
        At a boundary, on a flat ridge, or if the candidate is no optimum.
    LimitError
        If the digits or the work are past their limits.
    """
    check_limits(design, method, digits)
    if not np.isfinite(values).all():
        raise PrecisionError("nothing can be proved: the search found no finite estimate.")
    objective, output = EnclosedObjective(design, method), Output.of((), digits)
    point = tuple(map(exact, values))
    bits, start = output.bits + _GUARD_BITS, _FIRST_BITS
    for attempt in range(_ATTEMPTS):
        local = _refined(objective, point, start, bits)
        found = local.enclosures()
        if found and (proof := _rounded(objective, found, output, allow_zero=attempt > 0)):
            return proof
        point, start, bits = local.point, 2 * bits, 2 * bits
    raise PrecisionError(
        "the optimum cannot be proved: the objective is too flat there, or a root too near the unit circle.",
        advice=_ADVICE,
    )


def _refined(objective: EnclosedObjective, point: Point, bits: int, last_bits: int) -> "_Expansion":
    """Newton's steps at doubling precision, until the gradient cannot be told from zero."""
    for _ in at_most(_NEWTON_STEPS, "refining the optimum"):
        local = _Expansion(objective, point, min(bits, last_bits))
        if bits >= last_bits and all(x.holds_zero for x in local.gradient):
            return local
        point, bits = local.newton_point(), 2 * bits
    raise PrecisionError(
        "the optimum cannot be proved: Newton's steps do not settle, as on a flat ridge or at a boundary.",
        advice=_ADVICE,
    )


class _Expansion:
    """The objective to second order at a point, to about ``bits`` bits, with the covariance -H⁻¹."""

    def __init__(self, objective: EnclosedObjective, point: Point, bits: int) -> None:
        self.objective, self.point = objective, point
        floors(objective, point)  # names the boundary, before the evaluation can fail there
        self.centre = objective.at(point, bits=2 * bits)
        self.size, self.variation = _polydisc(Neighbourhood(objective, point, self.centre))
        if self.size < _SMALL_POLYDISC:  # the Hessian's error grows as 1/size²
            bits -= 2 * magnitude(self.size)
            self.centre = objective.at(point, bits=2 * bits)
        self.bits, evaluate = bits, partial(objective.at, bits=2 * bits)
        ratio, bound = Fraction(1, 2 ** (bits // 2)), self.variation.loglikelihood
        self.stencil = Stencil(evaluate, point, self.centre, self.size, ratio)
        self.gradient = self.stencil.gradient(lambda e: e.loglikelihood, bound)
        self.hessian = self.stencil.hessian(bound)
        self.covariance = _covariance(self.hessian)

    def newton_point(self) -> Point:
        step = [dot(row, self.gradient) for row in self.covariance]
        if step and middle(dot(step, self.gradient)) > 2 * _LARGEST_GAIN:
            raise PrecisionError(
                "the optimum cannot be proved: the objective still rises from this point, which is far "
                "from an optimum or next to a boundary.",
                advice=_ADVICE,
            )
        unit = self.size / 4**self.bits
        return tuple(round((x + middle(move)) / unit) * unit for x, move in zip(self.point, step))

    def enclosures(self) -> OptimumEnclosures | None:
        """The quantities at the optimum, if Kantorovich's condition holds."""
        size, bound, relative = self.size, self.variation.loglikelihood, self.variation.relative
        distance, reach = Fraction(0), size / 4
        if self.point:
            least = Fraction(1) / sum(largest(row[i]) for i, row in enumerate(self.covariance))
            distance = 2 * root_above(Fraction(sum(largest(x) ** 2 for x in self.gradient))) / least
            while drift(bound, size, reach, 2) > least / 2:
                reach /= 2
            if distance >= reach:
                return None

        def moved(x: Ball, bound: Fraction, order: int = 0) -> Ball:
            return widened(x, drift(bound, size, distance, order))

        centre = self.centre
        sigma2 = moved(centre.sigma2, relative * largest(centre.sigma2))
        covariance = _covariance([[moved(x, bound, 2) for x in row] for row in self.hessian])
        regression, variances = [], [row[i] for i, row in enumerate(covariance)]
        for i, row in enumerate(centre.unscaled):
            most = relative * root_above(largest(row[i] * centre.sigma2) * self.objective.count)
            regression.append(moved(centre.regression[i], most))
            # Its variance is that for known values, and what theirs adds through its slope by them.
            slope = [moved(x, most, 1) for x in self.stencil.gradient(lambda e: e.regression[i], most)]  # noqa: B023
            known = sigma2 * moved(row[i], relative * largest(row[i]))
            variances.append(known + dot([dot(line, slope) for line in covariance], slope))
        values = [widened(Ball.of(x, sigma2.bits), distance) for x in self.point]
        best = moved(centre.loglikelihood, bound)
        gaussian = best if self.objective.method == "ml" else self._gaussian(distance, regression, sigma2)
        return (
            None if gaussian is None else OptimumEnclosures(values + regression, variances, sigma2, gaussian)
        )

    def _gaussian(self, distance: Fraction, regression: list[Ball], sigma2: Ball) -> Ball | None:
        """The exact log-likelihood at a least-squares estimate."""
        exact_ml = EnclosedObjective(self.objective.design, "ml")
        there = exact_ml.at(self.point, list(map(middle, regression)), 2 * self.bits)
        radii = [distance] * len(self.point), list(map(radius, regression))
        if not (change := Neighbourhood(exact_ml, self.point, there).variation(*radii)):
            return None
        ratio = widened(there.sigma2, change.relative * largest(there.sigma2)) / sigma2
        loss = exact_ml.count * (ratio - 1 - log(ratio)) / 2  # from a σ² that is not the likeliest
        return widened(there.loglikelihood, change.loglikelihood) - loss


def _polydisc(neighbourhood: Neighbourhood) -> tuple[Fraction, Variation]:
    """A radius, and the bounds that hold within it."""
    size = Fraction(2) ** max((magnitude(x) for x in neighbourhood.point if abs(x) > 1), default=0)
    for _ in range(_HALVINGS):
        found = neighbourhood.variation([size] * len(neighbourhood.point))
        if found and found.relative <= _SMALL_CHANGE:
            return size, found
        size /= 2
    raise PrecisionError("nothing can be proved at a boundary: a root is too near the unit circle.")


def _covariance(hessian: Matrix[Ball]) -> Matrix[Ball]:
    """-H⁻¹, if every matrix in the balls is negative definite."""
    try:
        covariance, pivots = eliminate_symmetric(hessian, len(hessian))
    except ZeroDivisionError:
        raise PrecisionError(
            "the optimum cannot be proved: the Hessian cannot be told from a singular one, as on a flat "
            "ridge where AR and MA roots cancel or parameters are redundant.",
            advice=_ADVICE,
        ) from None
    if not all(x < 0 for x in pivots):
        raise PrecisionError(
            "the optimum cannot be proved: the objective curves the wrong way here, as at a saddle, at a "
            "minimum, on a ridge or next to a boundary.",
            advice=_ADVICE,
        )
    return covariance


def _rounded(
    objective: EnclosedObjective,
    found: OptimumEnclosures,
    output: Output,
    allow_zero: bool,
) -> ProvedOptimum | None:
    """The proof, if every number has its digits."""
    (estimates, variances, sigma2, loglikelihood), wanted = found, output.bits + _SPARE_BITS
    if not all(x.is_accurate(wanted) for x in [*variances, sigma2, loglikelihood]):
        return None
    errors = list(map(sqrt, variances))
    for x, error in zip(estimates, errors):
        is_zero = allow_zero and x.holds_zero and x.size < error.size - 2 * wanted
        if not (x.is_accurate(wanted) or is_zero):
            return None

    spread = sigma2 * sqrt(Ball.of(Fraction(2, objective.count), sigma2.bits))
    shown, shown_errors, (height,) = (
        output.rounded(map(significant, balls))
        for balls in ([*estimates, sigma2], [*errors, spread], [loglikelihood])
    )
    bound = max((largest(x - exact(y)) for x, y in zip(estimates, shown)), default=Fraction(0))
    return ProvedOptimum(shown, shown_errors, height, output.upper_bound(bound))
