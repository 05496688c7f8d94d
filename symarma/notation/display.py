"""How a model prints."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Context
from fractions import Fraction
from itertools import chain, count

import mpmath
import sympy

from ..algebra.printing import formula_text, to_latex, with_named_repeats
from ..algebra.shape import Coefficient, Factor, Shape
from ..core.internals import digits_in
from ..core.numbers import carried_digits, is_formula, list_text, to_sympy, to_text
from ..core.types import Number

_LEAST_DIGITS = 15  # as many as mpmath prints by default


def text(ar: Sequence[Number], ma: Sequence[Number], sigma2: Number, mean: Number) -> str:
    """Exact numbers and floats in full, and mpf to the digits that the longest of them holds."""
    digits = max(carried_digits([*ar, *ma, sigma2, mean]), _LEAST_DIGITS)

    def shown(value: Number) -> str:
        if is_formula(value):
            return formula_text(value)
        return to_text(value, None if isinstance(value, Fraction | float) else digits)

    ar_text, ma_text = list_text(map(shown, ar)), list_text(map(shown, ma))
    return f"ARMA(ar={ar_text}, ma={ma_text}, sigma2={shown(sigma2)}, mean={shown(mean)})"


class _Formulas:
    """A model's values in LaTeX, with a name for each root or long sum that they repeat."""

    def __init__(self, values: Iterable[Number]) -> None:
        formulas = [x for x in values if is_formula(x)]
        shown, names = with_named_repeats(formulas)
        self._shown = dict(zip(formulas, shown))
        self.definitions = "".join(rf",\quad {to_latex(name)} = {to_latex(value)}" for name, value in names)

    def __call__(self, value: object, bracketed: bool = False) -> str:
        if is_formula(value):
            value = self._shown[value] if value in self._shown else -self._shown.get(-value, -value)
        return (
            rf"\left({to_latex(value)}\right)"
            if bracketed and is_formula(value) and value.is_Add
            else to_latex(value)
        )


def _variance_name(value: str) -> str:
    return r"\operatorname{var}\varepsilon_t" if r"\sigma" in value else r"\sigma^2"


def latex(ar: Sequence[Number], ma: Sequence[Number], sigma2: Number, mean: Number) -> str:
    letter = "X" if mean == 0 else r"\tilde X"
    shown = _Formulas([*ar, *ma, sigma2, mean])
    past, shocks = (
        "".join(rf" + {shown(x, bracketed=True)}\,{name}_{{t-{j}}}" for j, x in enumerate(side, start=1))
        for side, name in ((ar, letter), (ma, r"\varepsilon"))
    )
    right = past + r" + \varepsilon_t" + shocks
    right = right.replace("+ -", "- ").removeprefix(" +")
    centring = "" if mean == 0 else rf",\quad \tilde X_t = X_t - \mu,\quad \mu = {shown(mean)}"
    variance = f"{_variance_name(shown(sigma2))} = {shown(sigma2)}"
    return rf"{letter}_t ={right},\quad {variance}{centring}{shown.definitions}"


def decimal_text(value: Fraction, values: Sequence[Number]) -> str:
    """A decimal where one is exact. Beside mpf values, it has no more digits than it holds as one."""
    places = value.denominator.bit_length()
    if value.denominator == 1 or 10**places % value.denominator:
        return to_text(value)
    digits = None
    if any(isinstance(x, mpmath.mpf) for x in values):
        digits = max(digits_in(value.numerator.bit_length()), _LEAST_DIGITS)
    context = Context(prec=digits or places + value.numerator.bit_length())
    return str(context.divide(value.numerator, value.denominator)).lower()


def _factors(
    factors: Sequence[Factor], coefficient: Callable[[Coefficient], str], template: str, power: str
) -> str:
    """``coefficient`` writes one before a power of B; the templates bracket a factor, and raise it or B."""
    written = []
    for factor, repeats in Counter(factors).items():
        total = "1"
        for lag, x in enumerate(factor):
            if lag and x != 0:
                sign, size = (" - ", -x) if to_sympy(x).could_extract_minus_sign() else (" + ", x)
                total += sign + ("" if size == 1 else coefficient(size)) + "B" + power.format(lag) * (lag > 1)
        written.append(template.format(total) + (power.format(repeats) if repeats > 1 else ""))
    return "".join(written)


def _unused(letters: str, shape: Shape) -> str:
    formulas = sympy.Tuple(*shape.symbols, to_sympy(shape.sigma2), to_sympy(shape.mean))
    taken = {symbol.name for symbol in formulas.free_symbols}
    return next(x for x in chain(letters, (f"{letters[0]}{n}" for n in count())) if x not in taken)


def equation(shape: Shape, values: Sequence[Number], names: Sequence[str] = ()) -> str:
    """The model in its factors, as ``ARMA.parse`` reads it. ``values`` are the model's parameters."""

    def shown(x: Coefficient) -> str:
        return formula_text(x).replace("**", "^") if is_formula(x) else decimal_text(x, values)

    def coefficient(x: Coefficient) -> str:
        return f"({shown(x)}) " if to_sympy(x).is_Add else f"{shown(x)} "

    ar, ma = (_factors(side, coefficient, "({})", "^{}") for side in (shape.ar_factors, shape.ma_factors))
    series, noise = names or (_unused("XYxy", shape), _unused("ewuv", shape))
    sides = f"{ar} {series}", f"{ma} {noise}"
    variance = "" if shape.sigma2 == 1 else f", sigma2 = {shown(shape.sigma2)}"
    mean = "" if shape.mean == 0 else f", mean = {shown(shape.mean)}"
    return " = ".join(map(str.strip, sides)) + variance + mean


def equation_latex(shape: Shape, values: Sequence[Number]) -> str:
    formulas = _Formulas([*chain(*shape.ar_factors, *shape.ma_factors), shape.sigma2, shape.mean])

    def shown(x: Coefficient, bracketed: bool = True) -> str:
        return formulas(x if is_formula(x) else decimal_text(x, values), bracketed)

    def side(factors: Sequence[Factor]) -> str:
        return _factors(factors, lambda x: shown(x) + r"\,", r"\left({}\right)", "^{{{}}}")

    series = f"{_unused('XYxy', shape)}_t"
    left = side(shape.ar_factors) + series
    if shape.mean != 0:
        left = f"{side(shape.differences)}{series} - {shown(shape.mean)}".replace("- -", "+ ")
        if shape.stationary_factors:
            left = rf"{side(shape.stationary_factors)}\left[{left}\right]"
    variance = shown(shape.sigma2, bracketed=False)
    return (
        rf"{left} = {side(shape.ma_factors)}\varepsilon_t,\quad {_variance_name(variance)} = {variance}"
        + formulas.definitions
    )
