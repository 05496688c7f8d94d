"""The whole study of a series: a recommended model, then the plan of the Samara course work."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..core import limits
from ..core.errors import quoted
from ..core.series import as_floats
from ..core.types import NumbersLike
from ..estimate.arguments import checked_spread
from ..estimate.fit import Method
from ..estimate.observations import observations
from ..estimate.selection import Criterion, Selection, select_order, uses
from ..io.files import write_text
from ..io.ordering import time_ordered_with_notes
from ..io.reading import Observations
from ..process.simulation import Seed
from ..statistics.lagged_sums import Divisor
from ..statistics.sample import SAMARA_LAGS, correlation_interval
from .findings import (
    Comparison,
    Findings,
    Moments,
    drift_test,
    period_of,
    recommend,
    residual_warnings,
    series_warnings,
)
from .page import html_page
from .tables import study_text
from .time_plots import timeline_of

_CLASSES: dict[str, Callable[[int, int], bool]] = {
    "AR": lambda p, q: p > 0 and q == 0,
    "MA": lambda p, q: p == 0 and q > 0,
    "ARMA": lambda p, q: p > 0 and q > 0,
}
_FORECAST_STEPS = 12


class Study(Findings):
    """The result of `analyze`. It prints as tables.

    Attributes
    ----------
    recommended : Fit
        The model to use: the one with the lowest BIC, by exact maximum likelihood, after any differences.
    reason : str
        How it was chosen.
    forecast : Forecast
        Its forecast of 12 steps, with 95% intervals.
    description : str
        What was read: the number of values and, where known, their column and span.
    notes : tuple of str
        What there is to say about the reading, such as that the series was put in time order.
    series : ndarray
        A read-only copy of the observations.
    divisor : str
        That of the sample covariances.
    moments : Moments
        The sample moments.
    correlation_interval : int
        The last lag at which the size of the correlation reaches 1/e.
    stationarity : StationarityTest or None
        None if the series is too short for the test.
    selection : Selection
        Every order tried. Its `notes` say if a dated series was put in time order.
    best : tuple of Comparison
        The best AR, MA and mixed model, for each class that has one. White noise is of no class.
    warnings : tuple of str
        Signs that the series is not stationary, or that the recommended model's residuals are not white.
    """

    def html(self, title: str = "ARMA study") -> str:
        """One self-contained page with the tables and plots.

        Parameters
        ----------
        title : str
            The page's heading, as plain text.

        Returns
        -------
        str
            The HTML.

        Raises
        ------
        InputError
            If matplotlib is not installed.
        """
        return html_page(self, title)

    def save(self, path: str | os.PathLike[str], title: str = "ARMA study") -> None:
        """Write the page of `html` to a file.

        Parameters
        ----------
        path : str or path
            The file. If writing fails, an existing one is kept as it was.
        title : str
            The page's heading, as plain text.

        Raises
        ------
        InputError
            If matplotlib is not installed, or the file cannot be written.
        """
        write_text(path, [self.html(title)])

    def __repr__(self) -> str:
        return study_text(self)


def _observed(series: NumbersLike | Observations) -> Observations:
    if isinstance(series, Observations):
        return series
    series, notes = time_ordered_with_notes(series)
    x, timeline = as_floats(series), timeline_of(series)
    name = getattr(series, "name", None)
    column = f" from column {quoted(name)}" if isinstance(name, str) else ""
    span = "" if timeline is None else f", {timeline.span}"
    return Observations(x, timeline, notes, f"Read {len(x):,} values{column}{span}.")


def _best_of_each_class(
    selection: Selection, length: int, lags: int, divisor: Divisor, seed: Seed
) -> Iterator[Comparison]:
    for name, is_member in _CLASSES.items():
        trial = selection.best_where(is_member)
        if not (trial and trial.fit):
            continue
        model = trial.fit.model
        orders = ",".join(str(order) for order in (trial.p, trial.q) if order)
        theory = Moments(float(model.mean), float(model.variance()), np.asarray(model.autocorrelation(lags)))
        simulation = model.simulate(length, seed)
        simulated = Moments.of(simulation, lags, divisor)
        yield Comparison(f"{name}({orders})", trial.fit, theory, simulated, simulation)


def analyze(
    series: NumbersLike | Observations,
    max_p: int = 3,
    max_q: int = 3,
    *,
    criterion: Criterion = "samara",
    method: Method | None = None,
    divisor: Divisor = "n-k-1",
    lags: int = SAMARA_LAGS,
    seed: Seed = 0,
) -> Study:
    """Recommend a model for a series, check it and forecast; then study every model up to an order.

    The recommendation has the lowest BIC by maximum likelihood, among orders up to (3,3) at most.
    It is differenced if the series could be a random walk, or has a strong season of its dates' period.
    The keywords govern the study that follows it: moments, every order, and a simulation of the best of
    each class. Their defaults are the course work's: moment estimates, judged by their correlation errors.

    Parameters
    ----------
    series : array_like
        The observations, in order of time. A pandas Series with dates is put in that order.
    max_p, max_q : int
        The largest AR and MA orders.
    criterion, method, divisor
        As in `select_order`.
    lags : int
        The correlations that are shown and compared.
    seed : int, Generator or None
        For the simulations.

    Returns
    -------
    Study
        Print it, or save it as an HTML page.

    Raises
    ------
    InputError
        If the series is malformed, constant or too short, its dates repeat, or a choice is unknown.
    LimitError
        If an order or the lags are past the limit.

    References
    ----------
    Samara University course work (2018), variant 51.

    Examples
    --------
    >>> import symarma as sa
    >>> x = sa.ARMA([0.6]).simulate(2000, seed=1)
    >>> sa.analyze(x, 1, 0).best[0].name
    'AR(1)'
    """
    data = _observed(series)
    x = observations(as_floats(data.values)).floats
    checked_spread(x)
    moments = Moments.of(x, limits.whole(lags, "lags", limits.ORDER, least=1), divisor)
    options: dict[str, Any] = {"divisor": divisor, "lags": lags}
    options = {name: value for name, value in options.items() if uses(name, criterion, method)}
    selection = select_order(x, max_p, max_q, criterion, method=method, **options)
    selection = replace(selection, notes=data.notes)
    best = tuple(_best_of_each_class(selection, len(x), lags, divisor, seed))
    stationarity = drift_test(x)
    period = period_of(data.timeline)
    recommended, reason = recommend(x, period, max_p, max_q)
    differenced = recommended.observations < len(x)
    warnings = series_warnings(x, stationarity, differenced) + residual_warnings(recommended, period)
    return Study(
        series=x,
        divisor=divisor,
        moments=moments,
        correlation_interval=correlation_interval(x, divisor=divisor),
        stationarity=stationarity,
        selection=selection,
        best=best,
        warnings=tuple(warnings),
        recommended=recommended,
        reason=reason,
        forecast=recommended.forecast(_FORECAST_STEPS),
        description=data.description,
        notes=data.notes,
        _timeline=data.timeline,
    )
