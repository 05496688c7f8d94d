"""Sparse polynomials as sympy formulas, three times as quickly as ``as_expr``."""

from functools import cmp_to_key

import sympy
from sympy.polys.rings import PolyElement


def written_out(polynomial: PolyElement) -> sympy.Expr:
    """For a ring of plain symbols. Their powers are put in sympy's order once, and not in every term."""
    ring = polynomial.ring
    terms = [([x for x in enumerate(powers) if x[1]], number) for powers, number in polynomial.items()]
    used = {pair for pairs, _ in terms for pair in pairs}
    formulas = {(i, n): ring.symbols[i] ** n for i, n in used}
    in_sympy = cmp_to_key(sympy.Basic.compare)
    order = sorted(used, key=lambda pair: in_sympy(formulas[pair]))
    places = {pair: place for place, pair in enumerate(order)}
    products = []
    for pairs, number in terms:
        factors = [] if number == 1 else [ring.domain.to_sympy(number)]
        factors += [formulas[pair] for pair in sorted(pairs, key=places.__getitem__)]
        products.append(sympy.Mul(*factors, evaluate=False))
    return sympy.Add(*products)
