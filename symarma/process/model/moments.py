"""The second-order properties of a model, at given lags and as formulas in the lag."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import overload

import numpy as np
import sympy

from ...algebra.moments import FactoredMoments
from ...core import limits
from ...core.errors import InputError, quoted
from ...core.numbers import as_numbers, first, is_formula, to_sympy
from ...core.output import Output, nearest_floats
from ...core.types import FloatArray, Number, NumberLike, Numbers, NumbersLike, Scalar, Vector
from ...numeric import second_order, sensitivity
from ...numeric.linear import as_rows
from .. import closed_form, spectrum
from ..float_covariances import float_covariances
from ..parameters import Parameters
from .base import ModelBase

InSymbols = Callable[[FactoredMoments, int], list[sympy.Expr]]


class MomentMethods(ModelBase):
    """The methods of ``ARMA`` that give its second moments."""

    @cached_property
    def _moments_shift(self) -> float:
        return sensitivity.moments_shift(self.ar)

    def _moments(
        self,
        formula: Callable[..., Vector],
        in_symbols: InSymbols,
        last: int,
        output: Output,
        what: str,
        guard: int = 0,
    ) -> Numbers:
        """``formula(ar, ma, sigma2, last)``, or the same ``in_symbols``."""
        model, covariances = self._stationary, self._state.covariances
        sensitivity.warn_of_rounding(self._moments_shift, "coefficients", "moments")
        if output.kind == "exact" and (self._exact.has_symbols or covariances):
            a, b = model.sides
            return tuple(in_symbols(FactoredMoments([a], [b], model.sigma2, covariances), last))
        return model.evaluate(partial(formula, last=last), output, what, last, guard)

    def _from_covariances(
        self, lags: int, digits: int | None, finish: Callable[[Vector], Vector], in_symbols: InSymbols
    ) -> Numbers:
        def formula(ar: Vector, ma: Vector, sigma2: Scalar, last: int) -> Vector:
            return finish(second_order.autocovariances(ar, ma, sigma2, last))

        output = self._output(digits)
        last = self._exact.lag_count(lags, output, counted=True)
        return self._moments(formula, in_symbols, last, output, "the moments")

    def autocovariance(self, lags: int, digits: int | None = None) -> Numbers:
        """Compute the autocovariances γ(k) = cov(X_t, X_{t+k}).

        Parameters
        ----------
        lags : int
            The last lag.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ndarray or tuple
            The values at lags 0..lags.

        Raises
        ------
        NotStationaryError
            If the model is not stationary.
        LimitError
            If ``lags`` is past the limit for this type of number.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(ma=[0.5]).autocovariance(2)
        array([1.25, 0.5 , 0.  ])
        """
        output = self._output(digits)
        if output.kind == "float" and not self._exact.symbolic:
            last = self._exact.lag_count(lags, output)
            if values := float_covariances(self._exact, last):
                sensitivity.warn_of_rounding(self._moments_shift, "coefficients", "moments")
                return output.sequence(values)
        return self._from_covariances(lags, digits, list, FactoredMoments.autocovariances)

    def autocorrelation(self, lags: int, digits: int | None = None) -> Numbers:
        """Compute the autocorrelations γ(k)/γ(0).

        Parameters
        ----------
        lags : int
            The last lag.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ndarray or tuple
            The values at lags 0..lags.

        Raises
        ------
        NotStationaryError
            If the model is not stationary.
        LimitError
            If ``lags`` is past the limit for this type of number.
        """
        return self._from_covariances(lags, digits, second_order.correlations, FactoredMoments.correlations)

    def partial_autocorrelation(self, lags: int, digits: int | None = None) -> Numbers:
        """Compute the partial autocorrelations, by Schur's algorithm.

        Parameters
        ----------
        lags : int
            The last lag.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ndarray or tuple
            The values at lags 0..lags; the first is 1.

        Raises
        ------
        NotStationaryError
            If the model is not stationary.
        LimitError
            If ``lags`` is past the limit for this type of number.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(["1/2"]).partial_autocorrelation(2)
        (Fraction(1, 1), Fraction(1, 2), Fraction(0, 1))
        """
        output = self._output(digits)
        last = self._exact.lag_count(lags, output, quadratic=True, counted=True)
        formulas = second_order.model_partial_correlations, FactoredMoments.partial_correlations
        return self._moments(*formulas, last, output, "the partial correlations", guard=2 * last)

    def variance(self, digits: int | None = None) -> Number:
        """Compute the variance of the process, as opposed to that of its noise.

        Parameters
        ----------
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        number
            γ(0).

        Raises
        ------
        NotStationaryError
            If the model is not stationary.
        """
        return first(self.autocovariance(0, digits))

    def mean_variance(self, n: int | sympy.Symbol, digits: int | None = None) -> Number:
        """Compute the variance of the mean of n consecutive values.

        Parameters
        ----------
        n : int or sympy.Symbol
            The number of values, at least 1. A symbol gives an exact formula.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        number
            The variance for this n, with no large-sample approximation.

        Raises
        ------
        NotStationaryError
            If the model is not stationary.
        LimitError
            If ``n`` is past the limit for this type of number.

        References
        ----------
        A. F. Taraskin, Statistical analysis of autoregressive and moving-average time series (1998),
        equation (72).
        """
        if isinstance(n, sympy.Symbol):
            return closed_form.mean_variance_formula(
                self._stationary, self._state.covariances, _lag_symbol(self._exact, n, digits)
            )
        lags = limits.whole(n, "n", limits.LAGS, least=1) - 1
        values = self._from_covariances(
            lags,
            digits,
            lambda gamma: [second_order.mean_variance(gamma)],
            FactoredMoments.mean_variance,
        )
        return first(values)

    def bartlett(self, lags: int, digits: int | None = None) -> FloatArray | tuple[tuple[Number, ...], ...]:
        """Compute Bartlett's matrix: the limit of n·cov(r_i, r_j) for the sample correlations r.

        Parameters
        ----------
        lags : int
            The last lag.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ndarray or tuple of tuples
            The square matrix for i, j = 1..lags.

        Raises
        ------
        NotStationaryError
            If the model is not stationary.
        LimitError
            If ``lags`` is past the limit for this type of number.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(["1/2"]).bartlett(1)
        ((Fraction(3, 4),),)
        """
        output = self._output(digits)
        lags = limits.whole(lags, "lags", limits.BARTLETT_LAGS)
        size = self._exact.lag_count(lags, output, quadratic=True, counted=True)
        flat = self._moments(
            second_order.bartlett, FactoredMoments.bartlett, size, output, "Bartlett's matrix"
        )
        rows = tuple(map(tuple, as_rows(list(flat), size)))
        return np.array(rows, float) if output.kind == "float" else rows

    # The order matters: a string is iterable, and an array has __float__.
    @overload
    def spectral_density(self, omega: str, digits: int | None = None) -> Number: ...  # type: ignore[overload-overlap]

    @overload
    def spectral_density(self, omega: NumbersLike, digits: int | None = None) -> Numbers: ...

    @overload
    def spectral_density(self, omega: NumberLike, digits: int | None = None) -> Number: ...

    def spectral_density(
        self, omega: NumberLike | NumbersLike, digits: int | None = None
    ) -> Number | Numbers:
        """Compute the spectral density, whose integral over [-π, π] is the variance.

        Parameters
        ----------
        omega : number or sequence of numbers
            The frequencies, in radians. A sympy formula gives a formula.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        number, ndarray or tuple
            One value for each frequency.

        Raises
        ------
        NotStationaryError
            If the model is not stationary.

        Examples
        --------
        >>> from symarma import ARMA
        >>> import sympy
        >>> ARMA(["1/2"]).spectral_density(sympy.pi)
        2/(9*pi)
        """
        many = isinstance(omega, Iterable) and not isinstance(omega, str) and getattr(omega, "ndim", 1) > 0
        frequencies = as_numbers(omega if many else [omega], "omega", symbols=True)
        values = spectrum.spectral_density(
            self._stationary, frequencies, self._output(digits, *frequencies), self._state.covariances
        )
        omegas = nearest_floats(x for x in frequencies if not is_formula(x) or x.is_number)
        shifts = (
            sensitivity.spectrum_shift(tail, sign, omegas) for tail, sign in ((self.ar, -1), (self.ma, 1))
        )
        sensitivity.warn_of_rounding(sum(shifts), "coefficients", "spectral density")
        return values if many else first(values)


def _lag_symbol(model: Parameters, k: object, digits: int | None = None) -> sympy.Symbol:
    k = sympy.Symbol("k") if k is None else k
    if not isinstance(k, sympy.Symbol):
        raise InputError(f"k must be a sympy Symbol, not {quoted(k)}.")
    if digits is not None:
        raise InputError(f"a formula in {k} is exact, and has no digits.", advice="Leave digits out.")
    if k.name in {s.name for x in model.values for s in to_sympy(x).free_symbols}:
        raise InputError(f"the model has a parameter named {k.name}.", advice="Pass another symbol.")
    return k


class FormulaMethods(ModelBase):
    """The methods of ``ARMA`` that give a whole sequence as one formula."""

    def autocovariance_formula(self, k: sympy.Symbol | None = None) -> sympy.Expr:
        """Derive the autocovariance as an exact formula in the lag.

        Parameters
        ----------
        k : sympy.Symbol, optional
            The symbol for the lag; ``Symbol("k")`` by default.

        Returns
        -------
        sympy.Expr
            γ(k) for k >= 0, with ``RootSum`` for irreducible factors past degree 2. Roots that differ
            in symbols are taken to differ in value.

        Raises
        ------
        InputError
            If ``k`` is not a symbol, or a parameter has its name.
        NotStationaryError
            If the model is not stationary.
        LimitError
            If the AR side has too many terms or roots.

        References
        ----------
        A. F. Taraskin, Statistical analysis of autoregressive and moving-average time series (1998),
        equation (12), which covers distinct roots.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([1, "-1/4"]).autocovariance_formula()
        16*(3*k + 5)/(27*2**k)
        """
        terms = sum(x != 0 for x in self._exact.ar)
        limits.whole(terms, "the number of AR terms for a formula in k", limits.SYSTEM_ORDER)
        return closed_form.autocovariance_formula(
            self._stationary, self._state.covariances, _lag_symbol(self._exact, k)
        )

    def ma_weights_formula(self, k: sympy.Symbol | None = None) -> sympy.Expr:
        """Derive ψ_k in X_t = Σ ψ_k ε_{t-k} as an exact formula. The model need not be stationary.

        Parameters
        ----------
        k : sympy.Symbol, optional
            The symbol for the lag; ``Symbol("k")`` by default.

        Returns
        -------
        sympy.Expr
            ψ_k for k >= 0. Roots that differ in symbols are taken to differ in value.

        Raises
        ------
        InputError
            If ``k`` is not a symbol, or a parameter has its name.
        LimitError
            If the formula needs too many roots.

        Notes
        -----
        Each factor of the denominator adds a term: a power for 1 - φB; a damped cosine and sine for a
        quadratic with roots known to be complex; powers of two roots for another quadratic; a RootSum past
        degree 2; and a polynomial in k as a multiplier if it is repeated. A factor in B^s, s >= 3, gives
        the same in floor(k/s) and Mod(k, s), even if it was multiplied out. Early lags that the formula
        misses are listed in a Piecewise. A very long formula is exact, but may not be in lowest terms.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([2, -1]).ma_weights_formula()
        k + 1
        """
        return closed_form.weights_formula(*self._exact.sides[::-1], _lag_symbol(self._exact, k))

    def ar_weights_formula(self, k: sympy.Symbol | None = None) -> sympy.Expr:
        """Derive π_k in ε_t = Σ π_k X_{t-k} as an exact formula. The model need not be invertible.

        Parameters
        ----------
        k : sympy.Symbol, optional
            The symbol for the lag; ``Symbol("k")`` by default.

        Returns
        -------
        sympy.Expr
            π_k for k >= 0. Roots that differ in symbols are taken to differ in value.

        Raises
        ------
        InputError
            If ``k`` is not a symbol, or a parameter has its name.
        LimitError
            If the formula needs too many roots.
        """
        return closed_form.weights_formula(*self._exact.sides, _lag_symbol(self._exact, k))

    def forecast_variance(self, h: int | sympy.Symbol, digits: int | None = None) -> Number:
        """Compute σ² Σ_{j<h} ψ_j², the variance of the error of a forecast h steps ahead.

        The past noise is taken as known, as it is from the infinite past of an invertible model. For a
        model that is not invertible, call ``invertible()`` first. The model need not be stationary.

        Parameters
        ----------
        h : int or sympy.Symbol
            The number of steps, at least 1. A symbol gives an exact formula for h >= 1.
        digits : int, optional
            Return an mpf value with this many correct digits. Only for a number h.

        Returns
        -------
        number
            The variance, or its formula.

        Raises
        ------
        InputError
            If a parameter has the name of ``h``, or ``digits`` comes with a symbol.
        LimitError
            If ``h`` is past the limit for this type of number, or the formula needs too many roots.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([1], ["1/2"]).forecast_variance(3)
        Fraction(11, 2)
        """
        if isinstance(h, sympy.Symbol):
            return closed_form.forecast_variance_formula(self._exact, _lag_symbol(self._exact, h, digits))
        output = self._output(digits)
        last = self._exact.lag_count(limits.whole(h, "h", limits.LAGS, least=1) - 1, output)

        def variance(ar: Vector, ma: Vector, sigma2: Scalar) -> Vector:
            return [sigma2 * sum(x**2 for x in second_order.ma_weights(ar, ma, last))]

        return first(self._exact.evaluate(variance, output, "the forecast variance", last))

    def partial_autocorrelation_formula(self, k: sympy.Symbol | None = None) -> sympy.Expr:
        """Derive the partial autocorrelation of an AR(p), MA(1) or ARMA(1,1) as an exact formula.

        Parameters
        ----------
        k : sympy.Symbol, optional
            The symbol for the lag; ``Symbol("k")`` by default.

        Returns
        -------
        sympy.Expr
            The partial autocorrelation for k >= 0, which is 1 at lag 0.

        Raises
        ------
        InputError
            If the model has other orders, ``k`` is not a symbol, or a parameter has its name.
        NotStationaryError
            If the model is not stationary.
        """
        return closed_form.partial_autocorrelation_formula(self._stationary, _lag_symbol(self._exact, k))
