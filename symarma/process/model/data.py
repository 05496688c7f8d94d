"""A model and a series: its differences, simulation, likelihood, residuals and forecasts."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Self

from ...algebra.shape import Shape, cancelled_factors, expanded
from ...core import limits
from ...core.errors import NotStationaryError, warn
from ...core.numbers import is_formula
from ...core.series import series_output, series_values
from ...core.types import FloatArray, Number, NumberLike, NumbersLike
from ...io.ordering import index_of, time_ordered
from ...likelihood.forecast import Forecast, Observed
from ...likelihood.innovations import precise_loglikelihood
from .. import simulation
from ..parameters import Integrated
from ..rounding import rounded_parameters
from .base import ModelBase, as_proportion


def _stationary_part(shape: Shape) -> Shape:
    return replace(shape, ar_factors=shape.stationary_factors)


class IntegratedMethods(ModelBase):
    """The methods of ``ARMA`` that take its unit roots out."""

    def _cancelled(self) -> Shape:
        """Without common factors. A model does not record whether an equation's constant gave its mean."""
        shape = cancelled_factors(self._shape)
        if (
            self._factored
            and shape.mean != 0
            and expanded(shape.differences) != expanded(self._shape.differences)
        ):
            warn(
                "The MA side cancels a difference, so `mean` is taken as the mean without it. If that came "
                "from an equation's constant or a drift, the level or trend is then wrong: cancel the "
                "factor by hand, and add any fixed trend to the results."
            )
        return shape

    @cached_property
    def _integrated_shape(self) -> Shape | None:
        """With common factors cancelled; None if that leaves no differences."""
        if not (self._factored or any(map(is_formula, self.ar))):
            with suppress(NotStationaryError):  # this test is much quicker than the search for unit roots
                _ = self._stationary
                return None
        shape = self._cancelled() if self._shape.differences else self._shape
        return shape if shape.differences else None

    @cached_property
    def _integrated(self) -> Integrated:
        shape = self._integrated_shape
        rest = self._from_shape(_stationary_part(shape)) if shape else self
        try:
            return Integrated(shape.differences if shape else (), rest._stationary, self.mean)
        except NotStationaryError as error:
            if not shape:
                raise
            raise NotStationaryError(
                f"differencing does not help, as {error.cause}",
                detail=error.detail,
                advice="Check the signs.",
            ) from None

    def differenced(self) -> Self:
        """Take out the AR factors that have all their roots on the unit circle.

        Factors that the MA side shares are cancelled first, and are no differences.

        Returns
        -------
        ARMA
            The stationary model of the differenced series, with the same ``mean``, which for an
            integrated model is the drift. A stationary model is returned as it is.

        Raises
        ------
        NotStationaryError
            If an AR root lies inside the unit circle.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(["3/2", "-1/2"], mean=2).differenced()
        ARMA(ar=[1/2], ma=[], sigma2=1, mean=2)
        """
        stationary, shape = self._integrated.stationary, self._integrated_shape
        if not shape:
            return self
        if self._factored:
            return self._from_shape(_stationary_part(shape), self._output(None))._with(
                covariances=self._state.covariances
            )
        return type(self)(*rounded_parameters(stationary, self._output(None)), self.mean)


class DataMethods(IntegratedMethods):
    """The methods of ``ARMA`` that make or take a series."""

    def simulate(
        self, n: int | None = None, seed: simulation.Seed = None, noise: simulation.Noise = None
    ) -> FloatArray:
        """Simulate the process, stationary from its first value.

        An integrated model starts from zeros before the first value, and its differences are stationary.

        Parameters
        ----------
        n : int, optional
            The number of values. It may be left out only if ``noise`` is an array.
        seed : int or numpy.random.Generator, optional
            Whatever ``numpy.random.default_rng`` takes.
        noise : callable or sequence of numbers, optional
            The shocks ε, in place of Gaussian ones; ``sigma2`` is not applied to them. Either a function
            ``(generator, size)``, or an array of n shocks, for which the process starts from rest.

        Returns
        -------
        ndarray
            The n values, as floats.

        Raises
        ------
        InputError
            If the seed is not valid, the noise has the wrong length, or the model holds symbols.
        NotStationaryError
            If an AR root lies inside the unit circle.
        PrecisionError
            If the values overflow float64.

        Notes
        -----
        With a function for `noise`, the first two moments are stationary from the first value. An
        integrated model's differences are `differenced().simulate` with the same seed.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([0.5]).simulate(100, seed=1).shape
        (100,)
        >>> ARMA([0.5]).simulate(noise=[1, 0, 0])
        array([1.  , 0.5 , 0.25])
        """
        return simulation.simulate(self._integrated, n, seed, noise)

    def loglikelihood(self, series: NumbersLike, digits: int | None = None) -> Number:
        """Compute the exact Gaussian log-likelihood, in O(n) time and memory.

        Parameters
        ----------
        series : sequence of numbers
            The observed values, oldest first.
        digits : int, optional
            Return an mpf with this many correct digits.

        Returns
        -------
        float or mpf
            The logarithm of the joint density of the whole series or, for an integrated model, of
            its differences.

        Raises
        ------
        InputError
            If the series has missing values or none left after differencing, or the model holds symbols.
        NotStationaryError
            If an AR root lies inside the unit circle.

        Notes
        -----
        Float64 is used where an error bound puts the residuals within 1e-8 of their norm, and fixed point
        otherwise. A level that dwarfs the spread is differenced or subtracted exactly, in a series of up to
        a million values.

        References
        ----------
        C. F. Ansley (1979), for the banded form of the covariance matrix.

        Examples
        --------
        >>> from symarma import ARMA
        >>> round(ARMA([0.5]).loglikelihood([1.0, 0.5]), 6)
        -2.356718
        """
        values = series_values(time_ordered(series))
        output = series_output(values, digits, self._values)
        if output.kind == "float":
            return Observed(self._integrated.process, values).loglikelihood
        return precise_loglikelihood(self._integrated.process, values, output)

    def residuals(self, series: NumbersLike) -> FloatArray:
        """Compute the one-step prediction errors, each scaled to have variance ``sigma2``.

        Parameters
        ----------
        series : sequence of numbers
            The observed values, oldest first.

        Returns
        -------
        ndarray
            One float for each value of the series or, for an integrated model, of its differences.

        Raises
        ------
        InputError
            If the series has missing values or none left after differencing, or the model holds symbols.
        NotStationaryError
            If an AR root lies inside the unit circle.
        """
        values = series_values(time_ordered(series))
        return Observed(self._integrated.process, values).residuals

    def forecast(self, series: NumbersLike, steps: int, level: NumberLike = 0.95) -> Forecast:
        """Predict the values that follow a series, taking the model as known.

        Parameters
        ----------
        series : sequence of numbers
            The observed values, oldest first.
        steps : int
            How many values to predict, at least 1.
        level : number, default 0.95
            The probability that each Gaussian interval holds its value.

        Returns
        -------
        Forecast
            The best linear predictions, with their standard errors and intervals. Those of an
            integrated model are in levels, and assume nothing about where the series started.
            The dates of a pandas Series continue in its ``index`` and ``to_frame()``.

        Raises
        ------
        InputError
            If the series is shorter than the AR order, or ``level`` is not strictly between 0 and 1.
        NotStationaryError
            If an AR root lies inside the unit circle.
        LimitError
            If ``steps`` is past the limit.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([0.5]).forecast([1.0, 2.0], steps=2).mean
        array([1. , 0.5])
        """
        steps = limits.whole(steps, "steps", limits.QUADRATIC_LAGS, least=1)
        model, series = self._integrated, time_ordered(series)
        values, share = series_values(series), as_proportion(level, "level")
        return Observed(model.process, values).forecast(steps, share, index_of(series))
