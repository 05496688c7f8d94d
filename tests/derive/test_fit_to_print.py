"""Formulas that can go into a paper as they are, and the larger sizes, each checked by a numeric route."""

import pickle
import re
from fractions import Fraction as F
from math import prod

import numpy as np
import pytest
import sympy

import symarma as sa
from symarma import derive
from symarma.cli import main

from ..support import ROOT, covariances, floats, from_partials

a, b, q, r, s = sympy.symbols("a b q r s")
AIRLINE = sa.ARMA.parse("(1 - B)(1 - B^12) X = (1 - a B)(1 - b B^12) e", sigma2="s")
PARTIALS = [F(k, 10) for k in (5, -3, 2, 4, -1, 3, -2, 1, 2, -4)]


def value(formula, point):
    """In the arithmetic of the point, since sympy's own substitution is slow on long formulas."""
    if formula.is_Atom:
        return (
            point[formula] if formula.is_Symbol else int(formula) if formula.is_Integer else F(str(formula))
        )
    parts = [value(x, point) for x in formula.args]
    return sum(parts) if formula.is_Add else prod(parts) if formula.is_Mul else pow(*parts)


def generic(p, m):
    """A model in symbols, a point, and the model at that point."""
    phi, theta = sympy.symbols(f"phi1:{p + 1}"), sympy.symbols(f"theta1:{m + 1}")
    ar, ma = [-x for x in from_partials(PARTIALS[:p])[1:]], from_partials(PARTIALS[::-1][:m])[1:]
    return sa.ARMA(phi, theta), dict(zip([*phi, *theta], [*ar, *ma])), sa.ARMA(ar, ma)


def command(capsys, line):
    assert main(line.split()) == 0
    return capsys.readouterr().out


@pytest.fixture(scope="module")
def trend():
    return sa.ARMA([2, -1]) + sa.ARMA([1], sigma2=q) + sa.ARMA(sigma2=r)


def test_the_yule_walker_system_has_plain_signs_and_no_jacobian(capsys):
    shown = command(capsys, "derive yule-walker 2 2")
    assert "  c2**2*theta1**4 + 2*c2*(c1 - c2*phi1)*theta1**3 + K1*theta1**2" in shown
    assert "theta2 = c2*theta1/(c1 - c2*phi1 + c2*theta1)" in shown
    assert "Jacobian" not in shown


def test_its_latex_names_the_stages_and_the_sign(capsys):
    shown = command(capsys, "derive yule-walker 2 2 --format latex")
    assert all(words in shown for words in ("Stage 1", "Stage 2", "Stage 3", "Box and Jenkins"))


def test_the_catalogue_states_its_models_in_mathematics():
    pages = [page.read_text(encoding="utf-8") for page in (ROOT / "derivations" / "latex").glob("*.tex")]
    assert pages and not any(
        re.search(r"\\texttt|\\verb|verbatim|X\(t|\\Bigl\[ \d+ \\Bigr\]", x) for x in pages
    )


def test_the_local_linear_trend_names_its_radicals(trend):
    assert trend.latex().count(r"\sqrt") == 2


def test_a_sum_keeps_its_covariances(trend):
    for model in (trend, pickle.loads(pickle.dumps(trend))):
        assert model.differenced().autocovariance(3) == (2 * q + 6 * r + 1, -q - 4 * r, r, 0)
    point = {q: 0.3, r: 2.0}
    ma = [value(x, point) for x in (sympy.S.One, *trend.ma)]
    assert value(trend.sigma2, point) * floats(covariances(ma)) == pytest.approx([13.6, -8.3, 2])


def test_kept_covariances_pass_through_an_ar_side():
    point = {a: 0.6, s: 2.0, r: 0.5}
    signal = np.array([2 * 0.6**k / (1 - 0.36) for k in range(8)])
    noisy = (sa.ARMA([a], sigma2=s) + sa.ARMA(sigma2=r)).autocovariance(2)
    assert [value(x, point) for x in noisy] == pytest.approx(signal[:3] + [0.5, 0, 0])
    pairs = sa.ARMA([a], sigma2=s).aggregate(2).autocovariance(2)
    true = [sum(signal[abs(2 * k + j)] for j in (-1, 0, 0, 1)) for k in range(3)]
    assert [value(x, point) for x in pairs] == pytest.approx(true)
    assert all(power.exp.is_Integer for x in noisy + pairs for power in x.atoms(sympy.Pow))


def test_the_moment_estimator_writes_each_radical_once():
    d = sa.derive.moment_estimator(0, 2)
    assert d.text().count("sqrt") == d.latex().count(r"\sqrt") == 3


def test_models_and_summaries_have_latex():
    assert sympy.latex(AIRLINE) == AIRLINE.latex() and sa.ARMA.parse(AIRLINE.latex()) == AIRLINE
    fit = sa.fit(sa.ARMA([0.8]).simulate(50, 1), 1, 0)
    shown = fit.summary().latex()
    assert r"\varepsilon_t" in shown and r"\begin{tabular}" in shown and f"{fit.model.ar[0]:.6g}" in shown


@pytest.mark.parametrize("p, m", [(1, 0), (0, 2), (1, 1), (2, 1), (2, 3)])
def test_derived_autocorrelations_are_those_of_the_weights(p, m):
    _, point, known = generic(p, m)
    psi = sa.ARMA(floats(known.ar), floats(known.ma)).ma_weights(400)
    d = sa.derive.autocorrelation(p, m)
    true = [psi[k:] @ psi[:-k] / (psi @ psi) for k in range(1, max(p, m) + 1)]
    assert d.lambdify("numpy")(*floats(point.values())) == pytest.approx(true)
    assert r"\rho_{1}" in d.latex()


def test_the_airline_model_aggregates_in_symbols():
    quarterly, point = AIRLINE.aggregate(3), {a: 0.4, b: 0.6, s: 2.0}
    assert str(quarterly).startswith("(1 - B)(1 - B^4) X") and "(1 - b B^4) e" in str(quarterly)
    ma = [value(sympy.S(x), point) for x in (1, *quarterly.ma)]
    assert abs(ma[1]) < 1
    assert ma[1] / (1 + ma[1] ** 2) == pytest.approx((4 * 1.16 - 11 * 0.4) / (19 * 1.16 - 32 * 0.4))
    # The differences of the quarters are (1 + B + B²)² times the monthly MA side, at every third month.
    weights = np.convolve(np.convolve([1, 2, 3, 2, 1], [1, -0.4]), [1, *[0] * 11, -0.6])
    true = 2 * floats(covariances(weights))[::3]
    assert value(quarterly.sigma2, point) * floats(covariances(ma)) == pytest.approx(true)
    assert [value(sympy.S(x), point) for x in quarterly.differenced().autocovariance(5)] == pytest.approx(
        true
    )


def test_the_variance_of_ar_10():
    model, point, _ = generic(10, 0)
    assert value(model.variance(), point) == 1 / prod(1 - k**2 for k in PARTIALS)


def test_partial_correlations_of_arma_2_2_to_lag_10():
    model, point, known = generic(2, 2)
    found = model.partial_autocorrelation(10)
    assert [value(found[k], point) for k in (1, 5, 10)] == [
        known.partial_autocorrelation(10)[k] for k in (1, 5, 10)
    ]


def test_the_variance_eliminant_of_order_5_in_symbols():
    names, p = sympy.symbols("R:6"), [11, 3, -1, 4, 1, -2]
    polynomial = sa.derive.variance_eliminant(names).polynomial
    point = [(x, int(y)) for x, y in zip(names, covariances(p))]
    assert polynomial.domain.symbols == names and polynomial.degree() == 32
    numbers = [
        sum(int(c) * prod(y**n for (_, y), n in zip(point, powers)) for powers, c in coefficient.items())
        for coefficient in polynomial.rep.to_list()
    ]
    at, mirrored, beside = (sum(c * x**k for k, c in enumerate(numbers[::-1])) for x in (11**2, 2**2, 122))
    assert at == mirrored == 0 != beside


def test_a_derivation_uses_the_covariances_that_defined_a_sum():
    q, r = sympy.symbols("q r", positive=True)
    trend = sa.ARMA([2, -1]) + sa.ARMA([1], sigma2=q) + sa.ARMA(sigma2=r)
    found = sa.derive.autocovariance(trend.differenced()).equations
    assert [sympy.expand(x.rhs) for x in found] == [2 * q + 6 * r + 1, -q - 4 * r, r]


def test_a_quotient_too_wide_for_a_line_has_its_denominator_named_everywhere():
    for d in (derive.spectral_density(1, 3), derive.autocorrelation(2, 1), derive.eliminant(5)):
        assert r"\Big/" not in d.latex() and r"\Delta_{1} =" in d.latex()
    assert derive.autocorrelation(2, 1).text().count("/Delta1") == 2


def test_a_sum_keeps_its_covariances_in_every_moment():
    a, q, omega, k = sympy.symbols("a q omega k", positive=True)
    model = sa.ARMA([a], sigma2=q) + sa.ARMA()
    half = model.subs({a: "1/2"})
    assert [x.expand() for x in half.autocovariance(1)] == [4 * q / 3 + 1, 2 * q / 3]
    assert model.autocovariance_formula(k).subs(k, 3) == a**3 * q / (1 - a**2)
    density = (q / (1 + a**2 - 2 * a * sympy.cos(omega)) + 1) / (2 * sympy.pi)
    for found in (model.spectral_density(omega), derive.spectral_density(model).equations[0].rhs):
        point = {x: omega for x in found.free_symbols if x.name == "omega"}
        assert sympy.cancel(found.xreplace(point) - density) == 0
    assert "sqrt" not in str(model.mean_variance(sympy.Symbol("n")))


def test_a_summary_sets_its_names_and_numbers_as_mathematics():
    shown = sa.fit(sa.ARMA([-0.5]).simulate(200, seed=1), 1, 0).summary().latex()
    assert r"$\phi_{1}$ & $-0." in shown and r"$\sigma^2$ &" in shown and "ar1" not in shown


@pytest.mark.parametrize(
    "model",
    [sa.ARMA([a], [b]).downsample(2), sa.ARMA([a]) + sa.ARMA([b], sigma2=q), AIRLINE.aggregate(3)],
    ids=["downsampled", "sum", "aggregate"],
)
def test_moment_equations_of_a_combined_model_hold_and_have_no_roots(model):
    part = derive.moments(model).parts["moments"]
    point = {a: F(1, 2), b: F(-1, 3), q: F(2), s: F(3)}
    own = [point[x] for x in part.arguments if x in point]
    known = model.subs({x: point[x] for x in part.arguments if x in point}).differenced()
    floating = sa.ARMA(floats(known.ar), floats(known.ma), float(known.sigma2))
    gamma = floating.autocovariance(len(part.values) - 1)
    assert part.is_rational
    assert floats(part.evaluate(*own, *gamma)) == pytest.approx([0] * len(gamma), abs=1e-10)


def test_a_derivation_without_conditions_has_no_empty_line():
    assert "\n\n" not in derive.invertibility(sa.ARMA([a])).latex()


def test_a_summary_sets_names_symbols_and_a_large_mean():
    x = sa.ARMA([0.5]).simulate(99, 1) + 1e6
    columns = {"[x]": np.arange(99) % 7, "température": np.arange(99) % 5}
    fit = sa.fit(x, model="(1 - phi_1 B) X = e", regressors=columns)
    shown = fit.summary().latex()
    assert "\n{[}x] &" in shown and "température &" in shown and "\n$\\phi_{1}$ &" in shown
    assert r"\_" not in shown and f"X_t - {fit.model.mean:.2f}"[:-1] in shown
