"""Systems to test, and other routes to their answers. The routes use none of our algebra."""

from fractions import Fraction as F

import numpy as np
import sympy
from hypothesis import strategies as st
from scipy.linalg import solve_discrete_are

import symarma as sa

OMEGA = 2 * np.pi * (np.arange(512) + 0.5) / 512  # no unit root of a low order is among them
PHI = [["0.5", "-0.66"], ["-0.5", "-0.3"]]
CYCLE = "y_t = tau_t + c_t; tau_t = tau_{t-1} + eta_t; c_t = p1 c_{t-1} + p2 c_{t-2} + e_t"
CYCLE += "; var(eta_t) = u; var(e_t) = v; cov(eta_t, e_t) = w"


def rough(values):
    return np.array(values).astype(float)


def close(found, true, tolerance=1e-9):
    found, true = np.array(found).astype(complex), np.array(true).astype(complex)
    return found.shape == true.shape and abs(found - true).max(initial=0) <= tolerance * abs(true).max(
        initial=0
    )


def in_floats(system):
    fields = ("ar", "ma", "covariance", "impact", "contemporaneous", "intercept")
    return sa.VARMA(
        **{x: rough(getattr(system, x)) for x in fields}, names=system.names, shocks=system.shocks
    )


def on_circle(matrices, omega):
    return np.tensordot(np.exp(-1j * np.outer(omega, range(len(matrices)))), rough(matrices), 1)


def spectrum(system, omega=OMEGA):
    """From the definition, so with unit roots it is the pseudo-spectrum."""
    left = np.eye(len(system.names)) - on_circle([system.contemporaneous, *system.ar], omega)
    gain = np.linalg.solve(left, on_circle([system.impact, *system.ma], omega))
    return gain @ rough(system.covariance) @ gain.conj().swapaxes(1, 2) / (2 * np.pi)


def scalar_spectrum(model):
    gain = on_circle([1, *model.ma], OMEGA) / on_circle([1, *(-x for x in model.ar)], OMEGA)
    return float(model.sigma2) * abs(gain) ** 2 / (2 * np.pi)


def integrated(density, lags):
    waves = np.exp(1j * np.outer(range(lags + 1), OMEGA))
    return 2 * np.pi * np.tensordot(waves, density, 1).real / len(OMEGA)


def by_kronecker(phi, covariance):
    """Γ(0) of a VAR(1), exactly."""
    phi, k = sympy.Matrix(phi), len(phi)
    left = sympy.eye(k * k) - sympy.Matrix(np.kron(phi, phi))
    return left.LUsolve(sympy.Matrix(covariance).reshape(k * k, 1)).reshape(k, k)


def matrix_covariances(p):
    return np.array([sum(a @ b.T for a, b in zip(p[lag:], p)) for lag in range(len(p))])


def by_riccati(r):
    """P_0..P_q from the steady Kalman filter of a moving average with these covariances."""
    k, later = len(r[0]), np.vstack(r[1:])
    shift, first = np.eye(len(later), k=k), np.eye(k, len(later))
    x = solve_discrete_are(shift.T, first.T, 0 * shift, r[0], s=later)
    p0 = np.linalg.cholesky(r[0] + first @ x @ first.T)
    return np.vstack([p0, np.linalg.solve(p0, (later + shift @ x @ first.T).T).T]).reshape(-1, k, k)


def fractions(generator, shape, size=1):
    """Entries of one decimal, times the size."""
    return generator.integers(-9, 10, shape).astype(object) * (F(size) / 10)


def small_lags(generator, count, k):
    """Each row sums to under 0.9 in size, so I ± Σ M_j z^j has no root on the disc."""
    return fractions(generator, (count, k, k), F(1, max(count * k, 1)))


def known_factor(seed, k, q):
    generator = np.random.default_rng(seed)
    p0 = np.tril(fractions(generator, (k, k)), -1) + np.diag(2 + fractions(generator, k))
    return np.array([p0, *(small_lags(generator, q, k) @ p0)])


def random_system(seed, k, p, q):
    """Exact, stationary and invertible."""
    generator, (root,) = np.random.default_rng([seed, 1]), known_factor(seed, k, 0)
    return sa.VARMA(small_lags(generator, p, k), small_lags(generator, q, k), root @ root.T)


seeds = st.integers(0, 10**6)
systems = st.builds(random_system, seeds, st.integers(2, 3), st.integers(0, 2), st.integers(0, 2))
