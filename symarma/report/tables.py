"""The tables of a study, as rows of text that the terminal and the HTML page share."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ..core.tables import printable, text_table
from ..core.types import Number
from ..estimate.selection import status_text
from ..estimate.summary import WHITENESS_LEVEL, p_text
from ..io.dates import Timeline
from ..likelihood.forecast import Forecast

if TYPE_CHECKING:
    from .report import Report
    from .study import Study

COMPARISON_HEADING = "Comparison of simple models"
COMPARISON_PLAN = (
    "Every order is fitted to the series with no differences or seasons, and with straight lines across any "
    "gaps. Each model's correlations r(k) are compared with the sample's; the errors are their differences."
)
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


def forecast_table(ahead: Forecast, timeline: Timeline | None) -> ReportTable:
    steps = len(ahead.mean)
    dates = timeline and timeline.following(steps)
    if dates and ahead.index is not None:  # pandas knows fiscal years and clock changes
        dates = tuple(ahead.index.astype(str))
    labels = dates or [f"+{step + 1}" for step in range(steps)]
    rows = [[label, *texts] for label, texts in zip(labels, ahead._texts())]
    header = ["date" if dates else "step", "forecast", "lower", "upper"]
    return ReportTable(f"Forecast, with {100 * ahead.level:g}% intervals", header, rows)


def moments_table(study: "Study") -> ReportTable:
    moments = study.moments
    rows = [
        ["values", str(len(study.series))],
        ["mean", f"{moments.mean:.7g}"],
        ["variance", f"{moments.variance:.7g}"],
        ["standard deviation", f"{moments.variance**0.5:.7g}"],
        ["correlation interval", str(study.correlation_interval)],
    ]
    if study.stationarity:
        rows.append(["stationarity test, p-value", p_text(study.stationarity.p_value)])
    return ReportTable(f"Sample moments (divisor {study.divisor})", ["quantity", "value"], rows)


def models_table(study: "Study") -> ReportTable:
    selection, rows = study.selection, []
    for trial in selection.trials:
        cells = ["", "", "", ""]
        if trial.fit:
            model = trial.fit.model
            cells = [f"{trial.score:.6g}", f"{float(model.sigma2):.6g}", _fixed(model.ar), _fixed(model.ma)]
        rows.append([f"{trial.p},{trial.q}", status_text(trial, selection, "lowest score"), *cells])
    score = _SCORE_NAMES.get(selection.criterion, selection.criterion)
    return ReportTable(
        f"Models (method {selection.method})", ["p,q", "status", score, "sigma2", "ar", "ma"], rows
    )


def comparison_table(study: "Study") -> ReportTable:
    header, columns, tests = ["", "series"], [study.moments], ["Ljung-Box p of the residuals", ""]
    for best in study.best:
        header += [best.name, "simulated"]
        columns += [best.theory, best.simulated]
        p = best.fit.ljung_box().p_value
        tests += [p_text(p) + " (fails)" * (p < WHITENESS_LEVEL), ""]
    rows = [
        ["mean", *(f"{c.mean:.6g}" for c in columns)],
        ["variance", *(f"{c.variance:.6g}" for c in columns)],
    ]
    rows += [
        [f"r({k})", *(f"{c.autocorrelation[k]:.5f}" for c in columns)]
        for k in range(1, len(study.moments.autocorrelation))
    ]
    rows += [[_SQUARED_ERRORS, "", *(f"{c.error(study.moments):.5f}" for c in columns[1:])], tests]
    return ReportTable("The lowest score of each class, and a series simulated from that model", header, rows)


def comparison_tables(study: "Study") -> list[ReportTable]:
    return [moments_table(study), models_table(study), comparison_table(study)]


def report_text(report: "Report") -> str:
    blocks = [
        printable(report.description),
        *(f"Note: {printable(note)}" for note in report.notes),
        *(f"Warning: {warning}" for warning in report.warnings),
        report.reason,
        report.fit.summary().text,
        forecast_table(report.forecast, report._data.timeline).text() if report.forecast else "",
    ]
    return "\n\n".join(filter(None, blocks))
