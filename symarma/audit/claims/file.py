"""Reading a claim file, and checking what all kinds of claim have in common."""

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from ...core.errors import InputError, choose, quoted
from ...core.numbers import to_text
from ..results import FAULTS, VERDICTS, Result, Verdict
from .printed import as_list, as_table, as_text, errors_within

FORMAT = 1
_FILE_KEYS = ("format", "title", "claim")
_CLAIM_KEYS = ("where", "compute", "given", "exact", "printed", "expect", "note")
_WHERE_WIDTH = 60
_NESTING = 8
_TEMPLATE_ADVICE = "`symarma verify --template` prints an example."
_FENCED = re.compile(r"\s*```\w*[^\n]*\n(.*)```\s*", re.DOTALL)
# What word processors and web pages put in the place of spaces and quotes.
_PLAIN = str.maketrans("\u00a0\u202f“”„", '  """')

_WHOLE_CLAIM = ""


@dataclass(frozen=True)
class Claim:
    """One ``[[claim]]``. What ``given``, ``exact`` and ``printed`` may hold is for its kind to say."""

    source: str
    where: str
    place: str  # how an error names the claim
    folder: Path  # where its data files are
    compute: str
    given: object
    exact: object
    printed: dict[str, object]
    expect: dict[str, Verdict]
    note: str


def document_of_mapping(source: Mapping[str, object]) -> dict[str, object]:
    """From a whole document, whose format may be left out, or a single claim."""
    document = as_table(_as_toml(source), "the dict")
    if not document.keys() & {"claim", "format"}:
        document = {"claim": [document]}
    return {"format": FORMAT} | document


def _as_toml(value: object, depth: int = 0) -> object:
    """A copy in the types that TOML gives. Floats stay floats, to be refused where digits matter."""
    if depth > _NESTING:
        raise InputError("the dict is nested more deeply than any claim.")
    if hasattr(value, "tolist"):  # the arrays and scalars of numpy and pandas
        value = value.tolist()
    if isinstance(value, Mapping):
        return {as_text(key, "a key"): _as_toml(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_toml(item, depth + 1) for item in value]
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else to_text(value)
    return str(value) if isinstance(value, Decimal | os.PathLike) else value


def read_claims(document: dict[str, object], folder: Path, kinds: Collection[str]) -> list[Claim]:
    """The claims of a file in this folder. ``kinds`` are the values that ``compute`` may have."""
    if not document:
        raise InputError("the claim file is empty.", advice=_TEMPLATE_ADVICE)
    for key in document:
        choose(key, _FILE_KEYS, "key of a claim file")
    if "format" not in document:
        raise InputError(f"the claim file needs format = {FORMAT} as its first line.")
    if str(document["format"]) != str(FORMAT):  # as numbers, true and 1.0 equal 1 too
        raise InputError(
            f"a claim file starts with format = {FORMAT}, not {quoted(document['format'])}.",
            advice="A newer symarma may read it.",
        )
    title = as_text(document.get("title", "Claims"), "title")
    entries = as_list(document.get("claim", []), "claim", "written as [[claim]]")
    if not entries:
        raise InputError("the file has no [[claim]].", advice=_TEMPLATE_ADVICE)
    claims = []
    for number, entry in enumerate(entries, start=1):
        table = as_table(entry, "claim")
        where = str(table.get("where", f"Claim {number}"))
        with errors_within(place := f"claim {number} ({quoted(where, _WHERE_WIDTH)})"):
            for key in table:
                choose(key, _CLAIM_KEYS, "key of a claim")
            for key in ("compute", "printed"):
                if key not in table:
                    raise InputError(f"the key {key!r} is missing.")
            claims.append(
                Claim(
                    source=title,
                    where=where,
                    place=place,
                    folder=folder,
                    compute=choose(as_text(table["compute"], "compute").lower(), kinds, "value of compute"),
                    given=table.get("given", {}),
                    exact=table.get("exact", []),
                    printed=as_table(table["printed"], "printed"),
                    expect=read_expectations(table.get("expect", {})),
                    note=as_text(table.get("note", ""), "note"),
                )
            )
    return claims


def document_of_text(text: str) -> dict[str, object]:
    """Only text that is not valid as it stands is cleaned of what pasting adds."""
    lines = re.sub(r"\r\n?", "\n", text)
    if fenced := _FENCED.fullmatch(lines):
        lines = "\n" + fenced[1]  # keeps the line numbers
    for form in (text, lines.translate(_PLAIN), lines):
        try:
            return tomllib.loads(form)
        except (ValueError, RecursionError) as error:
            reason = str(error)
    raise InputError("the claim file is not valid TOML", detail=reason)


def read_expectations(expect: object) -> dict[str, Verdict]:
    """The expected verdict for each scope."""
    if isinstance(expect, str):
        expect = {_WHOLE_CLAIM: expect}
    table = as_table(expect, "expect", "a verdict, or a table of them")
    return {scope: choose(verdict, VERDICTS, "verdict in expect") for scope, verdict in table.items()}


def _scopes(result: Result) -> tuple[str, ...]:
    """For roots[0].real: the claim, that number, roots, and roots[0]."""
    label = result.quantity
    return _WHOLE_CLAIM, label, label.partition("[")[0], label.partition(".")[0]


def against_expectations(results: list[Result], expect: dict[str, Verdict], note: str) -> list[Result]:
    """The results with ``ok`` set, and with the claim's note on those that it explains."""
    known_scopes = dict.fromkeys(scope for result in results for scope in _scopes(result))
    remarks = [result.remark for result in results]
    expected: set[int] = set()
    failed: set[int] = set()
    for scope, verdict in expect.items():
        choose(scope, known_scopes, "key in expect")
        inside = [i for i, result in enumerate(results) if scope in _scopes(result)]
        expected.update(i for i in inside if results[i].verdict == verdict)
        worst = max(inside, key=lambda i: VERDICTS.index(results[i].verdict))
        found = results[worst].verdict
        if verdict == "undecided" and found not in ("undecided", "unverifiable"):
            # It recorded a limit of the judge, not a fact about the source, so a proof either way is welcome.
            expected.update(i for i in inside if results[i].verdict in FAULTS)
            remarks[worst] += " Expected undecided, but it is now decided."
        elif found not in (*FAULTS, verdict) and any(results[i].definition for i in inside):
            # The file may be older than the definition, or than the way in which a fit is judged.
            remarks[worst] += f" Expected {verdict}, but it now passes as {found}."
        elif found != verdict:
            failed.add(worst)
            remarks[worst] = f"Expected {verdict}, which no longer holds. {remarks[worst]}"
    return [
        replace(
            result,
            ok=(result.verdict not in FAULTS or i in expected) and i not in failed,
            remark=remarks[i].strip(),
            note=note if i in expected or not expect else "",
        )
        for i, result in enumerate(results)
    ]
