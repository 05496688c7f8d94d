"""The tables of a study, as rows of text that the terminal and the HTML page share."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ..core.tables import printable, text_table
from ..core.types import Number
from ..estimate.selection import status_text
from ..io.dates import Timeline
from ..likelihood.forecast import Forecast
from .findings import Findings, p_text

RECOMMENDED_HEADING = "The recommended model"
COURSE_WORK_HEADING = "The course-work study"
COURSE_WORK_PLAN = (
    "This follows the plan of a Samara University course work: fit every order to the series as it stands, "
    "and compare each model's correlations r(k) with the sample's. The errors are their differences."
)
_PLAIN_NUMBERS = (1e-4, 1e12)  # outside these, a power of ten is easier to read
_SQUARED_ERRORS = "sum of squared errors"
_SCORE_NAMES = {"samara": _SQUARED_ERRORS, "tovstik": "RMS error"}


class ReportTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]

    def text(self) -> str:
        return f"{self.title}\n{text_table(self.header, self.rows)}"


def _fixed(values: Iterable[Number]) -> str:
    return " ".join(f"{float(x):.5f}" for x in values)


def _style(largest: float, error: float, error_digits: int) -> str:
    """A format for numbers up to this size, that ends with so many digits of their standard error."""
    largest = max(abs(largest), error)
    last_place = math.floor(math.log10(error)) - error_digits + 1
    if _PLAIN_NUMBERS[0] < largest < _PLAIN_NUMBERS[1]:
        return f".{max(-last_place, 0)}f"
    return f".{math.floor(math.log10(largest)) - last_place}e"


def forecast_table(ahead: Forecast, timeline: Timeline | None, error_digits: int = 3) -> ReportTable:
    steps = len(ahead.mean)
    dates = timeline.following(steps) if timeline else None
    labels = dates or [f"+{step + 1}" for step in range(steps)]
    style = _style(max(*abs(ahead.lower), *abs(ahead.upper)), min(ahead.standard_error), error_digits)
    rows = [
        [label, *(format(value, style) for value in values)]
        for label, *values in zip(labels, ahead.mean, ahead.lower, ahead.upper)
    ]
    header = ["date" if dates else "step", "forecast", "lower", "upper"]
    return ReportTable(f"Forecast, with {ahead.level:.0%} intervals", header, rows)


def course_work_notes(study: Findings) -> list[str]:
    """Says which of the pure classes was tried and has no model, so that its absence is no riddle."""
    trials = study.selection.trials
    classes = {"AR": [t for t in trials if t.p and not t.q], "MA": [t for t in trials if t.q and not t.p]}
    return [
        f"No {name} model of order 1 or more could be fitted by this method."
        for name, tried in classes.items()
        if tried and not any(trial.fit for trial in tried)
    ]


def moments_table(study: Findings) -> ReportTable:
    moments = study.moments
    rows = [
        ["values", str(len(study.series))],
        ["mean", f"{moments.mean:.7g}"],
        ["variance", f"{moments.variance:.7g}"],
        ["standard deviation", f"{moments.variance**0.5:.7g}"],
        ["correlation interval", str(study.correlation_interval)],
    ]
    if study.stationarity:
        rows.append(["stationarity test, p-value", p_text(study.stationarity.p_value, 3)])
    return ReportTable(f"Sample moments (divisor {study.divisor})", ["quantity", "value"], rows)


def models_table(study: Findings) -> ReportTable:
    selection, rows = study.selection, []
    for trial in selection.trials:
        cells = ["", "", "", ""]
        if trial.fit:
            model = trial.fit.model
            cells = [f"{trial.score:.6g}", f"{float(model.sigma2):.6g}", _fixed(model.ar), _fixed(model.ma)]
        rows.append([f"{trial.p},{trial.q}", status_text(trial, selection), *cells])
    score = _SCORE_NAMES.get(selection.criterion, selection.criterion)
    return ReportTable(
        f"Models (method {selection.method})", ["p,q", "status", score, "sigma2", "ar", "ma"], rows
    )


def comparison_table(study: Findings) -> ReportTable:
    header, columns, whiteness = ["", "series"], [study.moments], ["Ljung-Box p", ""]
    for best in study.best:
        header += [best.name, "simulated"]
        columns += [best.theory, best.simulated]
        whiteness += [p_text(best.fit.ljung_box().p_value, 3), ""]
    rows = [
        ["mean", *(f"{c.mean:.6g}" for c in columns)],
        ["variance", *(f"{c.variance:.6g}" for c in columns)],
    ]
    rows += [
        [f"r({k})", *(f"{c.autocorrelation[k]:.5f}" for c in columns)]
        for k in range(1, len(study.moments.autocorrelation))
    ]
    rows += [[_SQUARED_ERRORS, "", *(f"{c.error(study.moments):.5f}" for c in columns[1:])], whiteness]
    return ReportTable("The best model of each class, and a series simulated from it", header, rows)


def _underlined(heading: str) -> str:
    return f"{heading}\n{'=' * len(heading)}"


def study_text(study: Findings) -> str:
    blocks = [
        printable(study.description),
        *(f"Note: {printable(note)}" for note in study.notes),
        *(f"Warning: {warning}" for warning in study.warnings),
        f"{_underlined(RECOMMENDED_HEADING)}\n{study.reason}",
        study.recommended.summary().text,
        forecast_table(study.forecast, study._timeline).text(),
        f"{_underlined(COURSE_WORK_HEADING)}\n{COURSE_WORK_PLAN}",
        moments_table(study).text(),
        models_table(study).text(),
        comparison_table(study).text(),
        *course_work_notes(study),
    ]
    return "\n\n".join(blocks)
