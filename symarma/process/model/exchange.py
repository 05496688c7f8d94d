"""Ways into and out of a model: its equation, roots, other conventions, statsmodels and JSON."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Self, TypedDict

import numpy as np
import sympy

from ...core.errors import InputError
from ...core.numbers import as_number, as_numbers, float_array, from_sympy, is_formula, to_sympy
from ...core.output import FLOATS
from ...core.types import Number, NumberLike, NumbersLike
from ...notation.equation import read_equation
from ...notation.linear_forms import read_value
from ...notation.statement import Statement
from ...numeric.polynomials import lag_polynomial, negated
from .. import roots, storage
from ..conventions import ConventionName, Result, convention_named, fitted_shape
from ..parameters import Parameters, simplified, simplified_values
from ..rounding import rounded_parameters
from .base import ModelBase, output_for

if TYPE_CHECKING:
    from statsmodels.tsa.arima_process import ArmaProcess


class ModelArguments(TypedDict):
    """The dict that ``ARMA.to_convention`` returns.

    Attributes
    ----------
    ar, ma : tuple of numbers
        The two sides, as the convention writes them.
    sigma2, mean : number
        The variance of the convention's noise, and the mean of the process.
    """

    ar: tuple[Number, ...]
    ma: tuple[Number, ...]
    sigma2: Number
    mean: Number


class ExchangeMethods(ModelBase):
    """The methods of ``ARMA`` that read and write other forms of a model."""

    @classmethod
    def parse(cls, text: str, sigma2: NumberLike | None = None, mean: NumberLike | None = None) -> Self:
        """Read a model from its equation, as a paper prints it. The text is never executed.

        Parameters
        ----------
        text : str
            Operator form, with B or L for the lag, or a difference equation. Decimals are exact, and
            other names become sympy symbols. It may end with ", sigma2 = ..." and ", mean = ...".
        sigma2 : number or str, optional
            The variance of the noise; 1 by default. Text may be a formula.
        mean : number or str, optional
            The mean of the series after any differences; 0 by default. A constant in the equation sets it.

        Returns
        -------
        ARMA
            A model that remembers its factors, and prints in them.

        Raises
        ------
        InputError
            If the text is malformed or ambiguous, or gives a value that an argument gives too.
        LimitError
            If the text, a lag, or the work of multiplying it out is past its limit.

        Notes
        -----
        The equation may be written at t+1, and a transformed series gives the model of the transformed
        series. A Greek letter stands alone, pi is a symbol; a hat on phi gives phihat. In LaTeX, letters in
        a row and unknown commands are refused. What follows a series is a factor only after ``*`` or ``/``,
        or if it is a polynomial in the lag operator. The series and the noise are the two names with a time
        index or, without indices, the two that end a term; e, ε, a, u, v, w and z are likelier noises than
        x and y. Maths delimiters, fonts, spacing and a standard error under a coefficient are passed over.
        A chain a = b = c is read if its links agree. In ∇(X - 2) = e the 2 cancels. Equality of models
        compares the coefficients multiplied out.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA.parse("x_t = 0.9 x_{t-1} + w_t + b w_{t-1}")
        ARMA.parse('(1 - 0.9 B) X = (1 + b B) e')
        """
        shape, stated = read_equation(Statement(text))
        values: dict[str, Number] = {name: from_sympy(value) for name, value in stated.items()}
        for name, value in (("sigma2", sigma2), ("mean", mean)):
            if value is not None and name in stated:
                raise InputError(f"the text already gives {name}.", advice="Give it once.")
            if value is not None:
                values[name] = read_value(value, name)
        variance = values.get("sigma2", Fraction(1))
        if shape.sigma2 != 1:  # the noise has a coefficient
            scaled = from_sympy(to_sympy(variance) * to_sympy(shape.sigma2))
            variance = scaled if is_formula(scaled) else output_for([variance]).rational([scaled])[0]
        return cls._from_factors(shape, variance, values.get("mean", Fraction(0)))

    @classmethod
    def from_roots(
        cls,
        ar: Iterable[NumberLike | complex] = (),
        ma: Iterable[NumberLike | complex] = (),
        sigma2: NumberLike = 1,
        mean: NumberLike = 0,
        *,
        characteristic: bool = False,
    ) -> Self:
        """Build a model from the roots of its lag polynomials.

        Parameters
        ----------
        ar, ma : sequence of real or complex numbers, optional
            The roots of 1 - Σ ar_j z^j and of 1 + Σ ma_j z^j. Complex roots come in conjugate
            pairs; a string such as "0.6±0.7i" is an exact pair.
        sigma2 : number, default 1
            The variance of the noise.
        mean : number, default 0
            The mean of the process.
        characteristic : bool, default False
            Whether the values are the reciprocals of those roots.

        Returns
        -------
        ARMA
            The model with these roots.

        Raises
        ------
        InputError
            If a complex root has no conjugate, or a root of a lag polynomial is 0.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA.from_roots(ar=["1±1i"], ma=[-2])
        ARMA(ar=[1, -1/2], ma=[1/2], sigma2=1, mean=0)
        """
        ar_roots, ma_roots = roots.read_roots(ar, "ar"), roots.read_roots(ma, "ma")
        ar_polynomial = roots.polynomial_with_roots(ar_roots, characteristic, "ar")
        ma_polynomial = roots.polynomial_with_roots(ma_roots, characteristic, "ma")
        variance = as_number(sigma2, "sigma2", symbols=True)
        output = output_for([variance, *(part for root in ar_roots + ma_roots for part in root)])
        model = Parameters(negated(ar_polynomial[1:]), ma_polynomial[1:], variance)
        return cls(*rounded_parameters(model, output), mean)

    @classmethod
    def from_convention(
        cls,
        convention: ConventionName,
        ar: NumbersLike = (),
        ma: NumbersLike = (),
        sigma2: NumberLike = 1,
        mean: NumberLike = 0,
    ) -> Self:
        """Build a model from coefficients as another source writes them.

        Parameters
        ----------
        convention : {"standard", "box-jenkins", "lag-polynomial", "tovstik", "samara"}
            "box-jenkins" negates the MA coefficients. "lag-polynomial" and "tovstik" write both sides
            as whole polynomials from lag 0, and "samara" the MA side alone. In "tovstik" and "samara"
            the MA polynomial carries the scale of the noise.
        ar, ma : sequence of numbers, optional
            The two sides, in that convention.
        sigma2 : number, default 1
            The variance of the convention's noise.
        mean : number, default 0
            The mean of the process.

        Returns
        -------
        ARMA
            The same process in the standard convention.

        Raises
        ------
        InputError
            If the convention is unknown, or a whole polynomial starts with 0.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA.from_convention("tovstik", ar=[1, "-1/2"], ma=[2, 1])
        ARMA(ar=[1/2], ma=[1/2], sigma2=4, mean=0)
        """
        given = Parameters(
            as_numbers(ar, "ar", symbols=True),
            as_numbers(ma, "ma", symbols=True),
            as_number(sigma2, "sigma2", symbols=True),
        )
        read = Parameters(*convention_named(convention).read(*given.map(simplified)))
        return cls(*rounded_parameters(read.map(simplified), output_for(given.values)), mean)

    def to_convention(self, convention: ConventionName, digits: int | None = None) -> ModelArguments:
        """Write the model as another source would.

        Parameters
        ----------
        convention : {"standard", "box-jenkins", "lag-polynomial", "tovstik", "samara"}
            As for ``from_convention``.
        digits : int, optional
            Return mpf values with this many correct digits.

        Returns
        -------
        dict
            The ``ar``, ``ma``, ``sigma2`` and ``mean`` for which ``from_convention`` gives this model.

        Raises
        ------
        InputError
            If the convention is unknown.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA([0.5], [0.4]).to_convention("box-jenkins")
        {'ar': (0.5,), 'ma': (-0.4,), 'sigma2': 1.0, 'mean': 0.0}
        """
        style, output = convention_named(convention), self._output(digits)
        ar, ma, sigma2 = Parameters(self.ar, self.ma, self.sigma2).map(simplified)
        sigma = simplified(sympy.sqrt(to_sympy(sigma2))) if style.unit_noise else 1
        written = simplified_values(style.write_ma(ma, sigma))
        irrational = is_formula(sigma) and not self._exact.symbolic
        return {
            "ar": output.rational(simplified_values(style.write_ar(ar))),
            "ma": output.rounded(written) if irrational else output.rational(written),
            "sigma2": output.rational([Fraction(1) if style.unit_noise else sigma2])[0],
            "mean": self.mean,
        }

    @classmethod
    def from_statsmodels(
        cls, process: "ArmaProcess | Result", sigma2: NumberLike = 1, mean: NumberLike = 0
    ) -> Self:
        """Build a model from a fitted result of statsmodels, or from an ``ArmaProcess``.

        Parameters
        ----------
        process : ArmaProcess, or the result of fitting ARIMA, SARIMAX or AutoReg
            A result gives its differences, seasonal factors and variance. Its constant or drift becomes
            the mean of the differenced series. Its data and standard errors are left behind.
        sigma2 : number, default 1
            The variance of the noise, for an ``ArmaProcess`` only.
        mean : number, default 0
            The mean of the process, for an ``ArmaProcess`` only.

        Returns
        -------
        ARMA
            The same process. With ``simple_differencing``, it is still that of the series in levels.

        Raises
        ------
        InputError
            If ``process`` is none of these, or has what a model cannot carry: regressors, seasonal
            dummies, measurement error, or a time trend that its differences do not make constant.
        """
        if hasattr(process, "ar") and hasattr(process, "ma"):
            return cls.from_convention("lag-polynomial", process.ar, process.ma, sigma2, mean)
        shape = fitted_shape(process)
        if (as_number(sigma2, "sigma2"), as_number(mean, "mean")) != (1, 0):
            raise InputError("a fitted result has its own sigma2 and mean.", advice="Leave them out.")
        model = cls._from_shape(shape, FLOATS)
        if shape.differences or len(shape.ar_factors) > 1 or len(shape.ma_factors) > 1:
            return model
        return cls(model.ar, model.ma, model.sigma2, model.mean)

    def to_statsmodels(self) -> "ArmaProcess":
        """Hand the lag polynomials to statsmodels, as floats.

        Returns
        -------
        statsmodels.tsa.arima_process.ArmaProcess
            It has unit noise variance and zero mean, whatever this model has.

        Raises
        ------
        InputError
            If statsmodels is not installed, or a coefficient holds a symbol.
        """
        try:
            from statsmodels.tsa.arima_process import ArmaProcess
        except ImportError:
            raise InputError("to_statsmodels needs statsmodels: run `pip install statsmodels`.") from None
        ar, ma = (float_array(np.array(side), "the model", advice="").tolist() for side in (self.ar, self.ma))
        return ArmaProcess(lag_polynomial(ar), [1, *ma])

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a saved model.

        Parameters
        ----------
        text : str or bytes
            What ``to_json`` wrote, in this release or an earlier one.

        Returns
        -------
        ARMA
            The model, with every parameter in the type that it was saved in.

        Raises
        ------
        InputError
            If the text is not a saved model, or has a newer format.
        LimitError
            If the text, or a number in it, is too large.

        Notes
        -----
        Comments, a trailing comma, a Markdown fence, numbers in quotes, and a number for a list of one or
        the reverse are accepted. A repeated key is an error. A decimal of over 17 digits, or outside the
        range of float64, is exact.
        """
        fields = storage.from_json(text)
        return cls._from_factors(**fields) if "shape" in fields else cls(**fields)

    def to_json(self) -> str:
        """Save the model as text.

        Returns
        -------
        str
            Versioned JSON that gives back every parameter exactly, with its type, and any factors.

        Raises
        ------
        InputError
            If a formula holds more than numbers, symbols, sums, products and powers.
        LimitError
            If the text would be too large to read back.

        Examples
        --------
        >>> from symarma import ARMA
        >>> ARMA(["1/3"]).to_json()
        '{"format": 1, "ar": ["1/3"], "ma": [], "sigma2": "1", "mean": "0"}'
        """
        return storage.to_json(self.ar, self.ma, self.sigma2, self.mean, self._factored)
