"""The coordinates of the search. A point is a row, and every function takes many.

Where each factor is a full polynomial, it is given by its partial correlations. The AR ones are tanh of a
coordinate, since the likelihood falls away towards a unit AR root. The MA ones are a sine, which turns a
maximum on the unit circle, a common event, into an ordinary smooth one. Other models are searched in their
own parameters, and a step that leaves the stationary and invertible region is refused.
"""

from typing import NamedTuple

import numpy as np

from ...core.numbers import exact_values
from ...core.types import FloatArray
from ...likelihood.batched import Criterion, Objective, Points
from ...likelihood.design import Design, Parametrization
from ...likelihood.gaps import ManyGapsObjective
from ...numeric.levinson import roots_within, step_up_in_place
from ...numeric.roots import has_inner_root, is_stable

_MARGIN = 1 - 1e-8
_ON_CIRCLE = 1 + 1e-9  # the largest size of an MA characteristic root that counts as 1
_FIRST_NUDGE = 1e-12
_NUDGE_GROWTH = 4

# In values of a series: the fixed cost of a call, and that of a point for each entry of its matrices.
_CALL_COST = 2500
_POINT_COST = 4


class Mapped(NamedTuple):
    """Parameters or coefficients, with derivatives[s, i, j] that of entry j by coordinate i."""

    entries: FloatArray
    derivatives: FloatArray


def _is_proper(coefficients: FloatArray, side: str) -> bool:
    if side == "ar":
        return is_stable([1, *-coefficients])
    return not has_inner_root(exact_values([1, *coefficients]))


class Coordinates:
    def __init__(self, parametrization: Parametrization) -> None:
        self.parametrization, self.blocks = parametrization, parametrization.blocks
        self.size, self.p = len(parametrization.names), parametrization.order[0]
        self.factors = self.blocks or ()
        self.is_ma = np.zeros(self.size, bool)
        for place in parametrization.places("ma"):
            self.is_ma[place] = True
        self._signs = np.where(self.is_ma, -1.0, 1.0)
        self._unit_steps = np.eye(self.size, self.size + 1, 1)[:, :, None]
        self.units = np.ones(self.size)
        if self.blocks is None and self.size:
            # A unit of each coordinate moves the coefficients by about 1, whatever the user's scale.
            probes = np.random.default_rng(0).uniform(-1, 1, (9, self.size))
            slopes = np.median(abs(self.coefficients(probes).derivatives).max(axis=2), axis=0)
            self.units = 1 / np.where(slopes > 0, slopes, 1)

    def values(self, points: FloatArray) -> Mapped:
        models, size = points.shape
        if self.blocks is None:
            return Mapped(points * self.units, np.broadcast_to(np.diag(self.units), (models, size, size)))
        partials = np.where(self.is_ma, np.sin(points), _MARGIN * np.tanh(points))
        slopes = np.where(self.is_ma, np.cos(points), _MARGIN - partials * partials / _MARGIN)
        # The values are linear in each partial correlation, so a step of 1 gives a derivative.
        table = partials.T[:, None] + self._unit_steps
        for block in self.factors:
            step_up_in_place(table[block.place])
        table = table.T * self._signs
        return Mapped(table[:, 0], (table[:, 1:] - table[:, :1]) * slopes[:, :, None])

    def is_at_bound(self, point: FloatArray) -> bool:
        """Whether an AR partial correlation is as near 1 or -1 as the coordinates allow."""
        return self.blocks is not None and bool((abs(np.tanh(point[~self.is_ma])) > _MARGIN).any())

    def coefficients(self, points: FloatArray) -> Mapped:
        """The AR and then the MA coefficients, multiplied out."""
        image = self.values(points)
        if self.parametrization.is_plain:
            return image
        entries = self.parametrization.rows(image.entries)
        slopes = np.array(self.parametrization.jacobian(image.entries.T), float).reshape(
            (entries.shape[1], self.size, len(points))
        )
        return Mapped(entries, image.derivatives @ slopes.T)

    def proper(self, values: FloatArray) -> FloatArray:
        """One point's values, nudged where rounding has put a root inside the circle, or an AR root on it."""
        values = values.copy()
        for side, _, place, count in self.factors:
            own, step = values[place], _FIRST_NUDGE
            while not _is_proper(own, side):
                own *= (1 - step) ** np.arange(1, count + 1)
                step *= _NUDGE_GROWTH
        return values

    def admits(self, coefficients: FloatArray) -> np.ndarray:
        """Whether each row is stationary, with no MA root inside the unit circle."""
        ar, ma = coefficients[:, : self.p], coefficients[:, self.p :]
        return roots_within(ar, 1) & roots_within(-ma, _ON_CIRCLE)


class Cost:
    def __init__(self, design: Design, criterion: Criterion) -> None:
        self.objective = (ManyGapsObjective if design.has_many_gaps else Objective)(design, criterion)
        self.coordinates, self.n = Coordinates(design.parametrization), self.objective.n
        # The number of starts whose Hessians cost no more than the call that they ride in.
        point_cost = len(self.objective.x) + _POINT_COST * self.objective.r**2
        self.few = _CALL_COST // (point_cost * max(self.coordinates.size, 1))

    def at(self, points: FloatArray) -> Points:
        """With the gradient by the coordinates, and an infinite cost outside the admitted region."""
        coefficients, derivatives = self.coordinates.coefficients(points)
        if self.coordinates.blocks is None:
            outside = ~self.coordinates.admits(coefficients)
            coefficients[outside], derivatives[outside] = 0, 0
        found = self.objective(coefficients, derivatives)
        if self.coordinates.blocks is None:
            found.cost[outside] = np.inf
        return found

    def __call__(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        return self.at(points)[:2]
