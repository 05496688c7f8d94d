"""The quick routes for long formulas give what sympy's own routes give."""

import runpy
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from symarma import derive
from symarma.algebra.printing import in_order
from symarma.algebra.rings import Ring
from symarma.derive.part import Part, equation
from symarma.derive.printers import code
from symarma.derive.printers.typeset import latex_block, plain

SYMBOLS = sympy.symbols("theta2 phi10 phi2 C a")  # in none of sympy's orders
RING = sympy.ring(SYMBOLS, sympy.ZZ)[0]
POINT = [Fraction(k + 2, 3 * k + 7) for k in range(len(SYMBOLS))]


def polynomials(least, most):
    powers = st.tuples(*[st.integers(0, 3)] * len(SYMBOLS))
    return st.dictionaries(powers, st.integers(-3, 3).filter(bool), min_size=least, max_size=most).map(RING)


def part_of(*values):
    return Part.formulas("Test", SYMBOLS, {sympy.Symbol(f"y{k}"): x for k, x in enumerate(values)})


@given(polynomials(0, 8))
def test_a_polynomial_is_written_out_in_sympys_own_form(polynomial):
    assert Ring(SYMBOLS)(polynomial.as_expr()).formula == polynomial.as_expr()


@given(polynomials(1, 8))
def test_terms_are_in_dictionary_order_within_each_degree(polynomial):
    total, names = polynomial.as_expr(), sorted(SYMBOLS, key=str)
    powers = [sympy.Poly(x, *names).monoms()[0] for x in in_order(sympy.Add.make_args(total))]
    expected = sympy.Poly(total, *names).monoms()
    assert powers == sorted(expected, key=sum)


@given(polynomials(1, 1))
def test_a_monomial_prints_as_in_sympy(polynomial):
    term, y = polynomial.as_expr(), sympy.Symbol("y")
    assert plain(equation(y, term)) == f"y = {term}"
    assert f"= {sympy.latex(term)}\n" in latex_block([("", [equation(y, term)])], "align", ())


def test_a_long_sum_is_evaluated_exactly():
    total = sympy.expand((1 - sum(SYMBOLS)) ** 3) + SYMBOLS[0] / SYMBOLS[-1] ** 2
    point = [*POINT[:-1], 3]
    (found,) = part_of(total).evaluate(*point)
    assert isinstance(found, Fraction)
    assert found == total.xreplace(dict(zip(SYMBOLS, map(sympy.Rational, point))))


def test_a_sum_too_wide_for_pythons_compiler_is_evaluated():
    symbols = sympy.symbols("a:4000")
    assert Part("", symbols, ("y",), (sympy.Add(*symbols),), ()).evaluate(*range(4000)) == [sum(range(4000))]


@pytest.mark.parametrize("d", [derive.autocovariance(3, 3), derive.yule_walker(2, 6)], ids=repr)
def test_code_with_nested_sums_gives_the_same_values(d, monkeypatch, tmp_path):
    usual = d.code("python")
    monkeypatch.setattr(code, "_LARGEST_MATCHED", 0)
    monkeypatch.setattr(code, "shared_steps", code.shared_steps.__wrapped__)
    source = d.code("python")
    (tmp_path / "exported.py").write_text(source)
    point = {x: sympy.Rational(k + 2, 3 * k + 7) for k, x in enumerate(d.parts[d.main].arguments)}
    found = runpy.run_path(tmp_path / "exported.py")[d.name](*point.values())
    for name, value in d.parts[d.main].steps:
        point[name] = value.xreplace(point)
    assert source != usual and list(found) == [x.xreplace(point) for x in d.parts[d.main].values]


@pytest.mark.parametrize("quote", ["'", '"'])
def test_no_line_of_code_is_broken_inside_a_string(quote):
    text = f"{quote}{'a long message ' * 8}{quote}"
    assert text in code.layout([f"error(name, {text})"], " ...")


def test_long_printing_shows_progress(terminal):
    derive.yule_walker(1, 3).latex()
    assert "collecting powers" in terminal() and "printing" in terminal()
