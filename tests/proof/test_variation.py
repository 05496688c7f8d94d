"""Bounds on how far an objective moves, on polydiscs so large that they are reached or must be refused."""

import math
from fractions import Fraction as F
from types import SimpleNamespace

import numpy as np
import pytest
import sympy

from symarma.algebra.shape import Shape
from symarma.core.errors import PrecisionError
from symarma.likelihood.design import Design, Parametrization
from symarma.likelihood.enclosed import EnclosedObjective
from symarma.numeric.balls import Ball, largest, middle, radius, widened
from symarma.proof import optimum
from symarma.proof.variation import Neighbourhood, Variation, drift

AR_1, MA_1 = Parametrization.of_orders(1, 0), Parametrization.of_orders(0, 1)
X = np.array([k * k % 17 - 8 for k in range(12)], float)


def objective_of(model, series, method):
    return EnclosedObjective(Design(model, np.array(series, float), F(0)), method)


def around(objective, *point):
    return Neighbourhood(objective, point, objective.at(point))


def change(before, after):
    return abs(middle(after.sigma2 / before.sigma2) - 1)


def test_conditional_least_squares_may_move_far_more_than_the_spectrum():
    """The series all but follows the model, so a small step multiplies its sum of squares."""
    objective, size = objective_of(AR_1, [1024, 512, 256, 128, 65], "css"), F(1, 10**4)
    near = around(objective, F(1, 2))
    assert change(near.centre, objective.at([F(1, 2) + size])) <= near.variation([size]).relative


@pytest.mark.parametrize("method", ["ml", "css", "uls"])
@pytest.mark.parametrize("model", [AR_1, MA_1], ids=["ar", "ma"])
def test_bounds_grow_with_the_polydisc_until_there_are_none(model, method):
    objective = objective_of(model, X, method)
    near = around(objective, F(0))
    found = [near.variation([F(k, 100)]) for k in range(1, 250)]
    bounds = [x for x in found if x]
    assert bounds and not any(found[len(bounds) :])
    assert [x.relative for x in bounds] == sorted(x.relative for x in bounds)
    for x in bounds:  # σ² may fall by the share ``relative``
        assert 0 < x.relative < 1 and x.loglikelihood >= -objective.count * math.log1p(-x.relative) / 2


def test_each_factor_is_measured_against_its_own_floor():
    """A constant series has its power at frequency 0, where the seasonal factor is least."""
    model, size = Parametrization.of_orders(1, 0, 0, (1, 0, 0, 2)), F(1, 1000)
    objective = objective_of(model, np.ones(100), "uls")
    near = around(objective, F(0), F(9, 10))
    moved = objective.at([F(0), F(9, 10) - size])
    assert change(near.centre, moved) <= near.variation([F(0), size]).relative


def written(coefficient, *symbols):
    return Parametrization.of_shape(Shape(((F(1), -coefficient),), ((F(1),),), symbols=symbols))


def test_constants_in_a_coefficient_keep_their_values():
    a, size = sympy.Symbol("a"), F(1, 1000)
    objective = objective_of(written(1 / (a + sympy.Rational(7, 2)), a), np.ones(100), "uls")
    near = around(objective, F(-3, 2))
    assert change(near.centre, objective.at([F(-3, 2) + size])) <= near.variation([size]).relative


def test_a_given_regression_is_measured_by_its_own_column_and_the_least_sum_of_squares():
    design = Design(AR_1, np.r_[0, np.ones(39)], None, missing=(0,))
    objective, point, size = EnclosedObjective(design, "uls"), (F(0),), F(1, 100)
    centre, moved = (objective.at(point, [mean]) for mean in (F(5), 5 + size))
    blurred = centre._replace(sigma2=widened(centre.sigma2 * 2, middle(centre.sigma2)))  # true at its low end
    for known in (centre, blurred):
        assert change(centre, moved) <= Neighbourhood(objective, point, known).variation([0], [size]).relative


def test_a_regression_that_may_double_the_sum_of_squares_has_no_bound():
    objective, point = EnclosedObjective(Design(AR_1, np.ones(40)), "uls"), (F(0),)
    near = Neighbourhood(objective, point, objective.at(point, [F(2)]))
    assert near.variation([0], [F(2, 5)]) and not near.variation([0], [F(1, 2)])


def test_on_a_wide_polydisc_each_quantity_drifts_by_its_own_order():
    """Past a radius of 4, the bound on a derivative falls with its order."""
    size, most, distance, flat = F(64), F(1, 2), F(1, 10**9), F(1, 10**40)
    zero, one = Ball.of(0, 400), Ball.of(1, 400)
    expansion = SimpleNamespace(
        point=(F(0),),
        size=size,
        variation=Variation(flat, most),
        gradient=[one * flat * distance / 2],
        hessian=[[-one * flat]],
        covariance=[[one / flat]],
        centre=SimpleNamespace(sigma2=one, unscaled=[[one]], regression=[zero], loglikelihood=zero),
        stencil=SimpleNamespace(gradient=lambda *_: [zero]),
        objective=SimpleNamespace(count=1, method="ml"),
    )
    found = optimum._Expansion.enclosures(expansion)
    assert radius(found.loglikelihood) >= drift(flat, size, distance, 0)
    assert largest(found.variances[1]) >= drift(most, size, distance, 1) ** 2 / flat


def test_a_slight_upward_curvature_is_no_maximum():
    with pytest.raises(PrecisionError, match="curves the wrong way"):
        optimum._covariance([[Ball.of(F(1, 10**9), 64)]])


@pytest.mark.parametrize("scale", [1, 1000])
def test_the_gaussian_likelihood_holds_wherever_the_estimate_may_be(scale):
    """With σ² far from its likeliest value, the change of the sum of squares counts most."""
    objective, distance = objective_of(AR_1, scale * np.ones(50), "css"), F(1, 1000)
    expansion = SimpleNamespace(objective=objective, point=(F(1, 2),), bits=64)
    sigma2 = F(scale**2, 1000)
    found = optimum._Expansion._gaussian(expansion, distance, [], Ball.of(sigma2, 128))
    for phi in (F(1, 2) - distance, F(1, 2) + distance):
        squares = scale**2 * (1 - phi**2 + 49 * (1 - phi) ** 2)
        true = -(50 * math.log(2 * math.pi * sigma2) - math.log(1 - phi**2) + squares / sigma2) / 2
        assert abs(true - middle(found)) <= radius(found)


def test_nothing_is_enclosed_without_the_gaussian_likelihood(monkeypatch):
    monkeypatch.setattr(optimum._Expansion, "_gaussian", lambda *_: None)
    best = F(int(X[1:] @ X[:-1]), int(X[:-1] @ X[:-1]))
    assert optimum._Expansion(objective_of(AR_1, X, "css"), (best,), 200).enclosures() is None


def test_a_parameter_above_one_is_proved():
    a, best = sympy.Symbol("a"), 100 * F(int(X[1:] @ X[:-1]), int(X[:-1] @ X[:-1]))
    proof = optimum.prove(Design(written(a / 100, a), X, F(0)), "css", np.array([float(best)]), 20)
    assert abs(best) > 2 and float(proof.estimates[0]) == float(best)


def test_a_model_with_nothing_free_but_its_variance():
    proof = optimum.prove(Design(written(F(1, 2)), X, F(0)), "ml", np.zeros(0), 20)
    squares = 0.75 * X[0] ** 2 + ((X[1:] - X[:-1] / 2) ** 2).sum()
    assert float(proof.estimates[0]) == squares / len(X) and proof.error_bound == 0


def test_a_regressor_of_zeros_is_refused():
    design = Design(AR_1, X, F(0), columns={"nothing": np.zeros(len(X))})
    with pytest.raises(PrecisionError, match="cannot be enclosed"):
        EnclosedObjective(design, "ml").at((F(0),))
