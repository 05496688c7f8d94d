"""The search that maximum likelihood and the two least-squares estimators share.

Conditional least squares takes the first p values as given, and the shocks before them as zero: Taraskin
(1998), after equation (132). Unconditional least squares has the exact likelihood's sum of squares, which
equals the one from back-forecast shocks: his equations (123) and (129)-(130).
"""

import numpy as np

from ...core.errors import PrecisionError
from ...core.types import FloatArray
from ...likelihood.batched import Criterion, Points
from ...likelihood.design import Design, Maximum, Optimum
from .boundary import AR_NOTE, boundary_notes, settled_on_circle, settled_on_wall
from .coordinates import Coordinates, Cost
from .descent import ROUGH_TOLERANCE, TOLERANCE, Ends, Minimum, descend, inverse_hessians, minima
from .starts import further_starts, plain_starts, scattered_starts
from .whittle import Whittle

# In units of log-likelihood.
_SAME_COST = 1e-3
_ROUGHLY_SAME_COST = 0.05  # for the ends of a rough descent
_SCOUTED_MARGIN = 4.0  # of the best approximate cost, which underrates sharp maxima
_NEAR = 3.0  # a start within this of the best cost is not hopeless at first
_SCOUTED_NEAR = 10.0  # on a long series, a start lingers far below a sharp maximum before it climbs
_NOISE = 1e-14  # for each value of the series

_SAME_PLACE = 0.05  # in every coefficient
_HESSIAN_STEP = 1e-5
_MOST_MAXIMA = 8

# A series this long is scouted with Whittle's likelihood.
_LONG = 1000
_VALUES_PER_COEFFICIENT = 400

_STOPPED_SHORT = {
    "ml": "The search stopped short of a maximum: the series may not be stationary, or the order too high.",
    "css": "The search stopped short of a minimum.",
    "uls": "The search stopped short of a minimum.",
}


def optimum(design: Design, criterion: Criterion) -> Optimum:
    """The best of the optima found from many starts. Their log-likelihoods are the criterion's own."""
    with np.errstate(all="ignore"):
        landscape = Cost(design, criterion)
        found = _optima(landscape)
        best, points = found[0], np.array([minimum.point for minimum in found])
        notes = boundary_notes(landscape.coordinates, best.point)
        if notes:
            evaluated, covariance = landscape.at(points), None
        else:
            points, evaluated = _sharpened(landscape, best, points)
            covariance = _covariance(landscape, points[0], evaluated)
        maxima = _maxima(landscape, points, evaluated)
    arrived = best.converged and not landscape.coordinates.is_at_bound(best.point)
    converged = arrived and (criterion == "ml" or not notes)
    notes += () if arrived else (_STOPPED_SHORT[criterion],)
    return Optimum(maxima, covariance, converged, notes)


def _optima(landscape: Cost) -> list[Minimum]:
    coordinates = landscape.coordinates
    if not coordinates.size:
        point = scattered_starts(coordinates)
        found = [Minimum(point[0], float(landscape(point)[0][0]), True, point[0])]
    elif coordinates.blocks is None:
        # A start that has stalled at the unit circle is not hopeless, so none is dropped.
        starts = scattered_starts(coordinates)
        ends = descend(landscape, starts, TOLERANCE)
        found = minima(landscape, ends.points[_leaders(coordinates, ends)[:_MOST_MAXIMA]])
        found = sorted((settled_on_wall(landscape, x) for x in found), key=lambda minimum: minimum.cost)
    else:
        found = _searched(landscape)
        found.insert(0, settled_on_circle(landscape, found[0]))
    # A search that runs up to a unit AR root has not found a maximum.
    others = [x for x in found[1:] if x.converged and AR_NOTE not in boundary_notes(coordinates, x.point)]
    found = [found[0], *(x for x in others if x.cost > found[0].cost)]
    ends = Ends(np.array([x.point for x in found]), np.array([x.cost for x in found]))
    return [found[k] for k in _leaders(coordinates, ends, same_cost=_SAME_COST)[:_MOST_MAXIMA]]


def _searched(landscape: Cost) -> list[Minimum]:
    """The wide search, unless the model is an autoregression on which the plain starts agree."""
    coordinates, x = landscape.coordinates, landscape.objective.x
    starts = plain_starts(coordinates, x)
    if not coordinates.is_ma.any():
        points, costs = descend(landscape, starts, ROUGH_TOLERANCE)
        if len(costs) == len(starts) and np.ptp(costs) < _SAME_COST:
            found = minima(landscape, points[:1])
            if found[0].converged:
                return found
    starts = np.concatenate([starts, further_starts(coordinates, x, starts[0])])
    metrics = None
    if len(x) >= max(_LONG, _VALUES_PER_COEFFICIENT * coordinates.size) and coordinates.is_ma.any():
        starts, metrics = _scouted(landscape, starts)
    tolerance = ROUGH_TOLERANCE if landscape.few else TOLERANCE  # where Hessians are dear, BFGS goes on
    ends = descend(landscape, starts, tolerance, landscape.few, _NEAR, metrics)
    return minima(landscape, ends.points[_leaders(coordinates, ends)])


def _scouted(landscape: Cost, starts: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The leading maxima of Whittle's likelihood, and its inverse Hessians there."""
    coordinates = landscape.coordinates
    surface = Whittle(coordinates, starts[0], landscape.objective.x)
    ends = descend(surface, starts, ROUGH_TOLERANCE, near=_SCOUTED_NEAR)
    points = ends.points[_leaders(coordinates, ends, _SCOUTED_MARGIN)[:_MOST_MAXIMA]]
    return points, inverse_hessians(surface, points)


def _leaders(
    coordinates: Coordinates, ends: Ends, margin: float = np.inf, same_cost: float = _ROUGHLY_SAME_COST
) -> list[int]:
    """The first end of each group that has one cost and one model, if within a margin of the best."""
    points, costs = ends
    if not np.isfinite(costs).any():
        raise PrecisionError(
            "the likelihood cannot be evaluated in float64: the series is too nearly deterministic."
        )
    marks = coordinates.coefficients(points).entries
    close = abs(marks[:, None] - marks).max(axis=2, initial=0) < _SAME_PLACE
    repeated = np.tril(close & (abs(costs[:, None] - costs) < same_cost), -1).any(axis=1)
    return list(np.flatnonzero(~repeated & (costs < costs[0] + margin)))


def _sharpened(landscape: Cost, best: Minimum, points: FloatArray) -> tuple[FloatArray, Points]:
    """The points, the first after a Newton step that finds digits which a comparison of costs cannot see.

    They are evaluated, and after them the first one's neighbours on both sides in every coordinate.
    """
    offsets = _HESSIAN_STEP * np.eye(len(best.point))
    for top in (best.point - best.step, best.point):
        points = np.array([top, *points[1:]])
        evaluated = landscape.at(np.concatenate([points, top + offsets, top - offsets]))
        if evaluated.cost[0] < best.cost + _NOISE * landscape.n:
            break
    return points, evaluated


def _maxima(landscape: Cost, points: FloatArray, found: Points) -> tuple[Maximum, ...]:
    objective = landscape.objective
    return tuple(
        Maximum(
            np.append(
                landscape.coordinates.proper(values), objective.offset + objective.to_regression @ regression
            ),
            float(sigma2 * objective.scale**2),
            float(-cost - objective.constant),
        )
        for values, regression, sigma2, cost in zip(
            landscape.coordinates.values(points).entries, found.regression, found.sigma2, found.cost
        )
    )


def _covariance(landscape: Cost, point: FloatArray, found: Points) -> FloatArray | None:
    """The inverse of the observed information in the values and the regression, if it is positive.

    The profile's Hessian gives the values' part. The regression varies with the values, and about that.
    """
    size, to_regression = len(point), landscape.objective.to_regression
    first = len(found.cost) - 2 * size
    hessian, by_regression = (
        (rows[first : first + size] - rows[first + size :]) / (2 * _HESSIAN_STEP)
        for rows in (found.gradient, found.regression)
    )
    curvatures, axes = np.linalg.eigh((hessian + hessian.T) / 2)
    if not (np.isfinite(found.cost).all() and (curvatures > 0).all()):
        return None
    by_values = landscape.coordinates.values(point[None]).derivatives[0]
    spread = np.hstack([by_values, by_regression @ to_regression.T]).T @ axes
    covariance = spread / curvatures @ spread.T
    covariance[size:, size:] += found.sigma2[0] * to_regression @ found.spread[0] @ to_regression.T
    return covariance
