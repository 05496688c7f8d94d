"""The solvers made from derivations."""

import pickle
import random
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given

import symarma as sa
from symarma import derive
from symarma.cli import main
from symarma.derive.derivation import Parts
from symarma.solve import factorize, newton
from symarma.solve import newton as minimum_phase

from ..support import (
    agrees,
    covariances,
    floats,
    models,
    random_model,
    stable_polynomials,
    times,
    tovstik_model,
)

SYSTEMS = pytest.mark.parametrize("system", [derive.yule_walker, derive.moments])
MODEL = sa.ARMA(["1/2", "-3/10"], ["-2/5", "1/4", "-1/10"], "3/2")
WITH_ZERO = sa.ARMA(["1/2", "-3/10"], ["-2/5", 0, "-1/10"], "3/2")


def outputs(d, model):
    sign = -1 if d.kind == "yule_walker" else 1
    return [*model.ar, *(sign * x for x in model.ma), model.sigma2]


def check(system, model, digits=40):
    d, gamma = system(*model.order), model.autocovariance(sum(model.order))
    true = outputs(d, model)
    found = d.solver(digits=digits)(*gamma)
    assert agrees(found[:-1], true[:-1], digits) and agrees(found[-1:], true[-1:], digits)
    assert d.solver("numpy")(*gamma) == pytest.approx(floats(true), rel=1e-8, abs=1e-8)


@pytest.fixture(autouse=True)
def no_other_solver(monkeypatch):
    for module, name in [(newton, "residual"), (minimum_phase, "certify"), (factorize, "minimum_phase")]:
        monkeypatch.setattr(module, name, None)


@SYSTEMS
def test_tovstik_section_5_1(system):
    check(system, tovstik_model(), 50)


@SYSTEMS
@given(models(6, 5))
def test_round_trip(system, model):
    check(system, model)


@given(stable_polynomials(5, least=1))
def test_eliminant_round_trip(p):
    d, p = derive.eliminant(len(p) - 1), [3 * x for x in p]
    assert agrees(d.solver(digits=60)(*covariances(p)), p, 60)
    assert d.solver("numpy")(*covariances(p)) == pytest.approx(floats(p), abs=3e-8)


@SYSTEMS
@pytest.mark.parametrize(
    "ma",
    [
        [0],
        [0, 0],
        [0, "1/2"],
        ["1/5", 0],
        ["1/5", 0, "3/10"],
        ["1/5", "1e-30", "3/10"],
        ["1/5", "1/4", 0],
        ["1/5", 0, 0],
        [1],
        times([1, 1], [1, "1/2"], [1, "-1/3"])[1:],
        times(*[[1, "0.999"]] * 3)[1:],
    ],
    ids=str,
)
def test_where_the_reduced_system_is_singular_or_nearly(system, ma):
    check(system, sa.ARMA(["7/10"], ma))


@pytest.mark.parametrize(
    "p", [[2, 1, 0, 0], [1, 0, 0], [1, 2, 1], [2, 0, 0, 0, 0, 1], [2, 3, 1, 0, 0]], ids=str
)
def test_eliminant_with_zeros_and_unit_roots(p):
    d = derive.eliminant(len(p) - 1)
    assert agrees(d.solver()(*covariances(p)), p, 30)
    assert d.solver("numpy")(*covariances(p)) == pytest.approx(p, abs=1e-8)


@SYSTEMS
def test_numpy_form_agrees_with_the_proved_one(system):
    chance, d = random.Random(5), system(2, 2)
    rows = [floats(random_model(chance, 2, 2).autocovariance(4)) for _ in range(60)]
    rows += [row * [1, *(chance.uniform(0.9, 1.1) for _ in range(4))] for row in rows]
    found = d.solver("numpy")(*np.transpose(rows))
    for row, column in zip(rows, found.T):
        try:
            assert column == pytest.approx(floats(d.solver()(*row)), rel=1e-8, abs=1e-8)
        except (sa.NoSolutionError, sa.NotStationaryError):
            assert np.isnan(column).all()
    assert 10 < np.isnan(found[0]).sum() < 60


def test_numpy_form_broadcasts():
    solve = derive.eliminant(1).solver("numpy")
    found = solve([[5], [1], [-1], [np.nan], [np.inf], [5e300]], R1=[2, 0.6, 0])
    assert found.shape == (2, 6, 3) and found[:, 0, 0] == pytest.approx([2, 1])
    assert np.isnan(found[0]).tolist() == [[0, 0, 0], [1, 1, 0], *[[1, 1, 1]] * 3, [0, 0, 0]]
    assert solve([], []).shape == (2, 0) and solve(5e-310, 2e-310) == pytest.approx([2e-155, 1e-155], abs=0)
    assert np.isnan(solve(10**19 - 1, -5 * 10**18)).all()


def test_names_errors_and_pickling():
    solve = derive.yule_walker(1, 1).solver(digits=20)
    assert repr(solve) == "<function (gamma0, gamma1, gamma2) -> (phi1, theta1, sigma2)>"
    assert pickle.loads(pickle.dumps(solve))(4, 2, gamma2="1/2") == solve(4, 2, "1/2")
    assert agrees(derive.eliminant(1).solver()(3, sympy.sqrt(2)), [sympy.sqrt(2).evalf(50), 1], 30)
    for error, words, call in [
        (sa.NoSolutionError, "no moment solution", lambda: solve(1, "0.9", "0.1")),
        (sa.NotStationaryError, "unstable", lambda: solve(1, "0.1", "0.9")),
        (sa.InputError, "expected 3", lambda: solve(1, 2)),
        (sa.InputError, "real", lambda: derive.eliminant(1).solver("numpy")(1j, 1)),
        (sa.InputError, "no solver", derive.autocovariance(1, 1).solver),
        (sa.LimitError, "factorize", derive.eliminant(6).solver),
    ]:
        with pytest.raises(error, match=words):
            call()


def corrupted(d, name, change):
    part = replace(d.parts[name], values=tuple(change(d.parts[name].values)))
    return replace(d, parts=Parts(**{key: lambda key=key: {**d.parts, name: part}[key] for key in d.parts}))


def corruptions(d, name):
    """Each value slightly off in turn. Newton forgives that in a Jacobian, so its sign is changed."""
    if "jacobian" in name:
        yield corrupted(d, name, lambda values: [-x for x in values])
        return
    part = d.parts[name]
    for k in range(
        2 * (d.kind == "eliminant" and name == "sums"), len(part.values)
    ):  # A and B are only shown
        error = part.arguments[-1] / 1000
        yield corrupted(
            d, name, lambda values, k=k, e=error: [x + e * int(i == k) for i, x in enumerate(values)]
        )


@pytest.mark.parametrize("backend", ["mpmath", "numpy"])
@pytest.mark.parametrize(
    "d, model, name",
    [
        *((derive.yule_walker(2, 3), MODEL, x) for x in ["ar", "sums", "ma", "jacobian", "closing"]),
        *((derive.yule_walker(2, 3), WITH_ZERO, x) for x in ["unreduced", "unreduced_jacobian"]),
        *((derive.moments(2, 3), MODEL, x) for x in ["moments", "jacobian"]),
        *(
            (derive.eliminant(3), sa.ARMA([], MODEL.ma), x)
            for x in ["sums", "coefficients", "back_substitution"]
        ),
    ],
    ids=lambda x: x if isinstance(x, str) else getattr(x, "kind", ""),
)
def test_a_corrupted_part_gives_no_answer(d, model, name, backend, monkeypatch):
    monkeypatch.setattr("symarma.derive.solvers.stages._SPARE_BITS", -200)  # give up sooner
    gamma = model.autocovariance(sum(model.order))
    assert np.isfinite(floats(corrupted(d, name, list).solver(backend)(*gamma))).all()
    for wrong in corruptions(d, name):
        if backend == "numpy":
            assert np.isnan(wrong.solver(backend)(*gamma)).all()
            continue
        with pytest.raises(sa.PrecisionError, match="method='tovstik'"):
            wrong.solver(backend)(*gamma)


def test_identify_is_that_solver(monkeypatch):
    gamma = MODEL.autocovariance(5)
    assert agrees(sa.identify(gamma, 2, 3, method="yule-walker").ma, MODEL.ma, 30)
    wrong = corrupted(derive.yule_walker(2, 3), "ma", lambda values: [x + F(1, 10**25) for x in values])
    monkeypatch.setitem(sa.identify.__globals__, "yule_walker", lambda p, q: wrong)
    with pytest.raises(sa.PrecisionError, match="method='tovstik'"):
        sa.identify(gamma, 2, 3, method="yule-walker")


def test_newton_from_a_start():
    solve = derive.yule_walker(0, 1).solver()
    near, far = solve.newton(5, 2, start=[0]), solve.newton(5, 2, start=[-3])
    # 2θ² + 5θ + 2 = 0, by hand
    assert agrees([x for (x,) in near.iterates[:3]], [0, F(-2, 5), F(-42, 85)], 30)
    assert (near.values, near.solution, near.invertible) == ((-0.5, 4), 0, True)
    assert (far.values, far.solution, far.invertible) == ((-2, 1), 1, False)
    assert "not invertible" in far.outcome and far.outcome in repr(far)
    assert "singular" in solve.newton(5, 2, start=["-5/4"]).outcome
    short = solve.newton(5, 2, start=[100], steps=3)
    assert short.values is None and len(short.iterates) == 4 and "did not settle" in short.outcome


def test_newton_names_each_solution():
    model = sa.ARMA(["1/2"], times([1, "1/2"], [1, "-1/3"], [1, "1/5"])[1:])
    solve, gamma, chance = derive.yule_walker(1, 3).solver(), model.autocovariance(4), random.Random(1)
    runs = [solve.newton(*gamma, start=[chance.uniform(-4, 4) for _ in range(2)]) for _ in range(25)]
    reached = {run.solution: run for run in runs if run.values}
    assert len(reached) > 2 and any("went to 0" in run.outcome for run in runs)
    for run in reached.values():
        phi, *theta, sigma2 = run.values
        found = sa.ARMA([phi], [-F(str(x)) for x in floats(theta)], sigma2)
        assert agrees(found.autocovariance(4), gamma, 12) and found.is_invertible == run.invertible


def test_newton_where_theta_is_zero():
    assert derive.yule_walker(0, 1).solver().newton(5, 0, start=[0]).values == (0, 5)
    shared = derive.yule_walker(0, 3).solver().newton("1.25", 0, 0, "0.5", start=[0, 0])
    assert shared.values is None and "2 solutions share" in shared.outcome


def test_impossible_numbers_beside_symbols():
    with pytest.raises(sa.NoSolutionError, match=r"R\(1\)"):
        sa.identify([1, 2, sympy.Symbol("r")], 1, 1)


def test_bad_starts():
    with pytest.raises(sa.InputError, match="theta1, theta2"):
        derive.yule_walker(2, 3).solver().newton(*MODEL.autocovariance(5), start=[0, 0, 0])
    with pytest.raises(sa.InputError, match="yule_walker"):
        derive.moments(0, 1).solver().newton(5, 2, start=[0])
    with pytest.raises(sa.NoSolutionError):
        derive.yule_walker(0, 1).solver().newton(5, 3, start=[0])


def test_start_on_the_command_line(capsys):
    assert main("solve 5 2 --order 0,1 --start -3".split()) == 0
    assert "not invertible" in (out := capsys.readouterr().out) and "theta1  -2.0" in out
    assert main("solve 5 2 --order 0,1 --start -5/4 --json".split()) == 1
    assert main("solve 5 2 --start 1".split()) == 2


def test_a_failure_of_the_ma_stage_keeps_its_figures_and_gets_its_own_advice():
    with pytest.raises(sa.NoSolutionError) as caught:
        derive.moments(0, 1).solver()(10, 6)
    error = caught.value
    assert error.cause == "no moment solution for ARMA(0,1): no real MA(1) has these covariances"
    assert "the spectrum" in error.detail and 10 + 2 * 6 * error.cosine < 0
    assert error.advice == "Try another order."
