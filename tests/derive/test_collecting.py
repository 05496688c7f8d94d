"""The collected equations that `text` and `latex` show say what the expanded ones say."""

import re

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symarma import derive

from ..catalogue import families

SYSTEMS = [
    *(derive.yule_walker(*orders) for orders in [(0, 1), (1, 1), (2, 2), (3, 3), (2, 6)]),
    derive.moments(3, 3),
    derive.moments(2, 6),
    derive.eliminant(3),
    derive.eliminant(5),
    derive.eliminant(5, form="tovstik"),
    derive.autocovariance(3, 0),
    derive.stationarity(4),
]


def shown(d, part=None):
    return [e for _, equations in d.sections(part, expanded=False) for e in equations]


def is_name(expression):
    return re.fullmatch(r"K\d+", str(expression)) if expression.is_Symbol else None


def definitions(d, part=None):
    return {e.lhs: e.rhs for e in shown(d, part) if is_name(e.lhs)}


def assert_names_substitute_back(d):
    for name, part in d.parts.items():
        names = definitions(d, name)
        assert not any(x.name.startswith("K") for e in part.equations for x in e.free_symbols)
        assert not any(value.has(*d.collected_by) for value in names.values())
        for found, expanded in zip(
            [e for e in shown(d, name) if e.lhs not in names], part.equations, strict=True
        ):
            assert found.func is expanded.func
            assert all(
                sympy.expand(a.xreplace(names) - b) == 0 or sympy.cancel(a.xreplace(names) - b) == 0
                for a, b in zip(found.args, expanded.args)
            )


@pytest.mark.parametrize("d", SYSTEMS, ids=lambda d: d.name)
def test_names_substitute_back(d):
    assert_names_substitute_back(d)


@settings(max_examples=6)
@given(st.sampled_from([derive.yule_walker, derive.moments]), st.integers(0, 4), st.integers(0, 4))
def test_names_substitute_back_at_any_order(kind, p, q):
    assert_names_substitute_back(kind(p, q))


def test_no_derivation_has_a_symbol_like_a_name():
    for d in [family.members[3] for family in families()] + [derive.ar1_likelihood()]:
        assert not any(x.name.startswith("K") for e in d.equations for x in e.free_symbols)


def latex_as_python(latex):
    latex = re.sub(r"\\intertext.*\n", "", latex)
    text = latex.replace(r"\sigma^{2}", " sigma2 ").replace(r"\lambda", " lambda ")
    text = re.sub(r"\\\\\n&\\qquad {}|\\(left|right|[bB]ig[lr]?)", " ", text)
    text = re.sub(r"\\?([a-zA-Z]+)_{([\d,]+)}", lambda m: f" {m[1]}{m[2].replace(',', '_')}", text)
    text = re.sub(r"\\sqrt{(.*?)}", r"(\1)**(1/2)", re.sub(r"\^{(\d+)}", r"**\1", text))
    text = re.sub(r"\\frac{(.*?)}{(.*?)}", r" (\1)/(\2)", text).translate(str.maketrans("[]", "()", "&\\"))
    return [re.sub(r"(?<=[\w)])\s+(?=[\w(])", "*", line) for line in text.splitlines()[1:-1]]


@pytest.mark.parametrize("expanded", [False, True])
@pytest.mark.parametrize("d", [d for d in SYSTEMS if d.kind != "autocovariance"], ids=lambda d: d.name)
def test_text_and_latex_say_what_the_equations_say(d, expanded):
    equations = [e for _, equations in d._printed(None, expanded) for e in equations]
    symbols = sorted({x for e in equations for x in e.free_symbols}, key=str)
    point = {x: sympy.Rational(3 + k * k, 17 + 2 * k) for k, x in enumerate(symbols)}
    values = {str(x).replace("lambda", "lam"): value for x, value in point.items()}
    text = [line for line in d.text(expanded=expanded).splitlines() if line.startswith("  ")]
    for lines in (text, latex_as_python(d.latex(expanded=expanded))):
        for line, equation in zip(lines, equations, strict=True):
            sides = re.split("[=>]", line.replace("lambda", "lam"))
            assert [sympy.parse_expr(side.strip(), values) for side in sides] == [
                side.xreplace(point) for side in equation.args
            ]


def test_each_power_stands_once_after_its_factored_coefficient():
    assert derive.yule_walker(2, 2).text("ma").splitlines()[-4:] == [
        "  c2**2*theta1**4 + 2*c2*(c1 - c2*phi1)*theta1**3 + K1*theta1**2 + K2*theta1 + K3 = 0",
        "  K1 = c0*c2 + c1**2 + 2*c2**2 - 3*c1*c2*phi1 - c2**2*phi2 + c2**2*phi1**2",
        "  K2 = (c1 - c2*phi1)*(c0 + 2*c2 - c1*phi1 - c2*phi2)",
        "  K3 = (c1 - c2*phi1)**2",
    ]
    assert r"K_{1} \lambda^{12} -K_{2} \lambda^{11}" in derive.eliminant(5)._repr_latex_()


def test_the_jacobian_reuses_the_names_and_alone_defines_them():
    d = derive.yule_walker(3, 3)
    assert definitions(d, "jacobian")
    assert definitions(d, "jacobian").items() <= definitions(d, "ma").items()
    assert d.text().count("K1 =") == 1
    assert len(d.equations[7].lhs.args) == 39 and "K_" not in d.latex(expanded=True)
