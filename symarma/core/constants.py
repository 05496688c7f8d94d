"""The digits of an irrational constant.

sympy tracks its error through sums, products and powers, but not through a function: it gives
acos(1 - 1e-60) as 0. So a constant that holds a function is enclosed by Arb.
"""

import operator
import threading
from contextlib import suppress
from functools import reduce

import flint
import sympy
from sympy.core.evalf import PrecisionExhausted

from .errors import PrecisionError, quoted
from .internals import bits_for

precision_lock = threading.RLock()  # FLINT has one precision for all threads

_SPARE_DIGITS = 5
_CANCELLING_DIGITS = 5_000  # that the terms of a constant may lose
_OPERATIONS = {"Add": operator.add, "Mul": operator.mul, "Pow": operator.pow}


def evaluated(value: sympy.Expr, digits: int) -> sympy.Expr:
    """A Float or a Rational, unless the formula has symbols or no real value."""
    for rewrite in (lambda x: x, sympy.expand, sympy.simplify):
        with suppress(PrecisionExhausted):
            return _strictly(rewrite(value), digits + _SPARE_DIGITS)
    raise PrecisionError(
        f"{quoted(value)}, or a part of it, cannot be told from zero.", advice="Simplify it."
    )


def _strictly(value: sympy.Expr, digits: int) -> sympy.Expr:
    most = 2 * digits + _CANCELLING_DIGITS
    if not (value.is_number and value.has(sympy.Function)):
        return value.evalf(digits, maxn=most, strict=True)
    for working in (2 * digits, most):
        with precision_lock, flint.ctx.workdps(working):
            z = _enclosure(value, working)
            if z.real.rel_accuracy_bits() > bits_for(digits):
                return sympy.Float(z.real, digits) if 0 in z.imag else sympy.nan
    raise PrecisionExhausted


def _enclosure(value: sympy.Expr, digits: int) -> flint.acb:
    name = type(value).__name__
    if value.is_Rational:
        return flint.acb(value.p) / value.q
    if name in _OPERATIONS:
        return reduce(_OPERATIONS[name], (_enclosure(x, digits) for x in value.args))
    if len(value.args) == 1 and hasattr(flint.acb, name):
        return getattr(_enclosure(value.args[0], digits), name)()
    parts = value.evalf(digits, maxn=digits, strict=True).as_real_imag()  # π, or what Arb does not know
    return flint.acb(*(sympy.Float(x, digits) for x in parts)) * flint.arb(1, f"1e{_SPARE_DIGITS - digits}")
