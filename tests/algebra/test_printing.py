"""The rules of the printer. None of them changes a value."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, sqrt

from symarma.algebra.printing import (
    Abbreviation,
    TextPrinter,
    formula_latex,
    latex_text,
    places,
    to_latex,
    unused_stem,
    with_named_repeats,
    with_plain_signs,
)
from symarma.derive.printers.typeset import fit_to_print, latex_block, plain

a, b, c, x = sympy.symbols("a b c x")
POINT = {a: Rational(3, 17), b: Rational(5, 19), c: Rational(31, 23)}
ROOT = sqrt(a**2 + 4 * a * b + c)
LONG = sympy.expand((a + b + c) ** 3)

terms = st.builds(
    lambda n, d, u, v: Rational(n, d) * u * v,
    st.integers(-3, 3),
    st.integers(1, 2),
    *[st.sampled_from([1, a, b, c, ROOT, 1 / ROOT, sqrt(1 + ROOT + b**2), LONG])] * 2,
)
sums = st.lists(terms, min_size=1, max_size=3).map(sum).filter(bool)
formulas = st.builds(lambda u, v, w, n: u * v**n / w, sums, sums, sums, st.integers(-2, 3))


def text(formula, *unknowns):
    return TextPrinter(places(unknowns)).doprint(formula)


def value(formula, definitions=()):
    point = {symbol: sympy.Float(number, 50) for symbol, number in POINT.items()}
    for name, meaning in definitions:  # each may use only earlier names
        point[name] = meaning.xreplace(point)
    return formula.xreplace(point)


@pytest.mark.parametrize(
    "formula, shown",
    [
        (a + 1, "1 + a"),
        (a**2 - a + 1, "1 - a + a**2"),
        (b - a, "b - a"),
        (a * b + a + 2, "2 + a + a*b"),
        (Abbreviation("S1") + a**3 + 1, "1 + a**3 + S1"),
        (sympy.prod(sympy.symbols("gamma1 phi1 sigma2")), "sigma2*phi1*gamma1"),
        (b * (a + 1) ** 2, "b*(1 + a)**2"),
        (sympy.cos(2 * x) + b * sympy.cos(x) + a, "a + b*cos(x) + cos(2*x)"),
    ],
)
def test_sums_start_as_in_a_textbook(formula, shown):
    assert text(formula) == shown


def test_powers_of_an_unknown_fall_and_follow_their_coefficients():
    assert text(c + (a + b) * x + 2 * a * x**2, x) == "2*a*x**2 + (a + b)*x + c"


@pytest.mark.parametrize(
    "formula, shown",
    [
        (-a / (b - 1), "a/(1 - b)"),
        (-a / (-a + b - c), "a/(a - b + c)"),
        ((-a - b) / (-a - c), "(a + b)/(a + c)"),
        (-a / (1 + b), "-a/(1 + b)"),
        (a / 2 + b / 2, "(a + b)/2"),
    ],
)
def test_no_fraction_has_a_needless_minus(formula, shown):
    assert text(with_plain_signs(formula)) == shown


def test_an_equation_leads_with_a_positive_term_and_an_inequality_keeps_its_sense():
    equation, inequality = fit_to_print([sympy.Eq(-a * x**2 - b * x + 1, 0), -a - b > 0], [x])
    assert plain(equation, [x]) == "a*x**2 + b*x - 1 = 0"
    assert inequality == (-a - b > 0)


def test_roots_long_sums_and_denominators_are_named_once():
    r1, s1, delta1 = sympy.symbols("r1 S1 Delta1", cls=Abbreviation)
    assert with_named_repeats([1 + ROOT, a / ROOT**3]) == ([1 + r1, a / r1**3], [(r1, ROOT)])
    assert with_named_repeats([a * LONG, b / LONG]) == ([a * s1, b / s1], [(s1, LONG)])
    bottom = (1 - a**2) * (1 - b**2) * (1 - a * b)
    assert with_named_repeats([a / bottom, c / bottom]) == ([a / delta1, c / delta1], [(delta1, bottom)])


@pytest.mark.parametrize("kept", [[ROOT + 1, LONG], [sqrt(a), b * sqrt(a)], [1 / (1 - a), b / (1 - a)]])
def test_what_is_single_or_short_gets_no_name(kept):
    assert with_named_repeats(kept) == (kept, [])


def test_a_sum_that_has_a_name_keeps_it():
    assert with_named_repeats([sympy.Eq(x, LONG), a / LONG]) == ([sympy.Eq(x, LONG), a / x], [])


def test_a_name_never_reads_like_a_users_symbol():
    _, ((name, _),) = with_named_repeats([ROOT * sympy.Symbol("r_1"), ROOT + 1])
    assert name.name == "w1"
    assert unused_stem("Delta", sympy.symbols("Δ₁ Deltaprime2")) == "Deltaprimeprime"


@settings(max_examples=25)
@given(st.lists(formulas, min_size=1, max_size=3))
def test_the_printed_form_with_its_names_is_the_formula(originals):
    def read(formula):
        return sympy.parse_expr(text(formula, c))

    shown, names = with_named_repeats(list(map(with_plain_signs, originals)))
    definitions = [(read(name), read(meaning)) for name, meaning in names]
    for printed, true in zip(shown, originals, strict=True):
        assert abs(value(read(printed), definitions) / value(true) - 1) < 1e-30


def test_a_small_denominator_stays_a_fraction_when_the_line_breaks():
    top = sympy.expand((1 + a + b + c) ** 4)
    for bottom, start in [(8, r"\frac{1}{8}"), (1 - a, r"\frac{1}{1 - a}")]:
        shown = latex_block([("", fit_to_print([sympy.Eq(x, top / bottom)], ()))], "align*", ())
        assert start in shown and r"\qquad" in shown and "/" not in shown


@pytest.mark.parametrize(
    "name, shown",
    [("sigma2", r"\sigma^{2}"), ("θ₁", r"\theta_{1}"), ("J1_2", "J_{1,2}"), ("a%", r"\texttt{a\%}")],
)
def test_symbols_in_latex(name, shown):
    assert formula_latex(sympy.Symbol(name)) == shown


def test_numbers_and_text_in_latex():
    assert [to_latex(n) for n in (Rational(1, 3), 2.5e-20)] == [r"\frac{1}{3}", r"2.5 \cdot 10^{-20}"]
    assert latex_text("a_b\\Ж") == r"a\_b\textbackslash{}U+0416"


@pytest.mark.parametrize("point", [-3, Rational(1, 2)])
def test_squares_come_out_of_roots_with_their_sign(point):
    formula = sqrt((1 + a) ** 2 * a**4 * (2 + a**2)) / sqrt((1 - a) ** 2 * (3 + a**2)) ** 3
    shown = with_plain_signs(formula)
    assert "Abs(1 + a)" in text(shown) and all(
        x.base.is_Add for x in shown.atoms(sympy.Pow) if not x.exp.is_Integer
    )
    assert abs(sympy.N((sympy.parse_expr(text(shown)) - formula).subs(a, point), 30)) < 1e-25


def test_lags_and_variances_read_as_in_a_paper():
    h, sigma2 = sympy.symbols("h sigma2")
    assert text(with_plain_signs(1 + (h - 1) * (1 + a) ** 2)) == "1 + (1 + a)**2*(h - 1)"
    assert formula_latex(sigma2**3) == r"\sigma^{6}"
