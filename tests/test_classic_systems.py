"""Every formula on the page of classic systems, against numerical integration of spectra."""

import numpy as np
import pytest
import sympy
from scipy.linalg import solve_discrete_lyapunov

from . import classic_systems as page
from .test_classics import Z, covariance, innovations, power

POINT = dict(
    zip(
        "a b c d p1 p2 u v w q r s h".split(),
        [0.4, -0.3, 0.7, 0.2, 0.9, -0.5, 2, 1.5, -0.8, 0.7, 0.2, 0.3, 1.1],
    )
)
A, B, C, D, P1, P2, U, V, W, Q, R, S, H = POINT.values()


def values(classic):
    return {name: float(sympy.S(x).subs(POINT)) for name, x in classic().items() if name != "E"}


def filtered(found, spectrum):
    """After the AR side on the page."""
    return spectrum * power(1 - sum(x * Z ** int(name[4:]) for name, x in found.items() if "phi" in name))


def var_spectra(phi):
    return power(np.linalg.inv(np.eye(2) - Z[:, None, None] * phi)).sum(axis=2).T


TREND, CYCLE = 1 / (1 - Z), 1 / (1 - P1 * Z - P2 * Z**2)
OBSERVED = Q / power(1 - A * Z - B * Z**2) + H


@pytest.mark.parametrize(
    "classic, spectrum",
    [
        (page.marginal_of_var, var_spectra([[A, B], [C, D]])[0]),
        (page.marginal_of_var, var_spectra([[D, C], [B, A]])[1]),
        (page.trend_and_cycle, U * power(TREND) + V * power(CYCLE) + 2 * W * (TREND * CYCLE.conj()).real),
        (
            page.basic_structural_model,
            Q * power(TREND) + R * power(TREND**2) + S / power(1 + Z + Z**2 + Z**3) + H,
        ),
        (page.ar2_with_error, OBSERVED),
    ],
)
def test_reduced_forms(classic, spectrum):
    found = values(classic)
    r = [x for name, x in found.items() if name[0] == "R"] + [0, 0]
    assert r == pytest.approx([covariance(filtered(found, spectrum), lag) for lag in range(len(r))], abs=1e-8)


def test_the_bivariate_var():
    phi, found = np.array([[A, B], [C, D]]), values(page.marginal_of_var)
    gamma = solve_discrete_lyapunov(phi, np.eye(2))
    assert [*values(page.bivariate_var).values()] == pytest.approx(gamma[np.triu_indices(2)])
    assert [found["theta_1"], found["sigma2"]] == pytest.approx(
        innovations(filtered(found, var_spectra(phi)[0]), 1)
    )
    found = values(page.marginals_in_numbers)
    for name, spectrum in zip("yx", var_spectra([[0.5, -0.66], [-0.5, -0.3]])):
        assert [found[f"theta_{name}"], 0, found[f"V_{name}"]] == pytest.approx(
            innovations(filtered(found, spectrum), 2)
        )


def test_the_stated_region_of_the_var():
    for a, b, c, d in np.random.default_rng(0).uniform(-1.5, 1.5, (200, 4)):
        is_stable = max(abs(np.linalg.eigvals([[a, b], [c, d]]))) < 1
        assert is_stable == (abs(a * d - b * c) < 1 and abs(a + d) < 1 + a * d - b * c)


def test_the_eliminant_of_the_observed_ar2():
    roots = sympy.Poly(page.ar2_with_error()["E"].subs(POINT)).nroots()
    assert float(max(map(abs, roots))) == pytest.approx(innovations(OBSERVED, 0)[0])
