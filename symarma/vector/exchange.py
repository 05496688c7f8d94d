"""A system as JSON, which is format 3 of saved models, and from a fit of statsmodels."""

from typing import Any

import numpy as np

from ..core.errors import InputError, choose, quoted
from ..process.conventions import Result
from ..process.storage import SYSTEM_FORMAT, decoded, saved_document

ARRAYS = ("impact", "ar", "ma", "covariance", "contemporaneous", "intercept")
_NAMES = ("names", "shocks")
Arguments = dict[str, Any]  # the keywords of ``VARMA``, which checks them


def saved_system(text: str | bytes) -> Arguments:
    def numbers(value: object, key: str) -> object:
        return [numbers(x, key) for x in value] if isinstance(value, list) else decoded(value, key)

    with saved_document(text) as document:
        if document.pop("format", None) != SYSTEM_FORMAT:
            raise InputError(
                f'a saved system needs "format": {SYSTEM_FORMAT}.', advice="ARMA.from_json reads one series."
            )
        return {
            choose(key, ARRAYS + _NAMES, "key of a saved system"): value
            if key in _NAMES
            else numbers(value, key)
            for key, value in document.items()
        }


def fitted_system(result: Result) -> Arguments:
    model = getattr(result, "model", None)
    kinds = {kind.__name__ for kind in type(model).__mro__}
    if model is None or not kinds & {"VAR", "VARMAX"}:
        raise InputError(f"expected the result of fitting statsmodels' VAR or VARMAX, not {quoted(result)}.")
    trend = (result if "VAR" in kinds else model).trend
    if trend not in ("n", "c") or model.exog is not None or getattr(model, "measurement_error", False):
        raise InputError("a VARMA cannot carry this result's time trend, regressors or measurement error.")
    names = list(map(str, model.endog_names))
    if "VAR" in kinds:
        return {
            "ar": result.coefs,
            "covariance": result.sigma_u,
            "intercept": result.intercept,
            "names": names,
        }
    k, p, states = model.k_endog, max(model.k_ar, 1), result.filter_results
    lags = np.hsplit(states.transition[:k, :, 0], p + model.k_ma)
    return {
        "ar": lags[: model.k_ar],
        "ma": lags[p:],
        "covariance": states.state_cov[:, :, 0],
        "intercept": states.state_intercept[:k, 0],
        "names": names,
    }
