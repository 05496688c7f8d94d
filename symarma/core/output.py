"""The type in which results are returned: floats, mpf, or exact numbers."""

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

import mpmath
import numpy as np

from . import internals, limits
from .errors import PrecisionError
from .floats import FLOAT_BITS
from .numbers import carried_digits, exact, to_mpf, to_text
from .types import FloatArray, Number, Numbers

DEFAULT_DIGITS = 30
FLOAT_DIGITS = 17
_BOUND_BITS = 24  # an error bound needs few digits


def nearest_floats(values: Iterable[object]) -> FloatArray:
    """Numbers as float64, with infinity for those past its range."""
    return np.array([x if isinstance(x, float) else _nearest_float(exact(x)) for x in values], dtype=float)


def _nearest_float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def finite(values: FloatArray, what: str) -> FloatArray:
    if not np.isfinite(values).all():
        raise PrecisionError(f"{what} overflow float64.", advice="Rescale the model.")
    return values


@dataclass(frozen=True)
class Output:
    """How results are returned: as floats, as mpf, or exactly where they are rational."""

    kind: Literal["float", "mpf", "exact"]
    digits: int
    asked: int | None = None

    @classmethod
    def of(cls, inputs: Iterable[object], digits: int | None) -> "Output":
        if digits is not None:
            # mpmath prints 17 digits by default, so that many are earned however few are asked for.
            asked = limits.whole(digits, "digits", limits.DIGITS, least=1)
            return cls("mpf", max(asked, FLOAT_DIGITS), asked)
        inputs = list(inputs)
        if any(isinstance(v, mpmath.mpf) for v in inputs):
            return cls("mpf", min(max(DEFAULT_DIGITS, carried_digits(inputs)), limits.DIGITS))
        if any(isinstance(v, float) for v in inputs):
            return FLOATS
        return cls("exact", DEFAULT_DIGITS)

    @cached_property
    def bits(self) -> int:
        return internals.bits_for(self.digits)

    @property
    def shown(self) -> int | None:
        """The digits to print; None for floats, which print themselves."""
        return None if self.kind == "float" else self.asked or self.digits

    def rounded(self, values: Iterable[object]) -> tuple[Number, ...]:
        """Results that are not rational in the input."""
        if self.kind != "float":
            return tuple(to_mpf(v, self.bits) for v in values)
        parts = [internals.binary_parts(to_mpf(v, FLOAT_BITS)) for v in values]
        size = max((exponent + mantissa.bit_length() for mantissa, exponent in parts if mantissa), default=0)
        if not sys.float_info.min_exp <= size <= sys.float_info.max_exp:
            shown = to_text(internals.from_binary(1, size), 1)
            raise PrecisionError(
                f"the result, about {shown}, is outside the range of float64.",
                advice="Pass digits= to get mpf values.",
            )
        return tuple(math.ldexp(*pair) for pair in parts)

    def complex(self, values: Iterable[mpmath.mpc]) -> tuple[Number | mpmath.mpc, ...]:
        """Like ``rounded``, for values that may have an imaginary part."""
        parts = self.rounded([part for z in values for part in (z.real, z.imag)])
        join = complex if self.kind == "float" else internals.complex_from
        return tuple(join(a, b) if b else a for a, b in zip(parts[::2], parts[1::2]))

    def rational(self, values: Iterable[Number]) -> tuple[Number, ...]:
        """Results that are rational in the input, and so stay exact for exact input."""
        return tuple(values) if self.kind == "exact" else self.rounded(values)

    def sequence(self, values: Sequence[Number]) -> Numbers:
        """Finished values as users get them: an array of floats, or else a tuple."""
        return np.array(values, float) if self.kind == "float" else tuple(values)

    def upper_bound(self, value: Fraction | mpmath.mpf) -> Number:
        """A short number that is not below ``value``."""
        bound = to_mpf(value, _BOUND_BITS, "up")
        if self.kind != "float":
            return bound
        return max(float(bound), sys.float_info.min) if value else 0.0


FLOATS = Output("float", FLOAT_DIGITS)
