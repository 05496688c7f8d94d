"""The fields of a model, how it compares and prints, and what all its groups of methods share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

from ...algebra.formulas import can_expand, written_size
from ...algebra.shape import Factor, Shape
from ...core import limits
from ...core.containers import as_list
from ...core.errors import InputError, quoted
from ...core.numbers import as_number, as_numbers, exact, is_formula, to_mpf, to_sympy, to_text
from ...core.output import Output
from ...core.types import Number, NumberLike, NumbersLike
from ...notation import display
from ...numeric.polynomials import negated
from ..parameters import Parameters, float_if_lossless
from ..rounding import rounded_parameters

_SHORT_FORMULA = 100  # symbols and operations


def output_for(values: Sequence[Number], digits: int | None = None) -> Output:
    """With a formula among the inputs, results are formulas unless digits are asked for."""
    return Output.of(() if any(map(is_formula, values)) else values, digits)


def as_proportion(value: object, name: str) -> Fraction:
    fraction = exact(as_number(value, name))
    if not 0 < fraction < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {quoted(value)}.")
    return fraction


def _number_if_hidden(value: Number) -> Number:
    """a(1 - a) - a + a² is 0, and must not pass for a leading coefficient."""
    if is_formula(value) and written_size([value]) < _SHORT_FORMULA and can_expand([value]):
        return exact(plain) if (plain := value.expand()).is_Rational else value
    return value


def _coefficients(items: Sequence[object], name: str) -> tuple[Number, ...]:
    limits.whole(len(items), f"the length of {name}", limits.ORDER)
    return tuple(map(_number_if_hidden, as_numbers(items, name, symbols=True)))


def _check_variance(value: Number) -> None:
    positive = value.is_positive if is_formula(value) else value > 0  # None if it depends on the symbols
    if positive is False:
        raise InputError(f"sigma2 is a variance and must be positive, not {to_text(value, 6)}.")


def _binary_if_lossless(value: Number) -> Number:
    if isinstance(value, Fraction) and value.denominator.bit_count() == 1:
        return to_mpf(value, max(value.numerator.bit_length(), 1))
    return value


def _rounded_factor(factor: Factor, output: Output) -> Factor:
    return (Fraction(1), *rounded_parameters(Parameters((), factor[1:], Fraction(1)), output).ma)


class State(NamedTuple):
    """All that a model is: its public fields, and the factors in which it was written."""

    ar: tuple[Number, ...]
    ma: tuple[Number, ...]
    sigma2: Number
    mean: Number
    written: Shape | None = None
    covariances: Sequence[Number] = ()  # of the MA side, where they defined it in formulas


@dataclass(frozen=True, init=False, eq=False)
class ModelBase:
    """The checked parameters of a model. ``ARMA`` documents them."""

    ar: tuple[Number, ...]
    ma: tuple[Number, ...]
    sigma2: Number
    mean: Number

    def __init__(
        self, ar: NumbersLike = (), ma: NumbersLike = (), sigma2: NumberLike = 1, mean: NumberLike = 0
    ) -> None:
        ar_items, ma_items = as_list(ar, "ar"), as_list(ma, "ma")
        ar_values, ma_values = _coefficients(ar_items, "ar"), _coefficients(ma_items, "ma")
        variance, level = as_number(sigma2, "sigma2", symbols=True), as_number(mean, "mean", symbols=True)
        _check_variance(_number_if_hidden(variance))
        values = (*ar_values, *ma_values, variance, level)
        if output_for(values).kind == "float":
            values = tuple(map(float_if_lossless, values))
        p = len(ar_values)
        self.__setstate__(State(values[:p], values[p:-2], values[-2], values[-1]))

    def __setstate__(self, state: State) -> None:
        """The one place where a model is written to, when it is made or unpickled."""
        self._state: State
        vars(self).update(zip(("ar", "ma", "sigma2", "mean"), state), _state=state)

    def __getstate__(self) -> State:
        return self._state

    def _with(self, **changes: Any) -> Self:
        """A model with another state, which nothing checks."""
        model = object.__new__(type(self))
        model.__setstate__(self._state._replace(**changes))
        return model

    @classmethod
    def _from_shape(cls, shape: Shape, output: Output | None = None) -> Self:
        """A model that remembers its factors. They are rounded one by one, and multiplied exactly."""
        sigma2, mean = shape.sigma2, shape.mean
        if output and output.kind != "exact":
            sigma2, mean = (
                x if is_formula(x) and x.free_symbols else output.rounded([x])[0] for x in (sigma2, mean)
            )
            ar, ma = (
                tuple(_rounded_factor(factor, output) for factor in side)
                for side in (shape.ar_factors, shape.ma_factors)
            )
            shape = replace(shape, ar_factors=ar, ma_factors=ma)
        return cls._from_factors(shape, sigma2, mean)

    @classmethod
    def _from_factors(cls, shape: Shape, sigma2: Number, mean: Number) -> Self:
        """The shape's exact factors, with a variance and a mean of any type in place of its own."""
        ar, ma = negated(shape.ar_polynomial[1:]), list(shape.ma_polynomial[1:])
        if output_for([*ar, *ma, sigma2]).kind == "mpf":
            ar, ma = (list(map(_binary_if_lossless, side)) for side in (ar, ma))
        model = cls(ar, ma, sigma2, mean)
        return model._with(written=replace(shape, sigma2=model.sigma2, mean=model.mean))

    @property
    def _factored(self) -> Shape | None:
        """The shape, if the model was built from one."""
        return self._state.written

    @cached_property
    def _shape(self) -> Shape:
        ar, ma = map(tuple, self._exact.sides)
        return self._factored or Shape((ar,), (ma,), self._exact.sigma2, self.mean)

    @property
    def order(self) -> tuple[int, int]:
        """The orders (p, q): the lengths of ``ar`` and ``ma``, trailing zeros included."""
        return len(self.ar), len(self.ma)

    @property
    def _values(self) -> tuple[Number, ...]:
        return (*self.ar, *self.ma, self.sigma2, self.mean)

    @cached_property
    def _exact(self) -> Parameters:
        return Parameters.of(self.ar, self.ma, self.sigma2)

    @cached_property
    def _stationary(self) -> Parameters:
        return self._exact.stationary()

    def _output(self, digits: int | None, *others: Number) -> Output:
        """The type of a result that depends on the coefficients, the variance and ``others``."""
        return output_for((*self.ar, *self.ma, self.sigma2, *others), digits)

    def _key(self) -> tuple[object, ...]:
        return (self.order, *map(to_sympy, self._values))

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, ModelBase) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return display.equation(self._factored, self._values) if self._factored else repr(self)

    def __repr__(self) -> str:
        if self._factored:
            return f"ARMA.parse({str(self)!r})"
        return display.text(self.ar, self.ma, self.sigma2, self.mean)

    def latex(self) -> str:
        r"""Write the model's equation in LaTeX, for use in math mode. ``sympy.latex(model)`` gives the same.

        Returns
        -------
        str
            In factors, if the model has them. A root that its formulas repeat is named once.

        Notes
        -----
        The equation is one line, however long. `parse` does not read named roots back.

        Examples
        --------
        >>> import symarma as sa
        >>> print(sa.ARMA.parse("(1 - a B) X = e").latex())
        \left(1 - a\,B\right)X_t = \varepsilon_t,\quad \sigma^2 = 1
        """
        if self._factored:
            return display.equation_latex(self._factored, self._values)
        return display.latex(self.ar, self.ma, self.sigma2, self.mean)

    def _latex(self, printer: object) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
