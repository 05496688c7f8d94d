"""Each certificate is handed a wrong candidate. It must refuse it, or give a bound that reaches the truth."""

from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
import sympy

import symarma as sa
from symarma import derive
from symarma.algebra.shape import Shape
from symarma.core.errors import PrecisionError
from symarma.core.numbers import exact
from symarma.derive.solvers import stages
from symarma.derive.solvers.model_solver import ModelSolution
from symarma.numeric.balls import Ball, ball_around
from symarma.proof.certificate import Candidate, Enclosure, kantorovich
from symarma.proof.float_batch import FloatCheck
from symarma.proof.krawczyk import has_one_zero
from symarma.solve import newton as short

from ..support import gap


def test_a_short_newton_step_proves_no_zero():
    """x² + 1/100 has none, though the step from 1 stays inside 1 ± 3/4."""
    radius = F(3, 4)
    inverse, residual = np.array([[Ball.of(F(1, 2), 99)]]), np.array([Ball.of(F(101, 100), 99)])
    assert not has_one_zero(inverse, residual, np.array([[2 * ball_around(1, radius, 99)]]), [radius])


def test_a_model_that_is_slightly_off_is_not_proved(monkeypatch):
    refine = ModelSolution._refine

    def spoiled(self, bits):
        refine(self, bits)
        self.state[0, 0] += self.state[0, 0] / 2**40

    solve = derive.moments(Shape(((1, -sympy.Symbol("a")),), ())).solver(digits=30)
    assert solve(F(4, 3), F(2, 3))[0] == 0.5
    monkeypatch.setattr(ModelSolution, "_refine", spoiled)
    with pytest.raises(PrecisionError, match="could be proved"):
        solve(F(4, 3), F(2, 3))


def test_the_slack_of_enclosed_covariances_counts_the_error_of_the_ar_part():
    """phi = gamma_2/gamma_1 is known a million times less well than they are."""
    gamma, reach = [F(1), F(1, 2**20), F(1, 2**22)], F(1, 2**80)

    def solve(gamma, noise):
        ar, covariances = stages.stationary_ar(gamma, 1, 1, noise)
        p = [exact(x) for x in sa.factorize(covariances, digits=60).coefficients]
        return stages.Solution(ar, covariances, lambda *_: Enclosure(p, F(0), True))

    balls = [ball_around(x, reach, 200) for x in gamma]
    _, found = stages._proved(gamma, balls, [balls[2] / balls[1]], 20, solve)
    for sign in (1, -1):
        true = solve([*gamma[:2], gamma[2] + sign * reach], F(0)).factor(200)
        assert gap(found.values, true.values) <= found.radius


@pytest.mark.parametrize("phi, theta", list(product([F(1, 2), F(-4, 5)], [F(9, 10), F(-3, 5)])))
def test_the_float_check_carries_a_wrong_ar_part_into_the_factor(phi, theta):
    """The factor is exact for the wrong AR part, so its own residual shows nothing."""
    gamma = np.array(sa.ARMA([phi], [theta]).autocovariance(2), float)[:, None]
    check = FloatCheck(gamma / gamma[0], np.array([[float(phi) + 1e-9]]))
    factor = np.array(sa.factorize(list(check.covariances[:, 0])).coefficients)[:, None]
    errors = [1e-9, abs(factor[1, 0] / factor[0, 0] - theta), abs(factor[0, 0] ** 2 * gamma[0, 0] - 1)]
    assert max(errors) <= check.error(factor)[0] < 1e-5


@pytest.mark.parametrize("digits, right_bits", [(None, 30), (None, 50), (40, 120)])
def test_the_short_route_refuses_a_proved_bound_that_is_too_wide(digits, right_bits, monkeypatch):
    def spoiled(problem, bits, start):
        wrong = Candidate([1 << bits, (1 << bits - 1) + (1 << bits - right_bits)], bits)
        assert kantorovich(problem, wrong).error is not None
        return wrong

    assert short.short_factorization([1.25, 0.5], digits).coefficients == (1, 0.5)
    monkeypatch.setattr(short, "refined", spoiled)
    assert short.short_factorization([1.25, 0.5], digits) is None
