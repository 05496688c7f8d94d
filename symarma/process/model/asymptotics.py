"""How precisely a model's coefficients can be estimated from a long series."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from math import isqrt
from typing import Literal, get_args

import numpy as np
import sympy

from ...algebra.formulas import has_symbols
from ...algebra.lag_polynomials import never_stable
from ...algebra.shape import Factor, Shape, expanded, period
from ...core import limits
from ...core.errors import InputError, NoSolutionError, NotStationaryError, choose
from ...core.types import FloatArray, Number
from ...numeric import sensitivity
from ...numeric.linear import as_rows
from ...numeric.polynomials import common_factor, negated, pad
from ..asymptotics import by_delta_method, inverse_information, likelihood_covariance, moment_covariance
from ..parameters import Parameters, roots_outside
from .base import ModelBase

Estimator = Literal["ml", "moments"]

_COVARIANCES = {"ml": likelihood_covariance, "moments": moment_covariance}
_NONE = "the estimates have no asymptotic covariance"


class AsymptoticMethods(ModelBase):
    """The methods of ``ARMA`` that give the limits of its estimators."""

    def asymptotic_covariance(
        self, method: Estimator = "ml", digits: int | None = None
    ) -> sympy.Matrix | FloatArray | tuple[tuple[Number, ...], ...]:
        """Compute the limit of n·cov for the estimates of the coefficients from n values.

        The noise need only be independent, with a finite variance. sigma2 and the mean count as estimated
        freely, and differences as known.

        Parameters
        ----------
        method : {"ml", "moments"}
            Gaussian maximum likelihood, or the solution from the sample covariances at lags 0..p + q.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        sympy.Matrix, ndarray or tuple of tuples
            For (ar, ma) of the differenced model, or for a parsed model's symbols as they first appear.
            Formulas come as a Matrix, and hold where the model is stationary and invertible.

        Raises
        ------
        InputError
            If the method is unknown, or is "moments" for a parsed model without one symbol a coefficient.
        NoSolutionError
            If the parameters are not identified, as with a common factor, or the model is not invertible.
        NotStationaryError
            If the differenced model is not stationary.
        LimitError
            If the model is past the limit for this type of number.

        Notes
        -----
        "filtered-moments" has the limit of "moments". Zero coefficients count as estimated. To tie the
        coefficients of a numeric seasonal model, write it in symbols and substitute.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(ma=["1/2"]).asymptotic_covariance("moments")
        ((Fraction(389, 144),),)
        """
        choose(method, get_args(Estimator), "method")
        shape, output = self._shape, self._output(digits)
        if shape.symbols and digits is not None:
            raise InputError("digits needs numbers, and the coefficients have symbols.")
        _require_regular(shape)
        try:
            if self._factored and shape.symbols:
                return _for_symbols(shape, method)
            model = self._estimated(method)
            size = len(model.ar) + len(model.ma)
            values = model.evaluate(
                lambda *x: [*chain(*_COVARIANCES[method](*x))], output, "the asymptotic covariance"
            )
        except ZeroDivisionError:
            raise _not_identified() from None
        rows = tuple(tuple(row[:size]) for row in as_rows(list(values), isqrt(len(values)))[:size])
        if shape.symbols:
            return sympy.Matrix(rows)
        if output.kind == "float":
            sensitivity.warn_of_rounding(
                sensitivity.moments_shift(self.ar) * (not shape.differences), "coefficients", "covariance"
            )
            return np.array(rows, float).reshape(size, size)
        return rows

    def _estimated(self, method: Estimator) -> Parameters:
        """The differenced model with unit noise. Its trailing zeros are kept, since they are estimated."""
        shape = self._shape
        p = len(self.ar) - sum(len(factor) - 1 for factor in shape.differences)
        a, b = expanded(shape.stationary_factors), shape.ma_polynomial
        ar, ma = pad(negated(a[1:]), p, Fraction(0)), pad(b[1:], len(self.ma), Fraction(0))
        _require_size(len(ar) + len(ma), method, bool(shape.symbols))
        if ar and ma and (ar[-1] == ma[-1] == 0 or len(common_factor(a, b)) > 1):
            raise _not_identified()
        return Parameters(ar, ma, Fraction(1))


def _for_symbols(shape: Shape, method: Estimator) -> sympy.Matrix:
    _require_size(len(shape.symbols), method, symbolic=True)
    count = sum(len(factor) - 1 for factor in (*shape.stationary_factors, *shape.ma_factors))
    if len(shape.symbols) > count:
        raise _not_identified()
    if len(shape.symbols) == count:
        return by_delta_method(shape, _COVARIANCES[method])
    if method == "moments":
        raise InputError(
            f"the moment estimator fits all {count} coefficients, and the model ties them to "
            f"{', '.join(map(str, shape.symbols))}.",
            advice='Use "ml", or ARMA(model.ar, model.ma) for the estimator that ignores the ties.',
        )
    return inverse_information(shape)


def _require_size(count: int, method: Estimator, symbolic: bool) -> None:
    most = limits.SYMBOLIC_ASYMPTOTIC_COEFFICIENTS[method] if symbolic else limits.ASYMPTOTIC_COEFFICIENTS
    limits.whole(count, "the number of parameters" + " with symbols" * symbolic, most)


def _not_identified() -> NoSolutionError:
    return NoSolutionError(
        _NONE,
        detail="the parameters are not identified. The AR and MA sides have a common factor or both end "
        "in zero, or some symbols act only together.",
        advice="Write the model with fewer parameters.",
    )


def _require_regular(shape: Shape) -> None:
    if any(map(_never_stable, shape.stationary_factors)):
        raise NotStationaryError(_NONE, detail="the differenced model is not stationary.")
    if any(map(_never_stable, shape.ma_factors)):
        raise NoSolutionError(
            _NONE,
            detail="the MA polynomial has a root on or inside the unit circle.",
            advice="On it, they are not asymptotically normal; inside it, they tend to the invertible model.",
        )


def _never_stable(factor: Factor) -> bool:
    """Whether a root is sure to lie on or inside the unit circle, whatever the symbols are."""
    short: Sequence[Number] = factor[:: period(factor)]
    if not has_symbols(short):
        return roots_outside(short) is False
    if len(common_factor(short, short[::-1])) > 1:  # a root on the circle, or one on each side of it
        return True
    return never_stable([short])
