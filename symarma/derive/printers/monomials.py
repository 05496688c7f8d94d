"""sympy's order for plain monomials, found many times faster: long formulas hold little else."""

from collections.abc import Sequence
from functools import lru_cache

import sympy

CACHED_FACTORS = 4096

sort_key = lru_cache(CACHED_FACTORS)(sympy.default_sort_key)


def is_monomial(term: sympy.Expr) -> bool:
    """Whether this is a whole number times positive whole powers of symbols."""
    return all(
        x.is_Symbol or x.is_Integer or (x.is_Pow and x.base.is_Symbol and x.exp.is_Integer and x.exp.p > 0)
        for x in sympy.Mul.make_args(term)
    )


def in_order(terms: Sequence[sympy.Expr], rising: bool) -> list[sympy.Expr]:
    """The terms of a sum by rising total degree, or else as a dictionary would list them."""
    if len(terms) <= 2 or not all(map(is_monomial, terms)):  # sympy has a rule of its own for two terms
        return list(sympy.Add(*terms).as_ordered_terms(order="rev-grlex" if rising else None))
    powers = {term: dict(x.as_base_exp() for x in sympy.Mul.make_args(term)) for term in terms}
    symbols = sorted({x for found in powers.values() for x in found if x.is_Symbol}, key=sort_key)

    def key(term: sympy.Expr) -> tuple[int, list[int]]:
        degrees = [int(powers[term].get(x, 0)) for x in symbols]
        return sum(degrees) if rising else 0, degrees

    return sorted(terms, key=key, reverse=not rising)
