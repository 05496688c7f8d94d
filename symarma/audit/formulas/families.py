"""What a printed formula can be compared with.

A family has free symbols. From their values it computes the further names that a formula may use, and
the derived quantities. Where names are tied to each other, as p_1 and the covariances are, the free
symbols are the model's own parameters, so that a formula is judged on the solutions alone.
"""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce
from itertools import compress
from math import prod
from string import digits
from types import SimpleNamespace
from typing import get_args

import sympy

from ... import derive
from ...algebra.compiled import Compiled
from ...algebra.rings import Ratio
from ...core import limits
from ...core.errors import InputError, choose
from ...core.numbers import exact, to_sympy
from ...core.types import S, Scalar
from ...derive.derivation import Derivation
from ...derive.eliminant import EliminantForm
from ...derive.elimination import all_covariances, substitute
from ...derive.solvers.equations import numbered_names
from ...numeric.affine import Unresolved
from ...numeric.levinson import step_up
from ...numeric.polynomials import cosine_sum, dot, extend, from_roots, lagged_products, negated, normalized
from ...numeric.second_order import autocovariances
from ..claims.given import Given, needed

Values = dict[str, Scalar]

_PI_DIGITS = 30
LENGTHS = ("T", "n")
_SHORTEST = 3
SCALES = ("sigma2", "p0", "lambda", "gamma0", "C")  # positive, and larger than the other symbols

_POSITIVE = (*SCALES, *LENGTHS, "pi")
_BOUNDED = ("phi", "theta", "p", "z", "cos_omega", "gamma", "D")
_BOUNDS = {"p": "p0", "gamma": "gamma0", "D": "C"}  # these stems are measured against a scale
_MOST_TERMS = 50_000
_GRID = 100
_DECADES = 3  # a scale is sampled this far to either side of 1


@dataclass(frozen=True)
class Family:
    free: Sequence[str]
    compute: Callable[[Values], tuple[Values, Values]]
    equation: bool = False  # the quantity is set to zero, so a factor does it no harm
    ma_sign: int = 1  # -1 where theta has the sign of Box and Jenkins


def _named(stem: str, values: Iterable[Scalar], first: int = 0) -> Values:
    return {f"{stem}{k}": value for k, value in enumerate(values, start=first)}


def orders(given: Given) -> tuple[int, int]:
    p = limits.whole(given.p or 0, "p in a formula claim", limits.CLAIM_DERIVATION_ORDER)
    q = limits.whole(given.q or 0, "q in a formula claim", limits.CLAIM_DERIVATION_ORDER)
    return p, q


def _factor_order(given: Given) -> int:
    return limits.whole(needed(m=given.m), "m in a formula claim", limits.BACK_SUBSTITUTION_ORDER, least=1)


def cosine(values: Values, k: int) -> Scalar:
    """cos(k*omega), from cos(omega)."""
    return cosine_sum([0] * abs(k) + [Fraction(1, 2) if k else 1], values["cos_omega"])


def _of_part(derivation: Derivation, equation: bool = False) -> Family:
    chosen = derivation.parts[derivation.main]
    arguments = list(map(str, chosen.arguments))

    def compute(values: Values) -> tuple[Values, Values]:
        # With omega = 1, the argument of each cosine is its multiple of omega.
        functions = SimpleNamespace(pi=values.get("pi"), cos=partial(cosine, values))
        point = [1 if name == "omega" else values[name] for name in arguments]
        return {}, dict(zip(chosen.outputs, chosen.evaluate(*point, functions=functions)))

    free: list[str] = []
    for name in arguments:
        free += ["cos_omega", "pi"] if name == "omega" else [name]
    return Family(free, compute, equation)


def _eliminant(given: Given) -> Family:
    m = _factor_order(given)
    form: EliminantForm = choose(given.form or "minimal", get_args(EliminantForm), "form")
    plain = _of_part(derive.eliminant(m, form=form))

    def compute(values: Values) -> tuple[Values, Values]:
        c, d = values["C"], values["D"]
        covariances = all_covariances(c, d, [values[name] for name in numbered_names("R", m, 2)])
        names = {"A": c + d, "B": c - d, "p0": values["lambda"], **_named("R", covariances)}
        return names, plain.compute(values)[1]

    return Family(plain.free, compute, equation=True)


def _back_substitution(given: Given) -> Family:
    m = _factor_order(given)
    part = derive.eliminant(m).parts["back_substitution"]

    def compute(values: Values) -> tuple[Values, Values]:
        p = list(values.values())
        c, d = sum(p[::2]), sum(p[1::2])
        covariances = lagged_products(p)
        names = {"A": c + d, "B": c - d, "C": c, "D": d, **_named("R", covariances)}
        coefficients = _named("p", part.evaluate(p[0], c, d, *covariances[2:]))
        return {"lambda": p[0], **names}, {**coefficients, **names}

    return Family(numbered_names("p", m, 0), compute)


def _model(given: Given) -> Family:
    p, q = orders(given)
    parts = derive.autocovariance(p, q).parts

    def compute(values: Values) -> tuple[Values, Values]:
        ar = list(values.values())[:p]
        gamma = extend(ar, parts["autocovariance"].evaluate(*values.values()), p + q + 2)
        names = {**_named("gamma", gamma), **_named("rho", normalized(gamma))}
        return names, {**names, **values}

    return Family([*numbered_names("phi", p), *numbered_names("theta", q), "sigma2"], compute)


def _root_weights(given: Given) -> Family:
    """R(k) = Σ A_j z_j^k for AR(p) with distinct characteristic roots z_j."""
    p = orders(given)[0]

    def compute(values: Values) -> tuple[Values, Values]:
        *z, sigma2 = values.values()
        gamma = autocovariances(negated(from_roots([[x] for x in z])[1:]), [], sigma2, p)
        others = [z[:j] + z[j + 1 :] for j in range(p)]
        weights = [
            dot(from_roots([[y] for y in rest])[::-1], gamma) / prod(x - y for y in rest)
            for x, rest in zip(z, others)
        ]
        return _named("gamma", gamma), _named("A", weights, 1)

    return Family([*numbered_names("z", p), "sigma2"], compute)


def _inversions(given: Given) -> Family:
    """The k-th value from the end adds a count that is uniform on 0..k-1, independently of the others."""
    n, k, r = sympy.symbols("T k r")
    mean = sympy.cancel(sympy.summation(r, (r, 0, k - 1)) / k)
    variance = sympy.cancel(sympy.summation((r - mean) ** 2, (r, 0, k - 1)) / k)
    totals = Compiled([n], [sympy.summation(term, (k, 1, n)) for term in (mean, variance)])
    return Family(["T"], lambda values: ({}, dict(zip(("mean", "variance"), totals(values["T"])))))


def _yule_walker(given: Given) -> Family:
    p, q = orders(given)
    if not q:
        raise InputError("the nonlinear Yule-Walker equations need q >= 1.")
    return replace(_of_part(derive.yule_walker(p, q), equation=True), ma_sign=-1)


FAMILIES: dict[str, Callable[[Given], Family]] = {
    "eliminant": _eliminant,
    "back-substitution": _back_substitution,
    "autocovariance": _model,
    "moment-estimator": _model,
    "spectral-density": lambda given: _of_part(derive.spectral_density(*orders(given))),
    "moments": lambda given: _of_part(derive.moments(*orders(given)), equation=True),
    "yule-walker": _yule_walker,
    "ar1-likelihood": lambda given: _of_part(derive.ar1_likelihood(), equation=True),
    "root-weights": _root_weights,
    "inversions": _inversions,
}


def family_of(given: Given) -> Family:
    return FAMILIES[choose(needed(derivation=given.derivation), FAMILIES, "derivation")](given)


def with_ma_sign(family: Family, ma_sign: int) -> Family:
    """The same family, for a paper whose theta has this sign in the MA polynomial."""

    def flipped(values: Values) -> Values:
        return {name: -x if name.rstrip(digits) == "theta" else x for name, x in values.items()}

    def compute(values: Values) -> tuple[Values, Values]:
        names, derived = family.compute(flipped(values))
        return flipped(names), flipped(derived)

    return family if ma_sign == family.ma_sign else replace(family, compute=compute, ma_sign=ma_sign)


def sample_values(family: Family, chance: random.Random, denominator: int) -> dict[str, Fraction]:
    """A point at which the model is stationary and invertible."""

    def value(name: str) -> Fraction:
        if name == "pi":
            return exact(sympy.pi, _PI_DIGITS)
        if name in LENGTHS:
            return Fraction(chance.randint(_SHORTEST, denominator))
        if name in SCALES:
            return 1 + Fraction(chance.randrange(denominator), denominator)
        peers = sum(other.rstrip(digits) == name.rstrip(digits) for other in family.free)
        bound = max((denominator - 1) // peers, 1)
        return Fraction(chance.choice((-1, 1)) * chance.randint(1, bound), denominator)

    return {name: value(name) for name in family.free}


# The stationary, invertible models: points spread over them, and proofs of a polynomial's sign on them.
#
# Partial autocorrelations map a cube onto exactly that region. So each free symbol is a polynomial in
# coordinates that lie in (-1, 1), or are positive, or are not restricted at all.


def _is_bounded(name: str) -> bool:
    return name not in _POSITIVE and name.rstrip(digits) in _BOUNDED


def _symbols(family: Family, coordinates: Mapping[str, S]) -> dict[str, S]:
    """The free symbols at these coordinates, which have the same names."""
    values = dict(coordinates)
    for stem, sign in (("phi", 1), ("theta", -family.ma_sign), ("p", -1)):
        names = [name for name in values if _is_bounded(name) and name.rstrip(digits) == stem]
        none: list[S] = []
        stable = reduce(step_up, [coordinates[name] for name in names], none)
        values.update({name: sign * x for name, x in zip(names, stable)})
    for name in values:
        if name in LENGTHS:
            values[name] = values[name] + 1
        elif _is_bounded(name) and (scale := _BOUNDS.get(name.rstrip(digits))):
            values[name] = values[name] * values[scale]
    return values


def spread_values(family: Family, chance: random.Random) -> dict[str, Fraction]:
    """A point from anywhere in the region, and often from near its edge."""
    coordinates = sample_values(family, chance, _GRID)
    for name in coordinates:
        if _is_bounded(name):
            tick = chance.choice((chance.randrange(1, _GRID), _GRID - 1))
            coordinates[name] = Fraction(chance.choice((-1, 1)) * tick, _GRID)
        elif name in SCALES:
            coordinates[name] *= Fraction(10) ** chance.randint(-_DECADES, _DECADES)
    return _symbols(family, coordinates)


def square_root(sign: Callable[[Ratio], int], value: Ratio) -> Ratio:
    """Of a perfect square. ``sign`` proves that of an irreducible polynomial, or raises Unresolved."""
    if not value:
        return value
    number, powers = value.factors()
    root = sympy.sqrt(to_sympy(number))
    if not root.is_Rational or any(power % 2 for _, power in powers):
        raise Unresolved
    return prod(((x * sign(x) if n % 4 else x) ** (n // 2) for x, n in powers), start=value.ring(root))


def sign_on_half_lines(polynomial: Ratio, bounded: Sequence[Ratio], positive: Sequence[Ratio]) -> int:
    """Terms that all have one sign prove it. (t - 1)/(t + 1) stands for a coordinate in (-1, 1)."""
    if prod(polynomial.degree(t) + 1 for t in bounded) > _MOST_TERMS:
        raise Unresolved
    for t in bounded:
        polynomial = substitute(polynomial, t, t - 1, t + 1)
    terms, free = polynomial.terms(), [x not in (*bounded, *positive) for x in polynomial.ring.gens]
    signs = {1 if x > 0 else -1 for x in terms.values()}
    if len(signs) != 1 or any(power % 2 for powers in terms for power in compress(powers[1:], free)):
        raise Unresolved
    return signs.pop()


def proved_sign(family: Family, factor: Ratio) -> int:
    """1 if the polynomial is nowhere negative in the region, -1 if nowhere positive, or else Unresolved."""
    coordinates = dict(zip(family.free, factor.ring.gens))
    symbols = dict(zip(factor.ring.gens, _symbols(family, coordinates).values()))
    if prod(x.size**degree for x, degree in zip(symbols.values(), factor.degrees[1:])) > _MOST_TERMS**2:
        raise Unresolved
    bounded = [x for name, x in coordinates.items() if _is_bounded(name)]
    return sign_on_half_lines(
        factor.at(symbols), bounded, [coordinates[x] for x in coordinates if x in _POSITIVE]
    )
