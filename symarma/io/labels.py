"""The labels that tell apart the series of one table, and the choice of one."""

import re
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import groupby, takewhile

from ..core.errors import InputError, quoted
from .cells import is_missing, looks_like_value
from .date_spellings import fields_of, month_number
from .index import is_year, quarter_number

_ID_NAME = re.compile(r"(.*[ _])?(id|code|station)", re.IGNORECASE)


_FREQUENCIES = ("years", "quarters", "months")
_MOST_LISTED = 12
_LONGEST_SHOWN = 60  # characters


def listed(items: Sequence[str]) -> str:
    return ", ".join(items[:_MOST_LISTED]) + (", ..." if len(items) > _MOST_LISTED else "")


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _name(names: Sequence[str], column: int) -> str:
    """Its number, where a name would not single it out."""
    name = names[column]
    return name if name and "=" not in name and names.count(name) == 1 else str(column + 1)


def rows_with(wanted: Sequence[str], names: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """The places of the rows that have every label. One is written as its text, or as column=text."""
    kept = list(range(len(rows)))
    for label in (label for label in wanted if label not in _FREQUENCIES):
        name, equals, text = label.partition("=")
        places = dict.fromkeys(range(len(names)), label)
        places = {j: text for j in places if equals and _name(names, j) == name.strip()} or places
        found = {
            j: matching
            for j, text in places.items()
            if (matching := tuple(i for i in kept if folded(rows[i][j]) == folded(text)))
        }
        if not found:
            cells = dict.fromkeys(x for i in kept for x in rows[i] if not looks_like_value(x))
            nearest = get_close_matches(label[:_LONGEST_SHOWN], cells, _MOST_LISTED) or list(cells)
            advice = f"There are {listed(list(map(quoted, nearest)))}." if cells else ""
            raise InputError(f"no row with values has the label {quoted(label)}.", advice=advice)
        if len(set(found.values())) > 1:
            choices = " or ".join(quoted(f"{_name(names, j)}={label}") for j in found)
            raise InputError(
                f"the label {quoted(label)} stands in several columns.", advice=f"Write {choices}."
            )
        kept = list(found.popitem()[1])
    return kept


def refuse_several_series(
    names: Sequence[str],
    rows: Sequence[Sequence[str]],
    dates: Sequence[str],
    among: Iterable[int],
    context: str,
) -> None:
    """If some of these columns, with the dates, tell all the rows apart. It shows how to pick one."""
    keys: list[tuple[str, ...]] = [(date,) for date in dates]
    columns = []
    for j in among:
        longer = [(*key, row[j]) for key, row in zip(keys, rows)]
        if len(set(longer)) > len(set(keys)):
            keys = longer
            columns.append(j)
    if columns and len(set(keys)) == len(keys):
        series = list(dict.fromkeys(key[1:] for key in keys))
        first = [f"{_name(names, j)}={text}" for j, text in zip(columns, series[0])]
        flags = " ".join(f"--label {shlex.quote(label)}" for label in first)
        shown = listed([quoted(", ".join(texts), _LONGEST_SHOWN) for texts in series])
        raise InputError(
            f"{context} the file holds {len(series):,} series: {shown}.",
            advice=f"Pick one, as with label={first if len(first) > 1 else first[0]!r} ({flags}).",
        )


def _frequency(date: str) -> str | None:
    fields = {"year": date} if is_year(date) else fields_of(date) or {}
    if fields.keys() & {"quarter", "month", "name"} and not fields.get("day"):
        return "quarters" if "quarter" in fields else "months"
    return "years" if list(fields) == ["year"] else None


def one_frequency(
    dates: Sequence[str], values: Sequence[str], wanted: Sequence[str], notes: list[str]
) -> list[int]:
    """Where years, quarters and months share one axis, the places of those wanted, or else of the finest."""
    asked = [label for label in wanted if label in _FREQUENCIES]
    kinds = list(takewhile(bool, map(_frequency, dates)))
    present = {kind for kind, text in zip(kinds, values) if not is_missing(text)}
    if not asked and (len(kinds) < len(dates) or len(set(kinds)) < 2 or not present):
        return list(range(len(dates)))
    if len(kinds) < len(dates) or len(set(asked)) > 1 or not present.issuperset(asked):
        raise InputError(f"the series has no dates that are {' and '.join(asked)}.")
    *others, chosen = asked or [kind for kind in _FREQUENCIES if kind in present]
    if others and not asked:
        notes.append(
            f"the {chosen} were read, and the {' and '.join(others)} left out. "
            f"For those, use label={others[-1]!r} (--label {others[-1]})."
        )
    return [i for i, kind in enumerate(kinds) if kind == chosen]


def blocks_of(labels: Iterable[str]) -> list[str]:
    """The label of each block of rows. An empty cell continues its block."""
    return [label for label, _ in groupby(filter(None, labels))]


def label_blocks(
    names: Sequence[str], columns: Sequence[Sequence[str]], taken: Collection[int]
) -> dict[int, list[str]]:
    """The columns that may name a series, with their blocks. Weekdays and flags come back; names do not."""
    found = {}
    for j, (name, texts) in enumerate(zip(names, columns)):
        is_word = not (looks_like_value(texts[0]) or month_number(texts[0]) or quarter_number(texts[0]))
        if j not in taken and (is_word or _ID_NAME.fullmatch(name)):
            blocks = blocks_of(texts)
            if len(set(blocks)) == len(blocks) <= (len(texts) + 1) // 2:
                found[j] = blocks
    return found


def note_stacked_series(labels: Mapping[int, Sequence[str]], notes: list[str]) -> None:
    for j, texts in labels.items():
        if len(set(texts)) == len(blocks := blocks_of(texts)) > 1:
            notes.append(
                f"column {j + 1} changes from {quoted(blocks[0])} to {quoted(blocks[1])}, but all the rows "
                "were read as one series. If the file holds several series, pick one with label= (--label)."
            )
            return
