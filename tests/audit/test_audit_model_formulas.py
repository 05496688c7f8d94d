from fractions import Fraction
from functools import partial

import pytest

import symarma as sa
from symarma.audit.formulas.printed_model import INDICES, PrintedModel, Sequences

from ..claims import check

AIRLINE = "W = (1 - a B)(1 - b B^12) e"
AR1, MA1, ARMA11 = "(1 - a B) X = e", "X = (1 - b B) e", "(1 - a B) X = (1 - b B) e"
IMA = "(1 - B) X = (1 - b B) e"


def judge(given, name, text):
    (result,) = check("formula", {"model": given} if isinstance(given, str) else given, {name: text}).results
    return result


TRUE = [
    (AIRLINE, "rho11", "a*b/((1 + a^2)*(1 + b^2))", ""),
    (AIRLINE, "gamma_k", "0", "k ≥ 14"),
    (AR1 + ", sigma2 = v", "gamma_k", "v*a^abs(k)/(1 - a^2)", "k ≥ 0"),
    (AR1, "rho_k", "exp(k*log(a))", "k ≥ 0"),
    (ARMA11, "rho_k", "rho1*a^(k - 1)", "k ≥ 1"),
    (ARMA11, "pi_k", "(a - b)*b^(k - 1)", "Box and Jenkins"),
    ("(1 - a B)^2 X = e", "psi_k", "(k + 1)*a^k", "k ≥ 0"),
    (MA1, "pacf_k", "-b^k*(1 - b^2)/(1 - b^(2*(k + 1)))", "k ≥ 1"),
    (ARMA11, "psi2", "pi1^2 + pi2", "Box and Jenkins"),
    ("X = (1 + θ B) e", "f", "σ²*(1 + θ*e^(i*ω))*(1 + θ*e^(-i*ω))/π", "1/π"),
    ("(1 + a B) X = e", "rho_k", "cos(pi*k)*a^k", "k ≥ 0"),
    (MA1, "pacf2", "-rho1^2/(1 - rho1^2)", ""),
    (IMA, "forecast_variance_h", "sigma2*(1 + (h - 1)*(1 - b)^2)", "h ≥ 1"),
    (AR1, "forecast_variance_h", "sigma2*(1 - a^(2*h))/(1 - a^2)", "h ≥ 1"),
    (AR1, "mean_variance_n", "gamma0/n*((1 + a)/(1 - a) - 2*a*(1 - a^n)/(n*(1 - a)^2))", "n ≥ 1"),
    (AR1, "f", "sigma2/(2*pi*abs(1 - a*exp(-i*omega))^2)", "with the factor 1/(2π)"),
    (MA1, "f", "sigma2*((1 - b)^2 + 4*b*sin(pi*nu)^2)", "without"),
    ({"derivation": "autocovariance", "q": 1, "convention": "box-jenkins"}, "gamma1", "-theta1*sigma2", ""),
    ({"derivation": "autocovariance", "q": 1, "convention": "box-jenkins"}, "psi1", "-theta1", ""),
]


@pytest.mark.parametrize(("given", "name", "text", "remark"), TRUE)
def test_true_formulas_are_confirmed_and_altered_ones_refuted(given, name, text, remark):
    result = judge(given, name, text)
    assert result.verdict == "confirmed" and remark in result.remark
    assert judge(given, name, f"{text} + 1e-30").verdict == "refuted"


def test_a_stated_first_lag_is_held_to():
    assert judge({"model": ARMA11, "from": 1}, "psi_k", "(a - b)*a^(k - 1)").verdict == "confirmed"
    result = judge({"model": ARMA11, "from": 0}, "psi_k", "(a - b)*a^(k - 1)")
    assert result.verdict == "refuted" and "k = 0" in result.remark


def test_agreement_at_the_samples_confirms_nothing():
    vanishing = "*".join(f"(k - {j})" for j in range(12))
    assert judge(AR1, "rho_k", f"a^k + {vanishing}").verdict == "undecided"
    assert judge(AR1, "rho_k", "a^k*(1 + 1e-300)").verdict == "undecided"
    assert "limit" in judge(AR1, "rho1", "a*((1 + 1e-300)^9999)^9999").remark
    assert judge(AR1, "rho_k", "abs(a)^k").verdict == "refuted"


@pytest.mark.parametrize("sequence", INDICES)
@pytest.mark.parametrize(
    "text", ["(1 - a B - b B^2 - c B^3) X = (1 + d B) e", "(1 - B)(1 - a B) X = (1 + b B^4) e", MA1, AR1]
)
def test_the_recurrences_hold_from_the_settled_lag(text, sequence):
    model = PrintedModel.read(text)
    sequences = Sequences(model, partial(model.value, point=next(model.points())))
    if (recurrence := sequences.recurrence(sequence)) is None:
        assert sequence == "pacf" and len(sequences.ma) > 1
        return
    lags = range(sequences.settled(sequence), 20)
    y = [sequences.linearized(sequence, sequences.term(sequence, k), Fraction(k)) for k in lags]
    for k in range(len(recurrence) - 1, len(y)):
        assert sum(c * y[k - j] for j, c in enumerate(recurrence)) == 0


@pytest.mark.parametrize(
    ("given", "name", "text"),
    [
        (AR1, "rho_k", "9^9^9^k"),
        (AR1, "rho_k", "exp(exp(exp(9*k)))"),
        (AR1, "rho1", "a^k"),
        (AR1, "rho99999", "a"),
        (AR1, "rho", "a"),
        (AR1, "rho1", "1/(a - a)"),
        ("(1 - k B) X = e", "rho_k", "k^k"),
        ("(1 - 2 B) X = e", "rho1", "2"),
        ({"model": AR1, "from": "one"}, "rho_k", "a^k"),
        ({"model": AR1, "p": 1}, "rho1", "a"),
        ({"model": AR1, "define": {"c": "c"}}, "rho1", "c"),
        ({"derivation": "inversions"}, "mean", "exp(T)"),
    ],
)
def test_refusals(given, name, text):
    with pytest.raises((sa.InputError, sa.LimitError), match="claim 1"):
        judge(given, name, text)


@pytest.mark.parametrize(
    "name, text, remark",
    [
        ("rho1", "-b/(1 + b^2)", "of the differenced series"),
        ("f", "sigma2*(1 + b^2 - 2*b*cos(w))/(2*pi*(2 - 2*cos(w)))", "keeps the unit roots"),
    ],
)
def test_an_integrated_model_says_which_series_is_meant(name, text, remark):
    result = judge(IMA, name, text)
    assert result.verdict == "confirmed" and remark in result.remark


@pytest.mark.parametrize("text", ["sqrt(a^2)*abs(a)/a", "a*(sin(a)^2 + cos(a)^2)"])
def test_a_true_formula_without_a_proof_is_undecided(text):
    result = judge(AR1, "rho1", text)
    assert (result.verdict, result.computed) == ("undecided", "agrees numerically")


def test_functions_are_typeset_in_a_review():
    audit = check("formula", {"model": AR1}, {"rho1": "sqrt(1 + a)*cos(a)"})
    assert r"$\sqrt{1 + a} \cos(a)$" in audit.markdown()
