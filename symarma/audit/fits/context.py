"""What a claim about a fit says was fitted, and the fit that the search makes of it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from itertools import product

import numpy as np

from ...core import limits
from ...core.errors import InputError, PrecisionError, choose
from ...core.progress import progress
from ...core.types import FloatArray
from ...estimate.arguments import (
    SPARE_VALUES,
    Mean,
    check_search_size,
    checked_design,
    known_mean,
    parametrization_of,
    parametrization_of_orders,
)
from ...estimate.observations import observations
from ...estimate.search.optimum import optimum
from ...likelihood.batched import SEARCHES
from ...likelihood.design import Design, Maximum, Parametrization
from ...numeric.affine import centre
from ..claims.given import Given, needed
from ..kinds.series import observed, regressors_of, sample_mean
from .information import Information
from .predictions import Predictions, levels
from .surface import Surface
from .view import View


class FitContext:
    """``names`` are those of the coefficients: the model's own, and then the mean and the regressors."""

    def __init__(self, given: Given, printed: Mapping[str, object]) -> None:
        self.given, self.method = given, choose(given.method or "ml", SEARCHES, "method")
        parametrization, mean, _ = parametrization_of(
            given.p, given.q, given.d, given.seasonal, given.model, _mean(given)
        )
        if given.mean == "sample" and parametrization.lost:
            raise InputError('mean = "sample" is for a model without differences.', advice='Try "drift".')
        self.has_data = given.has_series
        self.has_length = self.has_data or given.n is not None
        if self.has_data:
            series = np.array(observed(given), object)
            self.design = checked_design(
                observations(series, regressors_of(given) or None, "allow"), parametrization, mean
            )
            if given.n not in (None, len(series)):
                raise InputError(f"given.n is {given.n}, but the series has {len(series)} values.")
        else:
            self.design = _empty_design(given, parametrization, mean, printed.get("regression"))
        self.names = self.design.names[:-1]
        # What one point costs is shared by all the profiles that are tried.
        self._view, self.ahead = (
            cache(
                lambda start, point, sigma2: View(self.design, self.method, start, np.array(point), sigma2)
            ),
            cache(_ahead),
        )
        self.covariance = cache(Information.covariance)
        self.information = cache(lambda view: Information(view, self.surface))

    def view(self, start: str, parameters: FloatArray, sigma2: float | None = None) -> View:
        return self._view(start, tuple(parameters.tolist()), sigma2)

    @cached_property
    def surface(self) -> Surface:
        return Surface(self.design, self.method, self.points[0])

    @cached_property
    def log_jacobian(self) -> float:
        """What the transform adds to the log-likelihood of the data as they were published."""
        if not self.given.transform:
            return 0.0
        values = levels(self.design)[-len(self.design.y) :] if self.has_data else np.array([np.nan])
        logarithms = {
            "log": values,
            "log10": values * np.log(10) + np.log(np.log(10)),
            "sqrt": np.log(2 * abs(values)),
        }
        return -float(logarithms[self.given.transform].sum())

    @cached_property
    def each_order(self) -> dict[tuple[int, int], tuple[int, float, float]]:
        """Up to p and q: the number of parameters, the log-likelihood and σ²."""
        given, found = self.given, {}
        orders = list(product(range(needed(p=given.p) + 1), range(needed(q=given.q) + 1)))
        limits.whole(
            len(orders), "the number of orders that selected_order compares", limits.CLAIM_COMPARED_ORDERS
        )
        observed(given)  # there is nothing to select from without it
        for p, q in progress(orders, "fitting each order"):
            design = replace(
                self.design, parametrization=parametrization_of_orders(p, q, given.d, given.seasonal)
            )
            if design.n >= len(design.names) + SPARE_VALUES:
                with suppress(PrecisionError):
                    best = optimum(design, self.method).maxima[0]
                    view = View(design, self.method, "exact", best.vector, best.sigma2)
                    found[p, q] = len(design.names), view.loglikelihood, best.sigma2
        if not found:
            raise InputError("the series is too short to compare any orders.")
        return found

    @cached_property
    def points(self) -> list[Maximum]:
        """The maxima that the search found, best first."""
        check_search_size(self.design, self.method)
        return list(optimum(self.design, self.method).maxima)


def _mean(given: Given) -> Mean:
    if given.mean == "sample":
        return sample_mean(replace(given, seasonal=None))
    if isinstance(given.mean, bool | str):
        return given.mean
    return centre(given.mean)


def _ahead(view: View, steps: int, future: bytes) -> Predictions:
    return view.predictions(view.row[None], np.frombuffer(future).reshape(-1, steps))


def _empty_design(given: Given, parametrization: Parametrization, mean: Mean, regression: object) -> Design:
    """For a claim without data. It has the right sizes, and zeros for values."""
    lost = parametrization.lost
    least = lost + sum(parametrization.order) + 2
    zeros = np.zeros(
        limits.whole(given.n or least + limits.CLAIM_LIST, "given.n", limits.CLAIM_SERIES, least)
    )
    names = given.regressors or [
        f"regressor {k + 1}" for k in range(len(regression) if isinstance(regression, list) else 0)
    ]
    return Design(parametrization, zeros, known_mean(mean, lost > 0), dict.fromkeys(names, zeros))
