"""What a model's two lag polynomials decide, and the models that are made from it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any, Self, TypeVar

import sympy

from ...algebra.lag_polynomials import ring_of, split
from ...algebra.moments import series
from ...algebra.printing import spelled
from ...algebra.shape import Factor
from ...algebra.tidy import tidy
from ...core import limits
from ...core.errors import InputError, choose, quoted
from ...core.numbers import as_number, exact, exact_values, is_formula, to_sympy
from ...core.output import Output
from ...core.types import Number, NumberLike, Numbers, Vector
from ...derive.estimators import CLOSED_FORM_ORDER
from ...numeric import second_order
from ...numeric.polynomials import lag_polynomial, ma_polynomial, negated
from ...numeric.roots import has_inner_root
from .. import algebra, roots
from ..parameters import Condition, Integrated, Parameters, simplified
from ..rounding import rounded_parameters
from .base import ModelBase, as_proportion, output_for
from .data import IntegratedMethods

Key = TypeVar("Key", bound=str | sympy.Symbol)  # a Mapping is invariant in its keys


def substitution(
    present: Sequence[Number], values: Any
) -> tuple[Callable[[Iterable[Number]], tuple[Number, ...]], list[Number]]:
    """What puts the user's values into a model with these entries; and the plain numbers among both."""
    symbols = {s.name: s for x in present for s in to_sympy(x).free_symbols}
    try:
        given = {str(key): value for key, value in dict(values).items()}
    except (TypeError, ValueError):
        raise InputError(f"subs takes a dict such as {{a: '1/2'}}, not {quoted(values)}.") from None
    table = {
        symbols[choose(name if name in symbols else spelled(name), symbols, "symbol")]: as_number(
            value, name, symbols=True
        )
        for name, value in given.items()
    }
    exactly = {symbol: to_sympy(value) for symbol, value in table.items()}

    def substituted(values: Iterable[Number]) -> tuple[Number, ...]:
        return tuple(simplified(to_sympy(x).subs(exactly, simultaneous=True)) for x in values)

    return substituted, [x for x in (*present, *table.values()) if not is_formula(x)]


class PolynomialMethods(ModelBase):
    """The members of ``ARMA`` that describe its lag polynomials. They need no stationarity."""

    @cached_property
    def is_stationary(self) -> Condition:
        """Whether every AR root lies outside the unit circle, once common factors are cancelled.

        Returns
        -------
        bool or sympy condition
            The exact decision or, with symbols, the condition on them.

        Raises
        ------
        LimitError
            If the conditions in symbols would take too much work.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([1]).is_stationary, ARMA([1], [-1]).is_stationary
        (False, True)
        """
        return self._exact.condition(0)

    @cached_property
    def is_invertible(self) -> Condition:
        """Whether every MA root lies outside the unit circle, once common factors are cancelled.

        Returns
        -------
        bool or sympy condition
            The exact decision or, with symbols, the condition on them.

        Raises
        ------
        LimitError
            If the conditions in symbols would take too much work.
        """
        return self._exact.condition(1)

    def _weights(self, ar: Vector, ma: Vector, lags: int, digits: int | None) -> Numbers:
        output, model = self._output(digits), Parameters(ar, ma, self._exact.sigma2)
        last = model.lag_count(lags, output, counted=True)
        if output.kind == "exact" and model.has_symbols:
            return tuple(series(ma_polynomial(ma), lag_polynomial(ar), last))
        return model.evaluate(
            lambda a, b, _: second_order.ma_weights(a, b, last), output, "the weights", last
        )

    def ma_weights(self, lags: int, digits: int | None = None) -> Numbers:
        """Compute ψ_j in X_t = Σ ψ_j ε_{t-j}. They die out only if the model is stationary.

        Parameters
        ----------
        lags : int
            The last lag.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ndarray or tuple
            The weights at lags 0..lags; the first is 1.

        Raises
        ------
        LimitError
            If ``lags`` is past the limit for this type of number.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([0.5], [0.25]).ma_weights(2)
        array([1.   , 0.75 , 0.375])
        """
        return self._weights(self._exact.ar, self._exact.ma, lags, digits)

    def ar_weights(self, lags: int, digits: int | None = None) -> Numbers:
        """Compute π_j in ε_t = Σ π_j X_{t-j}. They die out only if the model is invertible.

        Parameters
        ----------
        lags : int
            The last lag.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ndarray or tuple
            The weights at lags 0..lags; the first is 1.

        Raises
        ------
        LimitError
            If ``lags`` is past the limit for this type of number.
        """
        return self._weights(negated(self._exact.ma), negated(self._exact.ar), lags, digits)

    def ar_roots(self, digits: int | None = None, *, characteristic: bool = False) -> roots.Roots:
        """Find the roots of 1 - Σ ar_j z^j.

        Parameters
        ----------
        digits : int, optional
            Return mpf values with this many correct digits.
        characteristic : bool, default False
            Return the reciprocals of the roots.

        Returns
        -------
        ndarray or tuple
            The real and complex roots, with their repeats. Numeric roots come by rising modulus, and
            their reciprocals by falling modulus.

        Raises
        ------
        LimitError
            If the order is past the limit, or roots in symbols have no closed form.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([0.75, -0.125]).ar_roots()
        array([2., 4.])
        """
        return roots.roots_of(lag_polynomial(self._exact.ar), characteristic, self._output(digits))

    def ma_roots(self, digits: int | None = None, *, characteristic: bool = False) -> roots.Roots:
        """Find the roots of 1 + Σ ma_j z^j.

        Parameters
        ----------
        digits : int, optional
            Return mpf values with this many correct digits.
        characteristic : bool, default False
            Return the reciprocals of the roots.

        Returns
        -------
        ndarray or tuple
            The roots with their repeats, ordered as by ``ar_roots``.

        Raises
        ------
        LimitError
            If the order is past the limit, or roots in symbols have no closed form.
        """
        return roots.roots_of([1, *self._exact.ma], characteristic, self._output(digits))


class OperationMethods(PolynomialMethods, IntegratedMethods):
    """The methods of ``ARMA`` that return another model."""

    def _with_ar_factors(self, factors: Sequence[Factor], output: Output) -> Self:
        """This model with further AR factors. For exact input they stay exact, even if the rest is not."""
        shape = replace(self._shape, ar_factors=(*factors, *self._shape.ar_factors))
        if output.kind != "exact":
            return self._from_shape(shape, output)
        # Beside symbols, rounded MA coefficients would turn into fractions.
        return self._from_factors(shape, self.sigma2, self.mean)._with(ma=self.ma)

    def _from_integrated(self, found: Integrated, output: Output, means: Sequence[Number]) -> Self:
        model = type(self)(*found.stationary, output_for(means).rational([found.mean])[0])
        if model._exact.has_symbols and len(model.ma) > CLOSED_FORM_ORDER:  # it was found in factors
            ma = [ma_polynomial(model.ma)]
            factors = tuple(tuple(tidy(x.formula) for x in factor) for factor in split(ring_of(ma), ma))
            model = model._from_shape(replace(model._shape, ma_factors=factors))
        model = model._with_ar_factors(found.differences, output) if found.differences else model
        return model._with(covariances=tuple(found.covariances)) if model._exact.symbolic else model

    def subs(self, values: Mapping[Key, NumberLike] | Iterable[tuple[Key, NumberLike]]) -> Self:
        """Put numbers or formulas in place of symbols, all at once.

        Parameters
        ----------
        values : dict or sequence of pairs
            The new value for each symbol, or for each symbol's name.

        Returns
        -------
        ARMA
            The model with those values, in the same factors.

        Raises
        ------
        InputError
            If the model has no such symbol, or the result is not a valid model.

        Examples
        --------
        >>> from symarma import ARMA
        >>> import sympy
        >>> ARMA([sympy.Symbol("a")]).subs({"a": "1/2"})
        ARMA(ar=[1/2], ma=[], sigma2=1, mean=0)
        """
        substituted, numbers = substitution(self._values, values)
        shape = self._factored
        if shape:
            ar, ma = (tuple(map(substituted, side)) for side in (shape.ar_factors, shape.ma_factors))
            results = [*chain(*ar, *ma), *substituted([self.sigma2, self.mean])]
        else:
            results = list(substituted(self._values))
        # The plain numbers that went in decide the type of the result, unless a symbol is left.
        output = output_for(numbers + [x for x in results if to_sympy(x).free_symbols])
        *coefficients, sigma2, mean = results
        if shape:
            shape = replace(shape, ar_factors=ar, ma_factors=ma, sigma2=sigma2, mean=mean)
            found = self._from_shape(shape, output)
        else:
            p = len(self.ar)
            model = Parameters(coefficients[:p], coefficients[p:], sigma2)
            found = type(self)(*rounded_parameters(model, output), output.rational([mean])[0])
        return (
            found._with(covariances=substituted(self._state.covariances)) if found._exact.symbolic else found
        )

    def reduced(self) -> Self:
        """Cancel the factors that the two lag polynomials share exactly, and drop trailing zeros.

        Returns
        -------
        ARMA
            The same process, with the lowest orders. What is left of its factors is remembered.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([1], [-1]).reduced()
        ARMA(ar=[], ma=[], sigma2=1, mean=0)
        """
        if self._factored:
            return self._from_shape(self._cancelled(), self._output(None))
        return type(self)(*rounded_parameters(self._exact.reduced(), self._output(None)), self.mean)

    def invertible(self, digits: int | None = None) -> Self:
        """Reflect the MA roots that lie inside the unit circle, and rescale the noise.

        A model that is written in factors is reflected factor by factor.

        Parameters
        ----------
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ARMA
            The model with the same covariances and no MA root inside the unit circle. For floats, a
            ``SymarmaWarning`` says when roots lie on the circle to within rounding.

        Raises
        ------
        LimitError
            If an MA factor holds symbols and its order is above 2. In a model that is written in factors,
            the order is counted in the factor's own power of B.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(ma=[2]).invertible()
        ARMA(ar=[], ma=[1/2], sigma2=4, mean=0)
        """
        output = self._output(digits)
        if self._factored:
            shape, rounding = algebra.reflected_factors(self._factored, output)
            moving_average = self._from_shape(replace(shape, ar_factors=()), rounding)
            return moving_average._with_ar_factors(shape.ar_factors, output)
        if not self._exact.symbolic and not has_inner_root(exact_values((1, *self._exact.ma))):
            return self if digits is None else type(self)(*rounded_parameters(self._exact, output), self.mean)
        return type(self)(*algebra.reflected_model(self._exact, output), self.mean)

    def add(self, other: Self, digits: int | None = None) -> Self:
        """Find the sum of two independent processes. ``a + b`` is ``a.add(b)``.

        Parameters
        ----------
        other : ARMA
            The process to add.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ARMA
            The sum, with minimal orders. For exact input its MA part is exact if it is rational.
            Its differences are the least common multiple of those of the two terms.

        Raises
        ------
        InputError
            If ``other`` is not a model.
        NotStationaryError
            If either model has an AR root inside the unit circle.
        LimitError
            If the MA order of the sum is past the limit, which with symbols is 2.

        Notes
        -----
        With symbols the MA side is factored, and the limit of order 2 applies to each factor in its own
        power of B. A factor that is only carried along stays as written, so the result is invertible only
        where it is. The result keeps the covariances that defined it, so its moments are free of radicals.
        Each term's mean passes through the differences of the result: a random walk plus noise of mean 5
        has drift 0.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(["1/2"]).add(ARMA(["-1/2"]))
        ARMA(ar=[0, 1/4], ma=[], sigma2=5/2, mean=0)
        """
        if not isinstance(other, OperationMethods):
            raise InputError(f"only another ARMA can be added, not {quoted(other)}.")
        output = self._output(digits, *other.ar, *other.ma, other.sigma2)
        total = algebra.independent_sum(self._integrated, other._integrated, output)
        return self._from_integrated(total, output, [self.mean, other.mean])

    def __add__(self, other: Self) -> Self:
        """The sum of two independent processes; see ``add``."""
        return self.add(other) if isinstance(other, OperationMethods) else NotImplemented

    def _sampled(self, k: int, digits: int | None, *, summed: bool) -> Self:
        step = limits.whole(k, "k", limits.SAMPLING_STEP, least=1)
        output = self._output(digits)
        found = algebra.sampled(self._integrated, step, summed, output)
        return self._from_integrated(found, output, [self.mean])

    def downsample(self, k: int, digits: int | None = None) -> Self:
        """Find the process of every k-th value.

        Parameters
        ----------
        k : int
            The step, at least 1.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ARMA
            The model of X_{kt}, with minimal orders.

        Raises
        ------
        NotStationaryError
            If an AR root lies inside the unit circle.
        LimitError
            If ``k`` times the AR order, or the MA order of the result, is past the limit.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(["1/2"]).downsample(2)
        ARMA(ar=[1/4], ma=[], sigma2=5/4, mean=0)
        """
        return self._sampled(k, digits, summed=False)

    def aggregate(self, k: int, digits: int | None = None) -> Self:
        """Find the process of non-overlapping sums of k values.

        Parameters
        ----------
        k : int
            The number of values in each sum, at least 1.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ARMA
            The model of X_{kt} + ... + X_{kt-k+1}, with minimal orders.

        Raises
        ------
        NotStationaryError
            If an AR root lies inside the unit circle.
        LimitError
            If ``k`` times the AR order, or the MA order of the result, is past the limit.

        Notes
        -----
        The result has the fewest differences that make it stationary. Symbols are treated as in `add`.
        """
        return self._sampled(k, digits, summed=True)

    def truncated(self, epsilon: NumberLike, digits: int | None = None) -> Self:
        """Approximate the process by the shortest moving average that holds most of its variance.

        Parameters
        ----------
        epsilon : number
            The share of the variance that may be lost, strictly between 0 and 1.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        ARMA
            The MA(M) with the fewest leading ``ma_weights`` that hold 1 - epsilon of the variance.

        Raises
        ------
        InputError
            If ``epsilon`` is out of range, or the model holds symbols.
        NotStationaryError
            If the model is not stationary.
        LimitError
            If M would be past the limit on orders.

        References
        ----------
        T. M. Tovstik, Stationary reversible processes MA and ARMA (2023), doi:10.21638/spbu01.2023.307.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(["1/2"]).truncated("0.02")
        ARMA(ar=[], ma=[1/2, 1/4], sigma2=1, mean=0)
        """
        weights: Vector = algebra.leading_weights(
            self._stationary.map(exact), as_proportion(epsilon, "epsilon")
        )
        output = self._output(digits)
        if self._exact.symbolic:
            weights = list(self.ma_weights(len(weights) - 1, digits))
        model = Parameters((), list(weights[1:]), self._exact.sigma2)
        return type(self)(*rounded_parameters(model, output), self.mean)
