"""symarma verify"""

import argparse
from dataclasses import asdict

from ..audit.programs.draft import draft
from ..audit.verify import BUNDLED, bundled_text, verify
from ..core import limits
from ..core.errors import InputError
from ..io.files import read_text
from .common import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    sources = f"a claim file, or a bundled audit: {', '.join(BUNDLED)} (default: every one)"
    add("source", nargs="?", metavar="NAME | FILE.toml", help=sources)
    add("--all", action="store_true", help="add a table of every result, the confirmed ones too")
    add("--markdown", action="store_true", help="print Markdown for a referee's report")
    add("--template", action="store_true", help="print a commented starter file")
    add("--draft", metavar="OUTPUT", help="print a claim file for the output of R, statsmodels or gretl")
    add("--data", metavar="FILE", help="with --draft: the series that was fitted")


def run(arguments: argparse.Namespace) -> int:
    formats = sum([arguments.json, arguments.markdown, arguments.template])
    if formats > 1 or (arguments.template and arguments.source):
        raise InputError("choose one of --json, --markdown and --template; --template takes no file.")
    if arguments.draft or arguments.data:
        if formats or arguments.source or not arguments.draft:
            raise InputError("write it as: symarma verify --draft OUTPUT [--data FILE]")
        print(draft(read_text(arguments.draft, limits.DOCUMENT_BYTES), arguments.data), end="")
        return 0
    if arguments.template:
        print(bundled_text("template"), end="")
        return 0
    audit = verify(arguments.source)
    if arguments.json:
        print_json({"ok": audit.ok, "counts": audit.counts, **asdict(audit)})
    elif arguments.source or arguments.markdown or arguments.all or not audit.ok:
        print(audit.markdown(arguments.all) if arguments.markdown else audit.text(arguments.all))
    else:
        for title, part in audit._sources().items():
            print(f"{title}\n  {part._tally()}")
        print(f"\n{audit.summary()}\nFor the findings: symarma verify {' | '.join(BUNDLED)}")
    return 0 if audit.ok else 1
