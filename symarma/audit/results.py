"""Verdicts, and the result of an audit."""

import textwrap
from collections import Counter
from dataclasses import dataclass

from ..core.tables import markdown, markdown_table, printable, text_table

# From best to worst.
VERDICTS = ("confirmed", "truncated", "consistent", "unverifiable", "undecided", "refuted")
FAULTS = ("undecided", "refuted")
_LONG = 60
_CELL = 44


@dataclass(frozen=True)
class Result:
    """One printed number. ``ok`` is false for an unexpected fault, or an expectation that failed."""

    quantity: str
    printed: str
    computed: str
    verdict: str
    remark: str = ""
    where: str = ""
    note: str = ""
    source: str = ""
    ok: bool = True


@dataclass(frozen=True, repr=False)
class Audit:
    results: tuple[Result, ...]

    @property
    def ok(self) -> bool:
        return all(result.ok for result in self.results)

    @property
    def counts(self) -> dict[str, int]:
        counted = Counter(result.verdict for result in self.results)
        return {verdict: counted[verdict] for verdict in VERDICTS}

    def _tally(self) -> str:
        counted = ", ".join(f"{count} {verdict}" for verdict, count in self.counts.items() if count)
        return f"{len(self.results)} checked: {counted}."

    def summary(self) -> str:
        failed = sum(not result.ok for result in self.results)
        known = " The faults are all recorded as expected." if any(self.counts[v] for v in FAULTS) else ""
        return f"{self._tally()} {f'FAILED: {failed} not as expected.' if failed else f'Passed.{known}'}"

    def _sources(self) -> dict[str, "Audit"]:
        titles = dict.fromkeys(result.source for result in self.results)
        return {title: Audit(tuple(r for r in self.results if r.source == title)) for title in titles}

    def _shown(self, everything: bool) -> list[Result]:
        quiet = ("confirmed", "unverifiable")
        return [r for r in self.results if everything or not r.ok or r.remark or r.verdict not in quiet]

    def text(self, everything: bool = False) -> str:
        """A table for the terminal. A long audit leaves out plain confirmations unless asked."""
        everything = everything or len(self.results) <= _LONG
        lines = []
        for title, audit in self._sources().items():
            lines += [printable(title), "=" * min(len(title), 100)]
            lines += (
                [*_text_rows(audit._shown(everything)), audit._tally(), ""]
                if len(audit.results) < len(self.results)
                else [*_text_rows(audit._shown(everything)), ""]
            )
        hint = [] if everything else ["Confirmed and unverifiable numbers are not listed; --all lists them."]
        return "\n".join([*lines, *hint, self.summary()])

    def markdown(self, everything: bool = False) -> str:
        """The same, for a referee's report."""
        everything = everything or len(self.results) <= _LONG
        header = ("Where", "Quantity", "Printed", "Computed", "Verdict", "Remark")
        blocks = []
        for title, audit in self._sources().items():
            shown = audit._shown(everything)
            rows = [
                (r.where, r.quantity, r.printed, r.computed, _verdict(r), remark)
                for r, remark in zip(shown, _remarks(shown))
            ]
            blocks += [
                f"## {markdown(title)}",
                audit.summary(),
                *([markdown_table(header, rows)] if rows else []),
            ]
        return "\n\n".join(blocks)

    def __repr__(self) -> str:
        return self.text()

    def _repr_markdown_(self) -> str:
        return self.markdown()


def _verdict(result: Result) -> str:
    return result.verdict + (" (!)" if not result.ok else " (known)" if result.verdict in FAULTS else "")


def _remarks(results: list[Result]) -> list[str]:
    """Each row's remark and its claim's note, without repeating the row before."""
    texts, last = [], Result("", "", "", "")
    for r in results:
        fresh = r.where != last.where
        texts.append(
            " ".join(
                t for t, old in ((r.remark, last.remark), (r.note, last.note)) if t and (fresh or t != old)
            )
        )
        last = r
    return texts


def _text_rows(results: list[Result]) -> list[str]:
    def short(text: str) -> str:
        return (
            text if len(text) <= _CELL or " " not in text and "*" not in text else text[: _CELL - 3] + "..."
        )

    rows = [("  " + r.quantity, short(r.printed), short(r.computed), _verdict(r)) for r in results]
    header, *table = text_table(("  quantity", "printed", "computed", "verdict"), rows).split("\n")
    lines = [header] if rows else []
    for i, (result, row, remark) in enumerate(zip(results, table, _remarks(results))):
        lines += [printable(result.where)] if not i or result.where != results[i - 1].where else []
        lines += [row, *(f"      {part}" for part in textwrap.wrap(printable(remark), 100))]
    return lines
