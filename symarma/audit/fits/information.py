"""The covariance of the estimates, by each kind of information. σ² comes last."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from ...core.types import FloatArray
from ...numeric.levinson import partials_of_rows, step_up_in_place
from ...numeric.linear import inverses
from .predictions import polynomials
from .surface import Surface, hessian_of
from .view import OF_STATSMODELS, ProgramSurface, View

_STEP = 1e-4  # of first differences, in standard errors
_LONG_STEP = 2e-3  # of second differences, and where a wide start costs digits
_AMPLIFIED = 20  # what differences make of a filter's rounding
_PSEUDO_INVERSE = 1e-15  # statsmodels drops the directions whose information is this share of the largest
UNREPEATED = 5e-2  # the stray of a computation that is not repeated here step by step
_R_STEP = 1e-3  # optim's ndeps, and the step of arima's own Jacobian
_R_SCALE = 10  # standard errors of least squares make the unit of a regression coefficient
_FREQUENCIES = 2**14
_COST_ROUNDING = 2e-15
_DIFFUSE_COST_ROUNDING = 1e-10

Covariance = tuple[FloatArray, float]  # and how far the program's standard errors may stray, relatively


def inverse(matrix: FloatArray) -> FloatArray:
    """NaN if there is none."""
    scales = np.sqrt(abs(np.outer(matrix.diagonal(), matrix.diagonal())))
    return inverses((matrix / scales)[:, :, None])[0] / scales


@dataclass(eq=False)
class Information:
    view: View
    surface: Surface

    def __post_init__(self) -> None:
        view = self.view
        self.scales = np.append(self.surface.scales, view.sigma2 / np.sqrt(view.design.n))
        self.steps = self.scales * (_LONG_STEP if view.rounding else _STEP)
        self.stencil = np.vstack([view.row, view.row + np.diag(self.steps), view.row - np.diag(self.steps)])

    @cached_property
    def sigma2(self) -> float:
        """The best one by the criterion that was maximised."""
        view = self.view
        return view.sigma2 if view.has_own_maximum else self.surface.point(view.parameters).sigma2

    def slopes(self, found: FloatArray) -> FloatArray:
        """A row for each parameter, from rows of results on the stencil."""
        above, below = np.split(found[1:], 2)
        return (above - below) / (2 * self.steps[:, None])

    @cached_property
    def _terms(self) -> tuple[FloatArray, FloatArray]:
        return self.view.counted(self.view.predictions(self.stencil))

    def _with_variance(self, block: FloatArray) -> FloatArray:
        return block_diag(block, 2 * self.view.sigma2**2 / self.view.n)

    def _joint_cost(self, rows: FloatArray) -> FloatArray:
        if self.view.has_own_maximum:
            return -self.view.heights(rows)[0]
        heights, squares = self.surface.evaluated(rows[:, :-1])  # much the quicker
        ratios = squares / rows[:, -1]
        return self.surface.objective.n * (ratios - 1 - np.log(ratios)) / 2 - heights

    def covariance(self, kind: str) -> Covariance:
        """``kind`` is an option of the topic "information" in the profiles."""
        view, stray = self.view, _AMPLIFIED * self.view.rounding
        if kind.startswith("R's"):
            return self._of_r(kind != "R's")
        if kind == "Hessian":
            steps = _LONG_STEP * self.scales
            stray += UNREPEATED * view.reaches("ma")  # a program's steps may be cut short there
            return inverse(
                hessian_of(self._joint_cost, np.append(view.parameters, self.sigma2), steps, steps)
            ), stray
        if kind.startswith("least squares") or kind in ("X-13's", "expected"):
            return self._of_residuals(kind)
        errors, variances = self._terms[0], self._terms[1] * self.stencil[:, -1:]
        by_error, by_variance = self.slopes(errors) / np.sqrt(variances[0]), self.slopes(np.log(variances))
        standardised = errors[0] / np.sqrt(variances[0])
        scores = by_variance * (standardised**2 - 1) / 2 - by_error * standardised
        outer = scores @ scores.T
        if kind == "outer product, variance fixed":
            return self._with_variance(inverse(outer[:-1, :-1])), stray
        if kind == "outer product":
            is_theirs = view.start in OF_STATSMODELS and np.isfinite(outer).all()
            if is_theirs and np.linalg.cond(outer) * _PSEUDO_INVERSE > 1:
                return np.asarray(np.linalg.pinv(outer, _PSEUDO_INVERSE), float), UNREPEATED
            return inverse(outer), stray
        bread = inverse(by_error @ by_error.T + by_variance @ by_variance.T / 2)
        stray += UNREPEATED * bool(view.design.missing)  # statsmodels counts the variances at the gaps too
        if kind == "sandwich with the Hessian":
            bread, stray = self.covariance("Hessian")
        return bread if kind == "Harvey's" else bread @ outer @ bread, stray

    def _of_residuals(self, kind: str) -> Covariance:
        from scipy.signal import lfilter

        view, size, (errors, variances) = self.view, self.surface.size, self._terms
        sides = polynomials(view.design, self.stencil)
        determinants = np.exp(np.log(variances).mean(axis=1, keepdims=True) / 2)
        residuals = errors / np.sqrt(variances) * (determinants if kind.endswith("determinant") else 1)
        if kind.endswith("backforecasts fixed"):
            extended = lfilter(*view.polynomials[::-1], view.shocks)
            moves = (self.stencil - view.row)[:, size:-1] @ view.design.regressors.T
            moves = np.pad(moves, ((0, 0), (len(extended) - len(view.design.y), 0)))
            residuals = np.array(list(map(lfilter, *sides, extended - moves)))
        slopes, stray = self.slopes(residuals)[:-1], 0.0
        matrix = slopes @ slopes.T
        if not kind.startswith("least squares"):  # the regression's block stays that of least squares
            if kind == "expected":  # Whittle's formula
                ar, ma = (np.fft.fft(side, _FREQUENCIES) for side in sides)
                own = self.slopes(np.log(abs(ma / ar))) * np.sqrt(2 * view.n * view.sigma2 / _FREQUENCIES)
            else:
                shocks = np.array([replace(view, parameters=x[:-1]).shocks for x in self.stencil])
                own = self.slopes(shocks * determinants)
                stray = UNREPEATED * bool(view.design.parametrization.order[0])  # known for MA models only
            matrix = block_diag(own[:size] @ own[:size].T, matrix[size:, size:])
        return self._with_variance(view.sigma2 * inverse(matrix)), stray

    def _regression_axes(self) -> tuple[FloatArray, FloatArray]:
        """R turns several regressors to their principal axes, and scales each by its least-squares error."""
        design = self.view.design
        if not design.regressor_names:
            return np.zeros((0, 0)), np.zeros(0)
        constant = [np.ones(len(design.series))] * (design.mean is None)
        axes = np.linalg.svd(np.array([*constant, *design.columns.values()], float).T, False)[2].T
        complete = ~design.gaps.any(axis=1)
        columns, y = design.regressors[complete] @ axes, design.y[complete]
        spread = inverse(columns.T @ columns)
        residuals = y - columns @ spread @ (y @ columns)
        return axes, _R_SCALE * np.sqrt(spread.diagonal() * (residuals @ residuals) / (len(y) - len(axes)))

    def _of_r(self, is_transformed: bool) -> Covariance:
        """The var.coef of R's arima, by R's own steps.

        Near the unit circle, and for data far from unit size, they move its standard errors by far more than
        their last printed digit. Taking the same steps tells that from a misprint.
        """
        view, size, n = self.view, self.surface.size, self.view.design.n
        surface = ProgramSurface(self.surface, view) if view.has_own_maximum else self.surface
        axes, scales = self._regression_axes()
        transformed = view.design.parametrization.places("ar") if is_transformed else []

        def natural(rows: FloatArray) -> FloatArray:
            found = np.hstack([rows[:, :size], rows[:, size:] @ axes.T])
            for span in transformed:
                found[:, span] = np.tanh(rows[:, span])
                step_up_in_place(found[:, span].T)
            return found

        centre = np.append(view.parameters[:size], view.parameters[size:] @ axes)
        for span in transformed:
            centre[span] = np.arctanh(partials_of_rows(centre[None, span])[0])
        outer, inner = np.full(len(centre), _R_STEP), _R_STEP * np.append(np.ones(size), scales)
        jacobian = (natural(centre + np.diag(outer)) - natural(centre[None])) / _R_STEP
        hessian = hessian_of(lambda rows: -surface.heights(natural(rows)), centre, outer, inner)
        spread = inverse(hessian * n / view.n) @ jacobian
        matrix = jacobian.T @ spread

        rounding = np.full(matrix.shape, _COST_ROUNDING * (1 + abs(np.log(view.sigma2)) + view.level))
        rounding[:size, :size] += _DIFFUSE_COST_ROUNDING * bool(view.rounding)
        moved = abs(spread.T) @ (n * rounding / np.outer(outer, inner)) @ abs(spread)
        return self._with_variance(matrix), (moved.diagonal() / abs(matrix.diagonal())).max(initial=0) / 2
