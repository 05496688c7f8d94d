"""symarma derive"""

import argparse
import inspect
import os

from .. import derive
from ..core import limits
from ..core.errors import InputError, choose, quoted
from ..derive.printers.languages import LANGUAGES
from ..io.files import read_text
from ..notation.linear_forms import read_value
from ..vector.model import VARMA
from .common import add_model_argument, given_options, model_from, print_json

_KINDS = {name.replace("_", "-"): getattr(derive, name) for name in derive.__all__}
_FORMATS = ("text", "latex", *LANGUAGES)
_FOR_MODELS = (
    "autocorrelation",
    "autocovariance",
    "invertibility",
    "moments",
    "spectral-density",
    "stationarity",
)
_FOR_COVARIANCES, _FOR_SYSTEMS = "variance-eliminant", "reduced-form"


def _orders(kind: str) -> list[str]:
    if kind == _FOR_COVARIANCES:
        return ["R0", "R1", "..."]
    if kind == _FOR_SYSTEMS:
        return ["--model FILE --series NAME"]
    parameters = inspect.signature(_KINDS[kind]).parameters.values()
    return [p.name.upper() for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", help="; ".join(" ".join([kind, *_orders(kind)]) for kind in _KINDS))
    add("orders", nargs="*", metavar="ORDER", help="the kind's orders, or its covariances as formulas")
    add_model_argument(parser, f"the orders of {', '.join(_FOR_MODELS)}")
    add(
        "--series",
        help="for reduced-form, whose --model is a system: its equations, or a file of them or of JSON",
    )
    add("--format", default="text", help=f"{', '.join(_FORMATS)} (default text)")
    add("--part", help="one part (for code, the main one by default); or solver, the eliminant's whole code")
    add("--expanded", action="store_true", help="in text and LaTeX, do not collect by powers of the unknowns")
    add("--form", help="for the eliminant: minimal (default), or tovstik, as her 2023 paper prints it")


def _order(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"an order must be a whole number, not {quoted(text.strip())}.") from None


def _system(source: str) -> VARMA:
    """Text with "=" is the equations, unless a file has that name."""
    text = (
        source if "=" in source and not os.path.exists(source) else read_text(source, limits.DOCUMENT_BYTES)
    )
    return VARMA.from_json(text) if '"format"' in text else VARMA.parse(text)


def _inputs(kind: str, words: list[str], model: str | None, series: str | None) -> list[object]:
    """The arguments of the derivation."""
    if kind == _FOR_SYSTEMS or series:
        if kind != _FOR_SYSTEMS or words or not (model and series):
            raise InputError(f"write it as: symarma derive {_FOR_SYSTEMS} {_orders(_FOR_SYSTEMS)[0]}")
        return [_system(model), series]
    if model is not None:
        if kind not in _FOR_MODELS:
            raise InputError(f"--model is for these derivations only: {', '.join(_FOR_MODELS)}.")
        if words:
            raise InputError("give the orders or --model, not both.")
        return [model_from(model)]
    if kind == _FOR_COVARIANCES and words:
        return [[read_value(word.strip(), f"R{lag}") for lag, word in enumerate(words)]]
    if len(words) != len(_orders(kind)):
        raise InputError(f"write it as: symarma derive {' '.join([kind, *_orders(kind)])}")
    return list(map(_order, words))


def run(arguments: argparse.Namespace) -> None:
    kind = choose(arguments.kind.replace("_", "-"), _KINDS, "derivation")
    inputs = _inputs(kind, arguments.orders, arguments.model, arguments.series)
    if arguments.form is not None and kind != "eliminant":
        raise InputError("--form is for the eliminant only.")
    style = choose(arguments.format.lower(), _FORMATS, "format")
    found = _KINDS[kind](*inputs, **given_options(arguments, "form"))
    if style in LANGUAGES:
        text = found.code(style, arguments.part)
    else:
        text = getattr(found, style)(arguments.part, expanded=arguments.expanded)
    if arguments.json:
        about = {"title": found.title, "notation": found.notation, "parts": list(found.parts)}
        print_json({**about, "format": style, "output": text})
    else:
        print(text.rstrip("\n"))
