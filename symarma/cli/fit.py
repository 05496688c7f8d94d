"""symarma fit"""

import argparse
import io
import sys
from dataclasses import asdict

from ..core import limits
from ..core.errors import InputError, warn
from ..core.types import FloatArray
from ..estimate.fit import METHODS, fit
from ..estimate.result import Fit
from ..estimate.selection import CRITERIA, Selection, select_order
from ..io.files import write_text
from ..io.reading import read_regressors
from ..report.findings import differences
from ..report.report import report_of, season_of, transformed
from ..report.tables import forecast_table
from ..statistics.lagged_sums import DIVISORS
from .common import (
    add_model_argument,
    add_report_arguments,
    check_output,
    check_report,
    fit_fields,
    given_options,
    model_from,
    print_fields,
    print_json,
    reading_fields,
    reading_options,
    series_from,
    trial_fields,
    whole_numbers,
)

_LARGEST_ORDER = (3, 0, 3)
_FIGURE_DIGITS = 7


def _order(text: str) -> tuple[int, int, int]:
    p, *differences, q = whole_numbers(text, (2, 3), "P,Q or P,D,Q, such as 2,1")
    return p, sum(differences), q


def _seasonal(text: str) -> tuple[int, ...]:
    return whole_numbers(text, (4,), "P,D,Q,S, such as 0,1,1,12")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_report_arguments(parser)
    add = parser.add_argument
    add(
        "--order",
        type=_order,
        metavar="P,[D,]Q",
        help="the order; by default the best up to 3,3, and with --period any differences, but no drift",
    )
    add("--seasonal", type=_seasonal, metavar="P,D,Q,S", help="the seasonal orders, and the period")
    add_model_argument(parser, "--order; its symbols are estimated")
    add("--regressors", metavar="A,B", help="columns of the file; rows past the series serve a forecast")
    add("--select", metavar="CRITERION", help=f"choose up to --order, by {', '.join(CRITERIA)} (default bic)")
    add("--method", help=f"{', '.join(METHODS)} (default ml, or the criterion's own)")
    add("--mean", default=True, metavar="VALUE", help="the known mean, such as 0; or drift, with differences")
    add("--digits", type=int, help="prove this many digits of a local optimum of ml, css or uls")
    add("--divisor", help=f"for moment methods: {', '.join(DIVISORS)} (default n)")
    add("--lags", type=int, help="the last lag for the criteria tovstik and samara, and the method tovstik")
    add("--forecast", type=int, metavar="STEPS", help="forecast, with 95%% intervals")
    add("--save", metavar="MODEL.json", help="save the model for --model, without regressors or transform")


def _fitted(arguments: argparse.Namespace, x: FloatArray, regressors: object) -> Fit | Selection:
    options = given_options(arguments, "mean", "method", "seasonal", "digits", "divisor", "lags")
    is_stated = arguments.order or arguments.seasonal or arguments.model
    if arguments.period and is_stated and not arguments.report:
        raise InputError(
            "--period does not change a stated order.", advice="Use --seasonal, or --period alone."
        )
    options |= {"regressors": regressors, "missing": "allow" if arguments.missing == "allow" else "refuse"}
    if arguments.model:
        if arguments.order or arguments.select:
            raise InputError("--model does not go with --order or --select.")
        return fit(x, model=model_from(arguments.model), **options)
    p, d, q = arguments.order or _LARGEST_ORDER
    if arguments.period and not is_stated:
        d, options["seasonal"] = differences(x, arguments.period)
    if arguments.select or not arguments.order:
        return select_order(x, p, q, arguments.select or "bic", d=d, **options)
    return fit(x, p, q, d=d, **options)


def run(arguments: argparse.Namespace) -> None:
    check_output(arguments.save, arguments.file, arguments.model)
    title = check_report(arguments, arguments.model, arguments.save)
    if arguments.forecast is not None:  # a wrong number is refused before the fit
        limits.whole(arguments.forecast, "steps", limits.QUADRATIC_LAGS, least=1)
    source = arguments.file
    if arguments.regressors and source == "-":  # it is read twice
        source = io.BytesIO(sys.stdin.buffer.read(limits.SERIES_FILE_BYTES + 1))
    data = series_from(arguments, source)
    period, past, future = season_of(data, arguments.period), None, None
    if arguments.regressors:
        past, future = read_regressors(
            source,
            arguments.regressors.split(","),
            data,
            arguments.forecast or 0,
            **reading_options(arguments),
        )
    result = _fitted(arguments, transformed(data.values, arguments.transform), past)
    found, selection = (result.best, result) if isinstance(result, Selection) else (result, None)
    forecast = None if arguments.forecast is None else found.forecast(arguments.forecast, regressors=future)
    if arguments.report or arguments.transform:
        report = report_of(found, data, period, forecast, arguments.transform)
        found, forecast = report.fit, forecast and report.forecast
        if arguments.report:
            report.save(arguments.report, title)
    if arguments.save:
        write_text(arguments.save, [found.model.to_json(), "\n"])
        if arguments.regressors:
            warn("The saved model is of the series less its regressors' effects; its mean is the intercept.")
    tovstik = {} if found.h is None else {"h": found.h, "correlation_error": found.correlation_error}
    if arguments.json:
        extras = {"n": len(data.values), "forecast": forecast and asdict(forecast), **reading_fields(data)}
        trials = selection and list(map(trial_fields, selection.trials))
        print_json({**fit_fields(found), "selection": trials, **tovstik, **extras}, arguments.digits)
        return
    if selection:
        print(selection, end="\n\n")
    print(found.summary())
    if tovstik:
        print()
        print_fields(tovstik, _FIGURE_DIGITS)
    if forecast:
        print("\n" + forecast_table(forecast, data.timeline).text())
