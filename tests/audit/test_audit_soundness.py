"""No false accusations, and no missed errors."""

from fractions import Fraction as F
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.audit.arithmetic import enclosures, factors
from symarma.audit.arithmetic.factors import real_factors
from symarma.numeric import affine
from symarma.process.conventions import CONVENTIONS

from ..claims import check, printed, verdicts
from ..support import covariances, from_partials, models

DECIMALS = st.integers(2, 6)


def complex_text(z, decimals):
    return f"{z.real:.{decimals}f}" + (f"{z.imag:+.{decimals}f}i" if z.imag else "")


def true_claims(model, before, after):
    """Claims that round the true inputs and results of a model."""
    p, q = model.order
    sigma2 = printed([model.sigma2], after)[0]
    given = {
        "ar": printed(model.ar, before),
        "ma": printed(model.ma, before),
        "sigma2": printed([model.sigma2], before)[0],
    }
    results = {
        "autocovariance": printed(model.autocovariance(2), after),
        "partial_autocorrelation": printed(model.partial_autocorrelation(2), after),
        "ma_weights": printed(model.ma_weights(3), after),
        "ar_roots": [complex_text(complex(z), after) for z in model.ar_roots(characteristic=True)],
        "stationary": True,
    }
    yield "model", {**given, "characteristic": True}, {key: value for key, value in results.items() if value}
    results = {"ar": printed(model.ar, after), "ma": printed(model.ma, after), "sigma2": sigma2}
    given = {"p": p, "q": q, "autocovariance": printed(model.autocovariance(p + q), before)}
    yield "identify", given, {key: value for key, value in results.items() if value}


@settings(max_examples=30)
@given(models(3, 2), DECIMALS, DECIMALS)
def test_true_numbers_are_never_refuted(model, before, after):
    for claim in true_claims(model, before, after):
        assert "refuted" not in verdicts(*claim)


@settings(max_examples=15)
@given(
    st.lists(st.integers(-3000, 3000), min_size=2, max_size=4).filter(lambda p: abs(p[0]) > 100 and p[-1]),
    DECIMALS,
    DECIMALS,
)
def test_no_real_factor_is_refuted(p, before, after):
    p = [F(x, 997) for x in p]
    assert "refuted" not in verdicts(
        "factorize", {"autocovariance": printed(covariances(p), before)}, {"coefficients": printed(p, after)}
    )


def usual_models(number, seed):
    generator = np.random.default_rng(seed)
    for _ in range(number):
        a, b = (
            from_partials(
                [F(int(k), 997) for k in generator.choice([-1, 1], n) * generator.integers(150, 800, n)]
            )
            for n in generator.integers(1, 3, 2)
        )
        yield (
            sa.ARMA([-x for x in a[1:]], b[1:], F(int(generator.integers(500, 3000)), 997)),
            int(generator.integers(3, 6)),
        )


def test_undecided_is_rare_and_planted_errors_are_refuted():
    true, planted = [], []
    for model, decimals in usual_models(30, seed=1):
        for compute, inputs, results in true_claims(model, decimals, decimals):
            true += verdicts(compute, inputs, results)
            for key in {"autocovariance", "ar", "ma"} & results.keys():
                wrong = [
                    f"{float(results[key][0]) * 1.25 + np.sign(float(results[key][0])) * 0.25:.{decimals}f}",
                    *results[key][1:],
                ]
                planted.append(verdicts(compute, inputs, {key: wrong})[0])
    assert "refuted" not in true and true.count("undecided") <= 0.01 * len(true)
    assert planted.count("refuted") >= 0.95 * len(planted)


@given(models(), st.integers(0, 2), st.sampled_from([-1, 1]))
def test_planted_error_in_a_well_rounded_model(model, lag, sign):
    wrong = printed(model.autocovariance(2), 6)
    wrong[lag] = printed([model.autocovariance(2)[lag] + sign * model.variance() / 10], 6)[0]
    given = {"ar": printed(model.ar, 8), "ma": printed(model.ma, 8), "sigma2": printed([model.sigma2], 8)[0]}
    assert [r.verdict == "refuted" for r in check("model", given, {"autocovariance": wrong}).results] == [
        k == lag for k in range(3)
    ]


FUNCTIONS = {
    "arithmetic": lambda x, y, z: [
        (x * y - z**2) / (x + 3) ** 3,
        abs(y - z),
        affine.sqrt(x + y * y),
        affine.largest([y, z]),
    ],
    "factor": lambda x, y, z: factors.factor([x + 4, y, z]),
    "roots": lambda x, y, z: [
        part for root in sorted(enclosures.roots([z - 3, y, 0, x]), key=len) for part in root
    ],
    "linear": lambda x, y, z: enclosures.solve_linear([[x + 2, y, y], [z, x + 1, z * x]]),
}


@pytest.mark.parametrize("name", FUNCTIONS)
@given(
    st.lists(st.integers(-99, 99), min_size=3, max_size=3),
    st.sampled_from([1e-1, 1e-2, 1e-9]),
    st.lists(st.sampled_from([-1, 1, F(1, 3)]), min_size=3, max_size=3),
)
def test_enclosures_hold_the_values_at_points(name, hundredths, radius, corner):
    middle, symbols = [2 + F(hundredths[0], 100), F(hundredths[1], 100), F(hundredths[2], 100)], count()
    try:
        boxes = FUNCTIONS[name](*(affine.Affine.unknown(x, radius, symbols) for x in middle))
    except affine.Unresolved:
        assert radius > 1e-3
        return
    for box, value in zip(
        boxes, FUNCTIONS[name](*(x + u * F(radius) for x, u in zip(middle, corner))), strict=True
    ):
        assert affine.ends(box)[0] <= affine.centre(value) <= affine.ends(box)[1]


def test_a_solution_that_only_the_unrounded_inputs_have():
    given, ma = {"autocovariance": ["0.56", "-0.12", "-0.24", "0.10"]}, ["-0.6179", "-1.7270", "0.9129"]
    assert "refuted" not in verdicts("factorize", given, {"ma": ma, "sigma2": "0.1069"})
    assert verdicts("factorize", given, {"ma": ma, "sigma2": "0.9069"})[-1] == "refuted"


def written(p, convention):
    """The MA side of a factor, from the table of conventions and not from the package."""
    theta = [x / p[0] for x in p[1:]]
    by_name = {"standard": theta, "box-jenkins": [-x for x in theta], "lag-polynomial": [1, *theta]}
    return by_name.get(convention, p)


def any_factors(number, seed):
    """Mostly non-invertible, of either sign, with a choice of the entries to print."""
    generator = np.random.default_rng(seed)
    for _ in range(number):
        n = generator.integers(2, 5)
        p = [F(int(k), 997) for k in generator.choice([-1, 1], n) * generator.integers(200, 3000, n)]
        yield p, generator


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_no_part_of_any_solution_is_refuted(convention):
    found = []
    for p, generator in any_factors(8, seed=len(convention)):
        before, after = generator.integers(2, 7, 2)
        ma = printed(written(p, convention), after)
        kept = generator.integers(len(ma))
        claim = {"ma": [x if k == kept or generator.random() < 0.5 else "-" for k, x in enumerate(ma)]}
        if generator.random() < 0.5:
            claim["sigma2"] = printed([p[0] ** 2], after)[0]
        claim["invertible"] = bool(abs(np.roots([float(x) for x in p])).max() < 1)
        if generator.random() < 0.5:
            compute, given = "factorize", {"autocovariance": printed(covariances(p), before)}
        else:
            model = sa.ARMA([F(3, 7)], written(p, "standard"), p[0] ** 2)
            gamma = printed(model.autocovariance(len(p)), before + 1)
            compute, given = "identify", {"p": 1, "q": len(p) - 1, "autocovariance": gamma}
        found += verdicts(compute, {**given, "convention": convention}, claim)
    assert "refuted" not in found and found.count("undecided") <= 0.15 * len(found)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_a_typo_in_any_solution_is_refuted_alone(convention):
    for p, _ in any_factors(4, seed=len(convention)):
        ma = written(p, convention)
        claim = {"ma": printed([*ma[:-1], ma[-1] + F(3, 100)], 4), "sigma2": printed([p[0] ** 2], 4)[0]}
        given = {"autocovariance": printed(covariances(p), 8), "convention": convention}
        assert verdicts("factorize", given, claim) == ["confirmed"] * (len(ma) - 1) + ["refuted", "confirmed"]


def test_enclosures_hold_every_real_factor():
    for p, _ in any_factors(20, seed=3):
        symbols = count()
        box = [affine.Affine.unknown(x + F(9, 10**7), 1e-6, symbols) for x in covariances(p)]
        assert any(
            all(low <= sign * x <= high < low + 1 for x, (low, high) in zip(p, map(affine.ends, found)))
            for found in real_factors(box)
            for sign in (1, -1)
        )


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_a_model_never_refutes_itself(convention):
    given = {"ar": ["-2.00", "0.50"], "ma": ["-3.00", "1.00"], "sigma2": "1.50"}
    assert set(verdicts("model", {**given, "convention": convention}, given)) == {"confirmed"}


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("method", ["moments", "filtered-moments", "tovstik"])
def test_the_non_invertible_twin_of_a_moment_estimate(method, convention):
    series = [int(x) for x in 100 * sa.ARMA(ma=[0.5]).simulate(40, seed=2)]
    model = sa.fit(series, 0, 1, method).model
    twin = [model.sigma2**0.5 * x for x in (model.ma[0], 1)]
    given = {"series": series, "p": 0, "q": 1, "method": method, "convention": convention}
    ma = printed(written(twin, convention), 3)
    assert set(verdicts("fit", given, {"ma": ma, "sigma2": printed([twin[0] ** 2], 1)[0]})) == {"confirmed"}
    assert verdicts("fit", given, {"ma": ma, "sigma2": printed([twin[0] ** 2 + 9], 1)[0]})[-1] == "refuted"
