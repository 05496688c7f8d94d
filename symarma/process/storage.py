"""The JSON form of a model. Formats 1 and 2 (with factors) must open unchanged in every later release."""

import json
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath
import sympy

from ..algebra.shape import Factor, Shape
from ..core import limits
from ..core.errors import InputError, LimitError, SymarmaError, choose, quoted
from ..core.internals import binary_parts, from_binary, given_assumptions
from ..core.numbers import as_number, exact, is_formula, parse_decimal, to_sympy, to_text
from ..core.output import FLOAT_DIGITS
from ..core.types import Number
from ..notation.operators import Algebra

FORMAT, FACTORED_FORMAT, SYSTEM_FORMAT = 1, 2, 3
_LISTS = ("ar", "ma")
_FIELDS = (*_LISTS, "sigma2", "mean")
_SIDES = ("ar_factors", "ma_factors")
_FACTORED_FIELDS = (*_SIDES, "symbols", "sigma2", "mean")
_OPERATIONS = {"sum": sympy.Add, "product": sympy.Mul, "power": sympy.Pow}

# What editing by hand leaves in JSON. Strings are matched first, so that nothing in them is touched.
_STRING = r'(?P<string>"(?:[^"\\]|\\.?)*+"?)'
_COMMENT_OR_FENCE = re.compile(_STRING + r"|(?://|#).*|/\*(?s:.*?)(?:\*/|\Z)|```\w*")
_LAST_COMMA = re.compile(_STRING + r"|,(?=\s*[]}])")


def encoded(value: Number | Sequence[object]) -> object:
    if isinstance(value, tuple):
        return list(map(encoded, value))
    if isinstance(value, float):  # one whose meaning came from its list is written out
        return value if exact(value) == exact(float(value)) else to_text(exact(value))
    if isinstance(value, mpmath.mpf):
        mantissa, exponent = binary_parts(value)
        return {"mpf": [to_text(mantissa), exponent]}
    if not is_formula(value) or value.is_Rational:
        return to_text(as_number(value, "value"))
    if type(value) is sympy.Symbol:
        return {"symbol": [value.name, dict(sorted(given_assumptions(value).items()))]}
    for name, operation in _OPERATIONS.items():
        if isinstance(value, operation):
            return {name: encoded(value.args)}
    raise InputError(f"JSON holds numbers, symbols, sums, products and powers, not {quoted(value)}.")


def _whole(item: object, name: str) -> int:
    value = exact(as_number(item, name))
    if value.denominator != 1:
        raise InputError(f"{name}: an mpf is two whole numbers, and {quoted(item)} is not whole.")
    return value.numerator


def decoded(item: object, name: str) -> Number:
    if not isinstance(item, dict):
        return as_number(item, name)
    ((kind, parts),) = item.items()
    if kind == "mpf":
        mantissa, exponent = (_whole(part, name) for part in parts)
        return as_number(from_binary(mantissa, exponent), name)
    if kind == "symbol":
        return sympy.Symbol(str(parts[0]), **parts[1])
    operation = _OPERATIONS[choose(kind, _OPERATIONS, f"kind of value in {name}")]
    values = [to_sympy(decoded(part, name)) for part in parts]
    if kind == "power" and _is_too_large(values[0], values[1]):
        raise LimitError(f"{name} holds a power that is too large to work out.")
    return operation(*values)


def _is_too_large(base: sympy.Expr, exponent: sympy.Expr) -> bool:
    """sympy would work a numeric power out, whatever its size."""
    if not exponent.is_Rational:
        return exponent.is_number
    base_bits = 1 + sum(max(x.p.bit_length(), x.q.bit_length()) for x in base.atoms(sympy.Rational))
    return base_bits * max(abs(exponent.p), exponent.q) > limits.FORMULA_BITS


def to_json(
    ar: tuple[Number, ...], ma: tuple[Number, ...], sigma2: Number, mean: Number, shape: Shape | None = None
) -> str:
    version, keys = (FACTORED_FORMAT, _FACTORED_FIELDS) if shape else (FORMAT, _FIELDS)
    lists = (shape.ar_factors, shape.ma_factors, shape.symbols) if shape else (ar, ma)
    text = json.dumps({"format": version} | dict(zip(keys, map(encoded, (*lists, sigma2, mean)))))
    from_json(text)  # never hand out what cannot be read back
    return text


def _read_decimal(text: str) -> float | Fraction:
    """A float, unless that would lose what was written."""
    decimal, nearest = parse_decimal(text, "a number in the saved model"), float(text)
    digits = "".join(map(str, decimal.as_tuple().digits)).rstrip("0")
    in_range = sys.float_info.min <= abs(nearest) <= sys.float_info.max
    if (in_range and len(digits) <= FLOAT_DIGITS) or decimal in (nearest, Decimal(repr(nearest))):
        return nearest
    return Fraction(decimal)


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the saved model has the key {quoted(key)} twice.", advice="Keep one.")
        found[key] = value
    return found


def _read_document(text: str | bytes) -> dict[str, object]:
    text = text if isinstance(text, str) else text.decode(json.detect_encoding(text))
    for pattern in (_COMMENT_OR_FENCE, _LAST_COMMA):  # blanked, so that errors name the right line
        text = pattern.sub(lambda match: match["string"] or re.sub(".", " ", match[0]), text)
    if not (text := text.removeprefix("\ufeff")).strip():
        raise InputError("this is not a saved model: it is empty.")
    document = json.loads(text, parse_float=_read_decimal, object_pairs_hook=_without_repeats)
    if not isinstance(document, dict):
        raise InputError(f"this is not a saved model: {quoted(document)} is not a JSON object.")
    return document


def _unboxed(value: object) -> object:
    """R writes a single number as a list of one, or a list of one as a single number."""
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _list(value: object, name: str) -> list[object]:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list, not {quoted(value)}.")
    return value


def _factor(value: object, name: str) -> Factor:
    factor = tuple(to_sympy(decoded(x, name)) for x in _list(value, name))
    if factor[:1] != (1,):
        raise InputError(f"{name} must start with 1.")
    return factor


def _factored_fields(document: dict[str, object]) -> dict[str, object]:
    for key in document:
        choose(key, _FACTORED_FIELDS, "key of a saved model of format 2")
    sides = []
    for key in _SIDES:
        factors = _list(document.get(key), f'"{key}" in format 2')
        sides.append(tuple(_factor(x, f"{key}[{i}]") for i, x in enumerate(factors)))
        Algebra().check(sides[-1])
    symbols = tuple(decoded(x, "symbols") for x in _list(document.get("symbols", []), "symbols"))
    return {
        "shape": Shape(sides[0], sides[1], symbols=symbols),
        "sigma2": decoded(_unboxed(document.get("sigma2", 1)), "sigma2"),
        "mean": decoded(_unboxed(document.get("mean", 0)), "mean"),
    }


@contextmanager
def saved_document(text: str | bytes) -> Iterator[dict[str, object]]:
    """The JSON object. Whatever goes wrong while it is taken apart is an InputError."""
    if not isinstance(text, str | bytes):
        raise InputError(f"expected JSON text, not {quoted(text)}.")
    limits.whole(len(text), "the length of the JSON text", limits.DOCUMENT_BYTES)
    try:
        yield _read_document(text)
    except SymarmaError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"this is not a saved model: {error}") from None


def from_json(text: str | bytes) -> dict[str, Any]:
    """The keyword arguments of ``ARMA``, which checks them; or for format 2, of ``ARMA._from_factors``."""
    with saved_document(text) as document:
        version = _unboxed(document.pop("format", None))
        if version in (FACTORED_FORMAT, str(FACTORED_FORMAT)):
            return _factored_fields(document)
        if isinstance(version, bool) or version not in (FORMAT, str(FORMAT)):
            raise InputError(
                f'a saved model needs "format": {FORMAT} or {FACTORED_FORMAT}, not {quoted(version)}.',
                advice="VARMA.from_json reads it."
                if version == SYSTEM_FORMAT
                else "A newer symarma may read it.",
            )
        fields: dict[str, object] = {}
        for key, value in document.items():
            if choose(key, _FIELDS, "key of a saved model") in _LISTS:
                items = value if isinstance(value, list) else [value]
                fields[key] = [decoded(x, f"{key}[{i}]") for i, x in enumerate(items)]
            else:
                fields[key] = decoded(_unboxed(value), key)
        return fields
