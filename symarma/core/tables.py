"""Tables as plain text, Markdown and HTML. Cells may hold users' text, so they are escaped."""

import re
from collections.abc import Sequence
from html import escape

Rows = Sequence[Sequence[str]]


def printable(text: str) -> str:
    """One line, with no character that a terminal would act on."""
    return "".join(c if c.isprintable() else " " for c in text)


def markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", printable(text))


def text_table(header: Sequence[str], rows: Rows) -> str:
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(c.ljust(w) for c, w in zip(row, widths)).rstrip() for row in cells)


def html_table(header: Sequence[str], rows: Rows) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(printable(cell))}</{tag}>" for cell in cells) + "</tr>"

    head = f"<thead>{line(header, 'th')}</thead>" if header else ""
    return f"<table>{head}<tbody>{''.join(line(row, 'td') for row in rows)}</tbody></table>"


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]
