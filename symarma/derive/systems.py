"""The two systems that tie a model to its covariances: Yule-Walker's, and the moment equations.

The method is that of Mokin, Mokin and Mokin (2022). The system is rebuilt from a prose account of
it, in Box and Jenkins's signs, and has not been compared with printed equations.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache, partial

import sympy
from sympy import Symbol

from ..algebra.moments import ma_side
from ..algebra.rings import Ring
from ..algebra.tidy import tidy
from ..core import limits
from ..core.numbers import to_sympy
from ..core.progress import progress
from ..numeric.polynomials import dot, lag_polynomial, multiply, negated
from ..numeric.second_order import ar_side
from .derivation import Derivation, Parts
from .elimination import substitute
from .part import Part, jacobian
from .solvers.definition import ModelDefinition
from .solvers.stages import ar_system
from .symbols import (
    CACHED,
    GO_NUMERIC,
    SIGMA2,
    Model,
    Subject,
    impulse_response,
    numbered,
    orders,
    sum_of_products,
)

_NOTATION = (
    "z(t) = sum phi_j z(t-j) + a(t) - sum theta_j a(t-j), with var a = sigma2: Box and Jenkins's signs, "
    "so theta is minus symarma's ma. gamma_k is the autocovariance at lag k."
)
_CLOSING = "Stage 3: closing formulas"
_STATEMENT = (
    r"$z_t = \sum_j \phi_j z_{t-j} + a_t - \sum_j \theta_j a_{t-j}$, "
    r"with $\operatorname{var} a_t = \sigma^2$: "
    r"$\theta$ has the sign of Box and Jenkins. $\gamma_k$ is the autocovariance at lag $k$."
)


def yule_walker(p: int, q: int) -> Derivation:
    """The generalized Yule-Walker system, which gives ARMA(p, q) from its autocovariances in three stages.

    It is in Box and Jenkins's signs: theta is minus symarma's ``ma``.

    Parameters
    ----------
    p, q : int
        The AR and MA orders, each at most 30.

    Returns
    -------
    Derivation
        It has a ``solver``, and those of these parts that the orders call for:

        - "ar" (stage 1) is linear in phi; "ar_matrix" gives it as an augmented matrix.
        - "sums" defines c0..cq.
        - "ma" (stage 2) has q - 1 equations in theta1..theta(q-1), or one quadratic for q = 1,
          with their "jacobian".
        - "closing" (stage 3) gives the last theta and sigma2. It divides by the last unknown of stage 2.
        - "unreduced" is stage 2 before anything is eliminated, with its "unreduced_jacobian".

    Raises
    ------
    InputError
        If an order is not a whole number of 0 or more.
    LimitError
        If an order is past its limit.

    References
    ----------
    Mokin, Mokin and Mokin (2022), doi:10.31649/1997-9266-2022-163-4-41-55. The system is rebuilt from a
    prose account of the method, and has not been compared with printed equations.

    Examples
    --------
    >>> yule_walker(1, 1).parts["closing"].equations
    (Eq(sigma2, -c1/theta1),)
    """
    return _yule_walker(*orders(p, q))


def _later_stages(phi: tuple[Symbol, ...], c: tuple[Symbol, ...]) -> dict[str, Callable[[], Part]]:
    """The equations c_k = σ² Σ t_j ψ_{j-k} with σ² and θ_q eliminated, and the formulas for those two."""
    q = len(c) - 1
    if not q:
        return {"closing": partial(Part.formulas, _CLOSING, (*phi, *c), {SIGMA2: c[0]})}
    theta = numbered("theta", q)
    weights, steps = impulse_response("h", dict(enumerate(lag_polynomial(phi))), {}, q)
    unknowns, parameters = theta[: max(q - 1, 1)], (*theta, SIGMA2)
    arguments = (*unknowns, *phi, *c)
    ring = Ring([*theta, *phi, *c, *dict(steps)])
    t = [ring.one, *negated(ring.gens[:q])]
    psi = multiply(t, list(map(ring, weights)))
    sums = [dot(t[k:], psi) for k in range(q + 1)]
    # Equation q gives σ² = c_q / sums[q]; cross-multiplying removes it from the others.
    equations = [ring(c[k]) * sums[q] - ring(c[q]) * sums[k] for k in range(q)]
    closing = {SIGMA2: c[q] / sums[q].formula}
    if q >= 2:
        last = ring.gens[q - 1]
        constant, bottom = equations.pop().coefficients(last)
        equations = [
            substitute(e, last, -constant, bottom) / c[q]
            for e in progress(equations, "eliminating the last theta")
        ]
        value = (-constant).formula / bottom.formula
        closing = {theta[-1]: value, SIGMA2: closing[SIGMA2].subs(theta[-1], value)}

    def system() -> Part:
        sides = [(e.formula, 0) for e in progress(equations, "writing out the equations")]
        return Part.system("Stage 2: nonlinear equations", arguments, sides, steps)

    def unreduced() -> Part:
        sides = [(x, SIGMA2 * total.formula) for x, total in zip(c, sums)]
        return Part.system("Stage 2 before elimination", (*parameters, *phi, *c), sides, steps)

    return {
        "ma": system,
        "jacobian": lambda: jacobian(system(), unknowns, "Stage 2: Jacobian, row by row"),
        "closing": partial(Part.formulas, _CLOSING, arguments, closing),
        "unreduced": unreduced,
        "unreduced_jacobian": lambda: jacobian(
            unreduced(), parameters, "Stage 2 before elimination: Jacobian, row by row"
        ),
    }


@cache
def _yule_walker(p: int, q: int) -> Derivation:
    phi = numbered("phi", p)
    gamma = numbered("gamma", p + q, first=0)
    c = numbered("c", q, first=0)
    linear = [ar_side(phi, gamma, k) for k in range(q + 1, q + p + 1)]

    def ar_matrix() -> Part:
        rows = ar_system(gamma, p, q)
        names = tuple(f"M{i}_{j}" for i in range(1, p + 1) for j in range(1, p + 2))
        return Part(
            "Stage 1 as an augmented matrix, row by row", gamma, names, tuple(sympy.flatten(rows)), ()
        )

    ar = partial(Part.system, "Stage 1: linear equations", (*phi, *gamma), [(e, 0) for e in linear])

    builders: dict[str, Callable[[], Part]] = {"ar": ar, "ar_matrix": ar_matrix} if p else {}
    builders["sums"] = lambda: Part.formulas(
        "Known sums", (*phi, *gamma), {x: ar_side(phi, gamma, k) for k, x in enumerate(c)}
    )
    builders |= _later_stages(phi, c)
    main = next(name for name in ("ma", "ar", "closing") if name in builders)
    title = f"Generalized Yule-Walker system of ARMA({p},{q})"
    parts = Parts(["jacobian", "unreduced", "unreduced_jacobian"], **builders)
    return Derivation(
        "yule_walker",
        (p, q),
        title,
        _NOTATION,
        main,
        parts,
        powers_of=numbered("theta", q),
        _statement=_STATEMENT,
    )


def moments(p: int | Model, q: int | None = None) -> Derivation:
    """The p + q + 1 equations that tie the parameters to the autocovariances gamma0..gamma(p+q).

    Equation k is the model multiplied by X(t-k) and averaged.

    Parameters
    ----------
    p : int or ARMA
        The AR order, at most 30. Or a model, whose equations are then in its own symbols; for an
        integrated model they are those of the differenced series.
    q : int, optional
        The MA order, at most 30. It is left out for a model.

    Returns
    -------
    Derivation
        The main part is "moments"; "jacobian" holds its derivatives by the parameters. It has a ``solver``.

    Raises
    ------
    InputError
        If an order is not a whole number of 0 or more.
    LimitError
        If an order is past its limit.

    References
    ----------
    Taraskin (1998), equations (46) and (47).

    Examples
    --------
    >>> moments(1, 0).equations
    (Eq(gamma0 - gamma1*phi1, sigma2), Eq(-gamma0*phi1 + gamma1, 0))
    """
    return _moments(Subject.of(p, q))


@lru_cache(CACHED)
def _moments(subject: Subject) -> Derivation:
    model = ModelDefinition(subject.shape)
    limits.whole(model.size - 1, "p + q", limits.ORDER)
    products = model.size * (len(model.ar) + len(model.ma))
    limits.whole(
        products, "the number of terms in the moment equations", limits.MOMENT_TERMS, advice=GO_NUMERIC
    )
    gamma = numbered("gamma", model.size - 1, first=0, avoid=model.unknowns)

    def build() -> Part:
        _, variance, covariances = ma_side(subject.shape.ma_factors, model.variance, subject.covariances)
        weights = inputs = model.ma
        if covariances:  # the MA side as a whole is then the input
            weights, inputs = dict(enumerate(map(to_sympy, covariances))), {}
        psi, definitions = impulse_response("psi", model.ar, inputs, max(model.ma), model.unknowns)
        sides = []
        for k in range(model.size):  # E[e_{t-j} X_{t-k}] is sigma2 * psi_{j-k}, and zero for j < k
            left = sympy.Add(*(x * gamma[abs(k - j)] for j, x in model.ar.items()))
            right = sum_of_products(weights, {j: psi[j - k] for j in weights if j >= k})
            sides.append((left, variance * (right if subject.is_general else tidy(right))))
        return Part.system("Moment equations", (*model.unknowns, *gamma), sides, definitions)

    title = f"Jacobian in the {'parameters' if subject.is_general else 'symbols'}, row by row"
    parts: Parts = Parts(
        ["jacobian"], moments=build, jacobian=lambda: jacobian(parts["moments"], model.unknowns, title)
    )
    if subject.shape.differences:
        subject = subject._replace(name="the differenced series")
    meaning = f"${gamma[0].name[:-1]}_k$ is the autocovariance of {subject.name} at lag $k$."
    found = Derivation._about(subject, "moments", "Moment equations", meaning, "moments", parts)
    theta = numbered("theta", subject.orders[1] * subject.is_general)
    return replace(found, orders=(max(model.ar), max(model.ma)), powers_of=theta)
