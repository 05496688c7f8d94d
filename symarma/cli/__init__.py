"""The command line. Each command is a module with ``add_arguments`` and ``run``, loaded only when used."""

import argparse
import io
import json
import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from contextvars import copy_context
from importlib import import_module

from .. import __version__
from ..core.errors import InputError, LimitError, SymarmaError
from ..core.progress import TELL
from ..core.tables import capitalized, printable

COMMANDS = {
    "derive": "derive equations, and print them as text, LaTeX or code",
    "solve": "find the MA factor or the ARMA model that has given autocovariances",
    "verify": "check a paper's printed numbers and formulas",
    "fit": "estimate a model from a series",
    "analyze": "study a series: recommend a model, forecast, and compare every order",
    "simulate": "simulate a series from a model",
}
_REFUSED = 1
_BAD_INPUT = 2
_INTERRUPTED = 130  # as shells report SIGINT
_BROKEN_PIPE = 141  # and SIGPIPE
_NEGATIVE_NUMBER = re.compile(r"-(\.?[0-9]|inf$|nan$)")


def _say(message: object) -> None:
    """On standard error, since standard output may be another program's input."""
    print(f"symarma: {printable(str(message))}", file=sys.stderr)


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="symarma",
        description="Derive, solve and verify the equations of ARMA processes.",
        epilog="Exit status: 0 done; 1 no solution, too little precision, or a failed claim; "
        "2 bad input, or input past a limit.",
    )
    parser.add_argument("--version", action="version", version=f"symarma {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=f"{capitalized(summary)}.", allow_abbrev=False
        )
        if name == chosen:
            module = import_module(f".{name}", __name__)
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print one JSON object")
            command.set_defaults(run=module.run)
    return parser


def _clock(arguments: argparse.Namespace) -> AbstractContextManager[None]:
    """Only in a terminal, and not over what the user is typing there."""
    reads_input = any(value == "-" for name, value in vars(arguments).items() if name != "output")
    if not (sys.stderr and sys.stderr.isatty()) or (reads_input and sys.stdin.isatty()):
        return nullcontext()
    from .clock import running_clock

    return running_clock(f"symarma {arguments.command}")


def _run(arguments: argparse.Namespace) -> int:
    TELL.set(_say)
    try:
        with _clock(arguments), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            return arguments.run(arguments) or 0
    except (SymarmaError, MemoryError) as caught:
        error = (
            caught
            if isinstance(caught, SymarmaError)
            else LimitError("this input needs more memory than there is.")
        )
    print(f"symarma: {error}", file=sys.stderr)
    if arguments.json:
        public = next(kind for kind in type(error).__mro__ if kind.__module__ == SymarmaError.__module__)
        print(json.dumps({"error": public.__name__, "message": str(error)}))
    return _BAD_INPUT if isinstance(error, InputError | LimitError) else _REFUSED


def main(argv: Sequence[str] | None = None) -> int:
    # argparse takes "-1/3" and "-1e-5" for options; a leading space, which numbers ignore, prevents that.
    given = sys.argv[1:] if argv is None else argv
    words = [f" {word}" if _NEGATIVE_NUMBER.match(word) else word for word in given]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = copy_context().run(_run, _parser(words[0] if words else None).parse_args(words))
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        return _INTERRUPTED
    return status
