"""Division-free linear algebra for small matrices of sparse polynomials.

Expansion by minors, each computed once, only ever multiplies by one entry of the matrix. The
entries here have a few terms, so this beats elimination, which multiplies and divides whole minors.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import combinations
from operator import or_

from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyElement

from ..core.polynomials import ONE, ZERO
from ..core.progress import progress
from ..core.types import S
from .work import Work


def _minors(rows: Sequence[Sequence[S]]) -> dict[int, S]:
    """The largest minors of the rows, keyed by the bit mask of their columns."""
    minors: dict[int, S] = {0: ONE}
    for row in rows:
        larger: dict[int, S] = {}
        for mask, minor in minors.items():
            for j, entry in enumerate(row):
                if entry and not mask >> j & 1:
                    term = (-entry if (mask >> j).bit_count() % 2 else entry) * minor
                    key = mask | 1 << j
                    larger[key] = larger[key] + term if key in larger else term
        minors = larger
    return minors


def determinant(matrix: Sequence[Sequence[S]]) -> S:
    zero: S = ZERO
    return _minors(matrix).get((1 << len(matrix)) - 1, zero)


def null_vector(rows: Sequence[Sequence[S]]) -> list[S]:
    """A solution of n homogeneous equations in n + 1 unknowns, by Cramer's rule."""
    return _cofactors(_minors(rows), len(rows) + 1, ZERO)


def _cofactors(minors: Mapping[int, S], size: int, zero: S) -> list[S]:
    all_columns = (1 << size) - 1
    return [(-1) ** j * minors.get(all_columns - (1 << j), zero) for j in range(size)]


def _banded_order(supports: Sequence[int]) -> list[int]:
    """An order of the rows, given as bit masks, in which each brings in few new columns."""
    left, seen, order = list(range(len(supports))), 0, []
    while left:
        row = min(left, key=lambda i: ((supports[i] & ~seen).bit_count(), -(supports[i] & seen).bit_count()))
        left.remove(row)
        order.append(row)
        seen |= supports[row]
    return order


def sparse_minors(rows: Sequence[Sequence[PolyElement]], work: Work) -> dict[int, PolyElement]:
    """The largest minors of a large sparse matrix, keyed by the bit mask of their columns.

    A minor is dropped once it has left out too many of the columns that no later row can supply. So the
    work follows the width of the band that the rows can be ordered into, not their number.
    """
    width = len(rows[0])
    work.spend(len(rows) * width)
    supports = [sum(1 << j for j, x in enumerate(row) if x) for row in rows]
    order = _banded_order(supports)
    swaps = sum(i > j for i, j in combinations(order, 2))
    minors = {0: work.ring((-1) ** swaps)}
    for done, i in enumerate(progress(order, "expanding a determinant"), start=1):
        closed = (1 << width) - 1 & ~reduce(or_, (supports[k] for k in order[done:]), 0)
        entries = [(j, (x, -x)) for j, x in enumerate(rows[i]) if x]
        terms, before = defaultdict(list), work.products
        for mask, minor in minors.items():
            for j, signed in entries:
                key = mask | 1 << j
                if key != mask and (closed & ~key).bit_count() <= width - len(rows):
                    terms[key].append((signed[(mask >> j).bit_count() % 2], minor))
        minors = {key: total for key, pairs in terms.items() if (total := work.dot(*zip(*pairs)))}
        work.expect((work.products - before) * (len(rows) - done))  # the minors only grow
    return minors


def sparse_determinant(matrix: Sequence[Sequence[PolyElement]], work: Work) -> PolyElement:
    return sparse_minors(matrix, work).get((1 << len(matrix)) - 1, work.ring.zero)


def sparse_null_vector(rows: Sequence[Sequence[PolyElement]], work: Work) -> list[PolyElement]:
    """As ``null_vector``. Plain numbers are eliminated instead, since their products do not grow."""
    if all(x.is_ground for row in rows for x in row):
        work.spend(len(rows) ** 3)
        numbers = DomainMatrix.from_list([[x.const() for x in row] for row in rows], work.ring.domain)
        if scale := numbers[:, :-1].det():
            top, bottom = numbers[:, :-1].solve_den(-numbers[:, -1:])
            scaled = (work.ring(x * scale).quo_ground(bottom) for x in top.to_list_flat())
            return [*scaled, work.ring(scale)]
    return _cofactors(sparse_minors(rows, work), len(rows) + 1, work.ring.zero)
