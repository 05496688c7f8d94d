"""A fit as a researcher reads it, in text and in HTML."""

import math
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING

from ..algebra.printing import latex_text, spelled, to_latex
from ..algebra.shape import Factor, Shape, period, shape_of
from ..core.errors import SymarmaError
from ..core.numbers import carried_digits, to_text
from ..core.output import FLOAT_DIGITS
from ..core.tables import Rows, html_table, printable, text_table
from ..core.types import Number
from ..likelihood.design import Parametrization
from ..likelihood.forecast import digits_beside
from ..notation import display
from ..numeric.polynomials import evaluate
from ..process.model import ARMA

if TYPE_CHECKING:
    from .result import Fit

_Block = tuple[Sequence[str], Rows]  # a table's header and rows
_DIGITS = 6
_SHORT_DIGITS = 4  # for the equation's coefficients, and for standard errors
_SMALLEST_P = 1e-4
WHITENESS_LEVEL = 0.05
_WIDTH = 100
_SYMBOLS = {"ar": r"\phi", "ma": r"\theta", "sar": r"\Phi", "sma": r"\Theta"}
METHOD_NAMES = {
    "ml": "exact maximum likelihood",
    "css": "conditional least squares",
    "uls": "unconditional least squares",
    "burg": "Burg's method",
    "innovations": "the innovations algorithm",
    "moments": "the method of moments",
    "tovstik": "Tovstik's method",
}


@dataclass(frozen=True)
class Summary:
    """The result of `Fit.summary`. It shows as text in a terminal, and as tables in Jupyter.

    Attributes
    ----------
    text : str
        The summary as plain text.
    html : str
        The same as a fragment of HTML, with all names escaped.
    """

    text: str
    html: str
    _latex: str = field(default="", compare=False)

    def latex(self) -> str:
        """Write the summary in LaTeX, for the body of a document.

        Returns
        -------
        str
            Paragraphs and ``tabular`` environments, which need no package.
        """
        return self._latex

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return self.html


def summary(fit: "Fit") -> Summary:
    title, (equation, typeset) = _title(fit), _equations(fit.model)
    text = [f"{printable(title)}\n{equation}"]
    html = [f"<p><strong>{escape(printable(title))}</strong><br><code>{escape(equation)}</code></p>"]
    heading, symbols = latex_text(title), {"sigma2": r"\sigma^2"}
    if fit._design and (written := fit._design.parametrization).is_written:
        sides = display.equation_latex(written.shape, ()).partition(r",\quad")[0]
        heading = heading.replace(latex_text(model_name(written)), f"${sides}$")
        symbols |= {x.name: to_latex(x) for x in written.shape.symbols}
    latex = [rf"\textbf{{{heading}}} \[ {typeset} \]"]
    for block in _blocks(fit):
        if isinstance(block, tuple):
            text.append(text_table(*block))
            html.append(html_table(*block))
            head, *rows = (
                " & ".join(_latex_cell(x, symbols) for x in row) + r" \\" for row in (block[0], *block[1])
            )
            columns = "l" + "r" * (len(block[0]) - 1)
            latex.append(
                "\n".join([rf"\begin{{tabular}}{{{columns}}}", head, r"\hline", *rows, r"\end{tabular}"])
            )
        else:
            text.append(textwrap.fill(printable(block), _WIDTH, break_on_hyphens=False))
            html.append(f"<p>{escape(printable(block))}</p>")
            latex.append(latex_text(block))
    return Summary(
        "\n\n".join(text), "\n".join(['<div class="summary">', *html, "</div>"]), "\n\n".join(latex)
    )


def _latex_cell(text: str, symbols: Mapping[str, str]) -> str:
    """Numbers and the names of coefficients are mathematics."""
    if text in symbols:
        return f"${symbols[text]}$"
    if name := re.fullmatch(r"(s?(?:ar|ma))([0-9]+)", text):
        return rf"${_SYMBOLS[name[1]]}_{{{name[2]}}}$"
    is_number = re.fullmatch(r"(< |-)?[0-9.]+(e[-+]?[0-9]+)?", text)
    return f"${to_latex(text)}$" if is_number else latex_text(spelled(text))


def _blocks(fit: "Fit") -> Iterator[str | _Block]:
    yield _estimates(fit)
    if design := fit._design:
        if design.columns:
            yield "In the equation, X is the series less its regression."
        if design.mean is None and design.parametrization.lost:
            yield "The mean is that of the differenced series."
        yield from _figures(fit)
    if len(fit.maxima) > 1:
        yield f"The search found {len(fit.maxima)} distinct optima. The first is the fit above."
        yield (
            ["log-likelihood", *fit.maxima[0].estimates],
            [
                [_height(x.loglikelihood), *(to_text(v, _DIGITS) for v in x.estimates.values())]
                for x in fit.maxima
            ],
        )
    yield _standing(fit)
    yield from (f"Note: {note}" for note in fit.notes)


def model_name(parametrization: Parametrization) -> str:
    """Such as ARIMA(0,1,1)(0,1,1)[12], if orders describe the model."""
    shape = parametrization.shape
    if parametrization.is_written:
        return display.equation(shape, ())
    p, q, seasonal_p, seasonal_q = map(len, parametrization.groups.values())
    d, season = sum(len(factor) == 2 for factor in shape.differences), parametrization.season
    if season > 1:
        seasonal = f"{seasonal_p},{len(shape.differences) - d},{seasonal_q}"
        return f"ARIMA({p},{d},{q})({seasonal})[{season}]"
    return f"ARIMA({p},{d},{q})" if d else f"ARMA({p},{q})"


def _title(fit: "Fit") -> str:
    method = METHOD_NAMES.get(fit.method, fit.method)
    if not (design := fit._design):
        return "ARMA({},{}) by {}, from covariances".format(*fit.model.order, method)
    name = model_name(design.parametrization) + (" with regressors" if design.columns else "")
    differenced = " after differencing" if design.parametrization.lost else ""
    missing = f" ({len(design.missing)} missing)" if design.missing else ""
    return f"{name} by {method}, on {design.n} values{differenced}{missing}"


def _rounded(factor: Factor) -> Factor:
    """Short decimals, but long enough that a root near 1 or -1 does not look like a difference."""

    def signs_of_unit_roots(values: Sequence[Fraction]) -> list[bool]:
        """Whether the roots multiply to ±1, and whether 1 or -1 is a root in B^step."""
        return [abs(values[-1]) == 1, *(evaluate(values[:: period(factor)], z) == 0 for z in (1, -1))]

    for digits in range(_SHORT_DIGITS, FLOAT_DIGITS + 1):
        short = tuple(Fraction(to_text(x, digits)) for x in factor)
        if signs_of_unit_roots(short) == signs_of_unit_roots(factor):
            break
    return short


def p_text(p: float) -> str:
    return f"< {_SMALLEST_P}" if p < _SMALLEST_P else f"{p:.4f}"


def _estimates(fit: "Fit") -> _Block:
    errors = fit.estimate_errors or {}
    proved = 0 if fit.error_bound is None else carried_digits(fit.estimates.values())
    rows = []
    for name, value in fit.estimates.items():
        error = errors.get(name)
        digits = proved or (digits_beside(float(value), float(error)) if error else _DIGITS)
        row = [name, to_text(value, digits), to_text(error, _SHORT_DIGITS) if error else "", "", ""]
        if error and name != "sigma2":  # a variance of zero is on the boundary, where z is not normal
            z = float(value / error)
            row[-2:] = f"{z:.2f}", p_text(math.erfc(abs(z) / math.sqrt(2)))
        rows.append(row if errors else row[:2])
    return (["", "estimate", *(["standard error", "z", "p-value"] if errors else [])], rows)


def _height(value: Number) -> str:
    return f"{float(value):.4f}"


def _figures(fit: "Fit") -> Iterator[str | _Block]:
    try:
        figures = fit.loglikelihood, fit.aic, fit.aicc, fit.bic
        yield (["log-likelihood", "AIC", "AICc", "BIC"], [[_height(x) for x in figures]])
        test = fit.ljung_box()
    except SymarmaError as error:
        yield f"Some checks could not be made: {error}"
        return
    yield (
        f"Ljung-Box test to lag {test.lags}: Q = {test.statistic:.2f}, degrees of freedom "
        f"{test.degrees_of_freedom}, p-value {p_text(test.p_value)}."
        + (" The residuals do not look like white noise." if test.p_value < WHITENESS_LEVEL else "")
    )


def _standing(fit: "Fit") -> str:
    """What is proved, and what rests on the search."""
    if fit.error_bound is not None:
        kind, best = ("maximum", "highest") if fit.method == "ml" else ("minimum", "lowest")
        return (
            f"The digits are proved, with an error bound of {to_text(fit.error_bound, 2)}. This is a proved "
            f"local {kind}; that it is the {best} rests on the search alone."
        )
    if not fit.converged:
        return "The search did not converge, and the digits are not proved."
    return "The digits are not proved." + (
        " This is the best optimum that the search found." if fit.maxima else ""
    )


def _equations(model: ARMA) -> tuple[str, str]:
    """With short decimals: as text, and in LaTeX."""
    shape, sigma2 = shape_of(model), to_text(model.sigma2, _DIGITS)
    mean = to_text(model.mean, digits_beside(float(model.mean), float(model.sigma2) ** 0.5))
    ar, ma = (tuple(map(_rounded, side)) for side in (shape.ar_factors, shape.ma_factors))
    text = f"{display.equation(Shape(ar, ma), ())}, sigma2 = {sigma2}"
    latex = display.equation_latex(Shape(ar, ma, Fraction(sigma2), Fraction(mean)), ())
    return f"{text}, mean = {mean}" if model.mean != 0 else text, latex
