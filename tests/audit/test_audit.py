import io
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.audit.claims.given import Given, needed
from symarma.audit.kinds.numeric import kind
from symarma.audit.kinds.registry import KINDS
from symarma.audit.results import Result

from ..claims import check, claim_file, verdicts
from ..support import ROOT, SAMARA, brockwell_davis

MA1 = {"autocovariance": SAMARA[:2]}


@pytest.fixture(scope="module")
def bundled():
    return sa.verify()


def test_bundled_findings(bundled):
    assert bundled.ok and not bundled.counts["undecided"]
    found = {(r.where, r.quantity): (r.verdict, r.computed) for r in bundled.results}
    assert found["Section 5.1, (45)", "coefficients[3]"] == ("refuted", "-3.47600")
    assert found["Section 5.1, the process", "variance"] == ("truncated", "39.31854")
    assert found["Section 5.1, the process", "filtered_autocovariance[3]"] == ("refuted", "-12.4872")
    assert found["Example 1, model A1", "variance"] == ("consistent", "37.95754")
    assert found["Example 2, model B1 by (42)", "coefficients[2]"] == ("refuted", "0.50893")
    assert found["Remark 3, variant II at order (6,4)", "singular"] == ("confirmed", "true")
    assert found["Tables 7 and 8, ARMA(3,3)", "ar[2]"] == ("truncated", "-0.8135650")
    assert found["Table 9, simulated ARMA(3,1), error", "sum_squared_error"] == ("refuted", "0.0203053")
    assert found["Appendix 1, the example", "count"] == ("confirmed", "62")
    assert any("not the invertible one" in r.remark and r.verdict == "confirmed" for r in bundled.results)
    assert all(r.note for r in bundled.results if r.verdict in ("refuted", "unverifiable"))


def test_format_1_claims_keep_their_verdicts():
    found = sa.verify(ROOT / "tests/stored/claims-format-1.toml")
    assert found.ok and [r.verdict for r in found.results] == ["confirmed"] * 7 + ["refuted"]


@pytest.mark.parametrize(
    "text, verdict",
    [
        ("14.44998", "confirmed"),
        ("14,45", "confirmed"),
        ("1.4450e1", "confirmed"),
        ("14.44", "truncated"),
        ("14.449981", "refuted"),
        ("14.4500", "confirmed"),
        ("14.45000", "refuted"),
        ("−14.44998", "confirmed"),
        ("14.46", "refuted"),
    ],
)
def test_digits_set_the_tolerance(text, verdict):
    assert verdicts("factorize", MA1, {"coefficients": [text]}, exact=["autocovariance"]) == [verdict]


def test_rounding_of_inputs():
    given, claim = {"ar": ["0.9"]}, {"variance": "5.000"}
    assert verdicts("model", given, claim) == ["consistent"]
    assert (
        verdicts("model", given, claim, exact=["ar"])
        == verdicts("model", {"ar": ["0.900"]}, claim)
        == ["refuted"]
    )
    assert verdicts("model", given, {"variance": "10.2"}) == ["consistent"]  # 0.95 gives 10.256
    assert verdicts("model", given, {"variance": "10.4"}) == ["refuted"]


@pytest.mark.parametrize(
    "compute, given, claim, verdict",
    [
        ("model", {"ar": ["1.0"]}, {"stationary": True}, "consistent"),
        ("model", {"ar": ["1.1"]}, {"stationary": True}, "refuted"),
        ("model", {"ar": ["1.1"]}, {"variance": "3"}, "refuted"),
        ("model", {"ma": ["0.5", "0.3"]}, {"invertible": False}, "refuted"),
        ("model", {"ar": ["0.50", "-0.30"]}, {"ar_roots": ["0.83"]}, "refuted"),
        ("factorize", {"autocovariance": ["1.00", "0.60"]}, {"exists": True}, "refuted"),
        ("factorize", {"autocovariance": ["1.00", "0.60"]}, {"ma": ["0.9"]}, "refuted"),
        ("factorize", {"autocovariance": ["0.99", "0.50"]}, {"exists": True}, "consistent"),
        ("factorize", {"autocovariance": ["1.00", "0.40"]}, {"exists": False}, "refuted"),
        ("identify", {"p": 1, "q": 1, "autocovariance": [1, 0, 0]}, {"ar": ["0.5"]}, "refuted"),
    ],
)
def test_statements(compute, given, claim, verdict):
    assert verdicts(compute, given, claim) == [verdict]


@pytest.mark.parametrize(
    "compute, given, claim, verdict, words",
    [
        ("factorize", MA1, {"ma": ["-0.43633"]}, "refuted", "box-jenkins"),
        ("factorize", MA1, {"coefficients": ["6.30492", "14.44998"]}, "confirmed", "not the invertible"),
        ("factorize", MA1, {"invertible": False, "ma": ["2.2919"]}, "confirmed", "not the invertible"),
        ("sample", {"series": [1, 2, 6]}, {"variance": "7.00"}, "confirmed", "n-1"),
        ("model", {"ar": ["0.500"]}, {"autocorrelation": ["0.50", "0.25"]}, "refuted", "lag 0"),
        ("sample", {"series": [1, 2, 6]}, {"variance": 5}, "refuted", "quotes"),
        ("sample", {"series": [1000, 2000]}, {"mean": "1,500"}, "refuted", "thousands"),
        ("model", {"ar": ["0.6", "0.0"]}, {"ar_roots": ["1.67", "23"]}, "consistent", "roots"),
        ("factorize", MA1, {"ma": ["2.2919"]}, "confirmed", "not the invertible"),
        (
            "identify",
            {"p": 2, "q": 0, "autocovariance": SAMARA},
            {"ar": ["-0.3966", "0.5119"]},
            "refuted",
            "reversed order",
        ),
        (
            "identify",
            {"p": 2, "q": 0, "autocovariance": SAMARA},
            {"ar": ["-0.5119", "0.3966"]},
            "refuted",
            "sign",
        ),
        ("model", {"ar": ["0.500"]}, {"ar_roots": ["0.500"]}, "refuted", "reciprocal"),
    ],
)
def test_reasons(compute, given, claim, verdict, words):
    (first, *_) = check(compute, given, claim).results
    assert first.verdict == verdict and words in first.remark


def test_one_typo_in_a_non_invertible_solution():
    assert verdicts(
        "factorize",
        {"autocovariance": [8004, 2491, 622, 85]},
        {"coefficients": ["17.0", "87.0", "11.9", "5.0"]},
    ) == ["confirmed", "confirmed", "refuted", "confirmed"]


def test_expectations():
    wrong, right = {"coefficients": ["14.46", "6.30492"]}, {"coefficients": ["14.45", "6.30492"]}
    assert not check("factorize", MA1, wrong).ok
    for expect in ("refuted", {"coefficients": "refuted"}, {"coefficients[0]": "refuted"}):
        assert check("factorize", MA1, wrong, expect=expect).ok
        assert "no longer holds" in repr(check("factorize", MA1, right, expect=expect))
    assert not check("factorize", MA1, wrong, expect={"coefficients[1]": "confirmed"}).ok


def test_claims_about_a_data_file(tmp_path):
    np.savetxt(tmp_path / "lake.txt", brockwell_davis("lake"), "%.2f")
    data = {"data": "lake.txt"}
    claims = [
        claim_file("sample", data, {"n": 98, "mean": "9.004", "autocorrelation": ["-", "0.832", "0.650"]}),
        claim_file("fit", {**data, "p": 2, "q": 0, "method": "moments"}, {"ar": ["1.0538", "-0.2768"]}),
        claim_file("fit", {**data, "p": 1, "q": 1, "mean": "sample"}, {"ar": ["0.7446"], "ma": ["0.3313"]}),
    ]
    (tmp_path / "c.toml").write_bytes(
        ("format = 1\n" + "".join(c[11:] for c in claims)).replace("\n", "\r\n").encode("utf-8-sig")
    )
    found = [r.verdict for r in sa.verify(tmp_path / "c.toml").results]
    assert found == ["confirmed"] * 3 + ["refuted", "confirmed", "refuted", "confirmed", "undecided"]


@pytest.mark.parametrize(
    "text, words",
    [
        (
            claim_file("factorize", {"autocovariance": [1.0, 0.5]}, {"sigma2": "1"}, where="Table 9"),
            r"Table 9.*autocovariance\[0\].*trailing zeros",
        ),
        (claim_file("factorise", MA1, {"sigma2": "1"}), "claim 1.*Did you mean 'factorize'"),
        (claim_file("factorize", {"autocovariances": []}, {"sigma2": "1"}), "Did you mean 'autocovariance'"),
        (claim_file("factorize", MA1, {"coeficients": ["1"]}), "Did you mean 'coefficients'"),
        (claim_file("factorize", MA1, {"coefficients": ["1", "2", "3"]}), "at most 2"),
        (claim_file("factorize", MA1, {"sigma2": True}), "one number"),
        (claim_file("factorize", MA1, {}), "nothing to check"),
        (claim_file("factorize", MA1, {"sigma2": "1"}, exact=["ar"]), "exact"),
        (claim_file("factorize", MA1, {"sigma2": "1"}, expect="wrong"), "verdict"),
        (claim_file("identify", MA1, {"sigma2": "1"}), "needs p"),
        (claim_file("unverifiable", {}, {"x": "1"}), "note"),
        (claim_file("factorize", {"autocorrelation": ["1", "0.3"]}, {"sigma2": "1"}), "scale"),
        ("format = 2", "newer"),
        ("format = 1", "no .*claim"),
        ("format = ", "TOML"),
    ],
)
def test_mistakes_are_named(text, words):
    with pytest.raises(sa.InputError, match=words):
        sa.verify(io.StringIO(text))


def test_users_text_is_escaped():
    found = check("factorize", MA1, {"sigma2": "1"}, where="<b>a|b</b>\x1b[2J")
    assert r"\<b\>a\|b" in found.markdown() and "\x1b" not in found.text()


NUMBERS = st.sampled_from(
    ["0", "0.0", "1", "-1.0", "0.5", "-0.30", "2.00", "1/3", 0, 1, "1e40", "1e-40", "x", "0.3±0.4i", True]
)
VALUES = st.one_of(
    NUMBERS,
    st.lists(NUMBERS, max_size=3),
    st.lists(NUMBERS, max_size=3),
    st.sampled_from([{}, [[]], "tovstik", "largest-modulus"]),
)


@settings(max_examples=300)
@given(st.data())
def test_fuzzed_claims_give_verdicts_or_a_clear_error(data):
    good = {"autocovariance": ["2.0", "0.5", "0.1"]}
    compute, base, keys, quantities = data.draw(
        st.sampled_from(
            [
                (
                    "model",
                    {"ar": ["0.5"]},
                    "ar ma sigma2 convention ar_roots autocorrelation",
                    "variance ma ar_roots ma_moduli stationary rms_error autocorrelation",
                ),
                ("factorize", good, "autocovariance convention", "coefficients ma sigma2 exists unit_roots"),
                (
                    "identify",
                    {**good, "p": 1, "q": 1},
                    "autocovariance p q ar",
                    "ar ma sigma2 singular sum_squared_error",
                ),
                ("eliminant", good, "autocovariance", "coefficients roots A largest_modulus"),
                (
                    "fallback",
                    {**good, "rule": "largest-modulus"},
                    "autocovariance ar variance",
                    "p0 coefficients roots",
                ),
                ("polynomial", {"roots": ["0.5"]}, "roots lead reflect", "coefficients moduli"),
                (
                    "sample",
                    {"series": [1, 3, 2, 5]},
                    "series mean difference divisor",
                    "mean variance autocorrelation correlation_interval",
                ),
                ("inversions", {"series": [1, 3, 2, 5]}, "series difference", "count counts p_value"),
                ("inversion-points", {"n": 5, "levels": ["1/2"]}, "n levels", "points"),
            ]
        )
    )
    changes = data.draw(st.dictionaries(st.sampled_from(keys.split()), VALUES, max_size=2))
    claim = {data.draw(st.sampled_from(quantities.split())): data.draw(VALUES)}
    try:
        assert check(compute, {**base, **changes}, claim).results
    except (sa.InputError, sa.LimitError) as error:
        assert str(error).startswith("claim 1")


def test_a_new_kind_says_for_itself_how_it_is_judged():
    def lenient(judge, results):
        return {target: replace(result, verdict="undecided") for target, result in results.items()}

    def decay(given):
        return {"after_two_steps": lambda: needed(ar=given.ar)[0] ** 2}

    ar, right, wrong = {"ar": ["0.500"]}, {"after_two_steps": "0.25"}, {"after_two_steps": "0.35"}
    with patch.dict(KINDS):
        kind("decay", "ar")(decay)
        kind("lenient", "ar", review=lenient)(decay)
        KINDS["hearsay"] = lambda claim: [Result(name, "", "", "undecided") for name in claim.printed]
        assert verdicts("decay", ar, right) + verdicts("decay", ar, wrong) == ["confirmed", "refuted"]
        assert verdicts("lenient", ar, wrong) == verdicts("hearsay", {}, wrong) == ["undecided"]
        assert check("hearsay", {}, wrong, expect="undecided").ok


def test_a_misspelt_input_is_an_error():
    assert Given().ar is None
    with pytest.raises(AttributeError):
        _ = Given().autocovariances


def test_an_error_keeps_its_advice_when_its_place_is_added():
    with pytest.raises(sa.InputError) as caught:
        check("formula", {"derivation": "autocovariance"}, {"gamma0": "R(0)"}, where="Table 2")
    assert caught.value.cause.startswith("claim 1 ('Table 2'): printed.gamma0: 'R' is not a function")
    assert caught.value.advice == "Write R(2) as R2, and products with *."


def test_the_numbers_of_a_calculation_are_limited_in_size():
    with pytest.raises(sa.LimitError, match="100,000 bits"):
        check("arithmetic", {"formula": "((9^64)^64)^64"}, {"value": "1"})


def test_an_expectation_that_another_definition_overtakes_is_a_remark():
    claim = {"compute": "sample", "given": {"series": [1, 2, 6]}, "expect": "refuted"}
    (result,) = sa.verify({**claim, "printed": {"variance": "7.00"}}).results
    assert result.ok and result.definition and "Expected refuted" in result.remark
    assert not sa.verify({**claim, "printed": {"mean": "3.00"}}).results[0].ok


SHORT = {"series": [1, 2, 4]}
CORRELATIONS = {"autocorrelation": ["0.5", "0.2"]}
DERIVED = {"derivation": "autocovariance", "p": 1, "q": 0}


@pytest.mark.parametrize(
    "compute, inputs, numbers, cause",
    [
        ("sample", SHORT | {"seasonal": [1, 0, 0, 4]}, {"mean": "1"}, "differences alone"),
        ("sample", {"series": [1], "d": 1}, {"mean": "1"}, "no value is left"),
        ("sample", SHORT, {"autocovariance": ["1"] * 4}, "3 values is too short for lag 3"),
        ("sample", SHORT | {"divisor": "n-k-1"}, {"autocovariance": ["1"] * 3}, "lag 2 with the divisor"),
        (
            "sample",
            {"series": [1, -1, 1, -1], "divisor": "n-k"},
            {"partial_autocorrelation": ["1"] * 3},
            "singular",
        ),
        ("sample", SHORT | {"lags": 2, "p": 1, "q": 1}, {"ljung_box_p": "0.1"}, "more than the 2 fitted"),
        ("sample", {"data": "x.csv", "column": ["a"]}, {"mean": "1"}, "a name or a number"),
        ("correlations", CORRELATIONS | {"n": 50, "lags": 3}, {"ljung_box": "1"}, "end at lag 2"),
        ("correlations", {"autocorrelation": ["2", "0.2"]}, {"autocorrelation": ["1"]}, "starts at lag 0"),
        (
            "correlation-error",
            CORRELATIONS | {"model_autocorrelation": ["0.5"]},
            {"rms_error": "1"},
            "same last lag",
        ),
        ("identify", {"ar": ["3/2"], "p": 1, "q": 0}, {"ar": ["1"]}, "no valid model: .* not stationary"),
        ("arithmetic", {"formula": "2^(1/3)"}, {"value": "1.26"}, "whole number, or half of one"),
        ("arithmetic", {"formula": "2^sqrt(2)"}, {"value": "2.67"}, "cannot hold a square root"),
        ("arithmetic", {"formula": "2^(1/0)"}, {"value": "1"}, "divides by zero"),
        ("formula", DERIVED | {"derivation": "yule-walker"}, {"residual0": "1"}, "need q >= 1"),
        ("formula", DERIVED | {"derivation": "spectral-density"}, {"f": "cos(omega/2)"}, "whole multiple"),
        ("formula", DERIVED | {"convention": "tovstik"}, {"gamma0": "1"}, "standard or box-jenkins"),
        ("formula", DERIVED | {"define": {"phi1": "2"}}, {"gamma0": "phi1"}, "hide the derived name"),
        ("formula", {"model": "(1 - a B) X = e", "define": {"a": "2"}}, {"gamma0": "a"}, "hide the name 'a'"),
        ("formula", {"model": "(1 - sqrt(a) B) X = e"}, {"gamma0": "a"}, "hold no roots"),
    ],
)
def test_a_claim_that_cannot_be_checked_is_told_why(compute, inputs, numbers, cause):
    with pytest.raises(sa.InputError, match=cause):
        check(compute, inputs, numbers)


@pytest.mark.parametrize(
    "text, cause", [("1e60", "1e-400 to 1e50"), ("1." + "3" * 200, "100 digits")], ids=["large", "long"]
)
def test_a_printed_number_has_limits(text, cause):
    with pytest.raises(sa.LimitError, match=cause):
        check("sample", SHORT, {"mean": text})


def test_a_definition_that_does_not_apply_is_passed_over():
    """Pearson's correlation has no value here: the first three values do not vary."""
    _, result = check("sample", {"series": [1, 1, 1, 4]}, {"autocorrelation": ["1", "0.9"]}).results
    assert result.verdict == "refuted" and float(result.computed) == pytest.approx(-1 / 12, abs=1e-3)


@pytest.mark.parametrize("covariances, computed", [([0, 0], "none"), (["4.0"], "2.000")])
def test_white_noise_has_no_other_factor_to_excuse_a_number(covariances, computed):
    (result,) = check("factorize", {"autocovariance": covariances}, {"coefficients": ["3.0"]}).results
    assert (result.verdict, result.computed) == ("refuted", computed)
