"""symarma solve"""

import argparse
from fractions import Fraction

from ..core.errors import InputError
from ..core.numbers import exact, parse_fraction, to_text
from ..core.output import DEFAULT_DIGITS
from ..derive.systems import yule_walker
from ..estimate.methods.tovstik import fit_covariances
from ..io.reading import read_rows
from ..process.identify import identify
from ..solve.approximate import RULES, factorize_approximate
from ..solve.batch import factorize_many
from ..solve.exact import factorize_exact
from ..solve.factorize import factorize, factorize_all
from ..solve.result import Approximation, Factorization
from .common import given_options, order, print_fields, print_json

_BOUND_DIGITS = 2
_ROUNDING_ROOM = Fraction(106, 100)  # rounding to two digits takes off at most 5%


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("covariances", nargs="*", metavar="R", help="the autocovariances from lag 0, taken as exact")
    add("--order", type=order, metavar="P,Q", help="identify an ARMA model instead of an MA factor")
    add("--digits", type=int, help=f"correct digits (default {DEFAULT_DIGITS})")
    add("--method", help="newton, eliminant, roots or iteration; with --order, tovstik or yule-walker")
    mode = parser.add_mutually_exclusive_group().add_argument
    mode("--all", action="store_true", help="list every real factor")
    mode("--exact", action="store_true", help="give rationals, radicals or CRootOf")
    mode(
        "--approximate",
        metavar="RULE",
        nargs="?",
        const="nearest",
        help=f"if there is no solution, find a nearby one: {', '.join(RULES)} (default nearest)",
    )
    mode(
        "--start",
        nargs="+",
        metavar="THETA",
        help="with --order: show Newton's iterates on the Yule-Walker system from theta1..theta(q-1), "
        "or theta1 if q = 1, in Box and Jenkins's signs",
    )
    mode("--batch", metavar="FILE", help="factorize each line of a file in float64")
    add("--decimal", metavar="MARK", help="the decimal mark of an ambiguous --batch file")


def _refuse_unused(arguments: argparse.Namespace) -> None:
    unused = {
        "all": ("order", "method"),
        "exact": ("order", "method", "digits"),
        "approximate": ("method",),
        "batch": ("order", "method", "digits"),
    }
    for mode, options in unused.items():
        for option in given_options(arguments, *options) if getattr(arguments, mode) else ():
            raise InputError(f"--{option} does not go with --{mode}.")
    if arguments.start and not (arguments.order and arguments.method in (None, "yule-walker")):
        raise InputError("--start is for the Yule-Walker system: give --order P,Q, and no other --method.")
    if arguments.decimal and not arguments.batch:
        raise InputError("--decimal is for the file of --batch.")
    if bool(arguments.batch) == bool(arguments.covariances):
        raise InputError("give either the autocovariances, as in `symarma solve 5 2`, or --batch FILE.")


def _factor_fields(found: Factorization | Approximation) -> dict[str, object]:
    fields = {name: getattr(found, name) for name in ("coefficients", "ma", "sigma2", "invertible", "method")}
    if isinstance(found, Approximation):
        return {**fields, "approximation": bool(found.distance), "distance": found.distance}
    bound = exact(found.error_bound)
    if found.digits:  # printing rounds once more, so the bound must cover that too
        bound += max(
            abs(exact(x) - parse_fraction(to_text(x, found.digits), "p")) for x in found.coefficients
        )
    return {**fields, "error_bound": to_text(bound * _ROUNDING_ROOM, _BOUND_DIGITS) if bound else "0"}


def _model_fields(arguments: argparse.Namespace, digits: int) -> dict[str, object]:
    p, q = arguments.order
    extra: dict[str, object] = {}
    if arguments.approximate:
        found = fit_covariances(arguments.covariances, p, q, digits, h=p + q, rule=arguments.approximate)
        model = found.model
        extra = {"approximation": bool(found.notes), "correlation_error": found.correlation_error}
    else:
        model = identify(arguments.covariances, p, q, digits, arguments.method or "auto")
    return {"ar": model.ar, "ma": model.ma, "sigma2": model.sigma2, **extra}


def _from_start(arguments: argparse.Namespace, digits: int) -> int:
    solver = yule_walker(*arguments.order).solver(digits=digits)
    run = solver.newton(*arguments.covariances[: len(solver.arguments)], start=arguments.start)
    values = dict(zip(solver.outputs, run.values or ()))
    if arguments.json:
        print_json({**vars(run), "values": values}, digits)
    else:
        print(run)
        if values:
            print()
            print_fields(values, digits)
    return 0 if values else 1


def _batch(arguments: argparse.Namespace) -> int:
    rows = read_rows(arguments.batch, arguments.decimal)
    batch = factorize_many(rows)
    solved = [row if ok else None for row, ok in zip(batch.coefficients.tolist(), batch.ok)]
    if arguments.json:
        print_json({"coefficients": solved, "ok": batch.ok, "invertible": batch.invertible})
    else:
        print("\n".join(" ".join(f"{x:.9g}" for x in row) if row else "no solution" for row in solved))
    return 0 if batch.ok.all() else 1


def run(arguments: argparse.Namespace) -> int:
    _refuse_unused(arguments)
    if arguments.batch:
        return _batch(arguments)
    values = arguments.covariances
    digits = DEFAULT_DIGITS if arguments.digits is None else arguments.digits
    if arguments.start:
        return _from_start(arguments, digits)
    if arguments.order:
        blocks = [_model_fields(arguments, digits)]
    elif arguments.all:
        blocks = list(map(_factor_fields, factorize_all(values, digits)))
    elif arguments.exact:
        blocks = [_factor_fields(factorize_exact(values))]
    elif arguments.approximate:
        blocks = [_factor_fields(factorize_approximate(values, digits, arguments.approximate))]
    else:
        blocks = [_factor_fields(factorize(values, digits, arguments.method or "auto"))]
    if arguments.json:
        print_json({"solutions": blocks} if arguments.all else {"ar": [], **blocks[0]}, digits)
        return 0
    for k, fields in enumerate(blocks):
        if k:
            print()
        print_fields(fields, digits)
    return 0
