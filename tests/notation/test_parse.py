import copy
import json
import pickle
from fractions import Fraction as F
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symarma import ARMA, InputError, LimitError
from symarma.notation.formula import parse as parse_claim

a, b, c, s, mu, phi, theta = sympy.symbols("a b c s mu phi theta")
AIRLINE = "(1 - B)(1 - B^12) X = (1 - a B)(1 - b B^12) e"
seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize(
    "text",
    [
        "x_t = 0.9 x_{t-1} + w_t + 0.5 w_{t-2}",
        "x(t) - .9*x(t-1) = e(t) + 5e-1 e(t - 2)",
        "y[n] − 0.9y[n−1] − 0.5u[n−2] = u[n]",
        "w_t + w_(t-2)/2 = x_t-0.9x_(t-1)",
        "(1 − 0.9L)Zₜ = aₜ + 0.5aₜ₋₂",
        "(1 - 0.9B) X = (1 + 1/2 B²) ε",
        "(0.9 B - 1) X + (1 + B**2 / 2) e = 0",
        "X = 0.9 B X + e + 0.5 B B e",
        r"$\left(1 - 0.9\,B\right) X_{t} = [1 + \frac{1}{2} \cdot B^{2}] \varepsilon_t$",
    ],
)
def test_spellings_of_one_model(text):
    assert ARMA.parse(text) == ARMA(["0.9"], [0, "1/2"])
    assert ARMA.parse(text).ar == (F(9, 10),)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"(1 - φB)(X - μ) = (1 - \theta B) e", ARMA([phi], [-theta], 1, mu)),
        ("(1 - aB)(Z - mu) = w", ARMA([a], [], 1, mu)),
        ("x_t = c + a x_{t-1} + e_t", ARMA([a], [], 1, c / (1 - a))),
        ("X = c + e, sigma2 = s^2", ARMA([], [], s**2, c)),
        ("∇x_t = 2 + 0.5 ∇x_{t-1} + 3 e_t", ARMA(["3/2", "-1/2"], [], 9, 4)),
        ("x_t = 2 + 1.5 x_{t-1} - 0.5 x_{t-2} + e_t", ARMA(["3/2", "-1/2"], [], 1, 4)),
        ("(1 - a B)((1 - B) X - mu) = e", ARMA([1 + a, -a], [], 1, mu)),
        ("(1 - B)(X - 7) = e", ARMA([1])),
        ("∇₂ X = (a + b B) e", ARMA([0, 1], [b / a], a**2)),
        ("(1 - B)^2 X = (1 + ab B) e", ARMA([2, -1], [sympy.Symbol("ab")])),
        ("e_t = a e_{t-1} + x_t - a x_{t-1}", ARMA([a], [-a])),
        (r"X = (1 + \theta_qB^2) e.", ARMA([], [0, sympy.Symbol("theta_q")])),
        ("X = (1 + √√a B) e", ARMA([], [sympy.root(a, 4)])),
        ("(1 - 2^(-1/2) B) X = (1 + e1 B) X0", ARMA([1 / sympy.sqrt(2)], [sympy.Symbol("e1")])),
    ],
)
def test_rules(text, expected):
    model = ARMA.parse(text)
    assert model == expected and hash(model) == hash(expected)
    assert ARMA.parse(str(model)) == expected


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("‸x_t = 0.5 x_{t+1} + e_t", "coefficient 1"),
        ("x_t = 0.5 x_t‸-1 + e_t", "lag or a constant"),
        ("‸x_t = 0.5 x_t + e_t", "coefficient 1"),
        ("x_t = ‸e_{t-1}", "present value"),
        ("‸u_t - v_t = 0.5 (u_{t-1} + v_{t-1})", "may be the noise"),
        ("x_t = x_{t-1} ‸e_t", "linear"),
        ("x_t = ‸e_t^2", "linear"),
        ("x_t = b ‸t + e_t", "time itself"),
        ("X = b ‸t + e", "time itself"),
        ("X = ‸aX + e", "constant or a product"),
        ("X = 0.5 ‸BX + e", "cannot be a name"),
        ("x_t = ‸B1 x_{t-1} + e_t", "cannot be a name"),
        ("(1 - B ‸12) X = e", "expected"),
        ("(1 - B^‸s) X = e", "whole number"),
        ("x_t = ‸x_{t-s} + e_t", "subscript"),
        ("x_t = ‸x_{n-1} + e_t", "both t and n"),
        ("x_t = a_t + ‸a x_{t-1}", "time index"),
        ("x_t = e_t + a ‸B", "acts on no series"),
        ("phi‸(B) X = e", "not written out"),
        ("(1 - ‸cos(w) B) X = e", "not known"),
        ("X = e / (‸a - a)", "zero"),
        ("X = e / (1/(‸a + 1) + a/(a + 1) - 1)", "zero"),
        ("(1 - B‸] X = e", "expected"),
        ("X = 1,‸500 + e", "expected"),
        ("X = 1 + e, ‸mean = 2", "already"),
        ("(1 - B) X‸", "'='"),
        (r"x_t = \sqrt‸[3]{a} x_{t-1} + e_t", "expected"),
        (r"‸\nabla_0 x_t = e_t", "lag of a difference"),
        (r"‸\nabla_s x_t = e_t", "lag of a difference"),
        ("x_t = e_t/‸x_{t-1}", "a series is a divisor"),
        ("x_t = a x_{t-1} + e_t, |a| ‸= 1", "an inequality"),
        ("X = ‸__import__('os')", "expected"),
    ],
)
def test_errors_point_at_the_place(marked, cause):
    with pytest.raises(InputError, match=cause) as error:
        ARMA.parse(marked.replace("‸", ""))
    *_, line, mark = str(error.value).splitlines()
    assert (line[: mark.index("^")] + "‸" + line[mark.index("^") :]).strip() == marked


@pytest.mark.parametrize(
    "text",
    [
        "X = (a + b + c + d + f + g)^64 e",
        "X = (((9^64)^64)^64)^64 e",
        "X = sqrt(1e9999 + 1) e",
        "X = (1 + (a^64)^64 B) e",
        "(1 + 3 B + 3 B^199 + B^200) X = 1 + e",
        "(1 - B^1000)^2 X = e",
        "x_t = x_{t-999999999} + e_t",
        "X = " + "(" * 100 + "e" + ")" * 100,
        "X = " + "√" * 1000 + "2 e",
        "X = " + "".join(f"(1 + a{k} B)" for k in range(30)) + "e",
    ],
    ids=range(10),
)
def test_work_is_limited(text):
    with pytest.raises(LimitError):
        ARMA.parse(text)


def test_arguments():
    assert ARMA.parse("X = 2 e", "s", "μ + 1") == ARMA([], [], 4 * s, mu + 1)
    assert repr(ARMA.parse("X = 2 e", 0.1).sigma2) == "0.4"
    for text, options in [("X = 1 + e", {"mean": 0}), ("X = e, sigma2 = 2", {"sigma2": 2})]:
        with pytest.raises(InputError, match="already"):
            ARMA.parse(text, **options)
    with pytest.raises(InputError, match="positive"):
        ARMA.parse("X = e", "-1")


def test_claims_keep_their_stricter_grammar():
    with pytest.raises(InputError, match="products with"):
        parse_claim("2 a")


def test_printing():
    model = ARMA.parse(AIRLINE, sigma2="s")
    assert repr(model) == f"ARMA.parse('{AIRLINE}, sigma2 = s')"
    assert ARMA.parse("(1 - a B)∇X = 2 (1 - a) + e")._repr_latex_() == (
        r"$\left(1 - a\,B\right)\left[\left(1 - B\right)X_t - 2\right] = \varepsilon_t,\quad \sigma^2 = 1$"
    )
    odd = sympy.Symbol(r"\a$%")
    for model in (ARMA.parse("X = e", odd), ARMA([odd])):
        assert r"\texttt{\textbackslash{}a\$\%}" in model._repr_latex_()


@pytest.mark.parametrize("sigma2", [2, 0.1, mpmath.mpf(1) / 3, "s"])
def test_factors_survive_saving(sigma2):
    model = ARMA.parse("(1 - B)^2 (1 - 0.3 B^4) X = (1 + B/3) e", sigma2, "1/7")
    for other in (ARMA.from_json(model.to_json()), pickle.loads(pickle.dumps(model)), copy.copy(model)):
        assert other == model and other._shape == model._shape and repr(other) == repr(model)
        assert list(map(type, other._values)) == list(map(type, model._values))
    assert json.loads(ARMA(model.ar).to_json())["format"] == 1


def test_stored_models_of_format_2_open():
    lines = (Path(__file__).parents[1] / "stored/models-format-2.jsonl").read_text().splitlines()
    airline, floats, ordered, precise = map(ARMA.from_json, lines)
    assert str(airline) == f"{AIRLINE}, sigma2 = s"
    assert repr(floats._values) == "(1.3, -0.3, 0.1, 2.0)" and len(floats._shape.ar_factors) == 2
    assert ordered == ARMA([a], [b], 1, mu) and ordered._shape.symbols == (b, a)
    assert precise == ARMA([], ["1/3"], "1/4") and isinstance(precise.sigma2, mpmath.mpf)


@pytest.mark.parametrize(
    "fields",
    [
        {"ar_factors": [["2", "1"]]},
        {"ar_factors": [[]]},
        {"ar_factors": ["1", "1"]},
        {"ar_factors": [["1", "1"]] * 2000},
        {"ar": ["1/2"]},
        {"sigma2": "0"},
    ],
)
def test_damaged_factors_are_refused(fields):
    with pytest.raises((InputError, LimitError)):
        ARMA.from_json(json.dumps({"format": 2, "ar_factors": [], "ma_factors": [], **fields}))


terms = st.dictionaries(st.integers(1, 12), st.fractions(-2, 2, max_denominator=10).filter(bool), max_size=2)


@settings(seeded, max_examples=40)
@given(st.lists(terms, max_size=3), st.lists(terms, max_size=3))
def test_products_agree_with_convolution(ar, ma):
    def written(factors):
        return "".join("(1" + "".join(f" + {x} B^{k}" for k, x in f.items()) + ")" for f in factors)

    def convolved(factors):
        total = np.array([F(1)])
        for f in factors:
            total = np.convolve(
                total, np.array([F(1), *(f.get(k + 1, F(0)) for k in range(max(f, default=0)))])
            )
        return total[1:]

    model = ARMA.parse(f"{written(ar)} X = {written(ma)} e")
    assert model == ARMA(-convolved(ar), convolved(ma))
    assert ARMA.parse(str(model))._shape == model._shape


PIECES = [*"BLXeab()[]{}+-*/^=,_ 012.∇²₁√φ\\", "x_t", "e_{t-1}", r"\frac", "sqrt", "1e9", "mean", "(1-B)"]
noise = st.lists(st.sampled_from(PIECES) | st.characters(), max_size=5).map("".join)
formulas = st.recursive(
    st.sampled_from(["0", "1", "2", "0.5", "a", "b", "B", "∇"]),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner),
    max_leaves=5,
)
texts = st.one_of(
    st.builds("{}(1 - a B) X {}= {} e".format, noise, noise, noise),
    st.builds("(1 + {} B) X = {} + {} e".format, formulas, formulas, formulas),
    st.builds("x_t = {} x_(t-1) + e_t + {}".format, formulas, noise),
)


@settings(seeded, max_examples=200)
@given(texts)
def test_any_text_is_read_or_refused(text):
    try:
        model = ARMA.parse(text)
    except (InputError, LimitError):
        return
    again = ARMA.parse(str(model))
    assert again.order == model.order
    assert all(sympy.simplify(x - y) == 0 for x, y in zip(again._values, model._values))
    assert ARMA.from_json(model.to_json()) == model


@pytest.mark.parametrize(
    "text, plain",
    [
        (r"x_t = a x_{t-1} + e_t, a \in R", "(1 - a B) X = e"),
        ("x_t - 0.5 x_{t-1} - y_t = y_{t-1}", "(1 - 0.5 B) X = (1 + B) e"),
    ],
)
def test_a_named_set_and_noise_on_both_sides(text, plain):
    assert ARMA.parse(text) == ARMA.parse(plain)


def test_a_constant_cannot_be_summed_for_ever():
    with pytest.raises(InputError, match="constant is divided by a difference"):
        ARMA.parse("x_t = (1 + e_t)/(1 - B)")


def test_a_value_in_text_is_read_to_its_end():
    with pytest.raises(InputError, match="sigma2: at character 2, expected an operator"):
        ARMA.parse("x_t = e_t", sigma2="1)")
