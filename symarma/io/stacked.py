"""Long tables that may hold several series, one below another."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby

from ..core.errors import quoted
from .cells import looks_like_value
from .index import month_number, quarter_number

_ID_NAME = re.compile(r"(.*[ _])?(id|code|station)", re.IGNORECASE)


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
                "were read as one series. If the file holds several series, keep the rows of one."
            )
            return
