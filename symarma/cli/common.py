"""Arguments and output that several commands share."""

import argparse
import json
import math
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core import limits
from ..core.errors import InputError, warn
from ..core.numbers import to_text
from ..core.tables import text_table
from ..core.types import Number
from ..io.files import Source, read_text
from ..io.reading import Observations, read_observations

if TYPE_CHECKING:
    from ..estimate.result import Fit
    from ..estimate.selection import Trial
    from ..process.model import ARMA


def whole_numbers(text: str, counts: tuple[int, ...], form: str) -> tuple[int, ...]:
    words = text.split(",")
    if len(words) not in counts or not all(re.fullmatch(r"\s*[0-9]{1,9}\s*", word) for word in words):
        raise argparse.ArgumentTypeError(f"write it as {form}; not {text.strip()!r}")
    return tuple(map(int, words))


def order(text: str) -> tuple[int, ...]:
    return whole_numbers(text, (2,), "P,Q, such as 2,1")


def given_options(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of these options that have a value, as keywords."""
    return {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}


def add_report_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", help="a text, CSV or .xlsx file, or - for standard input")
    add_reading_arguments(parser)
    add("--period", type=int, help="the length of a season, such as 12 for months")
    add("--transform", choices=["log"], help="model the logarithms; forecasts stay in the series' units")
    add("--report", metavar="OUT.html", help="write a self-contained page with tables and plots")


def check_report(arguments: argparse.Namespace, *others: str | None) -> str:
    """The title of the page. What would stop its being written is refused before the work."""
    from ..report.time_plots import require_matplotlib

    if arguments.report:
        check_output(arguments.report, arguments.file, *others)
        require_matplotlib()
    name = os.path.basename(arguments.file).encode(errors="replace").decode()  # it may not be valid UTF-8
    return "ARMA study" if name == "-" else f"ARMA study of {name}"


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--column", help="the series' column: a name, a number from 1, or all for every cell")
    add("--decimal", metavar="MARK", help="the decimal mark, '.' or ',', where the file is ambiguous")
    add("--label", action="append", help="picks one of several series, as AT or geo=AT does; may be repeated")
    add("--missing", metavar="RULE", help="for missing values: refuse (default), drop, or for a model allow")


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return given_options(arguments, "decimal", "label", "missing")


def series_from(arguments: argparse.Namespace, source: Source) -> Observations:
    """The series of a file, in time order."""
    found = read_observations(source, arguments.column, order="time", **reading_options(arguments))
    warn(*found.notes)
    return found


def reading_fields(found: Observations) -> dict[str, object]:
    return {"read": {"description": found.description, "notes": found.notes}}


def check_output(output: str | None, *inputs: str | None) -> None:
    """Refuse a file that cannot or must not be written, before the work that is meant for it."""
    if not output:
        return
    if output == "-":
        raise InputError("this output cannot go to standard output.", advice="Give a file's name.")
    if os.path.isdir(output):
        raise InputError(f"cannot write {output!r}: it is a folder.")
    if not os.path.isdir(os.path.dirname(os.path.realpath(output))):
        raise InputError(f"cannot write {output!r}: its folder does not exist.")
    for source in inputs:
        with suppress(OSError):  # one of the two is not there
            if source and (
                os.path.realpath(source) == os.path.realpath(output) or os.path.samefile(output, source)
            ):
                raise InputError(
                    f"{output} is also another file of this command; writing there would destroy it."
                )


def add_model_argument(parser: argparse.ArgumentParser, instead: str) -> None:
    words = f"an equation such as '(1 - 0.5 B) X = e', or a saved model's file, instead of {instead}"
    parser.add_argument("--model", help=words)


def model_from(source: str, sigma2: str | None = None, mean: str | None = None) -> "ARMA":
    """Text with "=" is an equation, unless a file has that name."""
    from ..process.model import ARMA  # most commands start quicker without it

    if "=" in source and not os.path.exists(source):
        try:
            return ARMA.parse(source, sigma2, mean)
        except InputError as error:
            raise error.within("--model names no file, and as an equation: ") from None
    if sigma2 is not None or mean is not None:
        option = "--mean" if sigma2 is None else "--sigma2"
        raise InputError(f"{option} does not go with --model of a saved model.")
    return ARMA.from_json(read_text(source, limits.DOCUMENT_BYTES))


def model_fields(model: "ARMA") -> dict[str, object]:
    return {"ar": model.ar, "ma": model.ma, "sigma2": model.sigma2, "mean": model.mean}


def fit_fields(found: "Fit") -> dict[str, object]:
    names = ["method", "loglikelihood", "aic", "aicc", "bic", "converged", "standard_errors", "notes"]
    names += ["estimates", "estimate_errors", "observations", "error_bound"]
    p_value = None
    with suppress(InputError):  # too few residuals
        p_value = found.ljung_box().p_value
    return {
        **model_fields(found.model),
        **{name: getattr(found, name) for name in names},
        "aicc": found.aicc if found.aicc < math.inf else None,
        "ljung_box_p": p_value,
        "maxima": list(map(vars, found.maxima)),
    }


def trial_fields(trial: "Trial") -> dict[str, object]:
    return {"p": trial.p, "q": trial.q, "status": trial.status, "score": trial.score}


def print_json(fields: Mapping[str, object], digits: int | None = None) -> None:
    """Floats stay JSON numbers; high-precision and exact numbers become strings."""

    def encode(value: Number | np.ndarray | np.generic) -> object:
        return value.tolist() if isinstance(value, np.ndarray | np.generic) else to_text(value, digits)

    print(json.dumps(fields, default=encode, indent=2, allow_nan=False))


def print_fields(fields: Mapping[str, object], digits: int | None = None) -> None:
    """One line for each field, or for each entry of a list."""

    lines: list[tuple[str, object]] = []
    for name, value in fields.items():
        if isinstance(value, tuple | list):
            stem, first = ("p", 0) if name == "coefficients" else (name, 1)
            lines += [(f"{stem}{k}", x) for k, x in enumerate(value, start=first)]
        else:
            lines.append((name.replace("_", " "), value))
    head, *rest = ((name, json.dumps(x) if isinstance(x, int) else to_text(x, digits)) for name, x in lines)
    print(text_table(head, rest))
