"""The members that are read when a result is recorded.

They are listed, and not found by inspection, so that a new member changes no recorded answer.
"""

_DERIVATION = "kind orders name title notation main powers_of collected_by given parts"
_FACTOR = "coefficients ma sigma2 invertible method digits"

READ = {
    name: members.split()
    for name, members in {
        "ARMA": "ar ma sigma2 mean",
        "Approximation": f"{_FACTOR} autocovariance distance",
        "Audit": "ok results",
        "Batch": "coefficients ok invertible",
        "Comparison": "name fit theory simulated simulation",
        "Derivation": _DERIVATION,
        "Eliminant": f"{_DERIVATION} form route polynomial spurious_factor",
        "Factorization": f"{_FACTOR} error_bound notes",
        "Fit": "model method converged parameters estimate_errors notes h correlation_error error_bound",
        "Forecast": "mean standard_error lower upper level index",
        "InversionTest": "inversions mean variance p_value exact",
        "Lambdified": "arguments outputs",
        "LjungBox": "statistic degrees_of_freedom p_value lags",
        "LocalMaximum": "estimates loglikelihood",
        "MatrixFactorization": "coefficients ma covariance error_bound",
        "Moments": "mean variance autocorrelation",
        "NewtonRun": "iterates values solution invertible outcome",
        "Part": "title arguments outputs values equations steps is_rational",
        "Report": "fit forecast warnings reason description notes",
        "Result": "quantity computed verdict ok remark",
        "Selection": "criterion method trials notes best",
        "Solver": "arguments outputs",
        "StationarityTest": "segments level spread p_value",
        "Study": "recommended reason description notes divisor moments correlation_interval stationarity "
        "warnings",
        "Summary": "text html",
        "Trial": "p q status score reason",
        "VARMA": "ar ma covariance names shocks impact contemporaneous intercept",
    }.items()
}

# Members and JSON keys whose wording is free: only whether there is any text is recorded.
PROSE = set(
    "advice basis cause description detail html message notation notes outcome output reason remark summary "
    "text title warnings".split()
)
