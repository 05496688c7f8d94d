"""How the checking of claims grows with their size."""

from functools import partial

import numpy as np

import symarma as sa

from ...claims import printed

MODEL = sa.ARMA([0.5], [0.3])


def verifying(compute, given, claimed):
    return partial(sa.verify, {"compute": compute, "given": given, "printed": claimed})


def claims(count):
    claim = {"compute": "model", "given": {"ar": ["0.50"]}, "printed": {"variance": "1.34"}}
    return partial(sa.verify, {"claim": [claim] * count})


def correlations(length):
    series = printed(MODEL.simulate(length, 0), 3)
    return verifying("sample", {"series": series}, {"autocorrelation": ["1", *["0.999"] * 10]})


def yule_walker(order):
    rho = ["1", *printed(MODEL.autocorrelation(order)[1:], 6)]
    return verifying("identify", {"p": order, "q": 0, "autocorrelation": rho}, {"ar": ["0.999"]})


def fit(length):
    series = printed(MODEL.simulate(length, 0), 3)
    model = sa.fit(np.array(series, float), 1, 1).model
    claimed = {"ar": printed(model.ar, 4), "ma": printed(model.ma, 4)}
    return verifying("fit", {"series": series, "p": 1, "q": 1}, claimed)


CASES = [
    ("`verify`, claims", claims, 50, "10×", "up to 10×"),
    ("`verify` of wrong sample correlations, length", correlations, 2000, "up to 10×", "10×"),
    ("`verify` of a wrong Yule–Walker estimate, order", yule_walker, 4, "up to 1,000×", "up to 1,000×"),
    ("`verify` of a fit, length", fit, 200, "up to 10×", "up to 10×"),
]
