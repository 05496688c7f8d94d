"""Reading and writing the equations of a system."""

import pytest
import sympy

import symarma as sa

from ..vector.oracles import CYCLE

PLAIN = sa.VARMA(
    [[["1/2", 0], [2, "-1/4"]]], [], [[2, 1], [1, 1]], ["y", "x"], shocks=["e", "u"], intercept=[0, 3]
)
Y, X = "y_t = 0.5 y_{t-1} + e_t", "x_t = 3 + 2 y_{t-1} - 0.25 x_{t-1} + u_t"
MOMENTS = "var(e_t) = 2; cov(e_t, u_t) = 1"


@pytest.mark.parametrize(
    "text",
    [
        f"{Y}; {X}; {MOMENTS}",
        f"\n  {Y}\n\n  {X}\n  e_t ~ WN(0, 2)\n  Cov(u_t, e_t) = 1\n",
        f"{Y}\r\n{X}\r\n{MOMENTS}",
        f"y_t = 0.5 y_{{t-1}} +\n e_t\nx_t = 3 + 2 y_{{t-1}}\n - x_{{t-1}}/4 + u_t\n{MOMENTS}",
        f"y_{{t+1}} = 0.5 y_t + e_{{t+1}}; {X}; {MOMENTS}",
        f"(1 - 0.5 B) y_t = e_t; (1 + 0.25 B) x_t - 2 y_{{t-1}} - 3 = u_t; {MOMENTS}",
        f"y_t = e_t/(1 - 0.5 B); {X}; {MOMENTS}",
        f"-y_t = -0.5 y_{{t-1}} - e_t; {X}; {MOMENTS}",
        f"y(t) = 0.5 y(t-1) + e(t); x(t) = 3 + 2 y(t-1) - x(t-1)/4 + u(t); {MOMENTS}",
    ],
)
def test_ways_to_write_one_system(text):
    assert sa.VARMA.parse(text) == PLAIN


def test_covariances_as_an_argument():
    assert sa.VARMA.parse(f"{Y}; {X}", {"e": "2", ("u", "e"): 1}) == PLAIN
    assert sa.VARMA.parse("y_t = η_t", {"η": 2}) == sa.VARMA.parse("y_t = eta_t", {"eta": 2})


def test_a_stated_variance_makes_a_name_a_shock():
    assert sa.VARMA.parse("y_t = ay_t; var(ay_t) = 1").shocks == ("ay",)


def test_text_and_latex():
    assert str(PLAIN).split("\n") == [Y, X, *MOMENTS.split("; ")]
    assert eval(repr(PLAIN), {"VARMA": sa.VARMA}) == PLAIN  # noqa: S307
    system = sa.VARMA.parse("tau_t = -phi tau_{t-1} + eta_t; var(eta_t) = 1/3")
    lines = r"\tau_t &= -\phi \tau_{t-1} + \eta_t \\", r"\operatorname{var}(\eta_t) &= \frac{1}{3}"
    assert system.latex() == sympy.latex(system) == "\n".join([r"\begin{aligned}", *lines, r"\end{aligned}"])


@pytest.mark.parametrize(
    "text",
    [
        CYCLE,
        "y_t = (a - b) y_{t-1} - (a + b) x_t + a^2/b e_{t-2} - c; x_t = u_t/3",
        "y_t = sqrt(3)/2 y_{t-1} - sqrt(2) e_t; x_t = 0",
        "x_{1,t} = 1e-30 x_{2,t-1} + e_{1,t}; x_{2,t} = e_{2,t}",
        "y_t = e_{t-1}; x_t = u_t + e_t",
    ],
)
def test_printed_text_reads_back(text):
    system = sa.VARMA.parse(text)
    assert sa.VARMA.parse(str(system)) == system


@pytest.mark.parametrize(
    "text, covariance, words",
    [
        ("", None, None),
        (5, None, None),
        ("y_t = 0.5 y_{t-1}", None, "no shock"),
        ("y_t = e_t; y_t = u_t", None, "series of its own"),
        ("y_t = x_t = e_t", None, "series of its own"),
        ("0 = y_t - e_t", None, "series of its own"),
        ("2 y_t = e_t", None, "coefficient 1"),
        ("y_t = x_{t+1} + e_t; x_t = u_t", None, "no term may be later"),
        ("y_{t+1} = e_{t+2}", None, "no term may be later"),
        ("y_t = ay_{t-1} + e_t", None, "shock or a product"),
        ("y_t = x_t + e; x_t = u_t", None, "constant or a shock"),
        ("y_t = x_t y_{t-1} + e_t; x_t = u_t", None, None),
        ("y_t = 2 t + e_t", None, None),
        ("y_t = x_t + e_t; x_t = y_t + u_t", None, "do not determine"),
        ("y_t = e_t + u_t; sigma2 = 2", None, "name its shock"),
        ("y_t = e_t + u_t; cov(e_t, u_{t-1}) = 1", None, "same time"),
        ("y_t = e_t; var(e_t) = t", None, "time"),
        ("y_t = e_t; var(y_t) = 2", None, "shock"),
        ("y_t = e_t; var(e_t) = -1", None, "semidefinite"),
        ("y_t = e_t; var(e_t) = 2", {"e": 2}, "twice"),
        ("y_t = e_t + u_t", {("e", "u"): 0, ("u", "e"): 0}, "twice"),
        ("y_t = e_t", {"u": 2}, "shock"),
        ("y_t = e_t", [[2]], "dict"),
        ("x_t = B y_t + e_t; y_t = u_t", None, "coefficient or the lag operator"),
        ("x_t = y_{t-1} + e_ct; y_t = u_t", None, "constant or a series"),
        ("y_t = e_t; v_t ~ iid", None, "unknown shock 'v'"),
        ("y_t = e_t; |y_t| < 1", None, "a condition cannot hold a series"),
    ],
)
def test_refusals(text, covariance, words):
    with pytest.raises(sa.InputError, match=words):
        sa.VARMA.parse(text, covariance)


def test_a_notebook_shows_the_equations_without_the_conditions():
    shown = sa.VARMA.parse("x_t = a y_{t-1} + e_t; y_t = u_t; |a| < 1; u_t ~ WN")._repr_latex_()
    assert shown == "$$\\begin{aligned}\nx_t &= a y_{t-1} + e_t \\\\\ny_t &= u_t\n\\end{aligned}$$"
