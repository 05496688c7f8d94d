"""What R, statsmodels and gretl print passes under their profiles, typed in or drafted."""

import io
import json
import shutil
import subprocess
import tomllib
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import symarma as sa
from symarma.audit.fits.table import LISTS
from symarma.audit.programs.draft import draft

from ..claims import failures, series_of

OUTPUTS = Path(__file__).parent / "outputs"
STEPS, LAGS = 6, 12
SCRIPT = r"""
row <- function(x) paste0("[", paste(ifelse(is.na(x), "NaN", sprintf("%.17g", x)), collapse = ","), "]")
report <- function(name, x, order, seasonal = c(0, 0, 0), xreg = NULL, ahead = NULL, method = "CSS-ML") {
  found <- do.call(arima, list(x, order, seasonal, xreg = xreg, method = method))
  later <- predict(found, 6, newxreg = ahead)
  ljung <- Box.test(residuals(found), 12, "Ljung-Box", fitdf = sum(found$arma[1:4]))
  pierce <- Box.test(residuals(found), 12, fitdf = sum(found$arma[1:4]))
  parts <- list(x = x, estimates = coef(found), standard_errors = sqrt(diag(found$var.coef)),
    sigma2 = found$sigma2, loglikelihood = found$loglik, aic = found$aic, bic = BIC(found), n = found$nobs,
    lower = confint(found)[, 1], upper = confint(found)[, 2], forecast = later$pred,
    forecast_errors = later$se, ljung_box = ljung$statistic, ljung_box_p = ljung$p.value,
    box_pierce = pierce$statistic, box_pierce_p = pierce$p.value)
  fields <- paste0('"', names(parts), '":', sapply(parts, row), collapse = ",")
  cat('{"name":"', name, '",', fields, "}\n", sep = "")
}
report("lh", lh, c(1, 0, 1))
report("lh css", lh, c(3, 0, 0), method = "CSS")
report("deaths", USAccDeaths, c(0, 1, 1), c(0, 1, 1))
report("deaths css", USAccDeaths, c(1, 1, 1), c(0, 1, 1), method = "CSS")
report("seasonal ar", log(AirPassengers), c(1, 1, 0), c(1, 1, 0))
report("lake", LakeHuron, c(2, 0, 0), xreg = -45:52, ahead = 53:58)
report("presidents", presidents, c(1, 0, 0))
report("gaps", presidents, c(0, 1, 1), c(0, 1, 1))
report("gaps css", presidents, c(1, 0, 0), method = "CSS")
report("small", lh / 1000, c(1, 0, 0))
report("persistent", BJsales, c(1, 0, 1), method = "ML")
"""
R_CASES = {
    "lh": ((1, 1, 0, None), "ml"),
    "lh css": ((3, 0, 0, None), "css"),
    "deaths": ((0, 1, 1, (0, 1, 1, 12)), "ml"),
    "deaths css": ((1, 1, 1, (0, 1, 1, 12)), "css"),
    "seasonal ar": ((1, 0, 1, (1, 1, 0, 12)), "ml"),
    "lake": ((2, 0, 0, None), "ml"),
    "presidents": ((1, 0, 0, None), "ml"),
    "gaps": ((0, 1, 1, (0, 1, 1, 4)), "ml"),
    "gaps css": ((1, 0, 0, None), "css"),
    "small": ((1, 0, 0, None), "ml"),
    "persistent": ((1, 1, 0, None), "ml"),
}


def claim_of(x, orders, estimates, **given):
    """``estimates`` are in R's order."""
    p, q, d, seasonal = orders
    given |= {"series": series_of(x), "p": p, "q": q, "d": d, "lags": LAGS}
    sizes = {"ar": p, "ma": q}
    if seasonal:
        given["seasonal"] = list(seasonal)
        sizes |= {"seasonal_ar": seasonal[0], "seasonal_ma": seasonal[2]}
    rest = list(estimates)
    numbers = {key: [rest.pop(0) for _ in range(size)] for key, size in sizes.items() if size}
    numbers |= {"mean": rest.pop(0)} if rest else {}
    return given, numbers | ({"regression": rest} if rest else {})


@cache
def from_r():
    out = subprocess.run(["Rscript", "-"], input=SCRIPT, capture_output=True, text=True, check=True).stdout
    return {row.pop("name"): row for row in map(json.loads, out.splitlines())}


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
@pytest.mark.parametrize("name", R_CASES)
def test_what_r_prints_passes_and_a_slip_does_not(name):
    found, (orders, method) = dict(from_r()[name]), R_CASES[name]
    given, numbers = claim_of(found.pop("x"), orders, found.pop("estimates"), method=method, software="R")
    if name == "lake":
        given |= {"regressors": {"year": list(range(-45, 53))}, "future": {"year": list(range(53, 59))}}
    numbers |= {k: x if k in LISTS else x[0] for k, x in found.items() if x and not np.isnan(x).any()}
    assert failures(given, numbers, 6) == []
    slips = {"loglikelihood": numbers["loglikelihood"] * 1.013, "ljung_box": numbers["ljung_box"] * 1.013}
    slips |= {k: [numbers[k][0] * 1.013, *numbers[k][1:]] for k in ("standard_errors", "forecast")}
    assert {x.split("[")[0] for x in failures(given, numbers | slips, 6)} == set(slips)


@pytest.mark.parametrize(
    ("orders", "scale", "gaps"),
    [
        ((2, 1, 0, None), 1, []),
        ((1, 1, 0, None), 1, [7, 30, 31]),
        ((1, 0, 2, None), 300, []),
        ((0, 1, 1, (1, 1, 0, 4)), 300, []),
    ],
)
def test_what_statsmodels_prints_passes(orders, scale, gaps):
    from statsmodels.tsa.arima.model import ARIMA

    p, q, d, seasonal = orders
    x = scale * (sa.ARMA([0.6], [0.4]).simulate(70, seed=3) + 5)
    for _ in range(d):
        x = np.cumsum(x)
    x[gaps] = np.nan
    model = ARIMA(x, order=(p, d, q), seasonal_order=seasonal or (0, 0, 0, 0))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = model.fit()
        kinds = [
            model.filter(found.params, cov_type=k).bse for k in ("oim", "approx", "robust", "robust_approx")
        ]
    order = [*range(not d, len(found.params) - 1), *[0] * (not d), -1]  # its mean comes first
    given, numbers = claim_of(x, orders, found.params[order][:-1], software="statsmodels")
    numbers["sigma2"] = found.params[-1]
    for errors in kinds:
        assert failures(given, numbers | {"standard_errors": errors[order]}, 5) == []
    later, ljung = found.get_forecast(STEPS), found.test_serial_correlation("ljungbox", lags=LAGS)[0, :, -1]
    numbers |= {name: getattr(found, name) for name in ("aic", "aicc", "bic", "hqic")} | {
        "standard_errors": found.bse[order],
        "z_values": found.zvalues[order],
        "p_values": found.pvalues[order],
        "lower": found.conf_int()[order, 0],
        "loglikelihood": found.llf,
        "forecast": later.predicted_mean,
        "forecast_errors": later.se_mean,
        "forecast_upper": later.conf_int()[:, 1],
        "ljung_box": ljung[0],
        "ljung_box_p": ljung[1],
    }
    assert failures(given, numbers, 6) == []
    assert failures(given, numbers | {"loglikelihood": found.llf + 0.01}, 6) == ["loglikelihood"]


@pytest.mark.parametrize("path", sorted(OUTPUTS.iterdir()), ids=lambda path: path.stem)
def test_a_draft_passes_without_data(path):
    text = draft(path.read_text(encoding="utf-8"), None)
    assert sa.verify(io.StringIO(text)).ok and "left out" in text


@pytest.mark.parametrize("path", sorted(OUTPUTS.iterdir()), ids=lambda path: path.stem)
def test_a_draft_passes_with_its_series(path, reference_data):
    name = "AirPassengers" if "airline" in path.stem else "WWWusage" if "forecast" in path.stem else "lh"
    claims = tomllib.loads(draft(path.read_text(encoding="utf-8"), str(reference_data / f"r/{name}.txt")))
    if "airline" in path.stem:  # only R's output shows it
        claims["claim"][0]["given"]["transform"] = "log"
    audit = sa.verify(claims)
    assert audit.ok and len(audit.results) >= 7 and not audit.counts["unverifiable"]


def test_a_draft_lists_the_lines_that_it_left_out():
    text = draft((OUTPUTS / "statsmodels_arima.txt").read_text(encoding="utf-8"), None)
    assert "Jarque-Bera (JB): 7.61" in text and "ar.L1" not in text


@pytest.mark.parametrize("copies", [0, 2])
def test_a_draft_is_of_one_fit(copies):
    with pytest.raises(sa.InputError, match=f"{copies} were found"):
        draft((OUTPUTS / "r_arima.txt").read_text(encoding="utf-8") * copies, None)


def drafted_statsmodels(folder, series, order, alpha=0.05, **options):
    sarimax = pytest.importorskip("statsmodels.tsa.statespace.sarimax")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        text = str(sarimax.SARIMAX(series, order=order, **options).fit(disp=False).summary(alpha))
    (folder / "y.txt").write_text("\n".join(map(str, series)).replace("nan", "NA"), encoding="utf-8")
    return tomllib.loads(draft(text, str(folder / "y.txt")))


SERIES = sa.ARMA([0.6], [0.3]).simulate(80, 4)
UNCONSTRAINED = {"enforce_stationarity": False, "enforce_invertibility": False}


@pytest.mark.parametrize(
    "series, order, options",
    [
        (SERIES, (1, 0, 1), {"alpha": 0.1}),
        (SERIES, (2, 0, 0), UNCONSTRAINED),
        (SERIES.cumsum(), (1, 1, 1), UNCONSTRAINED),
        (500 * SERIES[:48].cumsum(), (1, 1, 0), UNCONSTRAINED | {"seasonal_order": (0, 1, 1, 4)}),
    ],
    ids=["another level", "diffuse", "diffuse differences", "diffuse seasons"],
)
def test_drafts_of_statsmodels_options_are_not_refuted(tmp_path, series, order, options):
    claims = drafted_statsmodels(tmp_path, series, order, **options)
    assert not sa.verify(claims).counts["refuted"]
    printed = claims["claim"][0]["printed"]
    printed["bic"] = f"{float(printed['bic']) + 0.3:.3f}"
    assert [x.quantity for x in sa.verify(claims).results if x.verdict == "refuted"] == ["bic"]


@pytest.mark.filterwarnings("ignore:a missing value")
def test_a_gap_at_the_start_of_a_file_refutes_nothing(tmp_path):
    series = np.append(np.nan, SERIES)
    assert sa.verify(drafted_statsmodels(tmp_path, series, (1, 0, 0))).ok
    claims = drafted_statsmodels(tmp_path, series, (1, 1, 0))
    assert {x.verdict for x in sa.verify(claims).results if not x.ok} == {"undecided"}
    given = claims["claim"][0]["given"]
    given["series"] = Path(given.pop("data")).read_text(encoding="utf-8").split()
    assert sa.verify(claims).ok


def test_a_constant_within_the_slack_must_still_give_its_z_value(tmp_path):
    claims = drafted_statsmodels(tmp_path, SERIES + 3, (1, 0, 0), trend="c")
    assert sa.verify(claims).ok
    printed = claims["claim"][0]["printed"]
    printed["constant"] = f"{float(printed['constant']) + 0.01:.4f}"
    assert [x.quantity for x in sa.verify(claims).results if not x.ok] == ["constant"]


@pytest.mark.parametrize(
    "series, transform",
    [("lh", None), ("log10(lh)", "log10"), ("sqrt(lh)", "sqrt"), ("diff(lh)", "?"), ("l_y", "?")],
)
def test_a_draft_does_not_guess_a_transform(series, transform):
    text = (OUTPUTS / "r_arima.txt").read_text(encoding="utf-8").replace("x = lh", f"x = {series}")
    assert tomllib.loads(draft(text, "y.txt"))["claim"][0]["given"].get("transform") == transform


def test_a_draft_leaves_out_a_test_set_and_refuses_a_power():
    text = (OUTPUTS / "r_airline_bias_adjusted.txt").read_text(encoding="utf-8")
    longer = text.replace("0.2303149\n", "0.2303149\nTest set 1 2 3 4 5 6\n")
    found = draft(longer, None)
    assert 'rmse = "10.15843"' in found and "Test set 1 2 3 4 5 6" in found
    with pytest.raises(sa.InputError, match="Box-Cox"):
        draft(text.replace("lambda= 0", "lambda= 0.5"), None)


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("0.1769  0.1705", "0.1769", "line 8 does not have one number for each name"),
        ("c(1, 0, 1)", "c(p, 0, q)", "does not show the orders"),
        ("ar1", "ar2", "ar coefficients skip a lag"),
        ("0.1705 ", "0.0000 ", "seems to have been fixed"),
    ],
)
def test_a_draft_refuses_an_output_that_it_would_misread(old, new, cause):
    text, _ = (OUTPUTS / "r_arima.txt").read_text(encoding="utf-8").split("z test")
    with pytest.raises(sa.InputError, match=cause):
        draft(text.replace(old, new), None)


def test_a_drift_beside_a_seasonal_difference_is_drafted_as_a_regressor():
    text = (OUTPUTS / "r_forecast.txt").read_text(encoding="utf-8")
    (claim,) = tomllib.loads(draft(text.replace("(1,1,1)", "(1,0,1)(0,1,0)[4]"), None))["claim"]
    assert claim["printed"]["regression"] == ["1.1205"] and "mean" not in claim["printed"]
