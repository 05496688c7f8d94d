"""What is fitted, and to what: the input and the output of the iterative estimators."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple, Self, get_args

import numpy as np
import sympy

from ..algebra.compiled import Compiled
from ..algebra.rings import generators_of
from ..algebra.shape import Shape, expanded, period
from ..core import limits
from ..core.errors import InputError, quoted
from ..core.numbers import exact, is_formula, longest_bits, sympy_values, to_sympy
from ..core.output import nearest_floats
from ..core.series import as_fractions
from ..core.types import FloatArray, S
from ..numeric.linear import as_rows
from ..numeric.polynomials import applied, in_powers, lag_polynomial

Seasonal = tuple[int, int, int, int]  # P, D, Q, s
NOT_SEASONAL: Seasonal = (0, 0, 0, 1)
Side = Literal["ar", "ma"]
_SIDES: tuple[Side, ...] = get_args(Side)
_STEMS = {"ar": "ar", "ma": "ma", "seasonal_ar": "sar", "seasonal_ma": "sma"}  # of the names in each group
_REMEMBERED = 128
_FEW_GAPS = 30
_FLOAT_RANGE_BITS = 1000


class Block(NamedTuple):
    """1 - a₁B^s - a₂B^2s - … on the AR side, or 1 + b₁B^s + … on the MA side."""

    side: Side
    period: int
    place: slice  # of its values among the parameters
    count: int  # type: ignore[assignment]  # hides tuple.count


@dataclass(frozen=True)
class Parametrization:
    """A model whose symbols are the free parameters. The shape's variance and mean play no part."""

    shape: Shape
    is_written: bool = False  # by the user, and not made from orders

    @classmethod
    @lru_cache(maxsize=_REMEMBERED)  # deriving and compiling cost more than a short fit
    def of_orders(cls, p: int, q: int, d: int = 0, seasonal: Seasonal = NOT_SEASONAL) -> Self:
        seasonal_p, seasonal_d, seasonal_q, s = seasonal
        counts = zip(_STEMS.values(), (p, q, seasonal_p, seasonal_q))
        ar, ma, sar, sma = (sympy.symbols(f"{stem}1:{count + 1}") for stem, count in counts)
        one = Fraction(1)
        differences = [(one, -one)] * d + [in_powers((one, -one), s)] * seasonal_d
        ar_factors = (*differences, tuple(lag_polynomial(ar)), in_powers(lag_polynomial(sar), s))
        return cls(Shape(ar_factors, ((one, *ma), in_powers((one, *sma), s)), symbols=(*ar, *ma, *sar, *sma)))

    @classmethod
    def of_shape(cls, shape: Shape) -> Self:
        """For a parsed model. Exact arithmetic must be able to evaluate its coefficients."""
        for value in (x for factor in shape.ar_factors + shape.ma_factors for x in factor if is_formula(x)):
            if not all(x.is_Symbol for x in generators_of(value)):
                raise InputError(
                    f"a model to fit needs rational formulas as coefficients, not {quoted(value)}.",
                    advice="Write a root as a decimal, or give it a symbol of its own.",
                )
        if longest_bits(shape.ar_polynomial + shape.ma_polynomial) > _FLOAT_RANGE_BITS:
            raise InputError("a number in the model is too long for float64.", advice="Round it.")
        return cls(Shape(shape.ar_factors, shape.ma_factors, symbols=shape.symbols), is_written=True)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(map(str, self.shape.symbols))

    @cached_property
    def is_plain(self) -> bool:
        """Whether the parameters are the stationary part's coefficients, ar1 … and ma1 …."""
        return not self.is_written and all(block.period == 1 for block in self.blocks or ())

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The names that ``of_orders`` gave to "ar", "ma", "seasonal_ar" and "seasonal_ma", by rising lag."""
        names = () if self.is_written else self.names
        return {group: [x for x in names if x.startswith(stem)] for group, stem in _STEMS.items()}

    @cached_property
    def operator(self) -> tuple[Fraction, ...]:
        """The product of the differences, lowest power first."""
        return tuple(map(exact, expanded(self.shape.differences)))

    @property
    def lost(self) -> int:
        """How many values the differences use up."""
        return len(self.operator) - 1

    @property
    def season(self) -> int:
        return max(map(period, self.shape.ar_factors + self.shape.ma_factors), default=1)

    @cached_property
    def formulas(self) -> tuple[list[sympy.Expr], list[sympy.Expr]]:
        """The AR and MA coefficients of the stationary part."""
        ar, ma = expanded(self.shape.stationary_factors), self.shape.ma_polynomial
        return [-to_sympy(x) for x in ar[1:]], sympy_values(ma[1:])

    @property
    def order(self) -> tuple[int, int]:
        """The degrees of the stationary part, multiplied out."""
        return len(self.formulas[0]), len(self.formulas[1])

    def rows(self, values: FloatArray) -> FloatArray:
        """The AR and then the MA coefficients, in a row for each row of values."""
        ones = np.ones(len(values))
        return np.reshape(self.coefficients(*values.T, one=ones), (-1, len(ones))).T

    def jacobian(self, values: Sequence[S] | np.ndarray) -> list[list[S]]:
        """A row for each AR and then each MA coefficient, and a column for each parameter."""
        return as_rows(self._jacobian(*values), len(values))

    @cached_property
    def coefficients(self) -> Compiled:
        """The AR and then the MA coefficients, as a function of the parameters."""
        return Compiled(self.shape.symbols, [*self.formulas[0], *self.formulas[1]])

    @cached_property
    def _jacobian(self) -> Compiled:
        symbols = self.shape.symbols
        return Compiled(symbols, [x.diff(s) for side in self.formulas for x in side for s in symbols])

    @cached_property
    def blocks(self) -> tuple[Block, ...] | None:
        """The factors in the order of ``names``, if each is a full polynomial with symbols of its own."""
        symbols, found = self.shape.symbols, []
        for side, factors in zip(_SIDES, (self.shape.stationary_factors, self.shape.ma_factors)):
            for factor in factors:
                step = period(factor)
                own = tuple(-x if side == "ar" else x for x in factor[step::step])
                start = symbols.index(own[0]) if own[0] in symbols else 0
                if own != symbols[place := slice(start, start + len(own))]:
                    return None
                found.append(Block(side, step, place, len(own)))
        is_shared = sum(x.count for x in found) != len(symbols)
        return None if is_shared else tuple(sorted(found, key=lambda x: x.place.start))

    def places(self, side: str) -> list[slice]:
        """Where the values of each AR or each MA factor are. A model with ties or gaps has none."""
        return [block.place for block in self.blocks or () if block.side == side]


@dataclass(frozen=True, eq=False)
class Design:
    """y = regressors·β + gaps·δ + a stationary ARMA process, where y is the differenced series.

    β is profiled out by generalized least squares. δ is integrated out: it is profiled out too,
    log det(G'Σ⁻¹G) joins the log-determinant, and ``n`` leaves out one value for each gap.
    Nothing is centred or scaled, except that a known mean is taken from y.

    The fields are in levels, as checked numbers. ``series`` holds a filler at each place in ``missing``.
    ``mean`` is that of the differenced series, or None if it is free; its column then comes first.
    """

    parametrization: Parametrization
    series: np.ndarray
    mean: Fraction | None = None
    columns: dict[str, np.ndarray] = field(default_factory=dict)
    missing: tuple[int, ...] = ()

    @property
    def regressor_names(self) -> tuple[str, ...]:
        return ("mean", *self.columns) if self.mean is None else tuple(self.columns)

    @property
    def names(self) -> tuple[str, ...]:
        """Of everything that is estimated."""
        return (*self.parametrization.names, *self.regressor_names, "sigma2")

    @property
    def size(self) -> int:
        """How many free coefficients the model has, apart from the regression."""
        return len(self.parametrization.names)

    @property
    def is_plain(self) -> bool:
        return self.parametrization.is_plain and not (self.columns or self.missing)

    @property
    def n(self) -> int:
        return len(self.y) - len(self.missing)

    @property
    def has_many_gaps(self) -> bool:
        """Too many for a dense column each."""
        return len(self.missing) > min(_FEW_GAPS, limits.DESIGN_CELLS // len(self.series))

    @cached_property
    def y(self) -> FloatArray:
        return self.differenced(self.series) - float(self.mean or 0)

    @cached_property
    def regressors(self) -> FloatArray:
        constant = [np.ones(len(self.y))] if self.mean is None else []
        return np.reshape([*constant, *map(self.differenced, self.columns.values())], (-1, len(self.y))).T

    @cached_property
    def gaps(self) -> FloatArray:
        """Whole numbers, if the differences have whole coefficients."""
        cells = len(self.series) * len(self.missing)
        limits.whole(cells, "the length of the series times its missing values", limits.DESIGN_CELLS)
        units = (np.arange(len(self.series)) == place for place in self.missing)
        return np.array([self.differenced(unit) for unit in units]).reshape(-1, len(self.y)).T

    @cached_property
    def exact_columns(self) -> list[list[Fraction]]:
        """Those of ``gaps`` and ``regressors``, and then y."""
        units = (np.array([Fraction(t == k) for t in range(len(self.series))]) for k in self.missing)
        *columns, y = map(self._exactly_differenced, (*units, *self.columns.values(), self.series))
        if self.mean is None:
            columns.insert(len(self.missing), [Fraction(1)] * len(y))
        return [*columns, [x - (self.mean or 0) for x in y]]

    def differenced(self, values: np.ndarray) -> FloatArray:
        operator = self.parametrization.operator
        if values.dtype == object and len(operator) > 1:
            return nearest_floats(self._exactly_differenced(values))
        return np.convolve(values.astype(float), nearest_floats(operator), mode="valid")

    def _exactly_differenced(self, values: np.ndarray) -> list[Fraction]:
        return applied(self.parametrization.operator, as_fractions(values))


@dataclass(frozen=True, eq=False)
class Maximum:
    """An optimum that a search found. ``vector`` is in the order of the design's ``names``, without σ²."""

    vector: FloatArray
    sigma2: float
    loglikelihood: float


class Optimum(NamedTuple):
    """An iterative estimator's answer.

    ``covariance`` is that of the values and then the regression, from the observed information, and None
    at a boundary. ``maxima`` are the distinct optima found, best first.
    """

    maxima: tuple[Maximum, ...]
    covariance: FloatArray | None
    converged: bool
    notes: tuple[str, ...]
