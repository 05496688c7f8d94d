"""How far the objective can move on a complex polydisc. Cauchy's estimates turn that into every other bound.

Let a factor of the model be at least m in modulus on the unit circle, and let its coefficients move by
t·m in all. Then it is multiplied by a number within t of 1. So the spectrum f has |f/f₀ - 1| ≤ ε at every
frequency, with 1 + ε = ∏(1 + t)² over the MA factors, divided by ∏(1 - t)² over the AR factors. As Σ is
the Toeplitz matrix of f, Σ = Σ₀^½(I + E)Σ₀^½ with ‖E‖ ≤ ε, and A = Z'Σ⁻¹Z is A₀^½(I + F)A₀^½ with
‖F‖ ≤ δ = ε/(1 - ε). With gap columns G, the likelihood's determinant det Σ·det G'Σ⁻¹G is a constant times
det K'ΣK, where the n columns of K span what is orthogonal to G. K'ΣK moves within the same ε, so the
log-determinant moves by at most -n·log(1 - ε).

For conditional least squares A = W'W, and W - W₀ = Θ⁻¹(ΔΦ·Z - ΔΘ·W₀). With ‖Zv‖² ≤ tr(A₀⁻¹Z'Z)·‖W₀v‖²,
this gives ‖(W - W₀)v‖ ≤ t·‖W₀v‖ for a known t, and so δ = (1 + t)² - 1.

Put η = δ/(1 - δ). The inverse of I + F, and each of its Schur complements, is within η of I. So, with S the
least sum of squares and V = (X'Σ⁻¹X)⁻¹, S moves by at most η·S, V_ij by η·√(V_ii V_jj), and the regression
β_i by η·√(S·V_ii). While η < 1 none of these meets a pole or a logarithm's cut, so all are analytic.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import factorial, floor, prod

from ..algebra.shape import period
from ..core.errors import PrecisionError
from ..core.progress import progress
from ..likelihood.enclosed import EnclosedObjective, ObjectiveValues, Point
from ..likelihood.fixed_point import gram
from ..numeric.balls import BOUND_BITS, Ball, largest, widened
from ..numeric.elementary import root_above
from ..numeric.linear import Matrix, eliminate_symmetric, symmetric
from ..numeric.polynomials import dot, product
from ..numeric.roots import circle_floor

_FLOOR_BITS = 256


@dataclass(frozen=True)
class Variation:
    """Bounds on the change from the centre: absolute for the log-likelihood, and η for the others."""

    loglikelihood: Fraction
    relative: Fraction


class Neighbourhood:
    """The surroundings of a stationary, invertible point.

    ``centre`` is the evaluation there. If a regression was given for it, polydiscs may have radii for it.
    """

    def __init__(self, objective: EnclosedObjective, point: Point, centre: ObjectiveValues) -> None:
        self.objective, self.point, self.centre = objective, point, centre
        self._ar_floors, self._ma_floors = floors(objective, point)
        self._bits = bits = centre.sigma2.bits
        self._centres = [Ball.of(x, bits) for x in point]
        if objective.method == "css":
            opposite, _ = eliminate_symmetric(centre.gram, len(centre.gram))  # minus its inverse
            trace = dot([*chain(*opposite)], [*chain(*gram(objective.columns(bits), bits))])
            self._leverage = root_above(largest(trace))

    def variation(
        self, radii: Sequence[Fraction], regression_radii: Sequence[Fraction] = ()
    ) -> Variation | None:
        """The bounds on the polydisc with these radii, or None if it is too large to have any."""
        objective, gaps = self.objective, len(self.objective.design.missing)
        discs = [widened(x, r) for x, r in zip(self._centres, radii)]
        try:
            delta = self._filter_change(discs) if objective.method == "css" else self._spectral_change(discs)
        except ZeroDivisionError:  # a coefficient has a pole there
            return None
        if delta is None or 2 * delta >= 1:  # η ≥ 1
            return None
        # A given regression moves the residuals by at most `reach` times their norm.
        squares = (self.centre.sigma2 * objective.count).ends()[0]
        norms = [largest(self.centre.gram[i][i]) for i in range(gaps, gaps + len(regression_radii))]
        reach = sum(r * root_above(norm / squares) for r, norm in zip(regression_radii, norms))
        relative = (1 + delta / (1 - delta)) * (1 + reach) ** 2 - 1
        if relative >= 1:
            return None
        # |log(1 + z)| ≤ r/(1 - r) for |z| ≤ r < 1. For the determinant r is δ/(1 + δ), which makes that δ.
        change = objective.count * (relative / (1 - relative) + delta * (objective.method == "ml")) / 2
        return Variation(*(largest(Ball.of(x, BOUND_BITS)) for x in (change, relative)))

    def _changes(self, side: int, discs: list[Ball], whole: bool = False) -> list[Fraction]:
        """How far the coefficients of each AR (0) or MA (1) factor move in all; or the ``whole`` product's.

        The rules for a ball's radius use only the triangle inequality. So a rational formula in balls, read
        as complex discs, holds the formula's values on those discs, and there is no pole among them.
        """
        shape, one = self.objective.shape, Ball.of(1, self._bits)
        moved, fixed = (shape.factors_at(values, one)[side] for values in (discs, self._centres))
        if whole:
            moved, fixed = [product(moved)], [product(fixed)]
        return [Fraction(sum(largest(x - y) for x, y in zip(a[1:], b[1:]))) for a, b in zip(moved, fixed)]

    def _spectral_change(self, discs: list[Ball]) -> Fraction | None:
        """δ for the exact sum of squares."""
        ar = [x / m for x, m in zip(self._changes(0, discs), self._ar_floors)]
        ma = [x / m for x, m in zip(self._changes(1, discs), self._ma_floors)]
        if any(t >= 1 for t in ar):
            return None
        epsilon = (Fraction(prod(1 + t for t in ma)) / prod(1 - t for t in ar)) ** 2 - 1
        return epsilon / (1 - epsilon) if epsilon < 1 else None

    def _filter_change(self, discs: list[Ball]) -> Fraction | None:
        """δ for the conditional sum of squares."""
        gain = self.centre.gain
        (ar,) = self._changes(0, discs, whole=True)
        (ma,) = self._changes(1, discs, whole=True)
        if gain * ma >= 1:
            return None
        return (1 + gain * (ar * self._leverage + ma) / (1 - gain * ma)) ** 2 - 1


def floors(objective: EnclosedObjective, point: Point) -> tuple[list[Fraction], list[Fraction]]:
    """Positive lower bounds of each AR and each MA factor on the closed unit disc."""

    def of_side(side: str, factors: list[list[Fraction]]) -> list[Fraction]:
        found = []
        for factor in (x[:: period(x)] for x in factors):
            units = circle_floor([floor(x * 2**_FLOOR_BITS) for x in factor]) - len(factor)
            if units <= 0:
                raise PrecisionError(
                    f"nothing can be proved at a boundary: an {side} root is on or inside the unit circle.",
                    advice="Check the differences and the order, or fit without digits.",
                )
            found.append(Fraction(units, 2**_FLOOR_BITS))
        return found

    ar, ma = objective.shape.factors_at(point)
    return of_side("AR", ar), of_side("MA", ma)


def tail(bound: Fraction, ratio: Fraction, order: int) -> Fraction:
    """A bound on a power series from the term of this order on, at ``ratio`` times its radius.

    If a function stays within ``bound`` of its central value on a disc, Cauchy's estimate gives its k-th
    term at most bound·ratio^k.
    """
    assert 0 <= ratio < 1
    return bound * ratio**order / (1 - ratio)


def drift(bound: Fraction, size: Fraction, distance: Fraction, order: int) -> Fraction:
    """How far a derivative of this order along a unit vector moves within ``distance`` of the centre.

    The polydisc has the radius ``size``. Half of it bounds the derivative by order!·bound·(2/size)^order,
    and the other half serves for the series of that derivative.
    """
    return tail(factorial(order) * bound * (2 / size) ** order, 2 * distance / size, 1)


# Enclosures of first and second derivatives, from central differences and Cauchy's estimates.
#
# Along a line, f(h) - f(-h) is 2h·f' plus twice the odd terms of f's series from the third on, and
# f(h) + f(-h) - 2f(0) is h²·f'' plus twice the even terms from the fourth on. ``tail`` bounds both.
# The line along two axes at once gives the mixed derivative.


def evaluations(dimension: int) -> int:
    """How many points a stencil has, with its centre."""
    return dimension**2 + dimension + 1


class Stencil:
    """Evaluations around a point, at ``ratio`` times the radius ``size`` of a polydisc.

    Each derivative takes a ``bound`` on how far the quantity moves on the polydisc.
    """

    def __init__(
        self,
        evaluate: Callable[[Point], ObjectiveValues],
        point: Point,
        centre: ObjectiveValues,
        size: Fraction,
        ratio: Fraction,
    ) -> None:
        def moved(axes: tuple[int, int], step: Fraction) -> ObjectiveValues:
            return evaluate(tuple(x + step if k in axes else x for k, x in enumerate(point)))

        self._centre, self._ratio, self._step, self._axes = centre, ratio, ratio * size, range(len(point))
        lines = [(i, j) for i in self._axes for j in range(i + 1)]
        self._ends = {
            axes: (moved(axes, self._step), moved(axes, -self._step))
            for axes in progress(lines, "enclosing the derivatives")
        }

    def gradient(self, quantity: Callable[[ObjectiveValues], Ball], bound: Fraction) -> list[Ball]:
        error, ends = tail(bound, self._ratio, 3), (self._ends[i, i] for i in self._axes)
        return [widened((quantity(up) - quantity(down)) / 2, error) / self._step for up, down in ends]

    def hessian(self, bound: Fraction) -> Matrix[Ball]:
        """Of the log-likelihood."""
        error, twice = 2 * tail(bound, self._ratio, 4), 2 * self._centre.loglikelihood
        along = {
            axes: widened(up.loglikelihood + down.loglikelihood - twice, error) / self._step**2
            for axes, (up, down) in self._ends.items()
        }

        def entry(i: int, j: int) -> Ball:
            return along[i, i] if i == j else (along[i, j] - along[i, i] - along[j, j]) / 2

        return symmetric(entry, len(self._axes))
