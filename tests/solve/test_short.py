import random
import sys
from fractions import Fraction as F

import numpy as np
import pytest

import symarma as sa
from symarma.solve.factorize import factorize as general_route
from symarma.solve.newton import _start, short_factorization

from ..support import covariances, from_partials


@pytest.mark.parametrize(("kind", "digits"), [(float, None), (float, 25), (F, None), (F, 400)])
def test_the_short_route_gives_the_results_of_the_general_one(kind, digits, monkeypatch):
    monkeypatch.setattr(sys.modules[general_route.__module__], "short_factorization", lambda *_: None)
    chance, taken = random.Random(1), 0
    for _ in range(40):
        p = from_partials([F(chance.randint(-999, 999), 1000) for _ in range(chance.randint(1, 6))])
        scale = F(10) ** chance.randint(-30, 30)
        r = [kind(x * scale) for x in covariances(p)] + [kind(0)] * chance.randint(0, 1)
        if short := short_factorization(r, digits):
            taken += 1
            general = general_route(r, digits)
            assert (short.coefficients, short.ma) == (general.coefficients, general.ma)
            assert (short.sigma2, short.notes) == (general.sigma2, general.notes)
            assert 0.99 < short.error_bound / general.error_bound < 1.01
    assert taken > 25


def test_the_start_leaves_one_step_to_take():
    p = [3 * x for x in from_partials([F(1, 2), F(-1, 3), F(1, 4), F(-2, 5)])]
    assert np.allclose(_start([float(r) for r in covariances(p)]), np.array(p, float), rtol=0, atol=1e-14)
    with pytest.raises(ArithmeticError):
        _start([1.0, 0.6])


def test_sensitive_input_keeps_its_note():
    r = np.array(covariances([F(1), F(-6, 7)]), dtype=float)
    assert not sa.factorize(r).notes
    assert sa.factorize(r.astype(np.float32)).notes
