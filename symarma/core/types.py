"""The types of numbers, from what users pass to what they get back."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, Protocol, Self, SupportsFloat, TypeAlias, TypeVar

import mpmath
import numpy as np
import sympy
from numpy.typing import NDArray


class Scalar(Protocol):
    """Anything with arithmetic: an int, a fraction, an mpf, an interval, a formula, an array."""

    def __add__(self, other: Any, /) -> Self: ...
    def __radd__(self, other: Any, /) -> Self: ...
    def __sub__(self, other: Any, /) -> Self: ...
    def __rsub__(self, other: Any, /) -> Self: ...
    def __mul__(self, other: Any, /) -> Self: ...
    def __rmul__(self, other: Any, /) -> Self: ...
    def __neg__(self) -> Self: ...

    # These may leave the type: a quotient of ints is no int.
    def __truediv__(self, other: Any, /) -> Any: ...
    def __rtruediv__(self, other: Any, /) -> Any: ...
    def __pow__(self, power: int, /) -> Any: ...

    def __lt__(self, other: Any, /) -> object: ...

    def __le__(self, other: Any, /) -> object: ...
    def __gt__(self, other: Any, /) -> object: ...
    def __ge__(self, other: Any, /) -> object: ...


S = TypeVar("S", bound=Scalar)  # for a function that answers in its arguments' arithmetic
Vector: TypeAlias = Sequence[Scalar]

NumberLike: TypeAlias = SupportsFloat | str  # what users may pass for a number
NumbersLike: TypeAlias = Iterable[NumberLike]

Number: TypeAlias = Fraction | float | mpmath.mpf | sympy.Expr  # a checked input, or a result
FloatArray: TypeAlias = NDArray[np.float64]
ArrayPair: TypeAlias = tuple[np.ndarray, np.ndarray]
Numbers: TypeAlias = FloatArray | tuple[Number, ...]  # a computed sequence

Context: TypeAlias = mpmath.MPContext


class Functions(Protocol):
    """The functions of one arithmetic: an mpmath context, numpy or sympy."""

    def sqrt(self, value: Any, /) -> Any: ...
