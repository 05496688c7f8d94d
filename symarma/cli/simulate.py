"""symarma simulate"""

import argparse
import sys
from collections.abc import Iterator

from ..core.errors import InputError
from ..core.output import DEFAULT_DIGITS
from ..core.progress import progress
from ..core.types import FloatArray
from ..io.files import write_text
from ..process.conventions import CONVENTIONS
from ..process.model import ARMA
from .common import (
    add_model_argument,
    add_reading_arguments,
    check_output,
    given_options,
    model_fields,
    model_from,
    print_json,
    reading_options,
    series_from,
)

_BLOCK = 100_000  # values written at a time


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--ar", nargs="+", metavar="PHI", help="the autoregressive coefficients")
    add("--ma", nargs="+", metavar="THETA", help="the moving-average coefficients")
    add("--sigma2", help="the noise variance (default 1)")
    add("--mean", help="the mean, after any differences (default 0)")
    add("--convention", help=f"how --ar and --ma are written: {', '.join(CONVENTIONS)} (default standard)")
    add_model_argument(parser, "--ar and --ma")
    add("-n", type=int, help="the number of values")
    add("--seed", type=int, help="the same seed gives the same series")
    add("--noise", metavar="FILE", help="your own shocks, not scaled by --sigma2; the start is then at rest")
    add_reading_arguments(parser)
    add("--output", metavar="FILE", help="write the values there, one a line (default: standard output)")


def _lines(values: FloatArray, watched: bool) -> Iterator[str]:
    """The text of the values, in pieces, since all of it may not fit in memory."""
    starts = range(0, len(values), _BLOCK)
    for start in progress(starts, "writing values") if watched else starts:
        yield "".join(f"{x}\n" for x in values[start : start + _BLOCK].tolist())


def run(arguments: argparse.Namespace) -> None:
    output = None if arguments.output == "-" else arguments.output
    check_output(output, arguments.noise, arguments.model)
    coefficients = given_options(arguments, "convention", "ar", "ma")
    if arguments.model and coefficients:
        raise InputError(f"--{next(iter(coefficients))} does not go with --model.")
    if (arguments.column or reading_options(arguments)) and not arguments.noise:
        raise InputError("--column, --decimal, --label and --missing are for the file of --noise.")
    if arguments.n is None and not arguments.noise:
        raise InputError("say how many values to simulate, with -n.")
    if arguments.model:
        model = model_from(arguments.model, arguments.sigma2, arguments.mean)
    else:
        options = {"convention": "standard", **coefficients, **given_options(arguments, "sigma2", "mean")}
        model = ARMA.from_convention(**options)
    noise = series_from(arguments, arguments.noise).values if arguments.noise else None
    values = model.simulate(arguments.n, arguments.seed, noise)
    if output:
        write_text(output, _lines(values, watched=True))
    if arguments.json:
        print_json({**model_fields(model), "values": values}, DEFAULT_DIGITS)
    elif not output:  # among values on the screen, a bar would be garbled
        sys.stdout.writelines(_lines(values, watched=not sys.stdout.isatty()))
