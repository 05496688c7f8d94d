"""A study as one self-contained HTML page."""

import base64
import io
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from ..core.errors import LimitError
from ..core.tables import html_table
from ..core.types import FloatArray
from ..statistics.sample import gapped_correlations
from . import plot, tables, time_plots
from .findings import bridged
from .tables import ReportTable
from .time_plots import axes_for, require_matplotlib

if TYPE_CHECKING:
    from .report import Report
    from .study import Study

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; overflow-wrap: anywhere }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem; line-height: 1.25 } h3 { font-size: 1rem; margin: 1.5rem 0 .4rem }
h2 { font-size: 1.25rem; line-height: 1.3; margin-top: 2.5rem; border-bottom: 2px solid #0072b2 }
img { width: 100%; max-width: 36rem; margin-top: 1rem }
/* A shadow at the right edge says that a table goes on; the white patch covers it at the table's end. */
.summary table { display: block }
.scroll, .summary table { overflow-x: auto;
  background: linear-gradient(#fff, #fff) right / 1rem 100% no-repeat local,
  linear-gradient(to left, #0004, #0000) right / .8rem 100% no-repeat scroll }
.row { display: flex; flex-wrap: wrap; gap: 0 1.5rem }
.row > * { flex: 1 1 19rem; max-width: 100% }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .7rem; text-align: right; border-bottom: 1px solid #e3e3e3; white-space: nowrap }
th { border-color: #888 } .summary table { margin-bottom: 1rem }
@media (max-width: 30rem) {
  table { font-size: 13px } th, td { padding: .15rem .35rem }
  th { white-space: normal; overflow-wrap: normal; vertical-align: bottom }
}
th:first-child, td:first-child { text-align: left; position: sticky; left: 0; background: #fff }
summary { font-size: 1.25rem; font-weight: bold; margin-top: 2.5rem; cursor: pointer }
.warning { background: #fff3d6; border-left: 4px solid #d55e00; padding: .6rem 1rem }
"""
_LEGEND = (
    "<p>X(t) − mean = Σ ar<sub>j</sub> (X(t−j) − mean) + ε(t) + Σ ma<sub>j</sub> ε(t−j), "
    "with var ε = sigma2.</p>"
)
_HALF_ROW, _THIRD_OF_ROW = (4.8, 3.0), (3.6, 2.9)  # inches; each plot is a picture, so a phone stacks them
_BESIDE_FORECAST = (4.8, 4.0)
_LAGS = 26  # past two years of months


def _table(table: ReportTable) -> str:
    return f'<h3>{escape(table.title)}</h3>\n<div class="scroll">{html_table(table.header, table.rows)}</div>'


def _paragraphs(texts: Iterable[str], prefix: str = "") -> str:
    return "\n".join(f"<p>{prefix}{escape(text)}</p>" for text in texts)


def _side_by_side(*parts: str) -> str:
    return '<div class="row">\n' + "".join(f"<div>{part}</div>\n" for part in parts) + "</div>"


def _figure(description: str, draw: Callable[..., object], inches: tuple[float, float] = _HALF_ROW) -> str:
    from matplotlib.figure import Figure

    figure = Figure(figsize=inches, layout="constrained")
    draw(ax=axes_for(figure.subplots()))
    picture = io.BytesIO()
    figure.savefig(picture, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    encoded = base64.b64encode(picture.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{encoded}">'


def _lags(values: FloatArray) -> int:
    return min(_LAGS, len(values) // 2)


def _series_plots(report: "Report", series: FloatArray) -> list[str]:
    """``series`` is what was fitted, so it may be the logarithms."""
    data, x, residuals = report._data, bridged(series), report.fit.residuals
    # Differences leave the first values without residuals.
    padded = np.pad(residuals, (len(x) - len(residuals), 0), constant_values=np.nan)
    count, found, _ = gapped_correlations(residuals, _lags(residuals))
    return [
        _side_by_side(
            _figure(
                "The residuals", partial(time_plots.series, replace(data, values=padded, name="residual"))
            ),
            _figure(
                "Their correlations",
                partial(plot.bars_in_band, (1, *found), count, "correlation of residuals"),
            ),
        ),
        "<h2>The series</h2>",
        _side_by_side(
            _figure("The series", partial(time_plots.series, data), _THIRD_OF_ROW),
            _figure("Its correlations", partial(plot.correlations, x, lags=_lags(x)), _THIRD_OF_ROW),
            _figure(
                "Its partial correlations", partial(plot.partial_correlations, x, _lags(x)), _THIRD_OF_ROW
            ),
        ),
    ]


def comparison_section(study: "Study") -> list[str]:
    x, lags = bridged(study.series), len(study.moments.autocorrelation) - 1
    parts = [_paragraphs([tables.COMPARISON_PLAN]), _LEGEND, *map(_table, tables.comparison_tables(study))]
    for best in study.best:
        model = best.fit.model
        panels = {
            "Correlations": partial(plot.correlations, x, model, best.simulation, lags, study.divisor),
            "Spectrum": partial(plot.spectrum, model, x),
            "Roots": partial(plot.roots, model),
        }
        figures = [_figure(f"{what} of {best.name}", draw, _THIRD_OF_ROW) for what, draw in panels.items()]
        parts += [f"<h3>{best.name}</h3>", _paragraphs(best.fit.notes), _side_by_side(*figures)]
    return [f"<details><summary>{tables.COMPARISON_HEADING}</summary>", *parts, "</details>"]


def html_page(report: "Report", title: str) -> str:
    require_matplotlib()
    fit, data, forecast = report.fit, report._data, report.forecast
    model = [fit.summary().html]
    with suppress(LimitError):  # a season may be too long for its roots
        model.append(_figure("The roots", partial(plot.roots, fit.model)))
    parts = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n<h1>{escape(title)}</h1>",
        _paragraphs([report.description]),
        _paragraphs(report.notes, "Note: "),
        *(f'<p class="warning">Warning: {escape(warning)}</p>' for warning in report.warnings),
        "<h2>The model</h2>",
        _paragraphs([report.reason]),
        _side_by_side(*model),
    ]
    if forecast and fit._design:
        picture = _figure("The forecast", partial(time_plots.forecast, data, forecast), _BESIDE_FORECAST)
        parts.append(_side_by_side(_table(tables.forecast_table(forecast, data.timeline)), picture))
    if fit.series is not None:
        parts += _series_plots(report, fit.series)
    return "\n".join([*parts, *report._folded(), "</html>\n"])
