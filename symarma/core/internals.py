"""Every use of mpmath's and sympy's private names, so that a new release of either touches one file."""

import copy
import copyreg
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Literal, TypeAlias

import mpmath
import sympy
from mpmath import libmp

from .types import Context

Rounding: TypeAlias = Literal["nearest", "down", "up"]
_MODES = {"nearest": "n", "down": "f", "up": "c"}


def is_binary(value: object) -> bool:
    """Whether this is an mpf of any context, or a sympy Float."""
    return hasattr(value, "_mpf_")


def binary_parts(value: mpmath.mpf) -> tuple[int, int]:
    """The m and e of a finite mpf m·2^e, with m odd or zero."""
    sign, mantissa, exponent, _ = value._mpf_
    return int(-mantissa if sign else mantissa), int(exponent)


def from_binary(
    mantissa: int, exponent: int, bits: int = 0, rounding: Rounding = "nearest", ctx: Context = mpmath.mp
) -> mpmath.mpf:
    """mantissa·2^exponent, whatever the context's precision: exactly, or rounded to ``bits``."""
    return ctx.make_mpf(libmp.from_man_exp(mantissa, exponent, bits, _MODES[rounding]))


def rounded_quotient(
    top: int | mpmath.mpf, bottom: int, bits: int, rounding: Rounding = "nearest", ctx: Context = mpmath.mp
) -> mpmath.mpf:
    """top/bottom, correctly rounded to ``bits`` bits."""
    return ctx.fdiv(top, bottom, prec=bits, rounding=_MODES[rounding])


def binary_fraction(value: mpmath.mpf) -> Fraction:
    mantissa, exponent = binary_parts(value)
    return Fraction(mantissa << max(exponent, 0), 1 << max(-exponent, 0))


def complex_from(real: mpmath.mpf, imag: mpmath.mpf) -> mpmath.mpc:
    return mpmath.mp.make_mpc((real._mpf_, imag._mpf_))


def bits_for(digits: int) -> int:
    return int(libmp.dps_to_prec(digits))


def digits_in(bits: int) -> int:
    return int(libmp.prec_to_dps(bits))


def float_precision(value: sympy.Float) -> int:
    return int(value._prec)


def given_assumptions(symbol: sympy.Symbol) -> dict[str, bool]:
    """The assumptions that a symbol was made with, without all that follows from them."""
    return dict(symbol._assumptions_orig)


def _reduced_exactly(
    slot: str, number: mpmath.mpf | mpmath.mpc
) -> tuple[Callable[..., object], tuple[object, ...], object]:
    make, arguments = number.__reduce__()
    return make, arguments, (None, {slot: getattr(number, slot)})


def _keep_digits_in_pickles() -> None:
    """mpmath 1.4 rounds a number to the global precision when it is unpickled or copied.

    Results are plain mpf, so the cure must be for the class: the exact value is set again afterwards.
    Such a pickle needs only mpmath to load.
    """
    long = from_binary((1 << mpmath.mp.prec + 1) + 1, 0)
    if copy.deepcopy(long) != long:
        copyreg.pickle(mpmath.mpf, partial(_reduced_exactly, "_mpf_"))
        copyreg.pickle(mpmath.mpc, partial(_reduced_exactly, "_mpc_"))


_keep_digits_in_pickles()
