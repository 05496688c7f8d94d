"""Whole numbers that are too long for a machine integer, or for a double."""

import re
import sys

import sympy

from ...core.errors import PrecisionError
from ..part import Part

_LONG_INTEGER = re.compile(r"(?<![\w.])\d{10,}(?![\w.])")  # may pass 32 bits


def require_doubles(part: Part) -> None:
    numbers = sympy.Tuple(*part.values, *(value for _, value in part.steps)).atoms(sympy.Rational)
    if any(max(abs(x.p), x.q) > sys.float_info.max for x in numbers):
        raise PrecisionError(
            "the formulas hold numbers outside the range of float64.", advice='Use lambdify("mpmath").'
        )


def with_doubles(source: str, language: str) -> str:
    """C would cut a long integer short, and Fortran refuse it, so each becomes the nearest double."""
    exponent = "d" if language == "fortran" else "e"
    return _LONG_INTEGER.sub(lambda found: f"{float(found[0]):.16e}".replace("e", exponent), source)
