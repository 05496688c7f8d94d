"""A model's covariances and spectrum (Taraskin, 1998), and when it is stationary or invertible."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import sympy
from sympy import Symbol

from ..algebra.formulas import has_radicals
from ..algebra.lag_polynomials import Factors, margins, ring_of, split
from ..algebra.moments import FactoredMoments, ma_side
from ..algebra.printing import unused_stem
from ..algebra.shape import Shape, cancelled_factors, expanded
from ..algebra.tidy import tidy, tidy_product
from ..core import limits
from ..core.numbers import to_sympy
from ..core.types import Number
from ..numeric.polynomials import dot, lagged_products
from .derivation import Derivation, Parts
from .part import Part, equation
from .symbols import CACHED, Model, Subject, arguments, numbered, stationary_sides

_HEADING = "Conditions, all of which must hold"
_BY_FACTORS = "Each factor has its own conditions: none if it always passes, and $0 > 0$ if it always fails."


def autocovariance(p: int | Model, q: int | None = None) -> Derivation:
    """The autocovariances of a stationary ARMA(p, q), as rational functions of its parameters.

    Parameters
    ----------
    p : int or ARMA
        The AR order, at most 7; or a model, for formulas in its own symbols.
    q : int, optional
        The MA order, at most 7. Left out for a model.

    Returns
    -------
    Derivation
        The main part, "autocovariance", gives gamma0..gamma(max(p, q)) in lowest terms.
        For p >= 1, "recursion" gives each later lag from the p before it.

    Raises
    ------
    InputError
        If an order is not a whole number of 0 or more.
    LimitError
        If an order, or the work for a model, is past its limit.
    NotStationaryError
        If the model is not stationary.

    References
    ----------
    Taraskin (1998), equations (28), (54) and (59).

    Examples
    --------
    >>> autocovariance(1, 0).equations[0]
    Eq(gamma0, sigma2/(1 - phi1**2))
    """
    return _second_moments("autocovariance", Subject.of(p, q, limits.RATIONAL_ORDER))


def autocorrelation(p: int | Model, q: int | None = None) -> Derivation:
    """The autocorrelations of a stationary ARMA(p, q), as rational functions of its coefficients.

    Parameters
    ----------
    p : int or ARMA
        The AR order, as for `autocovariance`. A model in place of both orders gives the correlations in
        its own symbols.
    q : int, optional
        The MA order.

    Returns
    -------
    Derivation
        The part "autocorrelation" has the lags 1..max(p, q), and "recursion" gives every later one.

    Examples
    --------
    >>> import symarma as sa
    >>> sa.derive.autocorrelation(0, 1).equations
    (Eq(rho1, theta1/(theta1**2 + 1)),)
    """
    return _second_moments("autocorrelation", Subject.of(p, q, limits.RATIONAL_ORDER))


def spectral_density(p: int | Model, q: int | None = None) -> Derivation:
    """The spectral density f(omega), scaled so that its integral over [-π, π] is the variance.

    Parameters
    ----------
    p : int or ARMA
        The AR order, at most 30; or a model, for formulas in its own symbols.
    q : int, optional
        The MA order, at most 30. Left out for a model.

    Returns
    -------
    Derivation
        Its one part, "density", is a ratio of sums of cosines: for a model, one sum for each factor.

    Raises
    ------
    InputError
        If an order is not a whole number of 0 or more.
    LimitError
        If an order is past its limit.
    NotStationaryError
        If the model is not stationary.

    References
    ----------
    Taraskin (1998), equation (48).

    Examples
    --------
    >>> spectral_density(0, 1).equations[0].rhs
    sigma2*(theta1**2 + 2*theta1*cos(omega) + 1)/(2*pi)
    """
    return _spectral_density(Subject.of(p, q))


def stationarity(p: int | Model) -> Derivation:
    """Inequalities that all hold exactly when 1 - Σ phi_j z^j has no root in |z| <= 1.

    They are the Schur-Cohn test in Jury's form.

    Parameters
    ----------
    p : int or ARMA
        The AR order, at most 9; or a model, for the conditions on its own symbols.

    Returns
    -------
    Derivation
        Its one part, "conditions", has values that must all be positive.

    Raises
    ------
    InputError
        If the order is not a whole number of 0 or more.
    LimitError
        If the order, or the work for a model, is past its limit.

    Examples
    --------
    >>> stationarity(1).equations
    (1 - phi1 > 0, phi1 + 1 > 0)
    """
    return _conditions("stationarity", _one_side(p, "p"))


def invertibility(q: int | Model) -> Derivation:
    """Inequalities that all hold exactly when 1 + Σ theta_j z^j has no root in |z| <= 1.

    They are the Schur-Cohn test in Jury's form.

    Parameters
    ----------
    q : int or ARMA
        The MA order, at most 9; or a model, for the conditions on its own symbols.

    Returns
    -------
    Derivation
        Its one part, "conditions", has values that must all be positive.

    Raises
    ------
    InputError
        If the order is not a whole number of 0 or more.
    LimitError
        If the order, or the work for a model, is past its limit.

    Examples
    --------
    >>> invertibility(1).equations
    (theta1 + 1 > 0, 1 - theta1 > 0)
    """
    return _conditions("invertibility", _one_side(q, "q"))


@lru_cache(CACHED)
def _second_moments(kind: str, subject: Subject) -> Derivation:
    (ar, ma), shape, last = stationary_sides(subject.shape), subject.shape, max(subject.orders)
    is_covariance = kind == "autocovariance"
    symbols = arguments(shape) if is_covariance else shape.symbols
    stem = unused_stem("gamma" if is_covariance else "rho", symbols)

    def first_lags() -> Part:

        moments = FactoredMoments(ar, ma, shape.sigma2, subject.covariances)
        values = moments.autocovariances(last) if is_covariance else moments.correlations(last)
        formulas = list(zip(numbered(stem, last, first=0), values))
        return Part.formulas(
            f"{kind.capitalize()}s", symbols, dict(formulas[not is_covariance and last > 0 :])
        )

    def recursion() -> Part:
        phi, k = [tidy(-x) for x in expanded(ar)[1:]], Symbol(unused_stem("k", symbols))
        earlier, known = (
            numbered("back", len(phi), avoid=symbols),
            tuple(phi) if subject.is_general else symbols,
        )
        title = f"Recursion for lags {k} > {last}"
        part = Part.formulas(title, (*known, *earlier), {Symbol(f"{stem}_{k}"): dot(phi, earlier)})
        term = sympy.Function(stem)
        return replace(
            part, equations=(equation(term(k), dot(phi, [term(k - j - 1) for j in range(len(phi))])),)
        )

    parts = Parts(**{kind: first_lags}, **({"recursion": recursion} if len(expanded(ar)) > 1 else {}))
    meaning = f"${stem}_k$ is the {kind} at lag $k$ of the stationary model."
    return Derivation._about(subject, kind, f"{kind.capitalize()}s", meaning, kind, parts)


def factored_density(
    ar: Factors,
    ma: Factors,
    sigma2: sympy.Expr,
    omegas: Sequence[sympy.Expr],
    covariances: Sequence[Number] = (),
) -> list[sympy.Expr]:
    """The density at each frequency, with one sum of cosines for each factor."""
    ma, sigma2, covariances = ma_side(ma, sigma2, covariances)
    ring = ring_of([*ar, *ma, covariances])
    sides = [
        (lagged_products(factor), power)
        for side, power in ((ar, -1), (ma, 1))
        for factor in split(ring, side)
    ]
    sides += [([*map(ring, covariances)], 1)] if covariances else []
    moduli = [
        ([tidy_product([(x * (2 if k else 1), 1)]) for k, x in enumerate(a)], power) for a, power in sides
    ]

    def density(omega: sympy.Expr) -> sympy.Expr:
        sums = (sympy.Add(*(x * sympy.cos(k * omega) for k, x in enumerate(a) if x)) ** n for a, n in moduli)
        value = sympy.Mul(sigma2, *sums, 1 / (2 * sympy.pi))
        return value if value.has(sympy.cos) else tidy(value)

    return list(map(density, omegas))


@lru_cache(CACHED)
def _spectral_density(subject: Subject) -> Derivation:
    (ar, ma), symbols = stationary_sides(subject.shape), arguments(subject.shape)
    f, omega = (Symbol(unused_stem(name, symbols)) for name in ("f", "omega"))

    def build() -> Part:
        (density,) = factored_density(ar, ma, to_sympy(subject.shape.sigma2), [omega], subject.covariances)
        return Part.formulas("Spectral density", (omega, *symbols), {f: density})

    meaning = f"The integral of ${f}$ over ${omega}$ in [-$pi$, $pi$] is the variance."
    return Derivation._about(
        subject, "spectral_density", "Spectral density", meaning, "density", Parts(density=build)
    )


def _one_side(order: object, name: str) -> Subject:
    if isinstance(getattr(order, "_shape", order), Shape):
        return Subject.of(order, None)
    count = limits.whole(order, name, limits.CONDITION_ORDER)
    subject = Subject.general(count, 0) if name == "p" else Subject.general(0, count)
    return subject._replace(name=f"{'AR' if name == 'p' else 'MA'}({count})")


@lru_cache(CACHED)
def _conditions(kind: str, subject: Subject) -> Derivation:
    def build() -> Part:
        shape = cancelled_factors(subject.shape)
        found = margins(shape.ma_factors if kind == "invertibility" else shape.ar_factors)
        needed = [tidy(x) if has_radicals(x) else x for x in found if not x.is_positive]
        return Part.inequalities(_HEADING, subject.shape.symbols, needed)

    meaning = "" if subject.is_general else _BY_FACTORS
    found = Derivation._about(
        subject, kind, kind.capitalize(), meaning, "conditions", Parts(conditions=build)
    )
    return replace(found, orders=(sum(found.orders),)) if subject.is_general else found
