"""Optima with a root on the unit circle.

The exact likelihood is level there, so a search creeps towards such a maximum and stops short of it, or
ends at a lower one inside. An MA root is on the circle just when a partial correlation is 1 or -1, so each
of these is put there in turn, and the search goes on from that point.
"""

import numpy as np

from ...core.types import FloatArray
from ...likelihood.batched import Presample
from ...numeric.levinson import partials_of_rows, roots_within
from .coordinates import Coordinates, Cost
from .descent import CONVERGED, ROUGH_TOLERANCE, TOLERANCE, Minimum, descend, minima

_FAR_OFF = 1000  # n times the square of a coordinate's distance from the circle
_WITHIN_REACH = 4.0  # of the best cost, for a point on the circle to be worth a search
_PROMISING = 0.02  # of the best cost, after a rough search
_TIE = 1e-9  # costs this close differ by the search's noise
_CROWDED = 0.98  # the size of a partial correlation, or of a root
_STEPS_INSIDE = (1.0, 3.0)  # by which the MA roots are moved, in units of 1/n
_SLIGHT_STEP = 0.1  # for a root that is to stay, since on the circle the coordinates are singular
_CLEAR_GAIN = 1e-7
_MA_EDGE = 1 - 1e-5
_AR_EDGE = 1 - 1e-4
_NEAR_WALL = 1 - 1e-3
_RETREATS = np.array([0, *np.logspace(-10, 0, 21)])  # shares of the way back
_WALL_RUNS = 10
_PULLS_INSIDE = (0.1, 0.01)  # shares of the way to zero
_OUTSIDE_COST = 1e10

AR_NOTE = "An AR root is at the unit circle: the series may not be stationary."
MA_NOTE = "An MA root is at the unit circle: over-differencing, or too high an order, does that."


def settled_on_circle(landscape: Cost, best: Minimum) -> Minimum:
    """The best point on or next to the circle, if it is as good as ``best``. A tie goes to the circle."""
    coordinates, starts = landscape.coordinates, _just_inside(landscape, best.point)
    for _ in range(2 * coordinates.is_ma.sum()):
        points = _on_circle(landscape, best.point)
        costs = landscape(points)[0] if len(points) else np.zeros(0)
        if len(points) and abs(costs.min() - best.cost) < _TIE:
            best = best._replace(point=points[costs.argmin()], cost=float(costs.min()))
            continue
        starts = np.concatenate([starts, points[costs < best.cost + _WITHIN_REACH]])
        found = _rivals(landscape, starts, best.cost) if len(starts) else []
        held = _held(coordinates, best.point).sum()
        ties = [x for x in found if x.cost < best.cost + _TIE and _held(coordinates, x.point).sum() > held]
        if found and found[0].cost < best.cost - _CLEAR_GAIN:
            gain, best, starts = best.cost - found[0].cost, found[0], _just_inside(landscape, found[0].point)
            # Every round would repeat a crawl along a ridge.
            if not best.converged and gain < _PROMISING:
                break
        elif ties:
            best, starts = ties[0], starts[:0]
        else:
            break
    return best


def _held(coordinates: Coordinates, point: FloatArray) -> np.ndarray:
    return coordinates.is_ma & (abs(np.sin(point)) == 1)


def _on_circle(landscape: Cost, point: FloatArray) -> FloatArray:
    """The point with one more partial correlation at 1 or -1, in each way that is not far off."""
    coordinates, points = landscape.coordinates, []
    for place in np.flatnonzero(coordinates.is_ma & ~_held(coordinates, point)):
        for angle in (-np.pi / 2, np.pi / 2):
            if landscape.n * (angle - np.arcsin(np.sin(point[place]))) ** 2 < _FAR_OFF:
                points.append(point.copy())
                points[-1][place] = angle
    return np.reshape(points, (-1, coordinates.size))


def _just_inside(landscape: Cost, point: FloatArray) -> FloatArray:
    """The slope vanishes on the circle, and maxima crowd next to it, so these starts lie just inside."""
    coordinates = landscape.coordinates
    if not (abs(np.sin(point[coordinates.is_ma])) > _CROWDED).any():
        return np.zeros((0, coordinates.size))
    values, steps = coordinates.values(point[None]).entries, np.array(_STEPS_INSIDE)[:, None]
    together, singly = np.tile(point, (len(steps), 1)), []
    for side, period, own, count in coordinates.factors:
        if side == "ma":
            unit = period / landscape.n
            together[:, own] = _angles(values[:, own] * np.exp(-steps * unit) ** np.arange(1, count + 1))
            for ma in _each_root_inside(values[0, own], unit):
                singly.append(point.copy())
                singly[-1][own] = _angles(ma[None])[0]
    return np.array([*together, *singly])


def _each_root_inside(ma: FloatArray, unit: float) -> list[FloatArray]:
    """Where several roots or conjugate pairs are at the circle, the likelihood may rise as one leaves."""
    roots = np.roots([1, *ma])
    crowded = roots[(abs(roots) > _CROWDED) & (roots.imag >= 0)]
    if len(crowded) < 2:
        return []
    steps = (
        np.where((roots == x) | (roots == x.conjugate()), _STEPS_INSIDE[0], _SLIGHT_STEP) for x in crowded
    )
    return [np.poly(roots * np.exp(-step * unit))[1:].real.astype(np.float64) for step in steps]


def _angles(ma: FloatArray) -> FloatArray:
    return np.arcsin(partials_of_rows(-ma).clip(-1, 1))


def _rivals(landscape: Cost, starts: FloatArray, to_beat: float) -> list[Minimum]:
    """The minima above these starts, if they may be as good as a given cost."""
    points, costs = descend(landscape, starts, ROUGH_TOLERANCE, landscape.few)
    if not landscape.few:
        points = points[costs < to_beat + _PROMISING]
    return minima(landscape, points, to_beat=to_beat) if len(points) else []


def settled_on_wall(landscape: Cost, minimum: Minimum) -> Minimum:
    """For tied or fixed lags: a search that has run into the unit circle goes on along it."""
    from scipy.optimize import minimize

    coordinates, n = landscape.coordinates, landscape.n

    def opposite_ma(point: FloatArray) -> FloatArray:
        return -coordinates.coefficients(point[None]).entries[:, coordinates.p :]

    if roots_within(opposite_ma(minimum.point), _NEAR_WALL)[0]:
        return minimum

    def room(point: FloatArray) -> FloatArray:
        """The eigenvalues of the Schur-Cohn matrix. Unlike the roots, they stay smooth where roots meet."""
        row = opposite_ma(point)
        matrix = Presample(row, row.size, row.size).precision[0]
        return np.linalg.eigvalsh(matrix) if np.isfinite(matrix).all() else -np.ones(row.size)

    def surface(point: FloatArray) -> tuple[float, FloatArray]:
        coefficients, derivatives = coordinates.coefficients(point[None])
        cost, gradient = landscape.objective(coefficients, derivatives)[:2]
        if not (np.isfinite(cost[0]) and roots_within(coefficients[:, : coordinates.p], 1)[0]):
            return _OUTSIDE_COST, np.zeros(len(point))
        return cost[0] / n, gradient[0] / n

    wall, options = {"type": "ineq", "fun": room}, {"ftol": TOLERANCE / n / 1000}
    start, pulls = minimum.point, iter(_PULLS_INSIDE)
    for _ in range(_WALL_RUNS):
        run = minimize(surface, start, jac=True, method="SLSQP", constraints=wall, options=options)
        # Where roots meet, a run ends a little outside. The way back to its start may be outside all along,
        # so the way to zero is tried too.
        points = np.concatenate([run.x + np.outer(_RETREATS, home - run.x) for home in (minimum.point, 0)])
        costs = landscape(points)[0]
        least = np.nanargmin(costs)
        gain = minimum.cost - float(costs[least])
        if gain > -CONVERGED:
            minimum = minimum._replace(
                point=points[least], cost=float(costs[least]), converged=bool(run.success)
            )
        if gain > CONVERGED:
            start = minimum.point
        elif pull := next(pulls, None):  # the run may have stalled, so come at the circle afresh
            start = (1 - pull) * minimum.point
        else:
            break
    return minimum


def boundary_notes(coordinates: Coordinates, point: FloatArray) -> tuple[str, ...]:
    if coordinates.blocks is None:
        ar, ma = np.split(coordinates.coefficients(point[None]).entries, [coordinates.p], axis=1)
        at_ar = not roots_within(ar, _AR_EDGE ** (1 / max(coordinates.p, 1)))[0]
        at_ma = not roots_within(-ma, _MA_EDGE)[0]
    else:
        at_ar = bool((abs(np.tanh(point[~coordinates.is_ma])) > _AR_EDGE).any())
        at_ma = bool((abs(np.sin(point[coordinates.is_ma])) > _MA_EDGE).any())
    return (AR_NOTE,) * at_ar + (MA_NOTE,) * at_ma
