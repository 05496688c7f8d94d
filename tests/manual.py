"""The pages of the manual, and what runs their examples."""

import doctest
import re
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

from symarma.cli import main

from .support import ROOT

TUTORIALS = sorted((ROOT / "docs" / "tutorials").glob("*.md"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *TUTORIALS]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def pictures(page):
    return re.findall(r"!\[[^]]*\]\((.*?)\)", page.read_text(encoding="utf-8"))


def run_examples(page):
    """Runs pycon blocks as doctests and console blocks against their output; titled blocks are files."""
    text, names = page.read_text(encoding="utf-8"), {}
    for kind, title, block in re.findall(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', text, re.M | re.S):
        if title:
            Path(title).write_text(block, encoding="utf-8")
        elif kind == "pycon":
            test, report = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0), []
            assert (
                not doctest.DocTestRunner(optionflags=FLAGS)
                .run(test, out=report.append, clear_globs=False)
                .failed
            ), "".join(report)
            names = test.globs
        elif kind == "console":
            for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
                program, *words = shlex.split(line, comments=True)
                if program == "python":
                    out = subprocess.run(
                        [sys.executable, *words], capture_output=True, text=True, check=True
                    ).stdout
                else:
                    with redirect_stdout(StringIO()) as output, redirect_stderr(StringIO()) as errors:
                        status = main(words)
                    out = output.getvalue() + errors.getvalue()
                    assert status == (1 if "# exit status 1" in line else 0), out
                assert not shown or doctest.OutputChecker().check_output(shown, out, FLAGS), f"{line}\n{out}"
