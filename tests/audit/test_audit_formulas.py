import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa

from ..claims import check

AR1 = {"derivation": "autocovariance", "p": 1}
E2 = {"derivation": "eliminant", "m": 2}


def judge(given, **printed):
    (result,) = check("formula", given, printed).results
    return result


@pytest.mark.parametrize(
    "text",
    [
        "sigma2/(1 - phi1^2)",
        "sigma2 / [(1 − phi1)·(1 + phi1)]",
        "-sigma2*(phi1**2 - 1)^-1",
        "0.5*sigma2*(1/(1 - phi1) + 1/(1 + phi1))",
        "sqrt(sigma2²)/abs(phi1^2 - 1)",
    ],
)
def test_equal_formulas(text):
    assert judge(AR1, gamma0=text).verdict == "confirmed"


def test_different_formulas_get_a_counterexample():
    result = judge(AR1, gamma0="sigma2/(1 + phi1^2)")
    assert result.verdict == "refuted" and "At phi1 = " in result.remark
    result = judge(AR1, gamma0="sigma2/(1 - phi1^2) + 1e-60")
    assert result.verdict == "refuted" and "wrong in a later digit" in result.remark
    assert judge(AR1, gamma1="abs(phi1)*gamma0").verdict == "refuted"
    result = judge(
        {"derivation": "spectral-density", "q": 1}, f="sigma2*(1 + 2*theta1*cos(omega) + theta1^2)"
    )
    assert result.verdict == "refuted" and "factor 2*pi" in result.remark
    assert (
        judge({"derivation": "moment-estimator", "q": 1}, theta1="(1 + sqrt(1 - 4*rho1^2))/(2*rho1)").verdict
        == "refuted"
    )


def test_factors():
    text = "(lambda + D)*(lambda^2 - C*lambda + R2)"
    assert judge({**E2, "factor": "lambda + D"}, E=text).verdict == "confirmed"
    result = judge(E2, E=text)
    assert result.verdict == "consistent" and "D + lambda" in result.remark
    assert judge(E2, E="0").verdict == "refuted"


def test_unproved_agreement_is_undecided():
    assert judge(AR1, gamma0="sqrt(sigma2)*sqrt(sigma2)/(1 - phi1^2)").verdict == "undecided"


def test_other_families():
    assert judge({"derivation": "moments", "p": 1}, residual1="gamma1 - phi1*gamma0").verdict == "confirmed"
    assert (
        judge({"derivation": "yule-walker", "q": 1}, residual0="c1*(1 + theta1^2) + c0*theta1").verdict
        == "consistent"
    )
    cubic = "(n - 1)*S2*phi1^3 - (n - 2)*S1*phi1^2 - (n*S2 + S0)*phi1 + n*S1"
    assert judge({"derivation": "ar1-likelihood", "factor": "-1"}, cubic=cubic).verdict == "confirmed"


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "phi1.real",
        "2 phi1",
        "phi2",
        "R(0)",
        "1/0",
        "1/(phi1 - phi1)",
        "(",
        "",
        "phi1^phi1",
        "cos(phi1)",
        "9^9^9",
        "((9^64)^64)^64",
        "(" * 500 + "1" + ")" * 500,
        "-" * 500 + "1",
        "1+" * 9999 + "1",
        "1e999999999",
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text):
    with pytest.raises((sa.InputError, sa.LimitError), match="claim 1.*gamma0"):
        judge(AR1, gamma0=text)


def test_expansion_is_budgeted():
    big = "(phi1 + phi2 + phi3 + theta1 + theta2 + theta3 + sigma2 + 1)^60"
    with pytest.raises(sa.LimitError, match="products"):
        judge({"derivation": "autocovariance", "p": 3, "q": 3}, sigma2=f"sigma2 + {big} - {big}")


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from(
            [
                "phi1",
                "sigma2",
                "0",
                "2",
                "0.5",
                "(",
                ")",
                "+",
                "-",
                "*",
                "/",
                "^",
                "sqrt(",
                "abs(",
                "cos(",
                "omega",
                " ",
                ".",
            ]
        ),
        max_size=9,
    )
)
def test_fuzzed_formulas(tokens):
    try:
        assert judge(AR1, gamma0="".join(tokens)).verdict == "refuted"
    except (sa.InputError, sa.LimitError) as error:
        assert "gamma0" in str(error)
