"""The judging of kinds that compare printed numbers with computed ones.

Such a kind is one function from the given inputs to its quantities, each computed only when asked for. It
runs on fractions at single points and on enclosures over boxes, so it uses arithmetic, comparisons and
the functions of ``enclosures`` alone.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from ...core.errors import InputError, NoSolutionError, NotStationaryError
from ..claims.file import Claim
from ..claims.given import Given, read_given
from ..claims.targets import read_targets
from ..explain import explained
from ..judge import Judge, Kind, Results
from ..results import Result
from .model_text import with_model_numbers
from .registry import KINDS, Offered, resolved

Compute = Callable[[Given], Offered]
ComputeT = TypeVar("ComputeT", bound=Compute)

_NO_MODEL = "the given numbers describe no valid model: "


def kind(
    name: str, *keys: str, **options: Callable[[Judge, Results], Results]
) -> Callable[[ComputeT], ComputeT]:
    """Register a function as ``compute = name``, with the keys that ``given`` may have.

    ``review`` sees the results, and returns those that the kind has reason to judge otherwise.
    """

    def register(compute: ComputeT) -> ComputeT:
        KINDS[name] = partial(judge_numbers, Kind(compute, keys, **options))
        return compute

    return register


def judge_numbers(numeric: Kind, claim: Claim) -> list[Result]:
    inputs = with_model_numbers(claim, read_given(claim, numeric.keys))
    try:
        quantities = resolved(numeric.compute(inputs.as_printed()))
    except (NoSolutionError, NotStationaryError) as error:
        raise InputError(_NO_MODEL + error.cause, detail=error.detail, advice=error.advice) from None
    except ZeroDivisionError:
        raise InputError(f"{_NO_MODEL}they lead to a division by zero.") from None
    judge = Judge(numeric, inputs, read_targets(claim.printed, quantities))
    return explained(judge, judge.results())


def unverifiable(claim: Claim) -> list[Result]:
    if not claim.note:
        raise InputError("an unverifiable claim needs a note that says what is missing.")
    results = []
    for name, value in claim.printed.items():
        if isinstance(value, list):
            results += [_on_record(f"{name}[{i}]", item) for i, item in enumerate(value)]
        else:
            results.append(_on_record(name, value))
    return results


def _on_record(label: str, value: object) -> Result:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return Result(label, text, "", "unverifiable")


KINDS["unverifiable"] = unverifiable
