"""Estimators in closed form: Taraskin (1998), sections 3.3 and 3.4."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import sympy
from sympy import Symbol

from ..algebra.rings import Ring
from ..core import limits
from ..core.errors import LimitError
from ..numeric.linear import null_vector
from ..numeric.polynomials import dot, filtered, lag_polynomial
from ..numeric.second_order import lag_rows
from .derivation import Derivation, Parts
from .eliminant import eliminant
from .part import Part
from .solvers.routes import eliminant_at
from .symbols import SIGMA2, Subject, numbered, orders

CLOSED_FORM_ORDER = 2


def factor_in_radicals(covariances: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """p_0..p_m of the invertible factor for m <= 2, where the eliminant is at most quadratic."""
    m = len(covariances) - 1
    if m == 0:
        return [sympy.sqrt(covariances[0])]
    parts = eliminant(m).parts
    parameters, (*constant, linear, _) = eliminant_at(parts, covariances, sympy)
    middle = -linear
    largest = (middle + sympy.sqrt(middle**2 - 4 * constant[0])) / 2 if constant else middle
    return parts["back_substitution"].evaluate(largest, *parameters)


def moment_estimator(p: int, q: int) -> Derivation:
    """The parameters in closed form, from the autocovariances gamma0..gamma(p+q).

    Parameters
    ----------
    p : int
        The AR order, at most 6.
    q : int
        The MA order, at most 2.

    Returns
    -------
    Derivation
        Its one part, "estimator", gives each phi, each theta and sigma2. The MA part is the invertible one.

    Raises
    ------
    InputError
        If an order is not a whole number of 0 or more.
    LimitError
        If an order is past its limit.

    References
    ----------
    Taraskin (1998), sections 3.3 and 3.4.

    Examples
    --------
    >>> moment_estimator(1, 0).equations
    (Eq(phi1, gamma1/gamma0), Eq(sigma2, gamma0 - gamma1*phi1))
    """
    p, q = orders(p, q, most_p=limits.ESTIMATOR_AR_ORDER)
    if q > CLOSED_FORM_ORDER:
        raise LimitError(
            f"q is {q}, but closed forms stop at q = {CLOSED_FORM_ORDER}.", advice="Use derive.yule_walker."
        )
    return _moment_estimator(p, q)


@cache
def _moment_estimator(p: int, q: int) -> Derivation:
    def build() -> Part:
        phi, gamma = numbered("phi", p), numbered("gamma", p + q, first=0)
        first, *rest = null_vector(lag_rows(Ring(gamma).gens, p)[q + 1 :])
        steps = [(x, (-top / first).formula) for x, top in zip(phi, rest)]
        if q:
            covariances, factor = numbered("R", q, first=0), numbered("p", q, first=0)
            if p:
                sums = filtered(lag_polynomial(phi), gamma, q + 1)
                steps += zip(covariances, (sympy.collect(x.expand(), gamma) for x in sums))
            steps += zip(factor, factor_in_radicals(covariances if p else gamma))
            formulas = {
                **{x: y / factor[0] for x, y in zip(numbered("theta", q), factor[1:])},
                SIGMA2: factor[0] ** 2,
            }
        else:
            formulas = {SIGMA2: dot(lag_polynomial(phi), gamma)}
        return Part.formulas("Moment estimator", gamma, dict(zip(phi, phi)) | formulas, steps)

    meaning, subject = "$gamma_k$ is the sample autocovariance at lag $k$.", Subject.general(p, q)
    if q:
        meaning += " The MA side has the weights $p_k$ on unit noise" + (
            ", and the covariances $R_k$." if p else "."
        )
    return Derivation._about(
        subject, "moment_estimator", "Moment estimator", meaning, "estimator", Parts(estimator=build)
    )


@cache
def ar1_likelihood() -> Derivation:
    """The cubic whose root in (-1, 1) maximises the exact Gaussian likelihood of a zero-mean AR(1).

    Returns
    -------
    Derivation
        The main part is "cubic"; "variance" gives sigma2 at its root.

    References
    ----------
    Taraskin (1998), sections 3.3 and 3.4.

    Examples
    --------
    >>> ar1_likelihood().lambdify().arguments
    ('phi1', 'n', 'S0', 'S1', 'S2')
    """
    phi, n = Symbol("phi1"), Symbol("n")
    total, cross, inner = sympy.symbols("S0 S1 S2")
    # y_1 has variance sigma2/(1 - phi²), and y_t - phi y_{t-1} has variance sigma2.
    first = sympy.Dummy()  # y_1², so that the squares of y_1..y_(n-1) sum to S2 and this
    squares = sympy.expand(
        (1 - phi**2) * first + (total - first) - 2 * phi * cross + phi**2 * (inner + first)
    )
    loglikelihood = (sympy.log(1 - phi**2) - n * sympy.log(SIGMA2) - squares / SIGMA2) / 2
    (variance,) = sympy.solve(loglikelihood.diff(SIGMA2), SIGMA2)
    score, _ = sympy.fraction(sympy.cancel(loglikelihood.diff(phi).subs(SIGMA2, variance)))
    cubic = sympy.collect(sympy.expand(score), phi, sympy.factor)
    arguments = (phi, n, total, cross, inner)
    likelihood_equation = Part.system("Likelihood equation", arguments, [(cubic, 0)])
    parts = Parts(
        cubic=lambda: replace(likelihood_equation, outputs=("cubic",)),
        variance=lambda: Part.formulas("Noise variance", arguments, {SIGMA2: variance}),
    )
    notation = (
        "y(t) = phi1 y(t-1) + e(t), observed at t = 1..n. S0 is the sum of y(t)^2, "
        "S1 the sum of y(t) y(t+1), and S2 is S0 without its first and last term."
    )
    statement = (
        r"$y_t = \phi_1 y_{t-1} + \varepsilon_t$, observed at $t = 1, \dots, n$. $S_0 = \sum y_t^2$, "
        r"$S_1 = \sum y_t y_{t+1}$, and $S_2$ is $S_0$ without its first and last term."
    )
    return Derivation(
        "ar1_likelihood", (), "Exact likelihood of AR(1)", notation, "cubic", parts, _statement=statement
    )
