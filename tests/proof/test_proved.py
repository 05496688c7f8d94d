"""Proved estimates: reference values, an independent dense likelihood, and wrong candidates."""

from fractions import Fraction
from itertools import combinations_with_replacement, product
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symarma.algebra.shape import Shape
from symarma.core.errors import LimitError, PrecisionError
from symarma.core.numbers import exact
from symarma.likelihood.design import Design, Parametrization
from symarma.likelihood.enclosed import EnclosedObjective
from symarma.likelihood.fixed_point import Column, Filter
from symarma.numeric.balls import Ball, middle
from symarma.proof import optimum
from symarma.proof.optimum import prove
from symarma.proof.variation import Neighbourhood, Stencil

F = Fraction
METHODS = ["ml", "css", "uls"]
A, B = sympy.symbols("a b")
mp = mpmath.mp.clone()
mp.dps = 70
DENSE_ERROR = F(1, 10**60)


def series(n, seed=1, ar=0.5, ma=0.4):
    from scipy.signal import lfilter

    return np.round(lfilter([1, ma], [1, -ar], np.random.default_rng(seed).normal(size=n)) + 3, 2)


def candidate(*values):
    return np.array(values, dtype=float)


def searched(design, method, start):
    from scipy.optimize import minimize

    objective = EnclosedObjective(design, method)

    def cost(v):
        return -float(middle(objective.at(list(v), bits=50).loglikelihood))

    return candidate(*minimize(cost, start, method="L-BFGS-B", bounds=[(-0.95, 0.95)] * len(start)).x)


def holds(ball, value, slack=DENSE_ERROR):
    low, high = ball.ends()
    return low - slack <= exact(value) <= high + slack


def lifted(x):
    return x if isinstance(x, (mp.mpf, mp.mpc)) else mp.mpf(exact(x).numerator) / exact(x).denominator


def dense(design, method, values, regression=None, sigma2=None):
    """The log-likelihood, σ² and regression from full matrices. The values may be complex."""
    both = [lifted(x) for x in design.parametrization.coefficients(*map(lifted, values))]
    n, p, g = len(design.y), design.parametrization.order[0], len(design.missing)
    ar, ma = both[:p], both[p:]
    rows = [
        (x[: len(design.missing)], x[len(design.missing) : -1], x[-1]) for x in zip(*design.exact_columns)
    ]
    z = mp.matrix([[lifted(x) for x in [*gaps, *row, y]] for gaps, row, y in rows])
    count, logdet = design.n, 0
    if method == "css":
        w = mp.zeros(n - p, z.cols)
        for t, j in product(range(n - p), range(z.cols)):
            past = sum(x * w[t - k, j] for k, x in enumerate(ma, 1) if k <= t)
            w[t, j] = z[t + p, j] - sum(x * z[t + p - k, j] for k, x in enumerate(ar, 1)) - past
        gram, count = w.T * w, count - p
    else:
        psi = []
        for t in range(330):
            psi.append(([1, *ma] + [0] * 330)[t] + sum(x * psi[t - k] for k, x in enumerate(ar, 1) if k <= t))
        gamma = [mp.fdot(psi, psi[k:]) for k in range(n)]
        sigma = mp.matrix([[gamma[abs(i - j)] for j in range(n)] for i in range(n)])
        gram = z.T * mp.inverse(sigma) * z
        if method == "ml":
            logdet = mp.log(mp.det(sigma) * (mp.det(gram[:g, :g]) if g else 1))
    last = z.cols - 1
    free = last if regression is None else g
    weights = mp.matrix([0] * free + [-lifted(x) for x in regression or ()] + [1])
    if free:
        weights[:free, 0] = -mp.lu_solve(gram[:free, :free], (gram * weights)[:free, 0])
    squares = (weights.T * gram * weights)[0]
    sigma2 = squares / count if sigma2 is None else lifted(sigma2)
    value = -(count * mp.log(2 * mp.pi * sigma2) + squares / sigma2 + logdet) / 2
    return value, sigma2, [-weights[i] for i in range(g, last)]


def plain(n=14, p=1, q=1, **options):
    return Design(Parametrization.of_orders(p, q), series(n), **options)


TREND = {"trend": np.arange(16.0) ** 2}
DESIGNS = {
    "plain": plain(),
    "known mean": plain(mean=F(3)),
    "seasonal": Design(Parametrization.of_orders(0, 1, 1, (1, 0, 0, 2)), series(16), F(0), TREND, (0, 6, 15)),
    "gaps": plain(16, columns=TREND, missing=(3, 4)),
    "tied": Design(
        Parametrization.of_shape(Shape(((1, -A, A * B / 3),), ((1, 0, B / (2 + A)),))), series(14)
    ),
    "state longer than the series": Design(Parametrization.of_orders(0, 1, 0, (0, 0, 1, 12)), series(9)),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", DESIGNS)
def test_the_objective_is_that_of_full_matrices(name, method):
    design, values = DESIGNS[name], [F(1, 3), F(-2, 5)]
    for regression in (None, [F(1, 7)] * len(design.regressor_names)):
        found = EnclosedObjective(design, method).at(values, regression)
        value, sigma2, best = dense(design, method, values, regression)
        assert holds(found.loglikelihood, value) and found.loglikelihood.is_accurate(90)
        assert holds(found.sigma2, sigma2)
        assert regression or all(map(holds, found.regression, best))


@pytest.mark.parametrize("theta", [-1, 2])
def test_the_objective_needs_no_invertible_model(theta):
    assert holds(
        EnclosedObjective(plain(), "ml").at([0.5, theta]).loglikelihood, dense(plain(), "ml", [0.5, theta])[0]
    )


COEFFICIENT = st.fractions(-1, 1, max_denominator=50)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(COEFFICIENT, max_size=3), st.lists(COEFFICIENT, max_size=2), st.integers(0, 99))
def test_the_filter_bounds_its_error_with_few_bits(top, bottom, seed):
    z, bits, true = [F(x) / 3 for x in series(20, seed)], 40, []
    for t in range(len(z)):
        ahead = z[t] + sum(x * z[t - k] for k, x in enumerate(top, 1) if k <= t)
        true.append(ahead - sum(x * true[t - k] for k, x in enumerate(bottom, 1) if k <= t))
    for known in (30, 80):  # the bits of the coefficients
        whiten = Filter(*([Ball.of(x, known) for x in side] for side in (top, bottom)), len(z), bits)
        found = whiten(Column.of(z, bits))
        assert all(abs(x - y / F(2) ** found.exponent) <= found.error for x, y in zip(found.values, true))
        assert holds(found.dot(found, 200), sum(x * x for x in true), 0)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["plain", "seasonal", "tied"])
def test_the_variation_holds_at_complex_points(name, method):
    design, point, size = DESIGNS[name], (F(1, 2), F(-2, 5)), F(1, 500)
    objective = EnclosedObjective(design, method)
    bound = Neighbourhood(objective, point, objective.at(point)).variation([size] * 2)
    value, sigma2, _ = dense(design, method, point)
    for turns in [(1, 1), (1j, -1)]:
        there = dense(design, method, [lifted(x) + lifted(size) * t for x, t in zip(point, turns)])
        assert abs(there[0] - value) <= lifted(bound.loglikelihood)
        assert abs(there[1] / sigma2 - 1) <= lifted(bound.relative)


@pytest.mark.parametrize("method", METHODS)
def test_the_variation_holds_where_it_is_nearly_reached(method):
    """A constant series has its power at frequency 0, where these factors are least."""
    for p, q, x in [(1, 0, F(1, 2)), (0, 1, F(-1, 2))]:
        objective = EnclosedObjective(Design(Parametrization.of_orders(p, q), np.ones(400), F(0)), method)
        centre, size = objective.at([x]), F(1, 1000)
        bound = Neighbourhood(objective, (x,), centre).variation([size])
        moved = objective.at([x - size])
        assert 0.9 < abs(middle(moved.sigma2 / centre.sigma2) - 1) / bound.relative <= 1
        assert 0.4 < abs(middle(moved.loglikelihood - centre.loglikelihood)) / bound.loglikelihood <= 1
        bound = Neighbourhood(objective, (x,), centre).variation([size := F(1, 20)])  # past the first order
        assert abs(middle(objective.at([x - size]).sigma2 / centre.sigma2) - 1) <= bound.relative


@pytest.mark.parametrize("missing", [(), (0, 1)])
def test_the_variation_counts_the_determinant(missing):
    """This wave's sum of squares falls by almost all that it may, and the determinant falls with it."""
    wave = np.r_[np.zeros(len(missing)), np.sin(np.pi * np.arange(1, 201) / 201)]
    design = Design(Parametrization.of_orders(1, 1), wave, F(0), missing=missing)
    point, radii = (F(0), F(-1, 2)), [F(1, 10**9), 0]
    exact_ml, squares_only = (EnclosedObjective(design, method) for method in ("ml", "uls"))
    bound, lesser = (Neighbourhood(x, point, x.at(point)).variation(radii) for x in (exact_ml, squares_only))
    rise = middle(exact_ml.at([radii[0], point[1]]).loglikelihood - exact_ml.at(point).loglikelihood)
    assert lesser.loglikelihood < rise <= bound.loglikelihood


@pytest.mark.parametrize("method", METHODS)
def test_a_proof_agrees_with_derivatives_of_full_matrices(method):
    design = plain(10, 1, 0, columns={"trend": np.arange(10.0)}, missing=(5,))
    proof = prove(design, method, searched(design, method, [0.3]), 20)
    point, h = [*map(lifted, proof.estimates[:-1])], mp.mpf(10) ** -18

    def f(*moves):
        x = [v + h * sum(sign for axis, sign in moves if axis == i) for i, v in enumerate(point)]
        return dense(design, method, x[:1], x[1:])[0]

    information = mp.zeros(3)
    for i, j in combinations_with_replacement(range(3), 2):
        corners = sum(s * t * f((i, s), (j, t)) for s, t in product((1, -1), repeat=2))
        information[i, j] = information[j, i] = -corners / (4 * h * h)
    covariance = mp.inverse(information)
    step = covariance * mp.matrix([(f((i, 1)) - f((i, -1))) / (2 * h) for i in range(3)])
    assert max(map(abs, step)) <= proof.error_bound < 1e-20

    assert all(abs(x / mp.sqrt(covariance[i, i]) - 1) < 1e-19 for i, x in enumerate(proof.errors[:-1]))
    assert (
        abs(dense(design, "ml", point[:1], point[1:], proof.estimates[-1])[0] - proof.loglikelihood) < 1e-19
    )


@pytest.mark.parametrize("method", METHODS)
def test_enclosures_from_a_rough_point_hold_the_optimum(method):
    """With few bits and no Newton step, the widths are the proof's own, and no guard bits hide a slip."""
    design = plain(60)
    true = prove(design, method, searched(design, method, [0.3, 0.3]), 40)
    objective, best = EnclosedObjective(design, method), [exact(x) for x in true.estimates[:2]]
    fine = optimum._Expansion(objective, tuple(best), 600).enclosures()
    for offset, bits in [(F(1, 10**14), 200), (0, 60)]:
        rough = optimum._Expansion(objective, (best[0] + offset, best[1] - offset), bits).enclosures()
        for name, balls, sharp in zip(rough._fields, rough, fine):
            assert all(holds(x, middle(y), 0) for x, y in zip(np.ravel(balls), np.ravel(sharp))), name
    assert optimum._Expansion(objective, (best[0] + F(1, 10**5), best[1]), 100).enclosures() is None


def test_the_variation_covers_a_given_regression():
    objective, point, size = EnclosedObjective(plain(40), "uls"), (F(1, 2), F(0)), F(1, 100)
    centre = objective.at(point, [1000])
    bound = Neighbourhood(objective, point, centre).variation([0, 0], [size])
    moved = objective.at(point, [1000 + size])
    assert 0.99 < (middle(moved.sigma2 / centre.sigma2) - 1) / bound.relative <= 1


def test_coarse_differences_hold_the_derivatives():
    def evaluate(point):  # it moves by at most 6 on the unit polydisc
        x, y = point
        return SimpleNamespace(loglikelihood=Ball.of(x + x * y - y**2 + x**3 + y**4 + (x * y) ** 2, 99))

    origin = (F(0), F(0))
    stencil = Stencil(evaluate, origin, evaluate(origin), F(1), F(1, 64))
    gradient, hessian = stencil.gradient(lambda e: e.loglikelihood, 6), stencil.hessian(6)
    for ball, true in zip([*gradient, *hessian[0], *hessian[1]], [1, 0, 0, 1, 1, -2]):
        assert holds(ball, true, 0) and not holds(ball, true + F(1, 100), 0)


def test_a_model_with_no_parameters_and_a_mean_of_zero():
    design = Design(Parametrization.of_orders(0, 0), np.array([1.0, -2, 0.1, -0.1, 2, -1]))
    proof = prove(design, "ml", candidate(), 30)
    assert proof.estimates[0] == 0 and proof.error_bound < 1e-60
    assert abs(exact(proof.estimates[-1]) - F(167, 100)) < 1e-30
    assert abs(lifted(proof.errors[0]) ** 2 - mp.mpf(167) / 600) < 1e-30


def test_many_digits_of_least_squares_are_those_of_its_closed_form():
    x = [exact(v) for v in series(30)]
    true = sum(a * b for a, b in zip(x, x[1:])) / sum(a * a for a in x[:-1])
    proof = prove(plain(30, 1, 0, mean=F(0)), "css", candidate(true), 300)
    assert abs(exact(proof.estimates[0]) - true) <= exact(proof.error_bound) < F(1, 10**300)


def test_the_scale_of_the_data_costs_no_digits():
    x, start = [exact(v) for v in series(60)], searched(plain(60), "ml", [0.3, 0.3])
    moved = np.array([(v + 10**40) / 10**200 for v in x], dtype=object)
    proof = prove(Design(Parametrization.of_orders(1, 1), moved), "ml", start, 25)
    assert proof.estimates[:2] == prove(plain(60), "ml", start, 25).estimates[:2]


# An MA(1) likelihood is even in θ if every other value is zero, so θ = 0 is stationary.
EVEN = np.array([1.0, 0, -1, 0] * 4)
REDUNDANT = Design(Parametrization.of_shape(Shape(((1, -A - B),))), series(40))


@pytest.mark.parametrize(
    ("design", "values", "cause"),
    [
        (Design(Parametrization.of_orders(0, 1), EVEN, F(0)), [0], "wrong way"),  # a minimum
        (
            Design(Parametrization.of_orders(0, 1, 0, (1, 0, 0, 5)), EVEN, F(0)),
            [0, 0],
            "wrong way",
        ),  # a saddle
        (plain(60, 1, 0), [0.1], "still rises"),
        (plain(60), [0.5, -1], "boundary: an MA root"),
        (plain(60), [1, 0.3], "boundary: an AR root"),
        (plain(60), [np.nan, 0.3], "no finite"),
        (REDUNDANT, [0.3, 0.3], "singular"),
        (Design(Parametrization.of_orders(0, 1, 1), series(40, 3, 0, 0), F(0)), [-0.9999], "boundary"),
        (Design(Parametrization.of_orders(1, 0), np.ones(20)), [0.5], "perfect"),
    ],
)
def test_wrong_candidates_are_refused(design, values, cause):
    with pytest.raises(PrecisionError, match=cause):
        prove(design, "ml", candidate(*values), 20)


def test_bad_input_and_limits():
    with pytest.raises(LimitError, match="digits"):
        prove(plain(), "ml", candidate(0, 0), 1001)
    with pytest.raises(LimitError, match="multiplications"):
        prove(plain(200_000, 5, 5), "ml", candidate(*[0] * 10), 30)


@pytest.mark.parametrize("method", ["ml", "uls"])
@pytest.mark.parametrize("ar", [1, -1, 1.5])
def test_a_candidate_that_is_not_stationary_is_refused(method, ar):
    with pytest.raises(PrecisionError):
        prove(plain(), method, candidate(ar, 0), 20)


def read(path):
    return np.array([F(x) for x in path.read_text().split()], dtype=object)


def agrees(found, *printed):
    """To within one unit of each last printed place."""
    return all(
        abs(exact(x) - F(y)) < F(1, 10 ** len(y.split(".")[1])) for x, y in zip(found, printed, strict=True)
    )


def test_lh(reference_data):
    design = Design(Parametrization.of_orders(1, 1), read(reference_data / "r/lh.txt"))
    proof = prove(design, "ml", candidate(0.452, 0.198), 32)
    assert agrees(proof.estimates[:2], "0.452200156248159484207917770977", "0.198169175431047397692487372647")
    assert agrees(proof.estimates[2:3], "2.41007665724712825592674397141")
    assert agrees([proof.estimates[-1]], "0.192312136152326044175028856000")
    assert agrees([proof.loglikelihood], "-28.7620331971865048103309448764")
    assert agrees(proof.errors[:2], "0.176937274", "0.170520358")


def test_airline(reference_data):
    logs = [exact(mp.log(int(x))) for x in read(reference_data / "r/AirPassengers.txt")]
    design = Design(Parametrization.of_orders(0, 1, 1, (0, 1, 1, 12)), np.array(logs, dtype=object), F(0))
    proof = prove(design, "ml", candidate(-0.4018, -0.5569), 32)
    assert agrees(
        proof.estimates[:2], "-0.401823128720500203221343006298", "-0.556936502415981698577076026347"
    )
    assert agrees([proof.estimates[-1]], "0.00134809899449772168877478422831")
    assert agrees([proof.loglikelihood], "244.696486832860813560083030588")


def test_series_a(reference_data):
    design = Design(Parametrization.of_orders(1, 1), read(reference_data / "box-jenkins-series-a.txt"))
    proof = prove(design, "ml", candidate(0.909, -0.576), 32)
    assert agrees(
        proof.estimates[:2], "0.908684734369880855616415743472", "-0.575841334634794982125102040872"
    )
    assert agrees(proof.estimates[2:3], "17.0652771336497832976400274966")
    assert agrees([proof.loglikelihood], "-50.7450915546988214847134738208")
    proof = prove(design, "css", candidate(0.907, -0.569), 32)
    # TSP's benchmark prints -0.568809102811, which is off in its last place: the slope is zero at our value.
    assert agrees(proof.estimates[:-1], "0.906587036003", "-0.568809102809", "17.0937523895")
    h, (phi, theta) = mp.mpf(10) ** -22, map(lifted, proof.estimates[:2])
    for x, y in [(h, 0), (0, h)]:
        up, down = (dense(design, "css", [phi + s * x, theta + s * y])[0] for s in (1, -1))
        assert abs(up - down) / h < 1e-28
