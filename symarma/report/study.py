"""The whole study of a series: a recommended model, then a comparison of simple ones."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from ..core import limits
from ..core.types import FloatArray, NumbersLike
from ..estimate.arguments import checked_spread
from ..estimate.fit import Method
from ..estimate.observations import Missing, observations
from ..estimate.result import Fit
from ..estimate.selection import Criterion, Selection, select_order, uses
from ..io.reading import Observations
from ..likelihood.forecast import Forecast
from ..process.simulation import Seed
from ..statistics.inversions import StationarityTest
from ..statistics.lagged_sums import Divisor
from ..statistics.sample import SAMARA_LAGS, correlation_interval
from .findings import Comparison, Moments, bridged, drift_test, recommend, series_warnings
from .page import comparison_section
from .report import Page, Transform, described, report_of, season_of, transformed
from .tables import COMPARISON_HEADING, COMPARISON_PLAN, comparison_tables


@dataclass(frozen=True, eq=False, repr=False)
class Study(Page):
    """The result of `analyze`: the `Report` of a recommended model, and a comparison of simple models.

    Attributes
    ----------
    recommended : Fit
        The model to use: the lowest BIC by exact maximum likelihood, after any differences.
    forecast : Forecast
        Its forecast of 12 steps, with 95% intervals.
    warnings, reason, description, notes
        As in a `Report`. The warnings also say if the series looks non-stationary.
    series : ndarray
        A read-only copy of the observations, after any transform.
    divisor : str
        That of the sample covariances.
    moments : Moments
        The sample moments.
    correlation_interval : int
        The last lag at which the size of the correlation reaches 1/e.
    stationarity : StationarityTest or None
        None if the series is too short for the test.
    selection : Selection
        Every order in the comparison. Its `notes` say if a dated series was put in time order.
    best : tuple of Comparison
        The AR, MA and mixed model with the lowest score, for each class that has one. Their residuals may
        still fail the Ljung-Box test. White noise is of no class.
    """

    series: FloatArray
    divisor: Divisor
    moments: Moments
    correlation_interval: int
    stationarity: StationarityTest | None
    selection: Selection
    best: tuple[Comparison, ...]
    warnings: tuple[str, ...]
    recommended: Fit
    reason: str
    forecast: Forecast
    description: str
    notes: tuple[str, ...]
    _data: Observations

    @property
    def fit(self) -> Fit:
        """The same as `recommended`."""
        return self.recommended

    def comparison(self) -> str:
        """Lay out the comparison of simple models, which printing leaves out and the page folds away.

        Returns
        -------
        str
            The sample moments, every order, and a simulation of the lowest score in each class.
        """
        plan = f"{COMPARISON_HEADING}\n{COMPARISON_PLAN}"
        return "\n\n".join([plan, *(table.text() for table in comparison_tables(self))])

    def _folded(self) -> list[str]:
        return comparison_section(self)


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
    period: int | None = None,
    transform: Transform = None,
    missing: Missing = "refuse",
) -> Study:
    """Recommend a model for a series, check it and forecast; then compare simple models of every order.

    The recommendation has the lowest BIC by maximum likelihood, among orders up to (3,3) at most.
    It is differenced if the series could be a random walk, or has a strong season of the period.
    The keywords from `criterion` to `seed` govern only the comparison. Their defaults are those of the
    reference: moment estimates, judged by their correlation errors.

    Parameters
    ----------
    series : array_like
        The observations, in order of time. A pandas Series with dates is put in that order.
    max_p, max_q : int
        The largest AR and MA orders. The recommendation stops at 3, or at 2 with a season.
    criterion, method, divisor
        As in `select_order`.
    lags : int
        The correlations that are shown and compared.
    seed : int, Generator or None
        For the simulations.
    period : int, optional
        The length of a season, such as 12 for months. By default it comes from evenly spaced dates.
    transform : {"log"}, optional
        Model the logarithms. The forecast is still in the series' own units, with the lognormal mean.
    missing : {"refuse", "allow"}
        Whether the series may hold NaN. The recommended fit uses the observed values alone. The choice of
        differences and the comparison draw straight lines across the gaps.

    Returns
    -------
    Study
        Print it, or save it as an HTML page.

    Raises
    ------
    InputError
        If the series is malformed, constant or too short, its dates repeat, a choice is unknown, or
        a value has no logarithm.
    LimitError
        If an order or the lags are past the limit.

    Notes
    -----
    Evenly spaced dates give the period: a year of months or quarters, a week of days, or a day of hours. If
    the series spans four periods and, less its moving average, correlates above 0.5 at that lag, the model
    gains a seasonal difference and MA term, and orders stop at (2,2). A plain difference is taken if the
    lag-1 correlation r is above 0.7 and n(1 - r) < 21.15; after a seasonal one, r > 0.7 suffices. With one
    difference in all, BIC decides on a drift. Orders are compared on the last 5000 values. It warns of
    residuals that are not white (p < 0.05) and of a changing spread (p < 0.01).

    References
    ----------
    Samara University course work (2018), variant 51.

    Examples
    --------
    >>> import symarma as sa
    >>> x = sa.ARMA([0.6]).simulate(2000, seed=1)
    >>> sa.analyze(x, 2, 2).recommended.model.order
    (1, 0)
    """
    if isinstance(series, Observations):  # a file, whose reader has decided on its gaps
        data, index = series, None
    else:
        given = observations(series, missing=missing)
        data, index = described(given.floats, given.index, given.name, given.notes), given.index
    values, period = transformed(data.values, transform), season_of(data, period)
    values.flags.writeable = False
    checked_spread(x := bridged(values))
    moments = Moments.of(x, limits.whole(lags, "lags", limits.ORDER, least=1), divisor)
    options: dict[str, Any] = {"divisor": divisor, "lags": lags}
    options = {name: value for name, value in options.items() if uses(name, criterion, method)}
    selection = select_order(x, max_p, max_q, criterion, method=method, **options)
    best = []
    for name in ("AR", "MA", "ARMA"):
        trial = selection.best_where(lambda p, q: "AR" * bool(p) + "MA" * bool(q) == name)  # noqa: B023
        if trial and trial.fit:
            model, orders = trial.fit.model, ",".join(str(order) for order in (trial.p, trial.q) if order)
            theory = Moments(
                float(model.mean), float(model.variance()), np.asarray(model.autocorrelation(lags))
            )
            simulation = model.simulate(len(x), seed)
            simulated = Moments.of(simulation, lags, divisor)
            best.append(Comparison(f"{name}({orders})", trial.fit, theory, simulated, simulation))
    stationarity = drift_test(x)
    recommended, reason = recommend(values, period, max_p, max_q)
    report = report_of(replace(recommended, _index=index, _name=data.name), data, period, transform=transform)
    signs = series_warnings(x, stationarity, differenced=recommended._data.parametrization.lost > 0)
    return Study(
        warnings=(*signs, *report.warnings),
        reason=reason,
        forecast=cast(Forecast, report.forecast),
        description=data.description,
        notes=data.notes,
        _data=data,
        recommended=report.fit,
        series=values,
        divisor=divisor,
        moments=moments,
        correlation_interval=correlation_interval(x, divisor=divisor),
        stationarity=stationarity,
        selection=replace(selection, notes=data.notes),
        best=tuple(best),
    )
