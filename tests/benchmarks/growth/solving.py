"""How factorization grows."""

from functools import partial

import numpy as np

import symarma as sa

from ..factorization import problem

SHORT = problem(5)[1]


def by_order(m):
    return partial(sa.factorize, problem(m)[1], 100)


def by_digits(digits):
    return partial(sa.factorize, SHORT, digits)


def by_rows(n):
    return partial(sa.factorize_many, np.tile(np.array(SHORT, dtype=float), (n, 1)))


CASES = [
    ("`factorize` at 100 digits, order", by_order, 20, "up to 100×", "up to 100×"),
    ("`factorize` at m = 5, digits", by_digits, 1000, "up to 100×", "up to 10×"),
    ("`factorize_many`, rows", by_rows, 100_000, "10×", "up to 10×"),
]
