"""Working precision, and how it rises.

All multiprecision work runs in mpmath contexts private to the thread, so ``mpmath.mp`` is
neither read nor changed.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import mpmath

from ..core import limits
from ..core.errors import PrecisionError
from ..core.numbers import to_mpf
from ..core.output import FLOATS, Output
from ..core.progress import at_most
from ..core.types import Context

_thread = threading.local()


@contextmanager
def working(bits: int) -> Iterator[Context]:
    """This thread's mpmath context at the given precision."""
    if not hasattr(_thread, "context"):
        _thread.context = mpmath.MPContext()
    ctx = _thread.context
    before, ctx.prec = ctx.prec, bits
    try:
        yield ctx
    finally:
        ctx.prec = before


def rising(
    bits: int,
    what: str,
    tries: int = 20,
    failure: PrecisionError | None = None,
    kept: int = 0,
) -> Iterator[int]:
    """The precisions to try in turn, doubling all but the ``kept`` bits. Running out of them raises."""
    for _ in at_most(tries, f"more digits for {what}"):
        if bits > limits.WORKING_BITS:
            break
        yield bits
        bits = 2 * bits - kept
    raise failure or PrecisionError(
        f"{what} could not be settled with {(bits + kept) // 2:,} bits of working precision: "
        "the problem is degenerate, or too close to it."
    )


def lift(ctx: Context, value: object) -> mpmath.mpf:
    """A number as an mpf of the context."""
    return to_mpf(value, ctx.prec, ctx=ctx)


def square_root(value: object, output: Output = FLOATS) -> Any:  # a float or an mpf, as the output says
    """Rounded, even where the number itself is outside the range of float64."""
    with working(2 * output.bits) as ctx:
        return output.rounded([ctx.sqrt(lift(ctx, value))])[0]
