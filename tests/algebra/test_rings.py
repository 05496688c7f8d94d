"""The adapter to FLINT, against sympy."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F
from math import prod

import flint
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.algebra.rings import (
    Ring,
    as_poly,
    cosine_polynomial_of_order,
    field_of,
    isolated_roots,
    solve_exactly,
)
from symarma.core import limits
from symarma.numeric.balls import middle, radius
from symarma.numeric.polynomials import from_roots

a, b, z = sympy.symbols("a b z")
FIELD = sympy.QQ.frac_field(a, b)
few = settings(max_examples=15)
numbers = st.builds(sympy.Rational, st.integers(-6, 6), st.integers(1, 3))
terms = st.builds(lambda c, i, j: c * a**i * b**j, numbers, st.integers(0, 2), st.integers(0, 2))
polynomials = st.lists(terms, min_size=1, max_size=3).map(sum).filter(bool)
ratios = st.builds(lambda x, y: x / y, polynomials, polynomials)


def same(x, y):
    return not FIELD.from_sympy(x) - FIELD.from_sympy(y)


@few
@given(ratios, ratios)
def test_arithmetic_is_sympys_and_in_lowest_terms(x, y):
    ring = Ring([a, b])
    u, v = ring(x), ring(y)
    for found, true in [
        (u + v, x + y),
        (u - v, x - y),
        (u * v, x * y),
        (u / v, x / y),
        (2 - u**-2, 2 - x**-2),
    ]:
        assert same(found.formula, true)
        assert sympy.gcd(*(side.formula for side in found.fraction)).is_number
    assert u * v / v == u and hash(u * v / v) == hash(u) and not u - u and (u / u).number == 1


@few
@given(polynomials, polynomials, polynomials)
def test_gcds_quotients_and_factors(x, y, shared):
    ring = Ring([a, b])
    u, v = ring(x * shared), ring(y * shared)
    assert (u.gcd(v) / sympy.gcd(x * shared, y * shared)).number
    assert u.divided(ring(shared)) == ring(x) and u.divided(u * ring(a + 7)) is None
    number, powers = (u / ring(y)).factors()
    assert prod(base**power for base, power in powers) * ring(number) == u / ring(y)
    assert all([n for _, n in sympy.factor_list(base.formula)[1]] == [1] for base, _ in powers)


@few
@given(st.lists(polynomials, min_size=3, max_size=3), st.lists(polynomials, min_size=2, max_size=2))
def test_polynomials_in_the_variable(first, second):
    ring = Ring([a, b])
    u, v = ring.joined(first), ring.joined(second)
    x, y = (sympy.Poly(each[::-1], z) for each in (first, second))
    assert u.coefficients() == list(map(ring, first)) and u.degree(ring.variable) == 2
    assert same(u.resultant(v).formula, x.resultant(y).as_expr())


@few
@given(polynomials, polynomials)
def test_derivatives_and_substitution(x, y):
    ring = Ring([a, b])
    assert same(ring(x).derivative(ring(b)).formula, x.diff(b))
    assert same(ring(x).at({ring(a): ring(y)}).formula, x.subs(a, y))


@few
@given(st.lists(polynomials | ratios, min_size=1, max_size=3))
def test_a_poly_has_the_coefficients_and_pickles(values):
    values = [sympy.S.One, *values]
    found = as_poly(list(map(Ring([a, b]), values)), z)
    assert all(same(x, y) for x, y in zip(found.all_coeffs(), values, strict=True))
    assert pickle.loads(pickle.dumps(found)).as_expr() == found.as_expr()  # sympy chooses the domain anew


def test_related_generators_are_left_to_sympy():
    assert Ring.holding([a / b, sympy.pi]).is_free
    for values in ([sympy.sqrt(a), a], [sympy.cos(a), sympy.sin(a)], [sympy.sqrt(2) * a], [sympy.I * a]):
        assert not Ring.holding(values).is_free
    _, (root, two) = field_of([sympy.sqrt(2), sympy.Integer(2)])
    assert root * root == two


@few
@given(
    st.lists(st.lists(st.fractions(-2, 2, max_denominator=3), min_size=3, max_size=3), min_size=3, max_size=3)
)
def test_exact_solves(matrix):
    found = solve_exactly([[*row, x] for row, x in zip(matrix, [1, F(1, 2), 0])])
    assert (found is None) == (sympy.Matrix(matrix).det() == 0)
    assert found is None or [sum(x * y for x, y in zip(row, found)) for row in matrix] == [1, F(1, 2), 0]


@pytest.mark.parametrize("order", [3, 4, 7, 12])
def test_cosine_polynomials(order):
    true = sympy.minimal_polynomial(2 * sympy.cos(2 * sympy.pi / order), z, polys=True)
    assert cosine_polynomial_of_order(order) == true.all_coeffs()[::-1]


def test_roots_are_enclosed_with_their_multiplicities():
    coefficients = sympy.Poly((3 * z - 1) ** 2 * (25 * z**2 - 30 * z + 25), z).all_coeffs()[::-1]
    found = sorted(isolated_roots(list(map(int, coefficients)), 100), key=lambda root: middle(root[1]))
    true = [(F(3, 5), F(-4, 5), 1), (F(1, 3), 0, 2), (F(3, 5), F(4, 5), 1)]
    for (*balls, count), (*parts, repeats) in zip(found, true, strict=True):
        assert count == repeats
        assert all(abs(middle(x) - y) <= radius(x) < F(1, 2**95) for x, y in zip(balls, parts))
    assert radius(found[1][1]) == 0


def test_threads_keep_their_own_bits():
    before, wanted = flint.ctx.prec, [30, 2000, 100, 700] * 4
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda bits: isolated_roots([-2, 0, 1], bits)[0][0], wanted))
    assert all(abs(middle(x) ** 2 - 2) < F(16, 2**bits) for x, bits in zip(found, wanted))
    assert flint.ctx.prec == before


def test_a_ring_counts_its_work():
    with pytest.raises(sa.LimitError, match="10,000 products"):
        Ring([a, b], 10_000)(1 + a + b) ** 50
    assert (Ring([a, b])(1 + a + b) ** 50).size == 51 * 52 // 2


def test_sizes_are_refused_before_the_work(monkeypatch):
    ring = Ring([a, b])
    with pytest.raises(sa.LimitError, match="a degree"):
        ring(a**30_000 + 1).gcd(ring(a + b))
    with pytest.raises(ZeroDivisionError):
        ring.one / ring.zero
    x, y = ring(1 + a) ** 10, ring(1 + b) ** 10
    monkeypatch.setattr(limits, "POLYNOMIAL_TERMS", 100)
    monkeypatch.setattr(limits, "RESULT_TERMS", 20)
    with pytest.raises(sa.LimitError, match="on its terms"):
        x * y
    with pytest.raises(sa.LimitError, match="terms in the formulas"):
        _ = (x * x).formula  # the product itself is allowed: its terms collect


def test_results_that_wait_in_flint_pickle():
    for d in (sa.derive.variance_eliminant([a + 6, -4, b]), sa.derive.eliminant(3)):
        assert pickle.loads(pickle.dumps(d)).polynomial == d.polynomial


TINY = F(1, 10**700)


@pytest.mark.parametrize(
    "roots",
    [
        [(F(1, 2),), (F(1, 2) + TINY,)],
        [(F(1, 2), TINY), (F(0),), (F(-3),)],
        [(F(1, 3), F(2)), (F(1, 3) + TINY, F(2))],
        [(F(7),), (7 + F(1, 10**400),), (F(7), F(1, 10**400)), (F(1, 10**30),)],
        [(1 + TINY,)],
    ],
)
def test_roots_that_share_hundreds_of_digits_are_told_apart(roots):
    found = isolated_roots(from_roots(roots)[::-1], 100)
    true = [(real, sign * sum(imag)) for real, *imag in roots for sign in ((1, -1) if imag else (1,))]
    assert len(found) == len(true)
    for real, imag in true:
        ((x, y, repeats),) = (
            z for z in found if all(abs(middle(a) - b) <= radius(a) for a, b in zip(z, (real, imag)))
        )
        assert repeats == 1 and y.is_zero == (not imag)
        assert radius(x) + radius(y) <= (abs(real) + abs(imag)) / 2**95
