"""Newton's method from a few points in lockstep, which finishes a descent and tells minima from saddles."""

from typing import NamedTuple

import numpy as np

from ...core.progress import at_most
from ...core.types import FloatArray
from .coordinates import Chart
from .descent import LONGEST_STEP, SUFFICIENT, Surface, overtaken

# In units of log-likelihood.
CONVERGED = 1e-5  # what a further step may still promise
TOLERANCE = 1e-9

_LOWER_TOLERANCE = 1e-6  # for a start that is
_BEHIND = 1e-3  # this far behind the best

_MOST_ROUNDS = 200
_MOST_POINTS = 1400  # evaluated for one start, which leaves a large model fewer rounds
_FORWARD_STEP = 1e-7
_LEAST_CURVATURE = 1e-4
_FLAT = 1e-2  # a curvature smaller than this has no reliable sign
_SADDLE_STEP = 0.3  # in standard errors
_SHRINK = 0.25
_GROWTH = 2.0

_NEAR_CIRCLE = 0.3  # in a coordinate
_ON_CIRCLE = 1e-9
_HEADING_THERE = 0.1  # the share of that distance which a Newton step covers
_LEAST_APPROACH = 0.1  # the share of its distance from the circle that an unfinished start keeps

_HOPE = 30  # a start may yet gain this many times what its next step promises
_PATIENCE = 6  # rounds in which a hopeless start may still reach one of the lower maxima
_NEARLY_THERE = 1e-4  # and a promise for which it gets as many again


class Summit(NamedTuple):
    """The end of a climb of the likelihood, which is a descent of the cost."""

    point: FloatArray
    cost: float
    converged: bool
    metric: FloatArray  # the inverse Hessian, made positive
    gradient: FloatArray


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
    return np.asarray(axes / np.maximum(abs(curvatures), _FLAT)[:, None] @ axes.swapaxes(1, 2))


def summits(surface: Surface, chart: Chart, starts: FloatArray, to_beat: float | None = None) -> list[Summit]:
    """Where the starts end, best first. With a cost ``to_beat``, the lower maxima are not wanted.

    A step is cut to a trusted length along each axis of the Hessian by itself, so that a flat direction does
    not hold back the others.
    """
    state = _expansions(surface, starts.copy())
    found: list[Summit] = []
    radii, best = np.full((len(starts), 1), LONGEST_STEP), np.inf if to_beat is None else to_beat
    rounds = min(_MOST_ROUNDS, _MOST_POINTS // (chart.size + 1))
    for count in at_most(rounds + 1, "refining the optimum"):
        points, costs, gradients, curvatures, axes = state
        slopes, sizes = (gradients[:, None] @ axes)[:, 0], np.maximum(abs(curvatures), _LEAST_CURVATURE)
        moves = np.minimum(np.maximum(-slopes / sizes, -radii), radii)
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
        if to_beat is not None or count >= _PATIENCE:
            hopeful = costs - best < _HOPE * expected
            if to_beat is None and count < 2 * _PATIENCE:
                hopeful |= expected < _NEARLY_THERE
            going &= hopeful
        for k in arrived.nonzero()[0]:
            metric = axes[k] / np.maximum(sizes[k], _FLAT) @ axes[k].T
            converged = gradients[k] @ metric @ gradients[k] / 2 < CONVERGED and curvatures[k, 0] > -_FLAT
            found.append(Summit(points[k], float(costs[k]), bool(converged), metric, gradients[k]))
        if to_beat is None and count % 2 and len(points) + len(found) > 1 and going.any():
            marks = chart.landmarks(np.array([*points, *(x.point for x in found)]))
            going &= ~overtaken(marks, np.array([*costs, *(x.cost for x in found)]), len(points))
        if not going.any():
            break
        steps = (axes @ moves[:, :, None])[:, :, 0]
        gaps = np.pi / 2 - points % np.pi  # to the nearest place where a sine is 1 or -1
        if (near := chart.is_sine & (abs(gaps) < _NEAR_CIRCLE)).any():
            on_circle, is_whole = near & (abs(gaps) < _ON_CIRCLE), radii > abs(moves).max(1, keepdims=True)
            metrics = axes / sizes[:, None] @ axes.swapaxes(1, 2)
            steps = _towards_circle(steps, gaps, near & ~on_circle & is_whole, metrics, expected > CONVERGED)
            steps[on_circle & ~stuck[:, None]] = 0
        if not going.all():
            state = [x[going] for x in state]
            steps, moves, radii, expected = steps[going], moves[going], radii[going], expected[going]
        trial = _expansions(surface, state[0] + steps)
        refused = ~(state[1] - trial[1] > SUFFICIENT * expected)
        new_radii = np.minimum(_GROWTH * radii, LONGEST_STEP)
        if refused.any():
            new_radii[refused] = _SHRINK * abs(moves[refused]).max(axis=1, keepdims=True)
            for new, old in zip(trial, state):
                new[refused] = old[refused]
        state, radii = trial, new_radii
    return sorted(found, key=lambda summit: summit.cost)


def _towards_circle(
    steps: FloatArray, gaps: FloatArray, near: np.ndarray, metrics: FloatArray, unfinished: np.ndarray
) -> FloatArray:
    """Newton's steps, lengthened in the ``near`` coordinates that are heading for the unit circle.

    The likelihood is level there, so at a distance d in the coordinate it falls as d⁴, and a Newton step goes
    only a third of the way. Here the cost is taken to be a·d² + b·d⁴.
    """
    shares = steps / gaps
    bent = near & (shares > _HEADING_THERE) & (shares < 1)
    if not bent.any():
        return steps
    least = np.minimum(_LEAST_APPROACH * unfinished[:, None], 1 - shares) ** 2
    kept = np.maximum((1 - 3 * shares) / (1 - shares), least)  # the share of d² that remains
    # The other coordinates follow d², which changes as in a straight step of this length.
    pulls = np.where(bent, (gaps * (1 - kept) / 2 - steps) / metrics.diagonal(0, 1, 2), 0)
    return np.where(bent, gaps * (1 - np.sqrt(kept)), steps + (metrics @ pulls[:, :, None])[:, :, 0])
