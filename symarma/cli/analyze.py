"""symarma analyze"""

import argparse
from dataclasses import asdict

from ..estimate.selection import CRITERIA
from ..report.study import Study, analyze
from ..statistics.lagged_sums import DIVISORS
from .common import (
    add_report_arguments,
    check_report,
    fit_fields,
    given_options,
    model_fields,
    order,
    print_json,
    reading_fields,
    series_from,
    trial_fields,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_report_arguments(parser)
    add = parser.add_argument
    add(
        "--max-order",
        type=order,
        default=(3, 3),
        metavar="P,Q",
        help="the largest order (default 3,3, past which only the comparison goes)",
    )
    add = parser.add_argument_group(
        "for the comparison of simple models, not the recommendation"
    ).add_argument
    add("--compare", action="store_true", help="print it; so does any option below")
    add("--criterion", help=f"{', '.join(CRITERIA)} (default samara)")
    add("--method", help="an estimator of `symarma fit` (default: the criterion's own)")
    add("--divisor", help=f"of the sample covariances: {', '.join(DIVISORS)} (default n-k-1)")
    add("--lags", type=int, help="the correlations compared (default 10)")
    add("--seed", type=int, help="for the simulations (default 0)")


def _fields(study: Study) -> dict[str, object]:
    return {
        **model_fields(study.selection.best.model),
        "sample": {
            "n": len(study.series),
            **asdict(study.moments),
            "correlation_interval": study.correlation_interval,
        },
        "models": [
            trial_fields(trial) | (model_fields(trial.fit.model) if trial.fit else {})
            for trial in study.selection.trials
        ],
        "best": [
            {"name": best.name, "theory": asdict(best.theory), "simulated": asdict(best.simulated)}
            for best in study.best
        ],
        "warnings": study.warnings,
        "recommended": {**fit_fields(study.recommended), "reason": study.reason},
        "forecast": asdict(study.forecast),
    }


def run(arguments: argparse.Namespace) -> None:
    title = check_report(arguments)
    options = given_options(arguments, "criterion", "method", "divisor", "lags", "seed")
    data = series_from(arguments, arguments.file)
    study = analyze(
        data, *arguments.max_order, **options, period=arguments.period, transform=arguments.transform
    )
    if arguments.report:
        study.save(arguments.report, title)
    if arguments.json:
        print_json(_fields(study) | reading_fields(data))
    else:
        print(f"{study}\n\n{study.comparison()}" if options or arguments.compare else study)
