"""Minimization from many points in lockstep, so that a round is one call: BFGS, then Newton's method."""

from typing import NamedTuple

import numpy as np

from ...core.progress import at_most
from ...core.types import FloatArray
from .coordinates import Cost
from .whittle import Whittle

Surface = Cost | Whittle  # each gives costs and gradients, at rows of points

ROUGH_TOLERANCE = 1e-4  # of log-likelihood, for a descent that Newton's method will finish
LONGEST_STEP = 0.5  # in any one coordinate
SUFFICIENT = 1e-4  # the share of the promised gain that a step must deliver
_MOST_ROUNDS = 400
_FIRST_ROUNDS = 2  # are never left to Newton's method, which is poor far from a minimum
_NEGLIGIBLE = 1e-3  # the share of the tolerance below which a step is not worth trying
_SHRINK = (0.1, 0.5)  # the range of factors for a refused step
_STRETCH = 3.0

# Thinning a field of starts.
_THINNING_ROUNDS = 2
_MEETING = 0.06  # the distance between the landmarks of two starts that have met
_HOPE = 30  # a start may yet gain this many times what its last rounds did
_PATIENCE = 30  # rounds for which a start that is near the best cost is not hopeless
_NEARLY_THERE = 1e-4  # a hopeless start that promises less is kept, as one of the lower maxima

# In units of log-likelihood.
CONVERGED = 1e-5  # what a further step may still promise
TOLERANCE = 1e-9

_LOWER_TOLERANCE = 1e-6  # for a start that is
_BEHIND = 1e-3  # this far behind the best

_NEWTON_MOST_ROUNDS = 200
_MOST_POINTS = 1400  # evaluated for one start, which leaves a large model fewer rounds
_FORWARD_STEP = 1e-7
_LEAST_CURVATURE = 1e-4
_FLAT = 1e-2  # a curvature smaller than this has no reliable sign
_SADDLE_STEP = 0.3  # in standard errors
_NEWTON_SHRINK = 0.25
_GROWTH = 2.0

_NEAR_CIRCLE = 0.3  # in a coordinate
_ON_CIRCLE = 1e-9
_HEADING_THERE = 0.1  # the share of that distance which a Newton step covers
_LEAST_APPROACH = 0.1  # the share of its distance from the circle that an unfinished start keeps
_NEWTON_PATIENCE = 6  # rounds in which a hopeless start may still reach one of the lower maxima


class Ends(NamedTuple):
    """Where the starts that remain have stopped, the least cost first."""

    points: FloatArray
    costs: FloatArray


def descend(
    surface: Surface,
    starts: FloatArray,
    tolerance: float,
    few: int = 0,
    near: float = 0,
    metrics: FloatArray | None = None,
) -> Ends:
    """Descend until each start's step promises less than the tolerance, or only ``few`` starts still move.

    ``metrics`` are the first guesses at the inverse Hessians. If ``near`` is given, starts that meet are
    merged and hopeless ones dropped; at first, one whose cost is so near the best is not hopeless.
    """
    if metrics is None:  # the inverse Hessian of a model whose coordinates are unrelated
        metrics = np.tile(np.eye(starts.shape[1]) / surface.n, (len(starts), 1, 1))
    costs, gradients = surface(starts)
    live = np.isfinite(costs)
    points, costs, gradients, metrics = starts[live], costs[live], gradients[live], metrics[live]
    ends, end_costs = points[:0], costs[:0]
    lengths, gains, earlier = np.ones(len(costs)), np.full(len(costs), np.inf), costs
    for count, _ in enumerate(at_most(_MOST_ROUNDS, "searching for the optimum"), start=1):
        directions = (metrics @ -gradients[:, :, None])[:, :, 0]
        promised = -_dot(directions, gradients)
        lengths = np.minimum(lengths, LONGEST_STEP / abs(directions).max(axis=1))
        going = (promised > tolerance) | (gains > tolerance**0.5)
        going &= lengths * promised > tolerance * _NEGLIGIBLE
        arrived = ~going
        if near and count % _THINNING_ROUNDS == 0:
            all_costs = np.concatenate([costs, end_costs])
            hope = near * (count < _PATIENCE) + _HOPE * (earlier - costs + promised)
            hopeless = costs - all_costs.min() > hope
            leading = ~overtaken(
                surface.coordinates.values(np.concatenate([points, ends])).entries, all_costs, len(costs)
            )
            arrived = leading & (arrived | (hopeless & (promised < _NEARLY_THERE)))
            going &= leading & ~hopeless
            earlier = costs
        if not going.all():
            ends = np.concatenate([ends, points[arrived]])
            end_costs = np.concatenate([end_costs, costs[arrived]])
            points, costs, gradients, metrics, directions, lengths, gains, promised, earlier = (
                x[going]
                for x in (points, costs, gradients, metrics, directions, lengths, gains, promised, earlier)
            )
        if len(costs) <= few * (count > _FIRST_ROUNDS):
            break
        steps, expected = lengths[:, None] * directions, lengths * promised
        trials = points + steps
        new_costs, new_gradients = surface(trials)
        gained, changes = costs - new_costs, new_gradients - gradients
        taken, bend = gained > SUFFICIENT * expected, _dot(steps, changes)
        metrics = _updated(metrics, steps, changes, np.where(taken & (bend > 0), 1 / bend, 0))
        new_lengths = np.where(bend > 0, 1, _STRETCH * lengths)
        shrink = (expected / (2 * (expected - gained))).clip(*_SHRINK)
        costs, lengths, gains = np.where(
            taken, (new_costs, new_lengths, gained), (costs, lengths * shrink, gains)
        )
        points, gradients = np.where(taken[:, None], (trials, new_gradients), (points, gradients))
    costs = np.concatenate([costs, end_costs])
    order = costs.argsort()
    return Ends(np.concatenate([points, ends])[order], costs[order])


def _dot(left: FloatArray, right: FloatArray) -> FloatArray:
    return np.add.reduce(left * right, 1)


def _updated(metrics: FloatArray, steps: FloatArray, changes: FloatArray, weights: FloatArray) -> FloatArray:
    """The BFGS update, where a weight is 1/(step·change), or 0 for none."""
    scaled = (weights[:, None] * steps)[:, :, None]
    projection = np.eye(steps.shape[1]) - scaled * changes[:, None]
    return projection @ metrics @ projection.swapaxes(1, 2) + scaled * steps[:, None]


def overtaken(marks: FloatArray, costs: FloatArray, count: int) -> np.ndarray:
    """Whether each of the first ``count`` points is next to a better one."""
    columns = marks.T.copy()
    close = abs(columns[:, :count, None] - columns[:, None]).max(axis=0) < _MEETING
    return (close & (costs < costs[:count, None])).any(axis=1)


class Minimum(NamedTuple):
    """The end of a climb of the likelihood, which is a descent of the cost."""

    point: FloatArray
    cost: float
    converged: bool
    step: FloatArray  # minus the next one of Newton's method, with the Hessian made positive


def _expansions(surface: Surface, points: FloatArray) -> list[FloatArray]:
    """The points, their costs and gradients, and their Hessians' eigenvalues and eigenvectors."""
    size = points.shape[1]
    costs, slopes = surface((points[:, None] + _FORWARD_STEP * np.eye(size + 1, size, -1)).reshape(-1, size))
    slopes = slopes.reshape(len(points), size + 1, size)
    changes = slopes[:, 1:] - slopes[:, :1]
    curvatures, axes = np.linalg.eigh((changes + changes.swapaxes(1, 2)) / (2 * _FORWARD_STEP))
    return [points, costs[:: size + 1], slopes[:, 0], curvatures, axes]


def inverse_hessians(surface: Surface, points: FloatArray) -> FloatArray:
    """Made positive."""
    *_, curvatures, axes = _expansions(surface, points)
    return axes / np.maximum(abs(curvatures), _FLAT)[:, None] @ axes.swapaxes(1, 2)


def minima(surface: Surface, starts: FloatArray, to_beat: float | None = None) -> list[Minimum]:
    """Where the starts end, best first. With a cost ``to_beat``, the lower maxima are not wanted.

    A step is cut to a trusted length along each axis of the Hessian by itself, so that a flat direction does
    not hold back the others.
    """
    state, coordinates = _expansions(surface, starts.copy()), surface.coordinates
    found: list[Minimum] = []
    radii, best = np.full((len(starts), 1), LONGEST_STEP), np.inf if to_beat is None else to_beat
    rounds = min(_NEWTON_MOST_ROUNDS, _MOST_POINTS // (coordinates.size + 1))
    for count in at_most(rounds + 1, "refining the optimum"):
        points, costs, gradients, curvatures, axes = state
        slopes, sizes = (gradients[:, None] @ axes)[:, 0], np.maximum(abs(curvatures), _LEAST_CURVATURE)
        moves = (-slopes / sizes).clip(-radii, radii)
        expected = -(moves * (slopes + sizes * moves / 2)).sum(axis=1)
        stuck = (expected < _LOWER_TOLERANCE) & (curvatures[:, 0] < -_FLAT)  # at a saddle
        if stuck.any():
            push = np.minimum(_SADDLE_STEP / np.sqrt(sizes[:, 0]), radii[:, 0])
            moves[stuck, 0] = np.copysign(push, moves[:, 0])[stuck]
            expected[stuck] = (sizes[:, 0] * push**2 / 2)[stuck]
        best = min(best, costs.min())
        tolerances = np.where(costs > best + _BEHIND, _LOWER_TOLERANCE, TOLERANCE)
        going = (expected > tolerances) & (count < rounds)
        arrived = ~going
        if to_beat is not None or count >= _NEWTON_PATIENCE:
            hopeful = costs - best < _HOPE * expected
            if to_beat is None and count < 2 * _NEWTON_PATIENCE:
                hopeful |= expected < _NEARLY_THERE
            going &= hopeful
        for k in arrived.nonzero()[0]:
            step = axes[k] @ (slopes[k] / np.maximum(sizes[k], _FLAT))
            converged = gradients[k] @ step / 2 < CONVERGED and curvatures[k, 0] > -_FLAT
            found.append(Minimum(points[k], float(costs[k]), bool(converged), step))
        if to_beat is None and count % 2 and len(points) + len(found) > 1 and going.any():
            marks = coordinates.values(np.array([*points, *(x.point for x in found)])).entries
            going &= ~overtaken(marks, np.array([*costs, *(x.cost for x in found)]), len(points))
        if not going.any():
            break
        steps = (axes @ moves[:, :, None])[:, :, 0]
        gaps = np.pi / 2 - points % np.pi  # to the nearest place where a sine is 1 or -1
        if (near := coordinates.is_ma & (abs(gaps) < _NEAR_CIRCLE)).any():
            on_circle, is_whole = near & (abs(gaps) < _ON_CIRCLE), radii > abs(moves).max(1, keepdims=True)
            metrics = axes / sizes[:, None] @ axes.swapaxes(1, 2)
            steps = _towards_circle(steps, gaps, near & ~on_circle & is_whole, metrics, expected > CONVERGED)
            steps[on_circle & ~stuck[:, None]] = 0
        steps, moves, radii, expected, *state = (x[going] for x in (steps, moves, radii, expected, *state))
        trial = _expansions(surface, state[0] + steps)
        refused = ~(state[1] - trial[1] > SUFFICIENT * expected)
        new_radii = np.minimum(_GROWTH * radii, LONGEST_STEP)
        new_radii[refused] = _NEWTON_SHRINK * abs(moves[refused]).max(axis=1, keepdims=True)
        for new, old in zip(trial, state):
            new[refused] = old[refused]
        state, radii = trial, new_radii
    return sorted(found, key=lambda minimum: minimum.cost)


def _towards_circle(
    steps: FloatArray, gaps: FloatArray, near: np.ndarray, metrics: FloatArray, unfinished: np.ndarray
) -> FloatArray:
    """Newton's steps, lengthened in the ``near`` coordinates that are heading for the unit circle.

    The likelihood is level there, so at a distance d in the coordinate it falls as d⁴, and a Newton step goes
    only a third of the way. Here the cost is taken to be a·d² + b·d⁴.
    """
    shares = steps / gaps
    bent = near & (shares > _HEADING_THERE) & (shares < 1)
    least = np.minimum(_LEAST_APPROACH * unfinished[:, None], 1 - shares) ** 2
    kept = np.maximum((1 - 3 * shares) / (1 - shares), least)  # the share of d² that remains
    # The other coordinates follow d², which changes as in a straight step of this length.
    pulls = np.where(bent, (gaps * (1 - kept) / 2 - steps) / metrics.diagonal(0, 1, 2), 0)
    return np.where(bent, gaps * (1 - np.sqrt(kept)), steps + (metrics @ pulls[:, :, None])[:, :, 0])
