"""Enclosures of an estimator's objective at an exact point, in time linear in the series' length.

Let Z hold the gap columns, the regressors and the series. All that an estimator needs is in the matrix
A = Z'Σ⁻¹Z and in det Σ, where Σ is the covariance matrix for σ² = 1. With Φ and Θ the filters started from
rest, Φx = Θe + s, and the state s has r = max(p, q) entries with covariance Ω = ΦΣΦ' - ΘΘ'. Put
W = Θ⁻¹ΦZ, let H be the first r columns of Θ⁻¹, K = H'H and C = K⁻¹H'W. Then, by Woodbury's identity,

    A = W'W - C'KC + C'(K⁻¹ + Ω)⁻¹C,    det Σ = det K · det(K⁻¹ + Ω).

Conditional least squares has A = W'W, with the first p rows of ΦZ left out.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from math import prod
from typing import NamedTuple

from ..core import limits
from ..core.errors import LimitError, PrecisionError
from ..numeric.balls import Ball
from ..numeric.elementary import log, pi
from ..numeric.linear import Matrix, eliminate_symmetric, symmetric
from ..numeric.polynomials import dot, multiply, negated, pad, product
from ..numeric.precision import rising
from ..numeric.second_order import autocovariances
from .design import Design
from .fixed_point import Column, Filter, gram

_FIRST_GUARD_BITS = 64
_MOST_GUARD_BITS = 4096
# The model of the work. It decides what is refused, and never what is proved.
_BALL_COST = 20
_SHORT_BITS = 450
_COST_GROWTH = 1.7

Point = tuple[Fraction, ...]


def without_first(matrix: Matrix[Ball], count: int) -> Matrix[Ball]:
    return [row[count:] for row in matrix[count:]]


class ObjectiveValues(NamedTuple):
    """Balls that hold the objective's values at one point.

    Attributes
    ----------
    loglikelihood : Ball
        What the method maximises: -(count/2)·(log 2πσ² + 1), and for "ml" less half the log-determinant.
    sigma2 : Ball
        The sum of squares over ``EnclosedObjective.count``.
    regression : list of Ball
        The regression that is best at these values, whether or not one was given.
    unscaled : list of list of Ball
        (X'Σ⁻¹X)⁻¹. Times σ², it is the regression's covariance if the values are known.
    gram : list of list of Ball
        Z'Σ⁻¹Z, for the gap columns, the regressors and the series.
    gain : Fraction
        A bound on the norm of the filter 1/Θ.
    """

    loglikelihood: Ball
    sigma2: Ball
    regression: list[Ball]
    unscaled: Matrix[Ball]
    gram: Matrix[Ball]
    gain: Fraction


class EnclosedObjective:
    """The objective of "ml", "css" or "uls" on a design, with σ² profiled out.

    Attributes
    ----------
    count : int
        The divisor of the sum of squares: ``design.n``, less p for "css".
    """

    def __init__(self, design: Design, method: str) -> None:
        self.design, self.method = design, method
        self.shape = design.parametrization.shape
        self.given = design.parametrization.order[0] if method == "css" else 0
        self.count = design.n - self.given

        self._guard = _FIRST_GUARD_BITS
        # Z, at some precision: the gap columns, the regressors and the series.
        self.columns = lru_cache(1)(lambda bits: [Column.of(x, bits) for x in design.exact_columns])

    def work(self, bits: int) -> float:
        """About how many multiplications of short integers one evaluation takes."""
        design, (ar, ma) = self.design, self.design.parametrization.formulas
        width, length = len(design.missing) + len(design.regressor_names) + 1, len(design.y)
        state = 0 if self.method == "css" else max(len(ar), len(ma))
        terms = sum(x != 0 for x in ar + ma)
        filtering = length * (width + 1) * (terms + state + width / 2 + 4)
        algebra = _BALL_COST * (state + width + 2) ** 3
        return float((filtering + algebra) * max(1, bits / _SHORT_BITS) ** _COST_GROWTH)

    def check_work(self, evaluations: int, bits: int) -> None:
        """Raise LimitError if so many evaluations would be past the limit."""
        if (work := evaluations * self.work(bits)) > limits.PROOF_WORK:
            raise LimitError(
                f"the proof would take about {work:.1e} multiplications, "
                f"past the limit of {limits.PROOF_WORK:.0e}.",
                advice="Use fewer digits, values, gaps or parameters.",
            )

    def at(self, point: Point, fixed: Sequence[Fraction] = (), bits: int = 100) -> ObjectiveValues:
        """Enclose the objective at exact values.

        Parameters
        ----------
        point : sequence of Fraction
            The free parameters, in the order of ``names``. For "ml" and "uls" the caller must have proved the
            AR side stationary there. MA roots may lie on the unit circle.
        fixed : sequence of Fraction, optional
            The regression, in the order of ``regressor_names``. By default it is profiled out.
        bits : int
            σ² and the determinant are enclosed to at least so many bits.

        Returns
        -------
        ObjectiveValues
            Balls, whose ``ends()`` are fractions.

        Raises
        ------
        PrecisionError
            If the fit is perfect, the regressors are dependent, or 1/Θ explodes.
        """
        failure = PrecisionError(
            "the objective cannot be enclosed: the fit is perfect, the regressors or gaps are not "
            "determined, or an MA root is far inside the unit circle."
        )
        for guard in rising(
            self._guard, "the objective", (_MOST_GUARD_BITS // self._guard).bit_length(), failure
        ):
            self.check_work(1, bits + guard)
            with suppress(ZeroDivisionError):
                if found := self._evaluated(point, fixed, bits, bits + guard):
                    self._guard = guard
                    return found
        raise failure

    def _evaluated(
        self, point: Point, fixed: Sequence[Fraction], wanted: int, bits: int
    ) -> ObjectiveValues | None:
        sides = self.shape.factors_at([Ball.of(x, bits) for x in point], Ball.of(1, bits))
        top, bottom = (product(side)[1:] for side in sides)
        whiten = Filter(top, bottom, len(self.design.y) - self.given, bits)
        columns = [whiten(column, self.given) for column in self.columns(bits)]
        size = 0 if self.method == "css" else min(max(len(top), len(bottom)), len(self.design.y))
        h = whiten.response
        delayed = [replace(h, values=[0] * k + h.values[: -k or None]) for k in range(size)]
        # Eliminating the state twice, before and after its covariance enters, gives A and factors of det Σ.
        rows, first = eliminate_symmetric(gram(delayed + columns, bits), size)
        for row, covariances in zip(rows, _state_covariance(top, bottom, size, bits) if size else ()):
            row[:size] = [x - y for x, y in zip(row, covariances)]
        rows, second = eliminate_symmetric(rows, size)
        full, pivots = without_first(rows, size), first + negated(second)

        gaps, regressors = len(self.design.missing), len(self.design.regressor_names)
        observed, gap_pivots = eliminate_symmetric(full, gaps)
        observed = without_first(observed, gaps)
        solved = eliminate_symmetric(observed, regressors)[0]
        squares = solved[-1][-1]
        if fixed:
            weights = [*negated(fixed), Fraction(1)]
            squares = dot([dot(row, weights) for row in observed], weights)
        determinant = prod(pivots + gap_pivots if self.method == "ml" else [], start=Ball.of(1, bits))
        if not (squares.is_accurate(wanted) and determinant.is_accurate(wanted)):
            return None
        sigma2 = squares / self.count
        loglikelihood = -(self.count * (log(2 * pi(bits) * sigma2) + 1) + log(determinant)) / 2
        unscaled = [negated(row[:-1]) for row in solved[:-1]]
        return ObjectiveValues(loglikelihood, sigma2, solved[-1][:-1], unscaled, full, whiten.gain)


def _state_covariance(top: list[Ball], bottom: list[Ball], size: int, bits: int) -> Matrix[Ball]:
    """Ω = ΦΣΦ' - ΘΘ' on the first ``size`` places."""
    one = Ball.of(1, bits)
    variance, *later = autocovariances(negated(top), bottom, one, size - 1)
    a, b = (pad([one, *side], size, 0 * one) for side in (top, bottom))
    u = multiply(a, [variance / 2, *later])  # Φ times the lower half of Σ, which is Toeplitz too

    @cache
    def entry(i: int, j: int) -> Ball:
        return u[i] * a[j] + a[i] * u[j] - b[i] * b[j] + (entry(i - 1, j - 1) if j else 0)

    return symmetric(entry, size)
