"""Working precision, and the type in which results are returned.

All multiprecision work runs in mpmath contexts private to the thread, so ``mpmath.mp`` is
neither read nor changed.
"""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import mpmath
import numpy as np
from mpmath import libmp
from mpmath.ctx_iv import MPIntervalContext

from . import limits
from .errors import PrecisionError
from .numbers import Scalar, Vector, carried_digits, exact, is_formula, magnitude, raw_fraction, to_text

DEFAULT_DIGITS = 30
FLOAT_DIGITS = 17

_contexts = threading.local()


def bits_for(digits: int) -> int:
    return int(libmp.dps_to_prec(digits))


@contextmanager
def working(bits: int, intervals: bool = False) -> Iterator[Any]:
    """This thread's mpmath context (or its interval context) at the given precision."""
    key = "intervals" if intervals else "numbers"
    if not hasattr(_contexts, key):
        setattr(_contexts, key, MPIntervalContext() if intervals else mpmath.MPContext())
    ctx = getattr(_contexts, key)
    before, ctx.prec = ctx.prec, bits
    try:
        yield ctx
    finally:
        ctx.prec = before


def rising(bits: int, what: str, doublings: int = 20) -> Iterator[int]:
    """Yield doubling precisions; running out of them is a PrecisionError."""
    for _ in range(doublings):
        if bits > limits.WORKING_BITS:
            break
        yield bits
        bits *= 2
    raise PrecisionError(
        f"{what} could not be settled with {bits // 2:,} bits of working precision: "
        "the problem is degenerate, or too close to it."
    )


def _raw(value: Scalar, bits: int, rounding: str = "n") -> tuple[Any, ...]:
    if hasattr(value, "_mpf_") and not is_formula(value):
        return libmp.mpf_pos(value._mpf_, bits, rounding)
    # One division with a sticky last bit rounds correctly, at a third of the cost of mpmath's own.
    fraction = exact(value, bits // 3)
    shift = max(bits + 4 - magnitude(fraction), 0)
    quotient, remainder = divmod(fraction.numerator << shift, fraction.denominator)
    return libmp.from_man_exp(2 * quotient + bool(remainder), -shift - 1, bits, rounding)


def lift(ctx: Any, value: Scalar) -> Any:
    """A number as an mpf of the context."""
    return ctx.make_mpf(_raw(value, ctx.prec))


def enclose(ctx: Any, value: Fraction, radius: Fraction = Fraction(0)) -> Any:
    """An interval of the context that holds value ± radius."""
    return ctx.make_mpf((_raw(value - radius, ctx.prec, "f"), _raw(value + radius, ctx.prec, "c")))


def centres(intervals: Vector) -> tuple[list[Fraction], Fraction] | None:
    """The midpoints of intervals and their largest radius; None if one is unbounded."""
    if any(not end[1] and end[2] for x in intervals for end in x._mpi_):
        return None
    ends = [[raw_fraction(end) for end in x._mpi_] for x in intervals]
    return [(low + high) / 2 for low, high in ends], max(high - low for low, high in ends) / 2


def converge(compute: Callable[[Any], Vector], digits: int, what: str, guard: int = 0) -> list[Any]:
    """Run ``compute(ctx)`` at doubling precision until two runs agree past ``digits`` digits.

    Agreement is relative to the largest entry. Entries that are rounding noise become zero.
    """
    wanted = bits_for(digits) + 8
    previous: Vector = ()
    for bits in rising(wanted + 32 + guard, what, doublings=9):
        with working(bits) as ctx, suppress(ZeroDivisionError):
            current = [ctx.convert(x) for x in compute(ctx)]
            if len(previous) == len(current):
                tolerance = ctx.ldexp(max(map(abs, current), default=0), -wanted)
                gaps = [abs(x - y) for x, y in zip(current, previous)]
                if all(gap <= tolerance for gap in gaps):
                    return [x if abs(x) > gap else ctx.zero for x, gap in zip(current, gaps)]
            previous = current
    raise AssertionError("rising() ends by raising")


@dataclass(frozen=True)
class Output:
    """How results are returned: as floats, as mpf, or exactly where they are rational."""

    kind: Literal["float", "mpf", "exact"]
    digits: int
    asked: int | None = None

    @classmethod
    def of(cls, inputs: Iterable[Scalar], digits: int | None) -> "Output":
        if digits is not None:
            # mpmath prints 17 digits by default, so that many are earned however few are asked for.
            asked = limits.whole(digits, "digits", limits.DIGITS, least=1)
            return cls("mpf", max(asked, FLOAT_DIGITS), asked)
        inputs = list(inputs)
        if any(isinstance(v, mpmath.mpf) for v in inputs):
            return cls("mpf", min(max(DEFAULT_DIGITS, carried_digits(inputs)), limits.DIGITS))
        if any(isinstance(v, float) for v in inputs):
            return cls("float", FLOAT_DIGITS)
        return cls("exact", DEFAULT_DIGITS)

    @property
    def bits(self) -> int:
        return bits_for(self.digits)

    @property
    def shown(self) -> int | None:
        """The digits to print; None for floats, which print themselves."""
        return None if self.kind == "float" else self.asked or self.digits

    def rounded(self, values: Iterable[Scalar]) -> tuple[Scalar, ...]:
        """Results that are not rational in the input."""
        if self.kind != "float":
            return tuple(mpmath.mp.make_mpf(_raw(v, self.bits)) for v in values)
        raws = [_raw(v, 53) for v in values]
        size = max((exponent + length for _, mantissa, exponent, length in raws if mantissa), default=0)
        if not sys.float_info.min_exp <= size <= sys.float_info.max_exp:
            raise PrecisionError(
                f"the result, about {to_text(Fraction(2) ** size, 1)}, is outside the range of float64. "
                "Pass digits= to get mpf values."
            )
        return tuple(libmp.to_float(raw) for raw in raws)

    def complex(self, values: Vector) -> tuple[Scalar, ...]:
        """Like ``rounded``, for values that may have an imaginary part."""
        parts = self.rounded([part for z in values for part in (z.real, z.imag)])
        pairs = zip(parts[::2], parts[1::2])
        if self.kind == "float":
            return tuple(a + 1j * b if b else a for a, b in pairs)
        return tuple(mpmath.mp.make_mpc((a._mpf_, b._mpf_)) if b else a for a, b in pairs)

    def rational(self, values: Iterable[Scalar]) -> tuple[Scalar, ...]:
        """Results that are rational in the input, and so stay exact for exact input."""
        return tuple(values) if self.kind == "exact" else self.rounded(values)

    def sequence(self, values: Vector) -> Vector:
        """Finished values as users get them: an array of floats, or else a tuple."""
        return np.array(values, dtype=float) if self.kind == "float" else tuple(values)  # type: ignore[return-value]

    def upper_bound(self, value: Fraction) -> Scalar:
        """A short number that is not below ``value``."""
        raw = _raw(value, 24, "c")
        if self.kind != "float":
            return mpmath.mp.make_mpf(raw)
        return max(libmp.to_float(raw), sys.float_info.min) if value else 0.0
