"""The iterative estimators on seasonal, tied, regression and gapped designs, against dense algebra."""

from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.optimize import minimize
from scipy.signal import lfilter
from statsmodels.tools.numdiff import approx_hess
from statsmodels.tsa.arima_process import arma_acovf

import symarma as sa
from symarma.estimate.search.coordinates import Coordinates, Cost
from symarma.estimate.search.descent import minima
from symarma.estimate.search.optimum import optimum
from symarma.estimate.search.whittle import Whittle
from symarma.likelihood.batched import Objective
from symarma.likelihood.design import Design, Parametrization

from ..likelihood.test_design import parsed

ml, css, uls = (partial(optimum, criterion=name) for name in ("ml", "css", "uls"))

ESTIMATORS = {"ml": ml, "css": css, "uls": uls}
NOISE = np.random.default_rng(1).normal(size=(2, 90))
SERIES = sa.ARMA([0.5, 0, 0, 0.3, -0.15], [0.3]).simulate(90, seed=2) + 3 * NOISE[0] + 10


def by_definition(design, method, coefficients, regression):
    """The criterion as a log-likelihood, with σ² at its best."""
    ar, ma = np.split(np.array(coefficients, dtype=float), [design.parametrization.order[0]])
    columns, a, b = np.c_[design.gaps, design.y - design.regressors @ regression], [1, *-ar], [1, *ma]
    determinant, n = 0, design.n
    if method == "css":
        white, n = lfilter([1], b, lfilter(a, [1], columns, axis=0)[len(ar) :], axis=0), n - len(ar)
    else:
        root = np.linalg.cholesky(toeplitz(arma_acovf(a, b, len(columns))))
        white = np.linalg.solve(root, columns)
    diagonal = abs(np.linalg.qr(white, mode="r").diagonal())
    if method == "ml":
        determinant = np.log(root.diagonal()).sum() + np.log(diagonal[:-1]).sum()
    return -n / 2 * (np.log(2 * np.pi * diagonal[-1] ** 2 / n) + 1) - determinant


def criterion_of(design, method):
    def criterion(v):
        values, regression = np.split(v, [len(design.parametrization.names)])
        ar, ma = np.split(
            design.parametrization.rows(np.array([values], float))[0], design.parametrization.order[:1]
        )
        return by_definition(design, method, [*ar, *ma], regression)

    return criterion


DESIGNS = {
    "plain": lambda: Design(Parametrization.of_orders(1, 1), SERIES - 3 * NOISE[0]),
    "white": lambda: Design(Parametrization.of_orders(0, 0), SERIES, None, {"x": NOISE[0]}, (4,)),
    "seasonal": lambda: Design(
        Parametrization.of_orders(1, 0, 0, (0, 0, 1, 4)), SERIES, None, {"x": NOISE[0]}, (7, 8, 89)
    ),
    "differenced": lambda: Design(
        Parametrization.of_orders(1, 0, 1), SERIES.cumsum(), Fraction(10), {"x": NOISE[0].cumsum()}, (30,)
    ),
    "tied": lambda: Design(
        parsed("(1 - a B)(1 - a/2 B^4) X = (1 + b/100 B + 0.1 B^3) e"), SERIES, None, {"x": NOISE[0]}
    ),
    "fixed": lambda: Design(parsed("(1 - 0.5 B) X = (1 + 0.3 B) e"), SERIES),
}


@pytest.mark.parametrize("method", ESTIMATORS)
@pytest.mark.parametrize("name", DESIGNS)
def test_an_optimum_and_its_covariance_are_those_of_the_definition(name, method):
    design = DESIGNS[name]()
    found, criterion = ESTIMATORS[method](design), criterion_of(design, method)
    estimate = found.maxima[0].vector
    assert found.converged and not found.notes
    assert found.maxima[0].loglikelihood == pytest.approx(criterion(estimate), abs=1e-9)
    errors = np.sqrt(found.covariance.diagonal())
    for step in 1e-4 * np.diag(errors):
        assert abs(criterion(estimate + step) - criterion(estimate - step)) < 1e-9
    information = -approx_hess(0 * errors, lambda v: criterion(estimate + errors * v), 1e-3)
    assert found.covariance / np.outer(errors, errors) == pytest.approx(np.linalg.inv(information), abs=1e-4)


@pytest.mark.parametrize("method", ESTIMATORS)
@pytest.mark.parametrize(
    "p, q, n", [(3, 3, 90), (1, 3, 900), (3, 1, 90), (2, 0, 450), (0, 2, 90), (10, 1, 90)]
)
def test_the_objective_and_its_gradient_in_a_batch(p, q, n, method):
    design = Design(Parametrization.of_orders(p, q), sa.ARMA([0.5], mean=2).simulate(n, 1), missing=(20, 21))
    objective, v = Objective(design, method), np.r_[0.5 * (-0.6) ** np.arange(p), [0.9, 0.25, -0.1][:q]]
    steps = 1e-6 * np.eye(p + q)
    found = objective(np.vstack([v, v + steps, v - steps]))
    regression = objective.offset + objective.to_regression @ found.regression[0]
    expected = by_definition(design, method, v, regression)
    assert -found.cost[0] - objective.constant == pytest.approx(expected, rel=1e-11)
    above, below = np.split(found.cost[1:], 2)
    assert found.gradient[0] == pytest.approx((above - below) / 2e-6, rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("method", ESTIMATORS)
@pytest.mark.parametrize("theta", [0.5, 0.9, 0.999])  # the response dies out at once, later, or never
def test_the_shortcuts_for_long_series_change_nothing(theta, method, monkeypatch):
    x = sa.ARMA([0.5], mean=2).simulate(2500, 1)
    design = Design(Parametrization.of_orders(2, 1), x, None, {"wave": np.sin(np.arange(2500))}, (3, 2000))
    point = np.array([[0.4, -0.2, theta]])
    quick = Objective(design, method)(point)
    monkeypatch.setattr("symarma.likelihood.batched._FIRST_SPAN", 2500)
    for found, expected in zip(quick, Objective(design, method)(point)):
        assert found == pytest.approx(expected, rel=1e-9)


def test_newton_leaves_a_saddle():
    """An MA(1) likelihood is even in θ if every other value is zero, so zero is stationary."""
    design = Design(Parametrization.of_orders(0, 1), np.array([1.0, 0, -1, 0] * 4), Fraction(0))
    landscape, origin = Cost(design, "ml"), np.zeros((1, 1))
    with np.errstate(all="ignore"):
        (found,) = minima(landscape, origin)
    least = landscape(np.linspace(0, np.pi / 2, 1001)[:, None])[0].min()
    assert found.converged and found.cost < least + 1e-8 < landscape(origin)[0][0] - 0.1


def test_the_airline_model(reference_data):
    x = np.log(np.loadtxt(reference_data / "r" / "AirPassengers.txt"))
    found = ml(Design(Parametrization.of_orders(0, 1, 1, (0, 1, 1, 12)), x, Fraction(0)))
    assert found.maxima[0].vector == pytest.approx([-0.4018231287205, -0.5569365024160], abs=1e-9)
    assert found.maxima[0].loglikelihood == pytest.approx(244.69648683286, abs=1e-9)


def test_a_period_of_52():
    x = sa.ARMA([0.5], [0] * 51 + [-0.6]).simulate(260, seed=1)
    design = Design(Parametrization.of_orders(1, 0, 0, (0, 0, 1, 52)), x, Fraction(0))
    found = ml(design)
    criterion = criterion_of(design, "ml")
    other = minimize(lambda v: -criterion(v), [0.5, -0.6])
    assert found.converged and found.maxima[0].vector[: design.size] == pytest.approx(other.x, abs=1e-5)
    assert found.maxima[0].loglikelihood == pytest.approx(-other.fun, abs=1e-8)


def test_every_listed_maximum_is_one():
    design = Design(Parametrization.of_orders(2, 2), NOISE[1], Fraction(0))
    maxima, criterion = ml(design).maxima, criterion_of(design, "ml")
    heights = [x.loglikelihood for x in maxima]
    assert len(maxima) > 2 and (np.diff(heights) < -1e-6).all()
    for found in maxima:
        assert criterion(found.vector[: design.size]) == pytest.approx(found.loglikelihood, abs=1e-7)
        nearby = found.vector[: design.size] + np.random.default_rng(0).normal(0, 1e-4, (8, 4))
        assert max(map(criterion, nearby)) < found.loglikelihood + 1e-7


@pytest.mark.parametrize(("method", "roundings"), [("ml", 0), ("uls", 0), ("uls", 1), ("uls", 3)])
def test_chosen_lags_go_on_along_the_unit_circle(method, roundings):
    """The optimum of uls is where two roots meet, and the way there depends on the last bits of the data."""
    series = np.diff(NOISE[1, :40]) * (1 + roundings * 1e-15) + roundings * 1e-16
    design = Design(parsed("X = (1 + b B + c B^3) e"), series, Fraction(0))
    found, criterion = ESTIMATORS[method](design), criterion_of(design, method)
    # With a root at 1, the others are outside the circle for c between -1 and 1/2.
    c = max(np.linspace(-1, 0.5, 301), key=lambda c: criterion(np.array([-1 - c, c])))
    assert "MA root" in found.notes[0] and found.covariance is None
    assert found.maxima[0].vector[: design.size] == pytest.approx([-1 - c, c], abs=0.005) and found.maxima[
        0
    ].vector[: design.size].sum() == pytest.approx(-1)


def test_a_model_that_cannot_be_stationary_is_refused():
    with pytest.raises(sa.NoSolutionError, match="stationary and invertible"):
        ml(Design(parsed("(1 - a B - 2 B^2) X = e"), SERIES))


def test_a_sharp_maximum_near_frequency_zero_is_found(reference_data):
    x = np.loadtxt(reference_data / "r" / "Nile.txt")
    witness = sa.ARMA([1.996005, -0.998045], [-1.757148, 0.515223, 0.242438], 18045.5, 944.07)
    assert sa.fit(x, 2, 3).loglikelihood > witness.loglikelihood(x) - 1e-4


def test_a_sharp_maximum_of_a_long_series_is_found():
    x = sa.ARMA([0.6], [0.3], 1.5, 3).simulate(5000, 0)
    witness = sa.ARMA.parse("(1 + 0.99858 B)(1 - 0.6018 B)(X - 3) = (1 + B)(1 + 0.29306 B) e", 1.5)
    assert sa.fit(x, 2, 2, mean=3).loglikelihood > witness.loglikelihood(x)


def test_a_start_that_lingers_before_a_sharp_maximum_is_followed():
    x = sa.ARMA([0.7], [], 1.5, 3).simulate(5000, 3)
    witness = sa.ARMA([0.0271707, -0.5145337, 0.6906627], [0.686515, 0.9981353, 0.006162], 1.5119, 3.0232)
    assert sa.fit(x, 3, 3).loglikelihood > witness.loglikelihood(x) - 1e-3


def test_one_pair_of_roots_leaves_the_circle_while_another_root_stays():
    x = sa.ARMA([], [0.864164, -0.878349, -0.985779], 2, 5).simulate(500, 399)
    witness = sa.ARMA([-0.011202, 0.011124], [0.872116, -0.875078, -0.996282], 2.0002, 4.99902)
    assert sa.fit(x, 2, 3).loglikelihood > witness.loglikelihood(x)


def test_whittle_follows_the_exact_likelihood_and_its_gradient():
    x = sa.ARMA([1, -0.6], [0.5]).simulate(5000, 1)
    landscape = Cost(Design(Parametrization.of_orders(2, 1), x), "ml")
    points = np.array([0.7, -0.7, -0.5]) + np.random.default_rng(0).normal(0, 0.1, (5, 3))
    costs, gradients = Whittle(landscape.coordinates, points[0], landscape.objective.x)(points)
    exact_costs, exact_gradients = landscape(points)
    assert np.diff(costs) == pytest.approx(np.diff(exact_costs), rel=0.02, abs=1)
    assert gradients == pytest.approx(exact_gradients, rel=0.02, abs=10)


def test_a_root_that_rounding_put_inside_the_circle_is_nudged_back():
    coordinates = Coordinates(Parametrization.of_orders(1, 2))
    ar, *ma = coordinates.proper(np.array([1, -0.7, -0.3 - 1e-15]))
    assert 1 - 1e-10 < ar < 1 and 0 < 1 + sum(ma) < 1e-10
    assert coordinates.proper(np.array([0.5, -0.7, -0.3])).tolist() == [0.5, -0.7, -0.3]
