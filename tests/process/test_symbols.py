"""identify and factorize on covariances that hold symbols, checked against their numeric forms."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import symarma as sa
from symarma.algebra.determinant import Det
from symarma.process.identify import identify_in_symbols

G = sympy.symbols("g:12")
a, b, c, d, s, r1, r2 = sympy.symbols("a b c d s r1 r2")
POSITIVE = sympy.Symbol("v", positive=True)
HALF = sympy.S.Half


def identify(covariances, p, q, digits=None, method="auto"):
    return identify_in_symbols(list(covariances), p, q, digits, method)


def random_model(p, q, seed):
    """Stable by the size of its coefficients, which have either sign or are zero."""
    generator = random.Random(seed)

    def draw(n):
        last = [generator.choice((-8, -3, 5, 9))] if n else []
        return [
            Fraction(x, 10 * n) for x in (*(generator.choice((-7, -2, 0, 6)) for _ in range(n - 1)), *last)
        ]

    return sa.ARMA(draw(p), draw(q), Fraction(generator.randint(1, 40), 7))


def parameters(model):
    return [*model.ar, *model.ma, model.sigma2]


def agree(formulas, point, numbers):
    point = {symbol: sympy.sympify(value) for symbol, value in point.items()}
    found = [sympy.sympify(x).xreplace(point).evalf(40) for x in formulas]
    return all(abs(x - sympy.Float(y, 40)) < 1e-28 for x, y in zip(found, numbers, strict=True))


@pytest.mark.parametrize(
    "p, q", [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2), (3, 1), (4, 0), (5, 1), (8, 2)]
)
def test_formulas_agree_with_numeric_identify(p, q):
    model = identify(G[: p + q + 1], p, q)
    assert len(repr(model)) < 100_000
    for seed in range(3):
        gamma = list(random_model(p, q, seed).autocovariance(p + q))
        gamma[0] += Fraction(seed, 100)  # so that the answer is irrational
        expected = parameters(sa.identify(gamma, p, q, digits=30))
        assert agree(parameters(model), dict(zip(G, gamma)), expected)


@pytest.mark.parametrize("p, q", [(2, 0), (1, 2), (6, 1)])
def test_subs_gives_back_the_model(p, q):
    model = random_model(p, q, 5)
    first, *rest = zip(G, model.autocovariance(p + q))
    assert identify(G[: p + q + 1], p, q).subs([first]).subs(rest) == model


def test_a_last_coefficient_of_zero_divides_by_nothing():
    for ma in ([0], [HALF, 0], [0, 0]):
        model = sa.ARMA([HALF], ma)
        formulas = identify(G[: len(ma) + 2], 1, len(ma))
        assert formulas.subs(zip(G, model.autocovariance(len(ma) + 1))) == model


def test_small_cases_read_as_in_a_textbook():
    assert identify([1, r1, r2], 2, 0).ar == (r1 * (1 - r2) / (1 - r1**2), (r2 - r1**2) / (1 - r1**2))
    assert identify([1, r1], 0, 1).ma == (2 * r1 / (1 + sympy.sqrt(1 - 4 * r1**2)),)
    assert identify([1, r1, r2], 1, 1).ar == (r2 / r1,)
    assert sa.factorize([5 * s, 2 * s, 0]).ma == (HALF, 0)


def test_a_models_own_covariances_give_its_invertible_form():
    model = identify(sa.ARMA([a, b], [c], s).autocovariance(3), 2, 1)
    assert model.ar == (a, b)
    assert model.subs({a: HALF, b: "-1/3", c: -3, s: 2}) == sa.ARMA([HALF, "-1/3"], ["-1/3"], 18)


def test_symbols_mix_with_floats_and_constants():
    model = identify([sympy.sqrt(5), 0.9, "1/3", sympy.sin(a)], 2, 1)
    numeric = sa.identify([sympy.sqrt(5), "0.9", "1/3", sympy.sin(HALF / 4)], 2, 1, digits=30)
    assert agree(parameters(model), {a: HALF / 4}, parameters(numeric))


@pytest.mark.parametrize("m", [0, 1, 2])
@pytest.mark.parametrize("method", ["auto", "eliminant"])
def test_formulas_agree_with_numeric_factorize(m, method):
    f = sa.factorize(iter(G[: m + 1]), method=method)
    assert f.method == "eliminant"
    for values in ([7, -2, 1], [9, 0, -4], [5, 1, 0], [3, 0, 0], [11, 5, 2]):
        point, n = dict(zip(G, values)), sa.factorize(values[: m + 1], digits=30)
        assert agree([*f.coefficients, *f.ma, f.sigma2], point, [*n.coefficients, *n.ma, n.sigma2])
        assert f.invertible.subs(point) == sympy.true


def test_the_condition_fails_where_there_is_no_invertible_factor():
    condition = sa.factorize(G[:3]).invertible
    for values in ([5, 0, 3], [5, 3, 0], [2, 1, 0], [-1, 0, 0]):
        assert condition.subs(dict(zip(G, values))) == sympy.false


@pytest.mark.parametrize(
    "arguments, error, text",
    [
        ((G[:4], 0, 3), sa.LimitError, "q for covariances in symbols"),
        ((sympy.symbols("g:12"), 11, 0), sa.LimitError, "p for covariances in symbols"),
        ((G[:2], 1, 0, 30), sa.InputError, "digits= needs numbers"),
        ((G[:3], 1, 1, None, "yule-walker"), sa.InputError, "is numeric"),
        (([a, "b"], 1, 0), sa.InputError, "not a finite number"),
        (([-POSITIVE, a], 1, 0), sa.InputError, "must be positive"),
        (([sympy.sqrt(a - 1000), 0, b], 1, 1), sa.NoSolutionError, "singular"),
        (([a, 0, b], 1, 1), sa.NoSolutionError, "singular"),
        (([sympy.exp(-k * a) for k in range(4)], 2, 1), sa.NoSolutionError, "singular"),
        (([sympy.cos(k * a) for k in range(7)], 6, 0), sa.NoSolutionError, "singular"),
        (([sympy.cos(k * a) for k in range(3)], 2, 0), sa.NoSolutionError, "noise variance"),
        (([5 * s, 0, 3 * s], 0, 2), sa.NoSolutionError, "no real MA"),
        (([POSITIVE, POSITIVE + 1], 0, 1), sa.NoSolutionError, "no real MA"),
        (([a, b, 2 * b], 1, 1), sa.NotStationaryError, "unstable"),
        (([10 * s, 9 * s, s], 2, 0), sa.NotStationaryError, "unstable"),
        (
            ([sympy.Add(*sympy.symbols(f"{x}_:70")) for x in G[:11]], 8, 2),
            sa.LimitError,
            "the formulas would pass",
        ),
    ],
)
def test_identify_refuses(arguments, error, text):
    with pytest.raises(error, match=text):
        identify(*arguments)


@pytest.mark.parametrize(
    "arguments, error, text",
    [
        ((G[:4],), sa.LimitError, "stop at order 2"),
        ((G[:2], 20), sa.InputError, "digits= needs numbers"),
        *(((G[:2], None, name), sa.InputError, "is numeric") for name in ("newton", "roots", "iteration")),
        (([0, a],), sa.InputError, "must be positive"),
        (([s, s],), sa.NoSolutionError, "no real MA"),
        (([s, 0, s / sympy.sqrt(2)],), sa.NoSolutionError, "no real MA"),
    ],
)
def test_factorize_refuses(arguments, error, text):
    with pytest.raises(error, match=text):
        sa.factorize(*arguments)


def test_determinants_expand_print_and_lambdify():
    det = Det(a, b, c, d)
    assert det.doit() == a * d - b * c
    assert Det(*G[:9]).doit() == sympy.Matrix(3, 3, G[:9]).det().expand()
    assert str(det) == "Det([[a, b], [c, d]])"
    assert sympy.latex(det**2) == r"\begin{vmatrix}a & b \\ c & d\end{vmatrix}^{2}"
    assert sympy.lambdify([a, b, c, d], det)(np.array([1.0, 2.0]), 2, 3, 4) == pytest.approx([-2, 2])
    with mpmath.workdps(40):
        assert abs(sympy.lambdify([a, b, c, d], det, "mpmath")(mpmath.mpf(1) / 3, 0, 0, 3) - 1) < 1e-38


@pytest.mark.parametrize(
    "model",
    [sa.ARMA([sympy.Symbol("a")], [3, 1, 1]), sa.ARMA.parse("X = (1 + 3 B + B^2)(1 + a B^4) e")],
    ids=["in the AR side", "in another factor"],
)
def test_numeric_roots_are_reflected_beside_a_symbol(model):
    point = {sympy.Symbol("a"): Fraction(1, 3)}
    before, after = (x.subs(point) for x in (model, model.invertible()))
    assert after.is_invertible and not before.is_invertible
    assert np.allclose(*(np.array(x.autocovariance(6), float) for x in (before, after)))


def test_a_numeric_factor_beside_a_symbol_is_reflected_exactly():
    found = sa.ARMA.parse("X = (1 + 3 B + B^2)(1 + a B^4) e").invertible()
    assert sympy.expand(found.ma[0]) == 3 - sympy.sqrt(5)


def test_a_sum_keeps_a_unit_root_that_both_terms_have():
    a = sympy.Symbol("a")
    terms = sa.ARMA(ma=[-1, -a, a]), sa.ARMA(ma=[-1])
    total = (terms[0] + terms[1]).subs({a: 0.5})
    expected = sum(np.array(x.autocovariance(3), float) for x in (terms[0].subs({a: 0.5}), terms[1]))
    assert np.allclose(np.array(total.autocovariance(3), float), expected)
    assert float(sum(total.ma)) == pytest.approx(-1)


def test_what_sympy_cannot_settle_is_refused():
    with pytest.raises(sa.LimitError, match="no closed form"):
        sa.ARMA([sympy.Symbol("a"), 0, 0, 0, sympy.Symbol("b")]).ar_roots()
    with pytest.raises(sa.InputError, match="cannot decide"):
        _ = sa.ARMA(ma=[sympy.sin(1) ** 2 + sympy.cos(1) ** 2]).is_invertible


@pytest.mark.parametrize("ma", [["7/2", "5/2", "1/2"], [6, 11, 6, 1]])
def test_a_carried_factor_is_kept_only_if_it_may_be_invertible(ma):
    model = sa.ARMA(ma=ma, sigma2=POSITIVE)
    at = {POSITIVE: 2}
    before, after = (
        np.array([float(sympy.sympify(x).subs(at)) for x in (m.sigma2, 1, *m.ma)])
        for m in (model, model.invertible())
    )
    assert abs(np.roots(after[1:])).max() < 1
    covariances = [x[0] * np.convolve(x[1:], x[:0:-1]) for x in (before, after)]
    np.testing.assert_allclose(*covariances, rtol=1e-12)


def test_a_factor_that_no_radicals_reflect_is_refused():
    with pytest.raises(sa.LimitError):
        sa.ARMA(ma=[3, 1, 1], sigma2=POSITIVE).invertible()


@pytest.mark.parametrize(
    "model", [sa.ARMA(ma=[0, 0, a]), sa.ARMA.parse("(1 - B) X = (1 + a B + b B^2 + c B^3) e")]
)
def test_a_long_factor_in_symbols_is_not_passed_off_as_invertible(model):
    with pytest.raises(sa.LimitError, match="in symbols is 3"):
        model.invertible()


@pytest.mark.parametrize("root", [sympy.exp(-1), 1 / sympy.sqrt(sympy.pi), sympy.sqrt(a)])
def test_a_value_and_its_square_are_related(root):
    weights = sa.ARMA([2 * root, -(root**2)]).ma_weights_formula()
    (lag,) = weights.free_symbols - {a}
    assert sympy.simplify(weights.subs(lag, 3) - 4 * root**3) == 0
    assert sa.ARMA([0, root**2], [root]).reduced() == sa.ARMA([root])


@pytest.mark.filterwarnings("error")
def test_a_mean_whose_difference_cancels_gets_a_warning():
    doubtful = [
        sa.ARMA.parse("(1 - B) X = 2 + (1 - B) e"),
        sa.ARMA.parse("(1 - B^2) X = 2 + (1 + B) e"),
        sa.VARMA.parse("y_t = m_t + e_t; m_t = 2 + m_{t-1}").marginal("y"),
        (sa.ARMA([1], sigma2=s, mean=2) + sa.ARMA()).subs({s: 0}),
    ]
    for model in doubtful:
        for use in (model.reduced, lambda model=model: model.forecast([2, 4, 6, 8], 3)):
            with pytest.warns(sa.SymarmaWarning, match="cancels a difference"):
                use()
    for text in ("(1 - B) X = (1 - B) e", "(1 - B)(1 - 0.5 B) X = 2 + (1 - 0.5 B) e"):
        sa.ARMA.parse(text).reduced()
    assert sa.ARMA([1], [-1], mean=2).reduced() == sa.ARMA(mean=2)


def test_a_fit_keeps_a_difference_that_the_ma_side_shares():
    x = np.random.default_rng(0).normal(size=80) + np.arange(80)
    found = sa.fit(x, model="(1 - B) X = c + (1 - B)(1 - a B) e")
    assert found.forecast(2).mean == pytest.approx([80, 81], abs=1)
