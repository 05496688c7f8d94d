"""The report of an audit, claims given as dicts, and the series of a claim."""

import io
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import symarma as sa
from symarma.audit.claims.file import document_of_mapping, read_claims
from symarma.audit.claims.given import READERS, read_given
from symarma.audit.kinds.series import observed, regressors_of
from symarma.audit.results import Result
from symarma.audit.review.layout import typeset
from symarma.audit.review.names import name_of
from symarma.audit.verify import Audit, bundled_text

from ..claims import check

AR1 = {"ar": ["0.500"], "sigma2": 1}
WRONG = {"compute": "model", "given": AR1, "printed": {"variance": "1.50"}}


def test_the_report_opens_with_the_errors_and_counts_the_rest():
    audit = check("model", AR1, {"variance": "1.33", "autocorrelation": ["-", "0.50", "0.35"]}, where="p. 3")
    assert audit.markdown().split("\n\n")[1:] == [
        "### Errors",
        "- **p. 3**: the autocorrelation at lag 2 is printed as 0.35, but should be 0.2500, "
        "from the ARMA model with ar = (0.500), sigma2 = 1.",
        "3 checked: 2 confirmed, 1 refuted.",
    ]
    for report in (audit.text, audit.markdown):
        assert "1.33" not in report() and "1.33" in report(everything=True)


def test_what_is_listed_for_each_coefficient_is_named_after_it():
    claim = {"compute": "fit", "given": {"p": 1, "q": 1}, "printed": {}}
    (fit,) = read_claims(document_of_mapping(claim), None, ["fit"])
    assert [name_of(label, "0.1", fit) for label in ("standard_errors[1]", "lower[2]", "forecast[0]")] == [
        "the standard error of theta_1",
        "the lower confidence limit of the mean or constant",
        "the 1-step forecast",
    ]


@pytest.mark.parametrize(
    "model, key, symbol", [({"p": 1, "q": 0}, "ar1", "phi_1"), ({"model": "(1 - a2 B) X = e"}, "a2", "a2")]
)
def test_the_parameters_of_a_fit_are_named(model, key, symbol):
    series = np.random.default_rng(0).integers(20, size=20).tolist()
    given = {"series": series, "regressors": {"year": list(range(20))}, **model}
    found = check("fit", given, {"estimates": {key: "0.1"}, "standard_errors": ["0.1"] * 4}).results
    titles = (symbol, "the mean or constant", "the coefficient of year", "sigma^2")
    assert [x.name for x in found] == [
        f"the estimate of {symbol}",
        *(f"the standard error of {title}" for title in titles),
    ]


def test_a_long_audit_shows_progress(terminal):
    sa.verify(WRONG)
    assert "checking claims" in terminal()


def test_known_errors_are_not_called_a_pass():
    audit = sa.verify(WRONG | {"expect": "refuted"})
    assert audit.ok and "Passed" not in audit.text() + audit.markdown()


@pytest.mark.parametrize(
    "convention, ar, name",
    [("standard", ["0.9"], r"$\phi_1$"), ("lag-polynomial", ["-", "0.9"], "coefficient at lag 1")],
)
def test_indices_are_the_papers(convention, ar, name):
    given = {"p": 1, "q": 0, "autocovariance": [2, 1], "convention": convention}
    audit = check("identify", given, {"ar": ar})
    assert name in audit.markdown() and audit.results[0].quantity == f"ar[{len(ar) - 1}]"


@pytest.mark.parametrize(
    "verdict, remark", [("close", ""), ("local-maximum", ""), ("confirmed", "By R's definition.")]
)
def test_qualified_results_are_listed_but_not_as_errors(verdict, remark):
    text = Audit((Result("aic", "10.1", "10.234", verdict, remark),)).text()
    assert "Not errors" in text and "10.1" in text and remark in text and "should be" not in text


@pytest.mark.parametrize(
    "formula, latex",
    [
        ("sigma2/(1 - phi1^2)", r"\frac{\sigma^2}{1 - \phi_1^{2}}"),
        ("-a*(b - (c - d))*2*0.5", r"- a (b - (c - d)) \cdot 2 \cdot 0.5"),
        ("(-a)^2 + (a*b)^3 + sigma2^2", r"(- a)^{2} + (a b)^{3} + (\sigma^2)^{2}"),
        ("a/(b/c)/d*rho12", r"\frac{a \rho_{12}}{\frac{b}{c} d}"),
        ("1e5000*abs(x)", r"(1 \cdot 10^{5000}) \lvert x \rvert"),
    ],
)
def test_formulas_are_typeset(formula, latex):
    assert typeset(formula) == f"${latex}$"


def test_a_long_formula_is_not_spelt_out():
    audit = check("formula", {"derivation": "autocovariance", "p": 2, "q": 2}, {"gamma0": "sigma2"})
    assert len(audit.results[0].computed) > 160
    assert r"$\gamma_0$ is printed as $\sigma^2$, but should be a formula of" in audit.markdown()


def test_a_refutation_with_no_value_to_show_offers_none():
    audit = Audit((Result("f", "a^k", "different", "refuted", kind="formula"),))
    assert "is printed as $a^{k}$, which is wrong." in audit.markdown()


def test_no_text_of_a_user_becomes_markup():
    text = "<i>`$\\x`|\n# \x1b"
    result = Result(text, text, text, "refuted", text, text, text, text, False, text, text, "formula")
    page = Audit((result,)).markdown(everything=True)
    assert not any(piece in page for piece in ("<i>", "\n# ", "\x1b", "`$"))
    assert page.count("$") == page.count(r"\$") and "\x1b" not in Audit((result,)).text(everything=True)


def test_a_dict_is_a_claim_or_a_document():
    from_file = check("model", AR1, WRONG["printed"])
    assert sa.verify(WRONG) == sa.verify({"format": 1, "claim": (WRONG,)}) == from_file
    assert sa.verify({"title": "T", "claim": [WRONG]}).results[0].source == "T"
    printed = {"mean": Decimal("2.50"), "variance": Fraction(1), "n": np.int64(2)}
    audit = sa.verify({"compute": "sample", "given": {"series": np.array([1.5, 3.5])}, "printed": printed})
    assert audit.counts["confirmed"] == 3


def test_bad_dicts_are_refused():
    endless = {}
    endless["given"] = endless
    for source, words in [
        (WRONG | {"printed": {"variance": 1.5}}, "trailing zeros"),
        (WRONG | {"given": {"ar": np.array([0.5])}}, "trailing zeros"),
        ({"format": 2, "claim": [WRONG]}, "newer"),
        ({}, "'compute' is missing"),
        ({1: 2}, "a key"),
        (endless, "nested"),
    ]:
        with pytest.raises(sa.InputError, match=words):
            sa.verify(source)


@pytest.mark.parametrize("variance", ["1.33", "1.50"])
def test_an_expected_undecided_may_be_decided(variance):
    audit = check("model", AR1, {"variance": variance}, expect="undecided")
    assert audit.ok and "now decided" in audit.results[0].remark
    both = {"variance": variance, "standard_deviation": "9.0"}
    assert not check("model", AR1, both, expect={"variance": "undecided"}).ok


def test_the_template_passes_and_has_a_fit():
    audit = sa.verify(io.StringIO(bundled_text("template")))
    assert audit.ok and {r.verdict for r in audit.results if r.kind == "fit"} == {"confirmed"}


def given_of(folder=Path(), **table):
    return read_given(SimpleNamespace(given=table, exact=[], folder=folder), READERS).as_printed()


def test_a_series_is_transformed_and_keeps_its_gaps():
    first, *gaps = observed(given_of(series=[1, 2, "NA", 8], transform="log", difference=1))
    assert gaps == [None, None] and float(first) == math.log(2)
    with pytest.raises(sa.InputError, match="no log"):
        observed(given_of(series=[1, 0], transform="log"))


@pytest.mark.filterwarnings("ignore::symarma.SymarmaWarning")
def test_regressors_stay_beside_their_rows(tmp_path):
    (tmp_path / "x.csv").write_text("y,z\nNA,10\n1.5,20\nNA,30\n2.5,40\n")
    given = given_of(tmp_path, data="x.csv", column="y", regressors=["z"])
    assert observed(given) == [1.5, None, 2.5] and regressors_of(given) == {"z": [20, 30, 40]}
    with pytest.raises(sa.InputError, match="has 1 values"):
        regressors_of(given_of(series=[1, 2], regressors={"z": [1]}))


def claimed(kind, printed, **given):
    return sa.verify({"compute": kind, "given": given, "printed": printed}).results


WALK = [1, 5, 2, 8, 3, 6, 4, 9, 7, 7, 5, 12, 6, 8, 9, 20]


def test_a_convention_may_have_capitals():
    (result,) = claimed("model", {"ma": ["-0.5"]}, ma=["-1/2"], convention="Box-Jenkins")
    assert result.verdict == "confirmed"


def test_a_fit_without_coefficients_has_its_standard_error_judged():
    (result,) = claimed("fit", {"standard_errors": ["123.4"]}, series=WALK, p=0, q=0, d=1)
    assert not result.ok


def test_the_sample_mean_is_refused_with_differences_in_the_text_too():
    with pytest.raises(sa.InputError, match="without differences"):
        claimed("fit", {"sigma2": "1.0"}, series=WALK, model="(1 - a B)(1 - B) X = e", mean="sample")


def test_no_order_is_selected_from_too_few_values():
    with pytest.raises(sa.InputError, match="too short"):
        claimed("fit", {"selected_order": [0, 0]}, series=[1, 3, 2], p=0, q=0, criterion="aic")


@pytest.mark.parametrize("kind", ["model", "sample"])
def test_a_gap_costs_only_the_differences_that_use_it(kind):
    series = [*WALK[:5], "na", *WALK[6:]]
    (result,) = claimed(kind, {"mean": "2.500"}, series=series, seasonal=[0, 1, 0, 4], mean="sample")
    assert result.verdict == "confirmed"
