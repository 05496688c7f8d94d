"""Claims that a printed formula is the derived one."""

from dataclasses import replace
from functools import cache

from ...core.errors import InputError
from ...notation.formula import Tree, nodes, parse
from ..claims.file import Claim
from ..claims.given import Given, read_given
from ..claims.printed import as_table, errors_within, require_entries
from ..formulas.comparison import DerivationComparison
from ..formulas.families import family_of, orders, with_ma_sign
from ..formulas.model_comparison import ModelComparison
from ..formulas.printed_model import PrintedModel
from ..results import Result
from .registry import KINDS

_KEYS = ("derivation", "p", "q", "m", "form", "define", "factor", "convention", "model", "from")
_OF_A_DERIVATION = ("derivation", "p", "q", "m", "form")
_OF_A_GENERAL_MODEL = ("autocovariance", "moment-estimator", "spectral-density")


def formula(claim: Claim) -> list[Result]:
    table = dict(as_table(claim.given, "given"))
    start = table.pop("from", None)
    given = read_given(replace(claim, given=table), _KEYS).as_printed()
    require_entries(len(claim.printed), "printed")
    if given.convention.ar_polynomial or given.convention.ma_polynomial:
        advice = "Give the model's equation as model, in the paper's symbols."
        raise InputError("a formula claim's convention is standard or box-jenkins.", advice=advice)
    derived, of_model = None, cache(lambda: ModelComparison(_model(given), given, start))
    if given.model is None:
        family = family_of(given)
        if "convention" in table:
            family = with_ma_sign(family, given.convention.ma_sign)
        derived = DerivationComparison(given, family)
    elif extra := [key for key in _OF_A_DERIVATION if key in table]:
        raise InputError(f"given has both model and {extra[0]}.", advice="Keep one of them.")
    else:
        of_model()  # so that an error in the model is not laid to a formula
    results = []
    for name, printed in claim.printed.items():
        with errors_within(f"printed.{name}"):
            tree = parse(printed)
            comparison = derived if derived and not _needs_model(given, derived, name, tree) else of_model()
            results.append(Result(name, " ".join(str(printed).split()), *comparison.finding(name, tree)))
    return results


def _needs_model(given: Given, derived: DerivationComparison, name: str, printed: Tree) -> bool:
    """Whether the formula is one for the general ARMA(p, q) that the derivation itself cannot judge."""
    trees = [printed, *given.define.values()]
    elementary = any(
        getattr(x, "function", "") in ("sin", "exp", "log") for tree in trees for x in nodes(tree)
    )
    return given.derivation in _OF_A_GENERAL_MODEL and (elementary or name not in derived.samples[0].derived)


def _model(given: Given) -> PrintedModel:
    if given.model is None:
        return PrintedModel.general(*orders(given), given.convention.ma_sign)
    with errors_within("given.model"):
        return PrintedModel.read(given.model)


KINDS["formula"] = formula
