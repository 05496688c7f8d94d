"""The JSON form of a model. Format 1 must open unchanged in every later release."""

import json
from typing import Any

import mpmath
import sympy
from mpmath import libmp

from ..core import limits
from ..core.errors import InputError, LimitError, SymarmaError, choose, quoted
from ..core.numbers import Scalar, as_number, is_formula, to_sympy, to_text

FORMAT = 1
_FIELDS = ("ar", "ma", "sigma2", "mean")
_OPERATIONS = {"sum": sympy.Add, "product": sympy.Mul, "power": sympy.Pow}
_LARGEST_POWER_BITS = 100_000


def _encode(value: Scalar) -> Any:
    if isinstance(value, float):
        return value
    if isinstance(value, mpmath.mpf):
        sign, mantissa, exponent, _ = value._mpf_
        return {"mpf": [to_text(int(-mantissa if sign else mantissa)), int(exponent)]}
    if not is_formula(value) or value.is_Rational:
        return to_text(as_number(value, "value"))
    if type(value) is sympy.Symbol:
        return {"symbol": [value.name, dict(sorted(value._assumptions_orig.items()))]}
    for name, operation in _OPERATIONS.items():
        if isinstance(value, operation):
            return {name: [_encode(part) for part in value.args]}
    raise InputError(f"JSON holds numbers, symbols, sums, products and powers, not {quoted(value)}.")


def _decode(item: Any, name: str) -> Scalar:
    if not isinstance(item, dict):
        return as_number(item, name)
    ((kind, parts),) = item.items()
    if kind == "mpf":
        raw = libmp.from_man_exp(int(as_number(parts[0], name)), int(parts[1]))
        return as_number(mpmath.mp.make_mpf(raw), name)
    if kind == "symbol":
        return sympy.Symbol(str(parts[0]), **parts[1])
    operation = _OPERATIONS[choose(kind, _OPERATIONS, f"kind of value in {name}")]
    values = [to_sympy(_decode(part, name)) for part in parts]
    if kind == "power" and values[1].is_number:  # sympy would work the power out, whatever its size
        size = sum(max(x.p.bit_length(), x.q.bit_length()) for x in values[0].atoms(sympy.Rational))
        if not values[1].is_Rational or (size + 1) * max(abs(values[1].p), values[1].q) > _LARGEST_POWER_BITS:
            raise LimitError(f"{name} holds a power that is too large to work out.")
    return operation(*values)


def to_json(fields: dict[str, Any]) -> str:
    encoded = {k: [_encode(x) for x in v] if isinstance(v, tuple) else _encode(v) for k, v in fields.items()}
    text = json.dumps({"format": FORMAT, **encoded})
    from_json(text)  # never hand out what cannot be read back
    return text


def from_json(text: str | bytes) -> dict[str, Any]:
    if not isinstance(text, str | bytes):
        raise InputError(f"expected JSON text, not {quoted(text)}.")
    limits.whole(len(text), "the length of the JSON text", limits.DOCUMENT_BYTES)
    try:
        document = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
        version = document.pop("format", None)
        if type(version) is not int or version != FORMAT:
            raise InputError(
                f'a saved model needs "format": {FORMAT}, not {quoted(version)}. A newer symarma may read it.'
            )
        fields: dict[str, Any] = {}
        for key, value in document.items():
            choose(key, _FIELDS, "key of a saved model")
            fields[key] = [_decode(x, key) for x in value] if isinstance(value, list) else _decode(value, key)
    except SymarmaError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"this is not a saved model: {error}") from None
    return fields
