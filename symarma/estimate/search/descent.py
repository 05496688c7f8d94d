"""BFGS from many points in lockstep, so that a round costs one call of the objective."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core.progress import at_most
from ...core.types import FloatArray

Surface = Callable[[FloatArray], tuple[FloatArray, FloatArray]]  # costs and gradients, at rows of points
Landmarks = Callable[[FloatArray], FloatArray]  # rows that are close when two points are nearly one model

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
_NEAR = 3.0  # a start within this of the best cost is not hopeless,
_PATIENCE = 30  # until this round
_NEARLY_THERE = 1e-4  # a hopeless start that promises less is kept, as one of the lower maxima


class Ends(NamedTuple):
    """Where the starts that remain have stopped, the least cost first."""

    points: FloatArray
    costs: FloatArray


def descend(
    surface: Surface,
    starts: FloatArray,
    metrics: FloatArray,
    tolerance: float,
    few: int = 0,
    landmarks: Landmarks | None = None,
    near: float = _NEAR,
) -> Ends:
    """Descend until each start's step promises less than the tolerance, or only ``few`` starts still move.

    ``metrics`` are the first guesses at the inverse Hessians. With ``landmarks``, starts that meet are merged
    and hopeless ones dropped; at first, one whose cost is ``near`` the best is not hopeless.
    """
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
        if landmarks and count % _THINNING_ROUNDS == 0:
            all_costs = np.concatenate([costs, end_costs])
            hope = near * (count < _PATIENCE) + _HOPE * (earlier - costs + promised)
            hopeless = costs - all_costs.min() > hope
            leading = ~overtaken(landmarks(np.concatenate([points, ends])), all_costs, len(costs))
            arrived = leading & (arrived | (hopeless & (promised < _NEARLY_THERE)))
            going &= leading & ~hopeless
            earlier = costs
        if not going.all():
            ends = np.concatenate([ends, points[arrived]])
            end_costs = np.concatenate([end_costs, costs[arrived]])
            kept = going.nonzero()[0]
            points, costs, gradients, metrics, directions, lengths, gains, promised, earlier = (
                x.take(kept, axis=0)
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
        if not taken.all():
            shrink = np.minimum(np.maximum(expected / (2 * (expected - gained)), _SHRINK[0]), _SHRINK[1])
            for new, old in ((new_costs, costs), (new_lengths, lengths * shrink), (gained, gains)):
                np.copyto(new, old, where=~taken)
            for new, old in ((trials, points), (new_gradients, gradients)):
                np.copyto(new, old, where=~taken[:, None])
        points, costs, gradients, lengths, gains = trials, new_costs, new_gradients, new_lengths, gained
    costs = np.concatenate([costs, end_costs])
    order = costs.argsort()
    return Ends(np.concatenate([points, ends])[order], costs[order])


def _dot(left: FloatArray, right: FloatArray) -> FloatArray:
    return np.asarray(np.add.reduce(left * right, 1))


def _updated(metrics: FloatArray, steps: FloatArray, changes: FloatArray, weights: FloatArray) -> FloatArray:
    """The BFGS update, where a weight is 1/(step·change), or 0 for none."""
    scaled = (weights[:, None] * steps)[:, :, None]
    projection = np.eye(steps.shape[1]) - scaled * changes[:, None]
    return np.asarray(projection @ metrics @ projection.swapaxes(1, 2) + scaled * steps[:, None])


def overtaken(marks: FloatArray, costs: FloatArray, count: int) -> np.ndarray:
    """Whether each of the first ``count`` points is next to a better one."""
    columns = marks.T.copy()
    close = abs(columns[:, :count, None] - columns[:, None]).max(axis=0) < _MEETING
    return np.asarray((close & (costs < costs[:count, None])).any(axis=1))
