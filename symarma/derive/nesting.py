"""A long sum with its commonest factors taken out, so that it is quick to print and to run."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import sympy


class Term(NamedTuple):
    """The product of the factors, times the sum of the inner terms if there are any."""

    factors: tuple[sympy.Expr, ...]
    inner: tuple["Term", ...] = ()


def nested(total: sympy.Expr) -> tuple[Term, ...]:
    """The terms of the sum, in which a*b + a*c has become a*(b + c)."""
    products = [sympy.Mul.make_args(term) for term in total.args]
    counts = Counter(factor for product in products for factor in product)
    factors = sorted(counts, key=lambda x: (x.is_Number, -counts[x]))
    places = {x: place for place, x in enumerate(factors)}

    def grouped(rows: Sequence[list[int]]) -> tuple[Term, ...]:
        terms = []
        for first, group in groupby(rows, key=lambda row: row[:1]):
            rests = [row[1:] for row in group]
            if len(rests) == 1:
                terms.append(Term(tuple(factors[i] for i in first + rests[0])))
            else:
                terms.append(Term((factors[first[0]],), grouped(rests)))
        return tuple(terms)

    return grouped(sorted(sorted(places[x] for x in product) for product in products))
