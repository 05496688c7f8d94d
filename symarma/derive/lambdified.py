"""The lambdified forms of a derivation that users call."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count
from types import SimpleNamespace
from typing import Literal, NamedTuple, TypeAlias, TypeGuard, get_args

import mpmath
import numpy as np
import sympy
from numpy.typing import ArrayLike
from sympy import QQ, QQ_I
from sympy.polys.polyerrors import BasePolynomialError

from ..core.containers import as_array
from ..core.errors import InputError, NoSolutionError, choose
from ..core.floats import read_together
from ..core.numbers import as_number, exact, float_array, is_formula, to_sympy
from ..core.output import FLOATS, Output
from ..core.types import Number, NumberLike, Numbers, NumbersLike
from ..numeric import elementary
from ..numeric.balls import Ball, centres, significant
from ..numeric.elementary import ComplexBall
from ..numeric.precision import rising
from .part import Part

Argument: TypeAlias = NumberLike | NumbersLike | ArrayLike
Signature = tuple[Sequence[object], Sequence[object]]  # the arguments and the outputs, as symbols or names
Backend = Literal["mpmath", "numpy"]


ZERO_DENOMINATOR = "a denominator of the formula is zero at these arguments."

_GUARD_BITS = 32  # beyond those wanted, in the first try
_MARGIN_BITS = 4  # by which a ball must be narrower than the last digit wanted
_DOUBLINGS = 10
_EXPANDING_STAGE = 2  # the doubling from which a formula is expanded; most small values are settled by then
_MINIMAL_STAGE = 6  # and from which its minimal polynomial is found
_LARGEST_DEGREE = 64  # of an algebraic number whose minimal polynomial is quick to find


class ComplexNumber(NamedTuple):
    """A complex number in any arithmetic."""

    real: Number
    imag: Number


def output_of(backend: Backend, digits: int) -> Output:
    return FLOATS if choose(backend, get_args(Backend), "backend") == "numpy" else Output.of((), digits)


class NamedFunction(ABC):
    """Pass ``arguments`` in order or by name; it returns ``outputs``."""

    output: Output

    @property
    def arguments(self) -> tuple[str, ...]:
        """The names of the arguments, in order. A solver takes the covariances from lag 0."""
        return tuple(map(str, self._signature()[0]))

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of the results, in order. A solver's are in the derivation's signs."""
        return tuple(map(str, self._signature()[1]))

    @abstractmethod
    def _signature(self) -> Signature: ...

    @abstractmethod
    def _with_numpy(self, arrays: Sequence[np.ndarray]) -> np.ndarray: ...

    @abstractmethod
    def _with_mpmath(self, values: Sequence[object]) -> tuple[Number, ...]: ...

    def __repr__(self) -> str:
        return f"<function ({', '.join(self.arguments)}) -> ({', '.join(self.outputs)})>"

    def __call__(self, *values: Argument, **named: Argument) -> Numbers:
        """Compute the outputs.

        Parameters
        ----------
        *values, **named : numbers, or arrays for the numpy backend
            A value for each of ``arguments``, in order or by name.

        Returns
        -------
        tuple or numpy.ndarray
            An entry, or a row, for each of ``outputs``.

        Raises
        ------
        InputError
            If an argument is missing, unknown or not a number, or a denominator is zero (mpmath only).
        NoSolutionError, NotStationaryError
            If there is no real value, or a solver finds no stationary one (mpmath only).
        PrecisionError
            If the digits could not be earned.
        """
        given = self._in_order(values, named)
        if self.output.kind != "float":
            return self._with_mpmath(given)
        separate = [as_array(value, name) for value, name in zip(given, self.arguments)]
        try:
            arrays = np.broadcast_arrays(*separate)
        except ValueError as error:
            raise InputError(f"the arguments must be numbers or arrays that broadcast: {error}") from None
        return self._with_numpy(arrays)

    def _in_order(self, values: Sequence[object], named: Mapping[str, object]) -> tuple[object, ...]:
        later = self.arguments[len(values) :]
        for name in named:
            if choose(name, self.arguments, "argument") not in later:
                raise InputError(f"{name} was given twice: by position and by name.")
        if len(values) + len(named) != len(self.arguments):
            raise InputError(
                f"expected {len(self.arguments)} arguments ({', '.join(self.arguments)}), "
                f"got {len(values) + len(named)}."
            )
        return *values, *(named[name] for name in later)


@dataclass(frozen=True, repr=False)
class Lambdified(NamedFunction):
    """A part of a derivation as a function. Pass ``arguments`` in order or by name; it returns ``outputs``.

    Attributes
    ----------
    part : Part
        The formulas that it evaluates.
    output : Output
        The type of the results, and their digits.

    Examples
    --------
    >>> from symarma import derive
    >>> f = derive.autocovariance(1, 0).lambdify()
    >>> f
    <function (phi1, sigma2) -> (gamma0, gamma1)>
    >>> f("1/2", sigma2=3)
    (mpf('4.0'), mpf('2.0'))
    """

    part: Part
    output: Output

    def _signature(self) -> Signature:
        return self.part.arguments, self.part.outputs

    def _with_numpy(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        shape = arrays[0].shape if arrays else ()
        results = self.part.evaluate(*map(_as_floats, arrays, self.arguments), functions=np, one=np.ones(()))
        return np.array([np.broadcast_to(r, shape) for r in results]).reshape(len(results), *shape)

    def _with_mpmath(self, values: Sequence[object]) -> tuple[Number, ...]:
        parts = [_real_and_imaginary(value, name) for value, name in zip(values, self.arguments)]
        pairs = list(map(ComplexNumber, read_together([z.real for z in parts]), (z.imag for z in parts)))
        if not self.part.is_rational or any(is_formula(x) for pair in pairs for x in pair):
            return self.output.complex(enclosed_values(self.part, pairs, self.output.bits))
        try:  # in rational arithmetic, where no cancellation can cost a digit
            if not any(z.imag for z in pairs):
                return self.output.rounded(self.part.evaluate(*(exact(z.real) for z in pairs)))
            found = map(QQ_I.convert, self.part.evaluate(*(QQ_I(*map(to_sympy, z)) for z in pairs)))
        except ZeroDivisionError:
            raise InputError(ZERO_DENOMINATOR) from None
        return self.output.complex(ComplexNumber(QQ.to_sympy(z.x), QQ.to_sympy(z.y)) for z in found)


def _is_complex(value: object) -> TypeGuard[complex | sympy.Expr]:
    if is_formula(value):
        return bool(value.is_number and value.is_real is False and value.is_finite)
    return isinstance(value, complex | np.complexfloating | mpmath.mpc)


def _real_and_imaginary(value: object, name: str) -> ComplexNumber:
    if isinstance(value, np.ndarray) and not value.ndim:
        value = as_array(value, name)[()]
    if not _is_complex(value):
        return ComplexNumber(as_number(value, name), 0)
    real, imag = value.as_real_imag() if is_formula(value) else (value.real, value.imag)
    return ComplexNumber(as_number(real, name), as_number(imag, name))


def _as_floats(values: np.ndarray, name: str) -> np.ndarray:
    """Any array as float64, or as complex128 if it holds a complex number."""
    if values.dtype == object and any(map(_is_complex, values.flat)):
        parts = np.array(
            [_real_and_imaginary(x, name) if _is_complex(x) else (x, 0) for x in values.flat], object
        )
    elif values.dtype.kind == "c":
        parts = np.stack([values.real, values.imag], -1)
    else:
        return float_array(values, name)
    return float_array(parts, name).view(complex).reshape(values.shape)


# The values of a part in ball arithmetic, each to its own digits.
#
# No ball shows that a value is zero, so that is left to algebra on the exact formula.


def enclosed_values(part: Part, arguments: Sequence[ComplexNumber], bits: int) -> list[ComplexNumber]:
    """The real and imaginary part of each output, within 2^-bits of that output's own size."""
    formulas, is_zero = cache(lambda: _exact_formulas(part, arguments)), cache(_is_zero)
    is_complex = any(z.imag for z in arguments)

    def with_zeros(value: object) -> ComplexBall:
        """The next of the formulas. Each of its two parts is exactly 0 if algebra shows that it is."""
        z, place = ComplexBall.of(value, precision), next(places)
        parts = [z.real, z.imag]
        for k, take in enumerate((sympy.re, sympy.im)):
            if stage >= _EXPANDING_STAGE and parts[k].holds_zero and not parts[k].is_zero:
                formula = formulas()[place]
                if is_zero(take(formula) if is_complex else formula, stage >= _MINIMAL_STAGE):
                    parts[k] *= 0
        return ComplexBall(*parts)

    def root(value: object) -> ComplexBall:
        z = with_zeros(value)
        if z.imag.is_zero and not z.real < 0:
            return ComplexBall(elementary.sqrt(z.real), z.imag)
        if not is_complex and z.real < 0:
            raise NoSolutionError(
                "the formula has no real value at these arguments: it takes the root of a negative number."
            )
        return z ** Fraction(1, 2)

    what = "a value of the formula (it, or a number under a root, may be exactly zero)"
    for stage, precision in enumerate(rising(bits + _GUARD_BITS, what, _DOUBLINGS)):
        balls = [ComplexBall(Ball.of(real, precision), Ball.of(imag, precision)) for real, imag in arguments]
        functions, places = elementary.functions(precision), count()
        functions.pi, functions.sqrt = ComplexBall.of(functions.pi, precision), root
        with suppress(ZeroDivisionError):
            values = [
                *map(with_zeros, part.evaluate(*balls, functions=functions, one=ComplexBall.of(1, precision)))
            ]
            if all(_is_accurate(z, bits + _MARGIN_BITS) for z in values):
                return [ComplexNumber(significant(z.real), significant(z.imag)) for z in values]
        if stage >= _EXPANDING_STAGE and sympy.Tuple(*formulas()).has(sympy.zoo, sympy.nan):
            raise InputError(ZERO_DENOMINATOR)
    raise AssertionError("rising() ends by raising")


def _is_accurate(z: ComplexBall, bits: int) -> bool:
    midpoints, radius = centres([z.real, z.imag])
    return radius * (1 << bits) <= max(map(abs, midpoints))


def _exact_formulas(part: Part, arguments: Sequence[ComplexNumber]) -> list[sympy.Expr]:
    """The numbers under roots, in the order that they are met, and then the outputs."""
    radicands = []

    def root(x: sympy.Expr) -> sympy.Expr:
        radicands.append(x)
        return sympy.sqrt(x)

    point = [to_sympy(real) + sympy.I * to_sympy(imag) for real, imag in arguments]
    functions = SimpleNamespace(cos=sympy.cos, sin=sympy.sin, exp=sympy.exp, pi=sympy.pi, sqrt=root)
    outputs = part.evaluate(*point, functions=functions, one=sympy.S.One)
    return [sympy.S.Zero + x for x in radicands + outputs]


def _is_zero(formula: sympy.Expr, thorough: bool) -> bool:
    """True only if algebra shows it. The caller has found the value too small to tell from zero."""
    if formula.has(sympy.zoo, sympy.nan):
        return False
    top = sympy.expand(sympy.numer(sympy.together(formula)))
    if top == 0 or not thorough or _degree_bound(top) > _LARGEST_DEGREE:
        return top == 0
    try:
        return sympy.minimal_polynomial(top).is_Symbol
    except (BasePolynomialError, NotImplementedError):  # it is not algebraic
        return False


def _degree_bound(formula: sympy.Expr) -> int:
    roots = math.prod(power.exp.q for power in formula.atoms(sympy.Pow) if power.exp.is_Rational)
    turns = (wave.args[0] / sympy.pi for wave in formula.atoms(sympy.cos, sympy.sin))
    return int(roots * math.lcm(*(turn.q for turn in turns if turn.is_Rational)))
