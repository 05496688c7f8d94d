"""The invertible factor of covariances that are formulas, from the eliminants of orders 1 and 2."""

from collections.abc import Sequence

import sympy

from ..algebra.formulas import has_symbols
from ..algebra.lag_polynomials import irreducible, never_stable
from ..algebra.rings import Ratio, Ring
from ..algebra.shape import period
from ..algebra.tidy import tidy
from ..core import limits
from ..core.errors import InputError, LimitError, NoSolutionError, quoted
from ..core.numbers import as_numbers, exact_values, sympy_values
from ..derive.eliminant import eliminant
from ..derive.estimators import CLOSED_FORM_ORDER, factor_in_radicals
from ..numeric.polynomials import (
    in_powers,
    multiply,
    normalized,
    pad,
    product,
    remove_factor,
    trim,
    two_sided,
)
from ..numeric.roots import has_inner_root
from ..proof.existence import unit_roots
from .methods import eliminant_at
from .result import Factorization

Formulas = tuple[sympy.Expr, ...]


def read_formulas(items: Sequence[object], digits: int | None) -> list[sympy.Expr]:
    """Checked covariances with symbols among them. A float becomes the decimal that prints it."""
    if digits is not None:
        raise InputError(
            "digits= needs numbers, but these covariances hold symbols.",
            advice="Leave it out to get formulas, or substitute numbers first.",
        )
    limits.whole(len(items) - 1, "the order (the number of covariances less one)", limits.ORDER)
    values = sympy_values(as_numbers(items, "autocovariance", symbols=True))
    if values[0].is_positive is False or tidy(values[0]).is_positive is False:
        raise InputError(f"R(0) is a variance and must be positive, not {quoted(values[0])}.")
    for lag, value in enumerate(values[1:], start=1):
        if (ratio := value / values[0]).is_number and (abs(ratio) - 1).is_positive:
            raise NoSolutionError(f"no process has these covariances: R({lag}) is larger in size than R(0).")
    return values


def symbolic_factor(covariances: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    trimmed = trim(sympy_values(covariances))
    if len(trimmed) - 1 > CLOSED_FORM_ORDER:
        raise LimitError(
            f"the MA part has order {len(trimmed) - 1}, "
            f"and closed forms in symbols or irrational constants stop at order {CLOSED_FORM_ORDER}.",
            advice="Substitute numbers for any symbols, and ask for digits.",
        )
    return pad(factor_in_radicals(trimmed or [sympy.S.Zero]), len(covariances), sympy.S.Zero)


def factorize_in_symbols(covariances: Sequence[sympy.Expr], method: str) -> Factorization:
    """The factor as formulas, which hold wherever a factor exists. ``invertible`` is a condition."""
    values = trim(list(map(tidy, covariances)))
    factor = factor_formulas(values, len(covariances))
    invertible = sympy.And(*(margin.primitive()[1] > 0 for margin in _margins(values, complete=True)))
    return Factorization(*factor, invertible, method, None, sympy.S.Zero)


def factor_formulas(covariances: Sequence[sympy.Expr], length: int) -> tuple[Formulas, Formulas, sympy.Expr]:
    """p_0..p_m, θ_1..θ_m and σ², padded with zeros as for ``length`` covariances."""
    values, scale = trim(sympy_values(covariances)), sympy.S.One
    ratios = [tidy(r / values[0]) for r in values]
    if has_symbols(values) and not has_symbols(ratios):  # the symbols only scale a numeric problem
        values, scale = ratios, values[0]
    p = list(map(tidy, symbolic_factor(values)))
    _require_factor(values, scale)
    sigma2 = tidy(_variance(values) if len(values) == 2 else p[0] ** 2)
    ma = [tidy(x / p[0]) for x in p[1:-1]]
    if len(values) > 1:  # R(m) = σ² θ_m, and this quotient is shorter than p_m/p_0
        ma.append(tidy(values[-1] / sigma2))
    if scale != 1:
        number, rest = tidy(scale).as_content_primitive()
        p = [sympy.sqrt(rest) * tidy(sympy.sqrt(number) * x) for x in p]
        sigma2 = rest * tidy(number * sigma2)
    zero = sympy.S.Zero
    return tuple(pad(p, length, zero)), tuple(pad(ma, length - 1, zero)), sigma2


def by_factors(covariances: Sequence[sympy.Expr]) -> tuple[Formulas, sympy.Expr]:
    """θ_1..θ_m and σ², factor by factor, so that the limit on the order applies to each in its power of B.

    Of a factor and its mirror image, one that needs no division and may be invertible is taken as it stands.
    So an MA factor that an operation only carries along stays the user's own.
    """

    def may_stand(factor: Sequence[Ratio]) -> bool:
        return all(x.fraction[1] == 1 for x in factor) and not never_stable([factor])

    ring = Ring.holding(covariances)
    left = {tuple(factor): count for factor, count in irreducible(two_sided([*map(ring, covariances)]))}
    known, unknown = [], []
    for own in sorted(left, key=lambda factor: abs(float(factor[-1].number or 0))):
        mirror, count = tuple(normalized(own[::-1])), left[own]
        is_square = mirror == own and not count % 2
        formulas = [x.formula for x in own] if is_square else []
        if is_square and (has_symbols(formulas) or not has_inner_root(exact_values(formulas))):
            known += [list(own)] * (count // 2)
        elif may_stand(own):
            known, left[mirror] = known + [list(own)] * count, 0
        elif not may_stand(mirror):
            whole, left[mirror] = list(own) if mirror == own else multiply(own, mirror), 0
            unknown += [[x / whole[len(whole) // 2] for x in whole[len(whole) // 2 :]]] * count
    if len(unknown) == 1:  # then its scale is known to be positive, and need not be divided out
        unknown = [remove_factor([*map(ring, covariances)], [*map(ring, product(known))])]
    parts = [[x.formula for x in factor] for factor in known]
    for factor in unknown:
        values = [tidy(x.formula) for x in factor[:: period(factor)]]
        parts.append([*in_powers([sympy.S.One, *factor_formulas(values, len(values))[1]], period(factor))])
    _, *ma = product(parts)
    return tuple(ma), tidy(covariances[-1] / ma[-1])


def _variance(covariances: Sequence[sympy.Expr]) -> sympy.Expr:
    """p_0² of MA(1), multiplied out. Both roots in p_0 are real, so their product is one root."""
    names = sympy.symbols("R:2", cls=sympy.Dummy)
    square = sympy.expand(factor_in_radicals(names)[0] ** 2)
    plain, roots = square.as_independent(*(x for x in square.atoms(sympy.Pow)), as_Add=True)
    weight, roots = roots.as_coeff_Mul()
    merged = plain + weight * sympy.sqrt(sympy.expand(roots**2))
    return sympy.together(merged).xreplace(dict(zip(names, covariances)))


def _require_factor(covariances: Sequence[sympy.Expr], scale: sympy.Expr) -> None:
    """Refuse covariances that surely have no factor. They are the user's, divided by ``scale``."""
    if all(r.is_Rational for r in covariances):
        try:
            unit_roots(exact_values(covariances))
        except NoSolutionError as error:
            if scale == 1:
                raise
            raise error.within("with each covariance divided by R(0), ") from None
        return
    if any(tidy(margin).is_negative for margin in _margins(covariances, not has_symbols(covariances))):
        raise NoSolutionError(
            f"no real MA({len(covariances) - 1}) has these covariances",
            detail="their spectrum goes negative for all values of the symbols.",
        )


def _margins(covariances: Sequence[sympy.Expr], complete: bool) -> list[sympy.Expr]:
    """For m <= 2: the admissibility conditions and, if ``complete``, two real roots of the eliminant."""
    if len(covariances) == 1:
        return list(covariances)
    margins = eliminant(len(covariances) - 1).parts["admissibility"].evaluate(*covariances)
    if complete and len(covariances) == 3:  # the modulus keeps this real where the other conditions fail
        constant, linear, _ = eliminant_at(covariances, sympy)[1]
        margins.append(sympy.Abs(linear, evaluate=linear.is_number) ** 2 - 4 * constant)
    return margins
