"""The VARMA class: the ways to make a system, and the models that follow from one."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..algebra.formulas import has_symbols
from ..algebra.shape import Shape, expanded
from ..core import limits
from ..core.errors import InputError, LimitError, NotStationaryError, choose
from ..core.numbers import exact, is_formula
from ..core.output import Output
from ..core.types import Number, NumberLike
from ..derive.solvers.equations import numbered_names
from ..derive.solvers.stages import input_noise
from ..notation.system import System, read_system
from ..numeric.polynomials import negated
from ..process.algebra import from_covariances
from ..process.conventions import Result
from ..process.model import ARMA
from ..process.model.base import output_for
from ..process.model.operations import Key, substitution
from ..process.parameters import Integrated, simplified
from ..process.storage import SYSTEM_FORMAT, encoded
from ..proof.matrix_factor import polynomial_matrix
from .base import checked_names
from .exchange import ARRAYS, fitted_system, saved_system
from .factor import check_factor, matrix_factor, read_matrices
from .identify import yule_walker_stages
from .matrices import checked_array, coefficient_matrices, each, written
from .moments import SystemMoments


@dataclass(frozen=True, init=False, repr=False, eq=False)
class VARMA(SystemMoments):
    """x_t = intercept + Σ ar_j x_{t-j} + e_t + Σ ma_j e_{t-j}, for k series x and r shocks e.

    It is immutable. Entries may be numbers of any type, or sympy formulas, and results follow their type as
    those of `ARMA` do. The arguments are its attributes too, as read-only arrays and tuples of names.

    Parameters
    ----------
    ar : array of shape (p, k, k)
        The weights of the past values, from lag 1.
    ma : array of shape (q, k, r)
        The weights of the past shocks, from lag 1.
    covariance : array of shape (r, r), optional
        That of the shocks, which may be singular. By default the identity.
    names, shocks : sequence of str, optional
        By default x1, x2, ... and e1, e2, ...
    impact : array of shape (k, r), optional
        The weights of the present shocks, in place of the identity. With it, r may differ from k.
    contemporaneous : array of shape (k, k), optional
        The weights of the other series' present values, as in an identity. Its diagonal is zero.
    intercept : array of shape (k,), optional
        By default zero.

    Raises
    ------
    InputError
        If the shapes do not agree, or the covariance is not symmetric and positive semidefinite.
    LimitError
        If k(lags + 1) is past 500.

    Examples
    --------
    >>> from symarma import VARMA
    >>> v = VARMA(ar=[[["1/2", 0], [1, "1/4"]]], names=["y", "x"])
    >>> print(v)
    y_t = 0.5 y_{t-1} + e1_t
    x_t = y_{t-1} + 0.25 x_{t-1} + e2_t
    >>> v.autocovariance(1)[1][1, 0]
    Fraction(32, 21)
    """

    @classmethod
    def parse(cls, text: str, covariance: Mapping[str | tuple[str, str], NumberLike] | None = None) -> Self:
        """Read a system from its equations, in the notation of `ARMA.parse`. The text is never executed.

        Parameters
        ----------
        text : str
            One equation a line, or with semicolons between. Each defines the first series on its left.
            Other names with a time index are shocks. Clauses such as ``var(e_t) = 2``,
            ``cov(e_t, u_t) = w`` and ``e_t ~ WN(0, 2)`` may follow.
        covariance : dict, optional
            A variance for a shock's name, and a covariance for a pair of names: numbers, or formulas as
            text. Shocks have variance 1 and are uncorrelated, unless this or the text says otherwise.

        Returns
        -------
        VARMA
            Its numbers are exact.

        Raises
        ------
        InputError
            If any of the text is not understood, or can be read in two ways. The message shows the place.

        Notes
        -----
        A line that starts or ends with a sign runs on. The latest value of the series that an equation
        defines has the coefficient 1. Printing a system leaves out a shock that has no weight; `to_json`
        keeps it.

        Examples
        --------
        >>> from symarma import VARMA
        >>> VARMA.parse("y_t = m_t + e_t; m_t = m_{t-1} + u_t", {"u": "1/2"}).marginal("y")
        ARMA.parse('(1 - B) X = (1 - 0.5 B) e, sigma2 = 2')
        """
        return cls._of(read_system(text, covariance))

    @classmethod
    def from_statsmodels(cls, result: Result) -> Self:
        """Build a system from a fit of statsmodels' ``VAR`` or ``VARMAX``.

        Parameters
        ----------
        result : VARResults or VARMAXResults
            With a constant or no trend, and with no regressors or measurement error.

        Returns
        -------
        VARMA
            In floats, under the names of the series.
        """
        return cls(**fitted_system(result))

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a saved system.

        Parameters
        ----------
        text : str or bytes
            What `to_json` wrote.

        Returns
        -------
        VARMA
            Equal to the one saved, with numbers of the same types.
        """
        return cls(**saved_system(text))

    def to_json(self) -> str:
        """Save the system as text.

        Returns
        -------
        str
            JSON of format 3, which keeps every digit and the assumptions of the symbols.
        """
        arrays = {key: each(encoded, getattr(self, key)).tolist() for key in ARRAYS}
        text = json.dumps({"format": SYSTEM_FORMAT, "names": self.names, "shocks": self.shocks, **arrays})
        self.from_json(text)  # never hand out what cannot be read back
        return text

    @classmethod
    def identify(cls, autocovariance: ArrayLike, p: int, q: int, digits: int | None = None) -> Self:
        """Find the stationary, invertible VARMA(p, q) that has the given autocovariances.

        Parameters
        ----------
        autocovariance : array of shape (at least p + q + 1, k, k)
            Numbers from lag 0, as `autocovariance` returns them. Later lags are not used.
        p, q : int
            The orders.
        digits : int, optional
            The correct digits. By default floats give floats; exact input gives an exact AR side, and the
            rest to 30 digits.

        Returns
        -------
        VARMA
            Its MA side is proved invertible.

        Raises
        ------
        NoSolutionError
            If the AR equations are singular, or the spectrum that they leave is singular or indefinite.
            The message says which, and where.
        NotStationaryError
            If the AR side is not stationary.
        """
        gamma, output = read_matrices(autocovariance, digits)
        count = limits.whole(p, "p", limits.FACTOR_STATE) + limits.whole(q, "q", limits.FACTOR_STATE) + 1
        if len(gamma) < count or min(gamma[0].diagonal()) <= 0:
            raise InputError(
                f"VARMA({p},{q}) needs {count} autocovariances from lag 0, with positive variances."
            )
        names = numbered_names("x", gamma.shape[1])
        check_factor(len(names), max(p, q + 1), output)
        noise = float(input_noise([1, *checked_array(autocovariance, "autocovariance").flat]))
        ar, covariances = yule_walker_stages(gamma[:count], p, noise, names)
        if p and not cls(ar).is_stationary:
            raise NotStationaryError(
                f"the VARMA({p},{q}) equations give an AR side that is not stationary.",
                advice="Try another order.",
            )
        return cls._completed(ar, covariances, output, names, rounded=True)

    @classmethod
    def _completed(
        cls,
        ar: np.ndarray,
        covariances: np.ndarray,
        output: Output,
        names: Sequence[str],
        rounded: bool,
        **fields: Any,
    ) -> Self:
        """The model with this exact AR side, whose MA side has these covariances."""
        found = matrix_factor(covariances, output, names)
        if rounded:
            ar = np.array(output.rational(ar.flat)).reshape(ar.shape)
        is_exact = output.kind == "exact" and len(covariances) == 1
        return cls(ar, found.ma, covariances[0] if is_exact else found.covariance, names, **fields)

    def _place(self, series: str) -> int:
        return self.names.index(choose(series, self.names, "series"))

    def _reduced_form(self, series: str) -> tuple[list[Number], list[Number], Number]:
        return self._transfer.reduced_form(self._place(series))

    def marginal(self, series: str, digits: int | None = None) -> ARMA:
        """Find the ARIMA model that one series follows, in lowest terms.

        Parameters
        ----------
        series : str
            One of ``names``.
        digits : int, optional
            The correct digits. By default floats give floats, symbols give formulas, and exact input stays
            exact where the answer is rational.

        Returns
        -------
        ARMA
            With no MA root inside the unit circle, and with unit AR roots as exact differences.

        Raises
        ------
        LimitError
            In symbols, if the MA side has no closed form. `derive.reduced_form` then gives its equations.
        NoSolutionError
            If no shock reaches the series.
        """
        output = self._output(digits)
        polynomial, covariances, constant = self._reduced_form(series)
        shape = Shape((tuple(polynomial),))
        stationary = expanded(shape.stationary_factors)
        try:
            model = from_covariances(negated(stationary[1:]), covariances, output)
        except LimitError as error:
            raise error.within("", f"derive.reduced_form has its equations. {error.advice}") from None
        found = Integrated(shape.differences, model, simplified(constant / sum(stationary)), covariances)
        return ARMA()._from_integrated(found, output, self._values if constant != 0 else [])

    def innovations(self, series: Iterable[str] | None = None, digits: int | None = None) -> Self:
        """Find the square, invertible VARMA of some of the series, whose shocks are their forecast errors.

        Parameters
        ----------
        series : sequence of str, optional
            Their names, in the order wanted. By default all.
        digits : int, optional
            The correct digits. The AR side is exact for exact input, and also where it has a unit root.

        Returns
        -------
        VARMA
            For all the series, it has the system's own AR side. For some, it comes from the echelon form.

        Raises
        ------
        InputError
            If the system has symbols or irrational constants.
        NoSolutionError
            If the spectrum of these series is singular, as when an identity ties them.
        """
        names = checked_names(
            self.names if series is None else [series] if isinstance(series, str) else series
        )
        places = list(map(self._place, names))
        if any(map(is_formula, self._values)):
            raise InputError("innovations needs rational numbers or floats.", advice="Use subs, or sympy.N.")
        output, transfer = self._output(digits), self._transfer
        if len(places) < len(self.names):
            operator = transfer.least_autoregression(places)
        else:  # the system's own equations serve
            k = len(places)
            ar = self._states.transition[:, :k].reshape(-1, k, k)[:, places][:, :, places]
            operator = polynomial_matrix(transfer.ring, np.concatenate([[np.eye(k)], -ar]))
        operator *= transfer.without_trend(operator @ transfer.rows[places, -1])
        covariances, constants = (
            each(written, x) for x in transfer.right_side(operator @ transfer.rows[places])
        )
        ar = each(written, -coefficient_matrices(operator)[1:])
        rounded = VARMA(ar, covariance=np.eye(len(names), dtype=int)).is_stationary
        return self._completed(ar, covariances, output, names, rounded, intercept=output.rational(constants))

    def subs(self, values: Mapping[Key, NumberLike] | Iterable[tuple[Key, NumberLike]]) -> Self:
        """Put numbers or formulas in place of symbols, all at once.

        Parameters
        ----------
        values : dict or sequence of pairs
            The new value for each symbol, or for each symbol's name.

        Returns
        -------
        VARMA
            The same equations, with those values.
        """
        substituted, plain = substitution(self._values, values)
        arrays = [np.array(substituted(x.flat)).reshape(x.shape) for x in self._system[:3]]
        output = output_for([*plain, *(x for array in arrays for x in array.flat if has_symbols([x]))])

        def typed(value: Number) -> Number:
            """A number takes the type of those that went in, where that keeps it exactly."""
            (rounded,) = output.rational([value])
            return rounded if is_formula(value) or exact(rounded) == value else value

        weights, intercept, covariance = (each(typed, x) for x in arrays)
        return self._of(System(weights, intercept, covariance, self.names, self.shocks))
