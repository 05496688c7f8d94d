"""The reduced form of one series, against known formulas and the spectrum of its system."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings

import symarma as sa

from ..vector.oracles import CYCLE, OMEGA, close, integrated, on_circle, spectrum, systems

p1, p2, u, v, w = sympy.symbols("p1 p2 u v w")
POINT = {"p1": 0.5, "p2": -0.25, "u": 2.0, "v": 1.0, "w": -0.5}


@pytest.fixture(scope="module")
def cycle():
    return sa.derive.reduced_form(sa.VARMA.parse(CYCLE), "y")


def assert_reduces(ar, covariances, system):
    filtered = abs(on_circle([1, *(-x for x in ar)], OMEGA)) ** 2 * spectrum(system)[:, 0, 0]
    assert close([*covariances, 0, 0], integrated(filtered, len(covariances) + 1))


def test_the_correlated_trend_and_cycle(cycle):
    known = [
        (1 + p1**2 + p2**2) * u + 2 * (1 + p1) * w + 2 * v,
        (p1 * p2 - p1) * u + (p2 - p1 - 1) * w - v,
        -p2 * (u + w),
    ]
    assert cycle.ar == (1 + p1, p2 - p1, -p2)
    assert [sympy.expand(x - y) for x, y in zip(cycle.covariances, known, strict=True)] == [0, 0, 0]


@settings(max_examples=8)
@given(systems.filter(lambda x: len(x.ar) < 2))
def test_the_ar_side_leaves_these_covariances(system):
    found = sa.derive.reduced_form(system, "x1")
    assert_reduces(found.ar, found.covariances, system)


def test_the_marginal_solves_the_equations_and_the_eliminant(cycle):
    model = sa.VARMA.parse(CYCLE).subs(POINT).marginal("y")
    known = {**POINT, "theta1": model.ma[0], "theta2": model.ma[1], "sigma2": model.sigma2}
    for part in ("equations", "eliminant"):
        function = cycle.lambdify(part=part)
        assert np.abs(function(*(known[str(x)] for x in function.arguments))).max() < 1e-10


def test_code_and_latex(cycle):
    names = {}
    exec(cycle.code("python"), names)  # noqa: S102
    assert_reduces((1.5, -0.75, 0.25), names[cycle.name](**POINT), sa.VARMA.parse(CYCLE).subs(POINT))
    assert all(x in cycle.latex() for x in (r"\theta_{2}", "R_{2}", r"\phi_{3}"))


@pytest.mark.parametrize("season, has_eliminant", [(3, True), (12, False)])
def test_any_order_has_an_answer(season, has_eliminant):
    system = sa.VARMA.parse(f"y_t = s_t + e_t + a e_{{t-1}}; s_t = s_{{t-{season}}} + u_t; var(u_t) = q")
    found, point = sa.derive.reduced_form(system, "y"), {"a": 3, "q": 2}
    assert ("eliminant" in found.parts) == has_eliminant and "Eliminant" not in found.text()
    assert_reduces(found.ar, [x.subs(point) for x in found.covariances], system.subs(point))


def test_the_constant_is_a_part_and_takes_no_name_of_the_user():
    system = sa.VARMA.parse("y_t = x_t + e_t; x_t = c + phi1 x_{t-1} + u_t; var(e_t) = R0; var(u_t) = sigma2")
    found = sa.derive.reduced_form(system, "y")
    assert found.parts["constant"].values == (sympy.Symbol("c"),)
    for name in ("ar", "constant", "covariances"):
        assert not {"c", "phi1", "R0", "sigma2"} & set(map(str, found.parts[name].outputs))


def test_refusals():
    system = sa.VARMA.parse("y_t = e_t; x_t = 2")
    for given_system, series, error in [
        (system, "z", sa.InputError),
        (system, 0, sa.InputError),
        (sa.ARMA(), "y", sa.InputError),
        (system, "x", sa.NoSolutionError),
    ]:
        with pytest.raises(error):
            sa.derive.reduced_form(given_system, series)
