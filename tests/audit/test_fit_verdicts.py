"""The judge of likelihood fits. The printed fits are R's, unless a test makes its own."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import solve_toeplitz

import symarma as sa
from symarma.audit.claims.given import Given
from symarma.audit.fits import proofs
from symarma.audit.fits.context import FitContext
from symarma.audit.fits.surface import Surface
from symarma.audit.fits.view import View
from symarma.likelihood.enclosed import EnclosedObjective

from ..claims import check, printed, verdicts

# R's dataset lh, in tenths
TENTHS = """24 24 24 22 21 15 23 23 25 20 19 17 22 18 32 32 27 22 22 19 19 18 27 30 23 20 20 29 29 27 27
23 26 24 18 17 15 14 21 33 35 35 31 26 21 34 30 29"""
LH = [f"{int(x) / 10:.1f}" for x in TENTHS.split()]
AR1 = {"series": LH, "p": 1, "q": 0}
ARMA11 = {"series": LH, "p": 1, "q": 1}
OF_AR1 = {"ar": ["0.5739"], "mean": "2.4133", "sigma2": "0.1975", "loglikelihood": "-29.38", "aic": "64.76"}
OF_ARMA11 = {"ar": ["0.4522"], "ma": ["0.1982"], "mean": "2.4101", "sigma2": "0.1923", "aic": "65.52"}


def faults(given, claim):
    results = check("fit", given, claim).results
    return {x.quantity: x.verdict for x in results if x.verdict not in ("confirmed", "truncated")}


@pytest.mark.parametrize(
    "change, expected",
    [
        ({"standard_errors": ["0.1161", "0.1466"]}, {}),
        ({"ar": ["0.5738"]}, {"ar[0]": "close"}),
        ({"ar": ["0.5730"], "mean": "2.4140"}, {"ar[0]": "close", "mean": "close"}),
        ({"ar": ["0.6739"]}, {"ar[0]": "refuted"}),
        ({"ar": ["5.739"], "sigma2": "-0.1975"}, {"ar[0]": "refuted", "sigma2": "refuted"}),
        ({"mean": "2.5133"}, {"mean": "refuted"}),
        ({"sigma2": "0.1795"}, {"sigma2": "refuted"}),
        ({"loglikelihood": "-29.83"}, {"loglikelihood": "refuted"}),
        ({"standard_errors": ["0.1611", "0.1466"]}, {"standard_errors[0]": "refuted"}),
    ],
)
def test_only_the_wrong_number_is_blamed(change, expected):
    assert faults({**AR1, "software": "R"}, OF_AR1 | change) == expected


def test_close_gives_the_correct_digits():
    assert "2 correct digits" in check("fit", AR1, {"ar": ["0.5730"]}).results[0].remark


def test_a_coefficient_alone_is_refuted_by_its_slope():
    assert faults(AR1, {"ar": ["0.6739"]}) == {"ar[0]": "refuted"}
    assert faults(AR1, {"ar": ["0.75"]}) == {"ar[0]": "refuted"}
    assert faults({**AR1, "p": 0}, {"mean": "2.9"}) == {"mean": "refuted"}
    assert faults(ARMA11, {"ar": ["0.4522"], "ma": ["0.3982"]}) == {"ma[0]": "refuted"}


@pytest.mark.parametrize("claim", [{"ar": ["0.9522"]}, {"loglikelihood": "-38.76"}])
def test_what_needs_a_global_proof_is_undecided(claim):
    (result,) = check("fit", ARMA11, claim).results
    assert result.verdict == "undecided" and "global proof" in result.remark


def test_a_fit_that_stopped_short_is_not_accused():
    from statsmodels.tsa.arima.model import ARIMA

    model = ARIMA(np.array(LH, float), order=(1, 0, 1), concentrate_scale=True)
    height = f"{model.loglike(np.array([2.4101, 0.25, 0.1982])):.2f}"
    claim = {"ar": ["0.2500"], "ma": ["0.1982"], "mean": "2.4101", "loglikelihood": height}
    assert faults(ARMA11, claim) == {"ar[0]": "undecided"}


@pytest.mark.parametrize(
    "convention, claim",
    [
        ("standard", OF_ARMA11),
        ("standard", {"ar": ["0.4522"], "ma": ["5.046"], "sigma2": "0.00755"}),
        ("box-jenkins", {"ar": ["0.4522"], "ma": ["-0.1982"], "estimates": {"mean": "2.4101"}}),
        ("lag-polynomial", {"ar": ["1", "-0.4522"], "ma": ["1", "0.1982"]}),
        ("tovstik", {"ar": ["1", "-0.4522"], "ma": ["0.4385", "0.0869"]}),
        ("samara", {"ar": ["0.4522"], "ma": ["0.0869", "0.4385"], "filtered_autocovariance": ["0.1999"]}),
    ],
)
def test_conventions_and_twins(convention, claim):
    assert faults({**ARMA11, "convention": convention}, claim) == {}


def test_a_written_model_and_a_drift():
    model = {"series": LH, "model": "(1 - a B) X = (1 - b B) e"}
    assert faults(model, {"estimates": {"a": "0.4522", "b": "-0.3982"}}) == {"estimates.b": "refuted"}
    walk = {"series": LH, "p": 0, "d": 1, "q": 0, "mean": "drift"}
    assert verdicts("fit", walk, {"mean": f"{0.5 / 47:.5f}"}) == ["confirmed"]


def test_a_lower_maximum_passes_and_names_the_higher():
    series = printed(sa.ARMA().simulate(50, seed=2), 3)
    lower = sa.fit(np.array(series, float), 1, 1).maxima[1].estimates
    claim = {"ar": printed([lower["ar1"]], 4), "ma": printed([lower["ma1"]], 4)}
    audit = check("fit", {"series": series, "p": 1, "q": 1}, claim)
    assert audit.ok and audit.counts["local-maximum"] == 2 and "is higher by" in audit.results[0].remark


@pytest.mark.parametrize(
    "claim, words",
    [
        ({"ar": ["0.5", "0.1"]}, "at most 1"),
        ({"ar": "0.5"}, "must be a list"),
        ({"sigma2": ["0.5"]}, "a number"),
        ({"ar": ["0.5"], "estimates": {"ar1": "0.5"}}, "twice"),
        ({"estimates": {"phi": "0.5"}}, "phi"),
    ],
)
def test_malformed_claims(claim, words):
    with pytest.raises(sa.InputError, match=words):
        check("fit", AR1, claim)


def context_of(method="ml", p=1, q=1):
    return FitContext(Given(series=[Fraction(x) for x in LH], p=p, q=q, method=method), {})


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.sampled_from(["ml", "css", "uls"]), st.floats(-0.9, 0.9), st.floats(-0.9, 0.9), st.floats(1, 4))
def test_the_surface_is_the_enclosed_objective(method, ar, ma, mean):
    context = context_of(method)
    point = Surface(context.design, method, context.points[0]).point(np.array([ar, ma, mean]))
    enclosed = EnclosedObjective(context.design, method).at([ar, ma], [mean])
    assert point.loglikelihood == pytest.approx(float(enclosed.loglikelihood.ends()[0]))
    assert point.sigma2 == pytest.approx(float(enclosed.sigma2.ends()[0]))


@pytest.mark.parametrize(
    "software, others, verdict",
    [
        ({}, {}, "truncated"),
        ({"software": "R"}, {}, "close"),
        ({}, {"sigma2": "0.1975"}, "close"),  # rounded up
        ({}, {"sigma2": "0.1974"}, "truncated"),
        ({}, {"ar": ["0.5737"]}, "close"),
    ],
)
def test_a_low_last_digit_is_cut_off_only_if_the_rest_agree(software, others, verdict):
    claim = {"mean": "2.4132", **others}  # it is 2.41329
    assert verdicts("fit", AR1 | software, claim)[0] == verdict


def test_a_standard_error_beside_a_unit_ma_root_rests_on_unprinted_digits():
    """The outer product of statsmodels' scores is singular on the circle."""
    from statsmodels.tsa.arima.model import ARIMA

    series = printed(np.diff(sa.ARMA().simulate(41, seed=2)), 3)
    x = np.array(series, float)
    sigma2 = ARIMA(x, order=(0, 0, 1), trend="n", concentrate_scale=True).filter([-0.99998]).scale
    error = ARIMA(x, order=(0, 0, 1), trend="n").filter([-0.99998, sigma2], cov_type="opg").bse[0]
    given = {"series": series, "p": 0, "q": 1, "mean": False, "software": "statsmodels"}
    true, small = (
        check("fit", given, {"ma": ["-1.0000"], "standard_errors": printed([value], 4)})
        for value in (error, error / 20)
    )
    assert true.ok
    assert small.results[-1].verdict != "refuted"


def test_a_step_to_an_infinite_ma_coefficient_gives_no_value():
    """The Hessian's steps are infinite where the information is zero."""
    view = View(context_of().design, "ml", "exact", np.array([0.5, np.inf, 2.4]))
    with np.errstate(all="ignore"):
        assert np.isnan(view.loglikelihood)


@pytest.mark.parametrize(
    "first, second, places",
    [
        ((1.9, 2.1), (0.95, 1.05), set()),
        ((-2.1, -1.9), (-1.05, -0.95), set()),
        ((2, 2.1), (0.5, 0.6), {0}),
        ((1.5, 1.6), (-1.1, -1), {1}),
    ],
)
def test_a_coefficient_is_impossible_only_if_its_whole_cell_is(first, second, places):
    assert proofs.impossible_places(context_of(p=2, q=0).design, {0: first, 1: second}) == places


def test_a_lone_miss_does_not_pass_but_a_shared_one_does():
    alone = {"ar": ["0.4502"], "ma": ["0.1982"], "mean": "2.4101"}
    assert faults(ARMA11, alone) == {"ar[0]": "undecided"}
    assert faults(ARMA11, alone | {"ma": ["0.1997"]}) == {"ar[0]": "close", "ma[0]": "close"}


def test_a_number_with_one_right_digit_is_not_close():
    assert verdicts("fit", AR1, {"ar": ["0.560"]}) == ["consistent"]


def test_one_table_has_one_definition():
    """The first standard error is the Hessian's, and the second the outer product's."""
    claim = {"ar": ["0.4522"], "ma": ["0.1982"]}
    for errors, is_right in [("0.177 0.171", True), ("0.265 0.283", True), ("0.177 0.283", False)]:
        assert check("fit", ARMA11, claim | {"standard_errors": errors.split()}).ok is is_right


def test_a_named_program_is_held_to_its_own_definitions():
    claim = {"ar": ["0.4522"], "ma": ["0.1982"], "standard_errors": ["0.265", "0.283"]}
    assert not check("fit", ARMA11 | {"software": "R"}, claim).ok
    assert "definitions of statsmodels" in check("fit", ARMA11, claim).results[2].remark


def test_unknown_software_leaves_definitions_undecided():
    given = ARMA11 | {"software": "Abacus"}
    assert "no profile of the software 'abacus'" in check("fit", given, OF_ARMA11).results[3].remark.lower()
    assert faults(given, OF_ARMA11) == {}
    assert faults(given, OF_ARMA11 | {"aic": "56.52"}) == {"aic": "undecided"}
    assert faults(given, OF_ARMA11 | {"ma": ["0.9182"]}) == {"ma[0]": "refuted"}


@pytest.mark.parametrize(
    "bound, is_right",
    [("<.05", True), ("< 2e-2", True), (">0.01", True), ("<.0001", False), ("> .05", False)],
)
def test_bounds(bound, is_right):
    expected = {} if is_right else {"p_values[0]": "refuted"}
    assert faults(ARMA11 | {"software": "R"}, OF_ARMA11 | {"p_values": [bound]}) == expected  # it is 0.0106


TABLE = {
    "ar": ["0.4522"],
    "ma": ["0.1982"],
    "standard_errors": ["0.1769", "0.1705"],
    "z_values": ["2.556", "1.162"],
    "p_values": ["0.0106", "0.2452"],
    "lower": ["0.105", "-0.136"],
    "upper": ["0.799", "0.532"],
    "loglikelihood": "-28.76",
    "aic": "65.52",
    "bic": "73.01",
}
NO_DATA = {"p": 1, "q": 1, "n": 48, "software": "statsmodels"}


@pytest.mark.parametrize(
    "change, wrong",
    [
        ({}, []),
        ({"z_values": ["2.556", "-1.162"]}, ["z_values[1]"]),
        ({"p_values": ["0.0106", "0.0245"]}, ["p_values[1]"]),
        ({"p_values": ["<.0001", "0.2452"]}, ["p_values[0]"]),
        ({"upper": ["0.979", "0.532"]}, ["upper[0]"]),
        ({"aic": "56.52"}, ["aic"]),
        ({"bic": "73.10"}, ["bic"]),
    ],
)
def test_the_table_against_itself(change, wrong):
    results = check("fit", NO_DATA, TABLE | change).results
    assert [x.quantity for x in results if x.verdict not in ("consistent", "unverifiable")] == wrong
    assert results[0].verdict == "unverifiable"


def test_what_needs_the_length_or_the_series():
    assert check("fit", {"p": 1, "q": 1}, TABLE | {"bic": "73.10"}).ok
    with pytest.raises(sa.InputError, match="needs data"):
        check("fit", NO_DATA, {"ar": ["0.4522"]})
    with pytest.raises(sa.InputError, match="has 48 values"):
        check("fit", ARMA11 | {"n": 50}, TABLE)


@pytest.mark.parametrize("expect", ["close", "undecided", "refuted"])
def test_an_overtaken_expectation_is_a_remark(expect):
    audit = check("fit", ARMA11, OF_ARMA11, expect={"aic": expect})
    assert audit.ok and f"Expected {expect}, but" in audit.results[-1].remark


def test_an_expectation_fails_if_the_number_now_does():
    assert not check("fit", ARMA11, OF_ARMA11 | {"aic": "56.52"}, expect={"aic": "close"}).ok


def test_each_explanation_is_said_once():
    claim = OF_ARMA11 | {"standard_errors": ["0.1967", "0.1075", "0.1853"]}
    text = " ".join(check("fit", ARMA11 | {"software": "R"}, claim).text().split())
    assert "3 refuted" in text
    assert text.count("at the table's coefficients") == text.count("follows the definitions") == 1


AIR = {"data": "r/AirPassengers.txt", "transform": "log", "p": 0, "d": 1, "q": 1, "seasonal": [0, 1, 1, 12]}
SIGNS = {"convention": "box-jenkins"}
MINITAB = {"data": "box-jenkins-series-f.txt", "p": 1, "q": 1, "method": "uls"} | SIGNS
LH_IN_R = {"data": "r/lh.txt", "p": 1, "q": 1, "software": "R"}
PUBLISHED = {
    "Minitab: t values in Box and Jenkins's sign": (
        MINITAB,
        {"ar": ["-0.6958"], "ma": ["-0.3277"], "z_values": ["-3.58", "-1.27"]},
        [],
    ),
    "z values and limits in that sign": (
        AIR | SIGNS,
        {
            "ma": ["0.4018"],
            "seasonal_ma": ["0.5569"],
            "z_values": ["4.48", "7.62"],
            "lower": ["0.226", "0.414"],
            "upper": ["0.578", "0.700"],
        },
        [],
    ),
    "Stata: the standard error of sigma": (
        AIR,
        {
            "ma": ["-.4018324"],
            "seasonal_ma": ["-.5569342"],
            "sigma": ".0367167",
            "standard_errors": [".0730307", ".0963129", ".0020132"],
        },
        [],
    ),
    "Minitab: the sum of squares leaves out the backforecasts": (
        MINITAB,
        {
            "ar": ["-0.6958"],
            "ma": ["-0.3277"],
            "mean": "51.254",
            "sum_of_squares": "7928.17",
            "sigma2": "118.33",
        },
        [],
    ),
    "X-13: criteria include the Jacobian of the logarithm": (
        AIR | SIGNS | {"data": "airline-x13.csv", "column": "y", "regressors": ["wd", "easter", "ao"]},
        {"ma": ["0.1156204"], "seasonal_ma": ["0.4973600"], "aicc": "947.3", "bic": "963.9"},
        [],
    ),
    "One typo": (
        AIR | {"data": "r/USAccDeaths.txt", "transform": None},
        {"ma": ["-0.3732"], "seasonal_ma": ["-0.5528"], "loglikelihood": "-425.44", "aic": "856.88"},
        ["ma[0]"],
    ),
    "z values of the wrong sign": (
        AIR | SIGNS,
        {"ma": ["0.4018"], "seasonal_ma": ["0.5569"], "z_values": ["-4.48", "-7.62"]},
        ["z_values[0]", "z_values[1]"],
    ),
    "A p-value that lost a digit": (
        LH_IN_R,
        {
            "ar": ["0.4522"],
            "ma": ["0.1982"],
            "mean": "2.4101",
            "standard_errors": ["0.1769", "0.1705"],
            "p_values": ["0.0106", "0.0245"],
            "loglikelihood": "-28.76",
        },
        ["p_values[1]"],
    ),
    "Swapped digits in one coefficient": (
        LH_IN_R,
        {"ar": ["0.4252"], "ma": ["0.1982"], "mean": "2.4101", "loglikelihood": "-28.762"},
        ["ar[0]"],
    ),
    "Swapped digits in a standard error": (
        {"data": "r/Nile.txt", "p": 1, "q": 1},
        {"ar": ["0.861"], "ma": ["-0.518"], "mean": "920.6", "standard_errors": ["0.170", "0.191"]},
        ["standard_errors[0]"],
    ),
    "Swapped standard errors": (
        {"data": "r/WWWusage.txt", "p": 1, "d": 1, "q": 1},
        {
            "ar": ["0.6504"],
            "ma": ["0.5256"],
            "standard_errors": ["0.0896", "0.0842"],
            "loglikelihood": "-254.15",
        },
        ["standard_errors[0]", "standard_errors[1]"],
    ),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_tables_and_typos_in_them(name, reference_data):
    given, claim, wrong = PUBLISHED[name]
    given = {key: x for key, x in given.items() if x is not None} | {
        "data": str(reference_data / given["data"])
    }
    results = check("fit", given, claim).results
    assert {x.quantity: x.verdict for x in results if not x.ok} == dict.fromkeys(wrong, "refuted")


def test_a_report_explains_a_verdict_once():
    audit = check("fit", ARMA11, {"ar": ["0.4502"], "ma": ["0.1997"], "mean": "2.4109"})
    text = " ".join(audit.text().split())
    assert text.count("as optimisers stop") == 1 and "is close." in text


def dense_ar1(mean):
    """The coefficient and the variance that maximize the likelihood of LH about this mean."""
    x, phi = np.array(LH, float) - mean, np.linspace(0, 0.99, 9901)
    squares = (1 - phi**2) * x[0] ** 2 + ((x[1:] - phi[:, None] * x[:-1]) ** 2).sum(axis=1)
    best = np.argmin(len(x) * np.log(squares) - np.log(1 - phi**2))
    return phi[best], squares[best] / len(x)


def test_a_rounded_mean_stands_for_all_that_round_to_it():
    claim = {"ar": printed(dense_ar1(1.7)[:1], 4)}
    (result,) = check("fit", {**AR1, "mean": "2"}, claim).results
    assert result.verdict == "consistent" and "A mean that rounds" in result.remark
    assert verdicts("fit", {**AR1, "mean": "2"}, claim, exact=["mean"]) == ["refuted"]


def test_an_extreme_within_the_rounding_of_the_mean_is_not_refuted():
    least = dense_ar1(2.4)[0]
    assert least < min(dense_ar1(mean)[0] for mean in (1.5, 2, 2.5))
    (result,) = check("fit", {**AR1, "mean": "2"}, {"ar": printed([least], 4)}).results
    assert result.verdict == "undecided" and "how the given mean was rounded" in result.remark


@pytest.mark.parametrize(
    "claim, label", [({"sigma2": "0.2500"}, "sigma2"), ({"p_values": ["<.0000000001"]}, "p_values[0]")]
)
def test_what_no_rounding_of_the_mean_explains_is_refuted(claim, label):
    assert faults({**AR1, "mean": "2.4", "software": "R"}, {"ar": ["0.5737"], **claim}) == {label: "refuted"}


def test_an_ar_side_that_is_not_stationary_does_not_accuse_the_ma_side():
    claim = {"ar": ["1.4522"], "ma": ["0.3982"], "mean": "2.4101"}
    assert faults(ARMA11, claim) == {"ar[0]": "refuted", "ma[0]": "undecided"}


@pytest.mark.parametrize(
    "first, verdict, remark",
    [("1.4522", "undecided", "or undefined"), ("2.4522", "refuted", "No stationary")],
)
def test_a_stationary_ar2_has_its_first_coefficient_below_two(first, verdict, remark):
    (result,) = check("fit", {**AR1, "p": 2}, {"ar": [first]}).results
    assert result.verdict == verdict and float(result.computed) == pytest.approx(0.6965, abs=1e-4)
    assert remark in result.remark


def test_undecided_coefficients_refute_no_other_number():
    claim = {"ar": ["0.2500"], "ma": ["0.1982"], "mean": "2.4101", "loglikelihood": "-29.98", "aic": "67.96"}
    found = faults({**ARMA11, "software": "R"}, claim | {"sigma2": "0.5"})
    assert found == {"ar[0]": "undecided", "sigma2": "undecided"}


@pytest.mark.parametrize("software, verdict", [("R", "refuted"), ("SAS", "undecided")])
def test_many_misfits_are_refuted_only_under_a_tested_profile(software, verdict):
    wrong = {"sigma2": "0.3", "loglikelihood": "-39.38", "aic": "94.76", "bic": "99.0"}
    assert faults({**AR1, "software": software}, OF_AR1 | wrong) == dict.fromkeys(wrong, verdict)


def test_another_order_than_the_search_selects_is_undecided():
    first, _ = check("fit", {**AR1, "criterion": "aic"}, {"selected_order": [0, 0]}).results
    assert (first.verdict, first.computed) == ("undecided", "1") and "selects another" in first.remark


def test_the_mean_of_a_squared_forecast_adds_the_variance():
    model = sa.fit(np.sqrt(np.array(LH, float)), 1, 0, "ml").model
    median = model.mean + model.ar[0] * (2.9**0.5 - model.mean)
    claim = {"forecast": printed([median**2 + model.sigma2], 4)}
    (result,) = check("fit", {**AR1, "transform": "sqrt"}, claim).results
    assert result.verdict == "confirmed" and "centre: mean" in result.remark


def test_a_forecast_limit_may_use_two_standard_errors():
    upper = 2.4133 + 0.5739 * (2.9 - 2.4133) + 2 * 0.1975**0.5
    audit = check("fit", {**AR1, "software": "R"}, OF_AR1 | {"forecast_upper": printed([upper], 3)})
    assert audit.ok and any("to 0 places" in x.remark for x in audit.results)


def test_stata_cuts_the_interval_of_sigma_at_zero():
    given = {"series": [1, 3, 2, 5], "p": 0, "q": 0, "software": "Stata"}
    assert faults(given, {"sigma": "1.479", "lower": ["-", "0.000"]}) == {}


def test_a_constant_that_is_not_estimated_has_no_error():
    assert faults({**AR1, "mean": False}, {"constant_error": "0.000000"}) == {}


@pytest.mark.parametrize("variance, agrees", [("0.01348", True), ("0.01438", False)])
def test_without_data_a_variance_is_held_against_its_standard_error(variance, agrees):
    claim = {"ar": ["0.5739"], "standard_errors": ["0.1161"], "covariances": [[variance]]}
    assert check("fit", {"n": 48, "p": 1, "q": 0}, claim).ok == agrees


TREND = {"t": list(range(48))}


@pytest.mark.parametrize(
    "given, claim, cause",
    [
        ({"seasonal": [0, 1, 1]}, OF_AR1, r"must be \[P, D, Q, s\]"),
        ({"level": "100%"}, OF_AR1, "between 0 and 1"),
        ({"lags": 48}, {"ljung_box": "0.5"}, "between 1 and 47"),
        ({}, {"ar_roots": ["1.7", "2"]}, "ar_roots has more entries"),
        ({}, {"standard_errors": ["0.1"] * 5}, "standard_errors has more entries"),
        ({"regressors": TREND}, {"forecast": ["2.5"]}, "value of 't' for each step"),
        ({"regressors": ["t"]}, OF_AR1, "there is no data file"),
        ({"regressors": TREND, "difference": 1}, OF_AR1, "would not apply to the regressors"),
        ({"method": "burg", "q": 1}, OF_AR1, "for pure AR models"),
        ({"method": "innovations", "q": 1}, {"selected_order": 1}, "pure AR fits only"),
        ({"method": "ols", "series": LH[:4], "p": 2}, {"ar": ["0.5"]}, "too short for a regression on 2"),
    ],
)
def test_a_claim_that_fits_no_fit_is_refused(given, claim, cause):
    with pytest.raises(sa.InputError, match=cause):
        check("fit", AR1 | given, claim)


def test_coefficients_without_an_order_are_those_of_the_selected_one():
    x = np.array(LH, float) - np.array(LH, float).mean()
    sums = np.correlate(x, x, "full")[len(x) - 1 :]
    ar = solve_toeplitz(sums[:3], sums[1:4])
    assert (
        verdicts("fit", {"series": LH, "method": "yule-walker"}, {"ar": printed(ar, 4)}) == ["confirmed"] * 3
    )


@pytest.mark.parametrize(
    "given, claim",
    [
        ({"series": [1, 3, 2, 5], "p": 1}, {"aicc": "20.00"}),
        ({"series": [1, -1] * 4, "lags": 1}, {"selected_order": 1}),
    ],
    ids=["no degree of freedom", "no noise"],
)
def test_an_infinite_criterion_is_undecided(given, claim):
    assert verdicts("fit", {**given, "method": "burg"}, claim) == ["undecided"]


def test_a_review_says_what_is_undecided_and_shortens_long_lists():
    text = " ".join(check("fit", ARMA11, {"ar": ["0.9522"]}).text().split())
    assert "Undecided - " in text and "neither confirmed nor refuted; the computed value is 0.4522" in text
    near = 2.4143 + 0.5739 ** np.arange(1, 8) * (2.9 - 2.4133)
    text = " ".join(check("fit", {**AR1, "software": "R"}, {"forecast": printed(near, 4)}).text().split())
    assert "5-step" in text and "6-step" not in text and "and 2 more are close" in text


def test_a_bound_that_a_rounding_of_the_mean_explains_is_not_refuted():
    claim = {"ar": ["0.7"], "p_values": ["<.0000000000000000001"]}
    assert faults({**AR1, "mean": "2", "software": "R"}, claim) == {"p_values[0]": "consistent"}


def test_a_criterion_whose_divisor_vanishes_is_undecided():
    claim = {"aic": "3.1", "aicc": "4.5"}
    assert faults({"series": [1, 3, 2, 5], "p": 1, "q": 0}, claim) == {"aicc": "undecided"}
