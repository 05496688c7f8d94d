"""The Yule-Walker system and the moment equations, in the form that a solver steps through.

Arrays hold one problem in each column, as float64 or as mpf objects. A point is theta_1..theta_q and
sigma2, in the derivation's signs. What is known of a problem is phi_1..phi_p and the sums c_0..c_q.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

import mpmath
import numpy as np

from ...core.progress import at_most
from ...core.types import ArrayPair, S
from ...numeric.levinson import reflections
from ...numeric.linear import solve_each
from ...numeric.polynomials import pad, trim
from ...numeric.precision import lift, working
from ...proof.certificate import Candidate, Problem
from ..part import Part, in_columns

# Newton's method on the reduced equations needs ever shorter steps near theta_(q-1) = 0, where they vanish
# to second order, and near the unit circle. Within these margins it steps on the unreduced ones.
_SMALL_THETA = 1 / 16
_SMALL_CIRCLE_FLOOR = 1e-4

_FIRST_RATIO = 1 / 4  # the share of the way that the first step leaves
_FINAL_RATIO = 1 / 100  # a step that would leave less goes all the way
_STALLED_RATIO = 1 - 1e-6
_NEWTON_STEPS = 7
_TOLERANCE_ON_THE_WAY = 1e-2
_FLOAT_BITS = 52
_SPARE_ROUNDS = 100  # beyond one round a bit, which a root near the unit circle may take
_GUARD_BITS = 64


def numbered_names(stem: str, last: int, first: int = 1) -> tuple[str, ...]:
    return tuple(f"{stem}{k}" for k in range(first, last + 1))


def _newton_step(point: np.ndarray, residual: np.ndarray, jacobian: np.ndarray) -> np.ndarray:
    step = solve_each(jacobian.reshape(len(point), *point.shape), residual[:, None])[:, 0]
    return point - step


@dataclass(frozen=True)
class Equations(ABC):
    parts: Mapping[str, Part]
    p: int
    q: int
    ma_sign: ClassVar[int]
    stem = "gamma"  # of the covariances' names

    @property
    def outputs(self) -> tuple[str, ...]:
        return *numbered_names("phi", self.p), *numbered_names("theta", self.q), "sigma2"

    def results(self, ar: Sequence[S], factor: Sequence[S]) -> list[Sequence[S]]:
        return [ar, [self.ma_sign * x / factor[0] for x in factor[1:]], [factor[0] ** 2]]

    def float_factors(self, known: np.ndarray) -> np.ndarray:
        """p_0..p_q for each column, or NaN."""
        point, reached = follow(self, known) if self.q else (known[-1:], np.array(True))
        return np.where(reached, self.polynomial(point) * np.sqrt(point[-1]), np.nan)

    def candidate(
        self,
        ar: Sequence[Fraction],
        sums: Sequence[Fraction],
        problem: Problem,
        bits: int,
    ) -> Candidate:
        """Sharpen the end of the path in float64; failing that, follow it in mpf."""
        count = len(problem.covariances)
        if count < len(trim(sums)):  # unit roots were split off, and a pure MA is left
            ar, sums = [Fraction(0)] * self.p, problem.covariances
        with working(bits + _GUARD_BITS) as ctx, np.errstate(all="ignore"):
            column = [*(lift(ctx, x) for x in ar), *problem.lifted(ctx, pad(sums, self.q + 1))]
            known = np.array(column, object)[:, None]
            point, reached = follow(self, known.astype(float))
            if reached[0]:
                start, tolerance = np.frompyfunc(ctx.mpf, 1, 1)(point), np.array([ctx.sqrt(ctx.eps)])
                point, reached = _correct(self, start, known, tolerance, bits.bit_length())
            if not reached[0]:
                point, reached = follow(self, known, +ctx.eps)
            if not reached[0]:  # the certificate will ask again, with more bits
                return Candidate([0] * count, bits)
            return Candidate.of(ctx, self.polynomial(point)[:count, 0] * ctx.sqrt(point[-1, 0]), bits)

    @abstractmethod
    def left_sides(self, ar: Sequence[S], gamma: Sequence[S]) -> list[S]:
        """c_0..c_q, and then the residuals of the equations that are linear in phi."""

    @abstractmethod
    def residual(self, point: np.ndarray, known: np.ndarray) -> np.ndarray:
        """Each c_k, less the value that the point gives it."""

    @abstractmethod
    def step(self, point: np.ndarray, known: np.ndarray) -> np.ndarray:
        """The next iterate of Newton's method."""

    def polynomial(self, point: np.ndarray) -> np.ndarray:
        """The MA polynomial of a point, from its leading 1."""
        return np.concatenate([point[:1] * 0 + 1, self.ma_sign * point[:-1]])


class YuleWalkerEquations(Equations):
    ma_sign = -1

    @property
    def unknowns(self) -> int:
        """How many thetas the reduced equations hold."""
        return max(self.q - 1, 1)

    def left_sides(self, ar: Sequence[S], gamma: Sequence[S]) -> list[S]:
        residuals = self.parts["ar"].evaluate(*ar, *gamma) if self.p else []
        return self.parts["sums"].evaluate(*ar, *gamma) + residuals

    def residual(self, point: np.ndarray, known: np.ndarray) -> np.ndarray:
        return in_columns(self.parts["unreduced"], point, known)

    def step_on(
        self, point: np.ndarray, known: np.ndarray, parts: Sequence[str] = ("ma", "jacobian")
    ) -> np.ndarray:
        """Newton's step on a system with its Jacobian: by default, the reduced one."""
        return _newton_step(point, *(in_columns(self.parts[x], point, known) for x in parts))

    def step(self, point: np.ndarray, known: np.ndarray) -> np.ndarray:
        moved = np.empty_like(point)
        circle_floor = abs(1 - abs(reflections(self.polynomial(point)))).prod(axis=0)
        singular = (abs(point[self.unknowns - 1]) < _SMALL_THETA) | (circle_floor < _SMALL_CIRCLE_FLOOR)
        if not singular.all():
            theta, given = point[: self.unknowns, ~singular], known[:, ~singular]
            theta = self.step_on(theta, given)
            moved[:, ~singular] = np.concatenate([theta, in_columns(self.parts["closing"], theta, given)])
        if singular.any():
            moved[:, singular] = self.step_on(
                point[:, singular], known[:, singular], ("unreduced", "unreduced_jacobian")
            )
        return moved


class MomentEquations(Equations):
    """With sigma2 = 0 only the left sides of these equations remain, and with gamma = 0 only the right."""

    ma_sign = 1

    def _right_sides(self, part: str, point: np.ndarray, known: np.ndarray) -> np.ndarray:
        return in_columns(self.parts[part], known[: self.p], point, known * 0)

    def left_sides(self, ar: Sequence[S], gamma: Sequence[S]) -> list[S]:
        return self.parts["moments"].evaluate(*ar, *[gamma[0] * 0] * (self.q + 1), *gamma)

    def residual(self, point: np.ndarray, known: np.ndarray) -> np.ndarray:
        return known[self.p :] + self._right_sides("moments", point, known)[: self.q + 1]

    def step(self, point: np.ndarray, known: np.ndarray) -> np.ndarray:
        jacobian = self._right_sides("jacobian", point, known).reshape(len(known), *known.shape)
        return _newton_step(point, self.residual(point, known), jacobian[: self.q + 1, self.p :])


# The invertible solution of the MA equations, from a start that knows nothing of it.
#
# With phi fixed, the sums c are linear in the covariances of the MA side, and the covariances with a
# positive spectrum form a convex set. So every point on the segment from the sums of a fixed invertible
# model to the given sums has exactly one invertible solution. Newton's method follows it. A step counts
# only if it settles on an invertible point, so the path cannot change to another solution.


def _correct(
    equations: Equations, point: np.ndarray, known: np.ndarray, tolerance: np.ndarray, steps: int
) -> ArrayPair:
    """Newton's method while its steps shrink, and the columns that settle on an invertible point."""
    point = point.copy()
    count = point.shape[1]
    settled = np.zeros(count, bool)
    active = np.arange(count)
    before = np.full(count, np.inf)  # the size of each active column's last step
    with suppress(ZeroDivisionError):  # mpf's form of NaN
        for _ in at_most(steps, "Newton's method"):
            moved = equations.step(point[:, active], known[:, active])
            change = abs(moved - point[:, active])
            change[-1] /= abs(moved[-1])
            size = change.max(axis=0)
            point[:, active], settled[active] = moved, size < tolerance[active]
            going = ~settled[active] & (size < before)
            active, before = active[going], size[going]
            if not active.size:
                break
        invertible = (abs(reflections(equations.polynomial(point))) < 1).all(axis=0)
        return point, settled & invertible & (point[-1] > 0)
    return point, np.zeros_like(settled)


def follow(
    equations: Equations, known: np.ndarray, epsilon: float | mpmath.mpf = 2.0**-_FLOAT_BITS
) -> ArrayPair:
    """The solutions, for sums scaled so that the MA side has a variance near 1, and which were reached."""
    p, q = equations.p, equations.q
    bits = -int(mpmath.mag(epsilon))
    point = known[p:] * 0
    point[max(q - 2, 0)] += 1 / 2  # theta_(q-1), by which the reduced equations divide
    point[q] += 1
    way = np.concatenate([known[:p] * 0, equations.residual(point, known)])
    left = point[q].copy()  # the share of the way still to go: 1, in the problem's own arithmetic
    ratio = left * _FIRST_RATIO  # the share of that which the next step leaves
    slope = point * 0
    for _ in at_most(bits + _SPARE_ROUNDS, "following the solution"):
        active = np.flatnonzero((left > 0) & (ratio < _STALLED_RATIO))
        if not active.size:
            break
        goal = left[active] * ratio[active]
        goal[(goal < epsilon) | (ratio[active] < _FINAL_RATIO)] *= 0
        # A root's distance from the circle may be as small as the square root of the way that is left.
        tolerance = goal**0.5 * _TOLERANCE_ON_THE_WAY + epsilon**0.5
        target = known[:, active] - way[:, active] * goal
        stride = left[active] - goal
        guess = point[:, active] + slope[:, active] * stride
        moved, good = _correct(equations, guess, target, tolerance, _NEWTON_STEPS)
        taken = active[good]
        slope[:, taken] = (moved[:, good] - point[:, taken]) / stride[good]
        point[:, taken], left[taken] = moved[:, good], goal[good]
        ratio[active] = np.where(good, ratio[active] ** 2, ratio[active] ** 0.5)
    return point, left == 0
