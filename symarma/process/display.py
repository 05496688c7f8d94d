"""How a model prints."""

from fractions import Fraction
from typing import Any

from ..core.numbers import Scalar, Vector, carried_digits, exact, is_formula, list_text, to_latex, to_text


def with_floats(fields: dict[str, Any]) -> dict[str, Any]:
    """The fields of a float model, with each exact number that a float can stand for made one."""

    def convert(x: Scalar) -> Scalar:
        return float(x) if isinstance(x, Fraction) and abs(x) < 1e300 and exact(float(x)) == x else x

    return {
        name: tuple(map(convert, v)) if isinstance(v, tuple) else convert(v) for name, v in fields.items()
    }


def number_texts(values: Vector) -> list[str]:
    """Exact numbers and floats in full, and mpf to the digits that the longest of them holds."""
    digits = max(carried_digits(values), 15)
    return [to_text(x, None if isinstance(x, Fraction | float) else digits) for x in values]


def text(fields: dict[str, Any]) -> str:
    ar, ma = fields["ar"], fields["ma"]
    *coefficients, sigma2, mean = number_texts([*ar, *ma, fields["sigma2"], fields["mean"]])
    first, second = list_text(coefficients[: len(ar)]), list_text(coefficients[len(ar) :])
    return f"ARMA(ar={first}, ma={second}, sigma2={sigma2}, mean={mean})"


def latex(ar: Vector, ma: Vector, sigma2: Scalar, mean: Scalar) -> str:
    def terms(coefficients: Vector, letter: str) -> str:
        shown = [
            rf"\left({to_latex(x)}\right)" if is_formula(x) and x.is_Add else to_latex(x)
            for x in coefficients
        ]
        return "".join(rf" + {x}\,{letter}_{{t-{j}}}" for j, x in enumerate(shown, start=1))

    letter = "X" if mean == 0 else r"\tilde X"
    right = (
        (terms(ar, letter) + r" + \varepsilon_t" + terms(ma, r"\varepsilon"))
        .replace("+ -", "- ")
        .removeprefix(" +")
    )
    centring = "" if mean == 0 else rf",\quad \tilde X_t = X_t - \mu,\quad \mu = {to_latex(mean)}"
    return rf"{letter}_t ={right},\quad \sigma^2 = {to_latex(sigma2)}{centring}"
