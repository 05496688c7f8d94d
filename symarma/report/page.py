"""A study as one self-contained HTML page."""

import base64
import io
from collections.abc import Callable, Iterable
from functools import partial
from html import escape

import numpy as np

from ..core.tables import html_table
from ..core.types import FloatArray
from ..io.reading import Observations
from ..statistics.sample import sample_autocorrelation
from . import plot, tables, time_plots
from .findings import Comparison, Findings
from .tables import ReportTable
from .time_plots import axes_for, require_matplotlib

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; overflow-wrap: anywhere }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem; line-height: 1.25 } h3 { font-size: 1rem; margin: 1.5rem 0 .4rem }
h2 { font-size: 1.25rem; line-height: 1.3; margin-top: 2.5rem; border-bottom: 2px solid #0072b2 }
img { width: 100%; margin-top: 1rem }
/* A shadow at the right edge says that a table goes on; the white patch covers it at the table's end. */
.summary table { display: block }
.scroll, .summary table { overflow-x: auto;
  background: linear-gradient(#fff, #fff) right / 1rem 100% no-repeat local,
  linear-gradient(to left, #0004, #0000) right / .8rem 100% no-repeat scroll }
.row { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(19rem, 100%), 1fr)); gap: 0 1.5rem }
.row > * { min-width: 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .7rem; text-align: right; border-bottom: 1px solid #e3e3e3; white-space: nowrap }
th { border-color: #888 } .summary table { margin-bottom: 1rem }
@media (max-width: 30rem) {
  table { font-size: 13px } th, td { padding: .15rem .35rem }
  th { white-space: normal; overflow-wrap: normal; vertical-align: bottom }
}
th:first-child, td:first-child { text-align: left; position: sticky; left: 0; background: #fff }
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


def _figure(
    description: str, draw: Callable[..., object], inches: tuple[float, float] = _HALF_ROW, **labels: str
) -> str:
    from matplotlib.figure import Figure

    figure = Figure(figsize=inches, layout="constrained")
    ax = axes_for(figure.subplots())
    draw(ax=ax)
    ax.set(**labels)
    picture = io.BytesIO()
    figure.savefig(picture, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    encoded = base64.b64encode(picture.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{encoded}">'


def _dated(values: FloatArray, study: Findings) -> Observations:
    """Values at the last dates of the series: differences leave the first dates without residuals."""
    timeline = study._timeline
    if timeline and len(values) < len(timeline):
        timeline = timeline.take(np.arange(len(timeline) - len(values), len(timeline)))
    return Observations(values, timeline, (), "")


def _lags(values: FloatArray) -> int:
    return min(_LAGS, len(values) // 2)


def _recommended_section(study: Findings) -> list[str]:
    series, residuals = _dated(study.series, study), study.recommended.residuals
    return [
        f"<h2>{tables.RECOMMENDED_HEADING}</h2>",
        _paragraphs([study.reason]),
        study.recommended.summary().html,
        _side_by_side(
            _figure("The residuals", partial(time_plots.series, _dated(residuals, study)), ylabel="residual"),
            _figure(
                "Their correlations",
                partial(
                    plot.bars_in_band,
                    sample_autocorrelation(residuals, _lags(residuals)),
                    len(residuals),
                    "correlation of residuals",
                ),
            ),
        ),
        _side_by_side(
            _table(tables.forecast_table(study.forecast, study._timeline)),
            _figure("The forecast", partial(time_plots.forecast, series, study.forecast), _BESIDE_FORECAST),
        ),
    ]


def _series_section(study: Findings) -> list[str]:
    x, lags = study.series, _lags(study.series)
    return [
        "<h2>The series</h2>",
        _side_by_side(
            _figure("The series", partial(time_plots.series, _dated(x, study)), _THIRD_OF_ROW),
            _figure("Its correlations", partial(plot.correlations, x, lags=lags), _THIRD_OF_ROW),
            _figure("Its partial correlations", partial(plot.partial_correlations, x, lags), _THIRD_OF_ROW),
        ),
    ]


def _model_section(study: Findings, best: Comparison) -> str:
    model, lags = best.fit.model, len(study.moments.autocorrelation) - 1
    panels = {
        "Correlations": partial(plot.correlations, study.series, model, best.simulation, lags, study.divisor),
        "Spectrum": partial(plot.spectrum, model, study.series),
        "Roots": partial(plot.roots, model),
    }
    figures = [_figure(f"{what} of {best.name}", draw, _THIRD_OF_ROW) for what, draw in panels.items()]
    return f"<h3>{escape(best.name)}</h3>\n{_paragraphs(best.fit.notes)}\n{_side_by_side(*figures)}"


def html_page(study: Findings, title: str) -> str:
    require_matplotlib()
    parts = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n<h1>{escape(title)}</h1>",
        _paragraphs([study.description]),
        _paragraphs(study.notes, "Note: "),
        *(f'<p class="warning">Warning: {escape(warning)}</p>' for warning in study.warnings),
        *_recommended_section(study),
        *_series_section(study),
        f"<h2>{tables.COURSE_WORK_HEADING}</h2>",
        _paragraphs([tables.COURSE_WORK_PLAN]),
        _table(tables.moments_table(study)),
        _table(tables.models_table(study)),
        _LEGEND,
        _table(tables.comparison_table(study)),
        _paragraphs(tables.course_work_notes(study)),
        *(_model_section(study, best) for best in study.best),
        "</html>\n",
    ]
    return "\n".join(parts)
