import re
import runpy

from . import generated
from .benchmarks import reference_fits
from .catalogue import anchor, sentences
from .support import ROOT


def assert_fresh(files):
    for name, text in files.items():
        assert (ROOT / name).read_text(encoding="utf-8") == text, (
            f"{name} is stale: run `python -m tests.generated`"
        )


def test_catalogue_is_fresh():
    files = generated.catalogue()
    assert generated.stored_catalogue() == files.keys()
    assert_fresh(files)


def test_errata_are_fresh():
    assert_fresh(generated.errata())


def test_an_ellipsis_ends_no_sentence():
    assert sentences("x = a + ... + b, for R0..Rm. It is.") == ["x = a + ... + b, for R0..Rm.", "It is."]


def test_every_link_of_the_catalogue_leads_somewhere():
    for page in (ROOT / "derivations").rglob("*.md"):
        for name, heading in re.findall(r"\]\(([^#)]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            headings = re.findall(r"^## (.*)", (page.parent / name).read_text(encoding="utf-8"), re.MULTILINE)
            assert not heading or [anchor(h) for h in headings].count(heading) == 1


def test_python_modules_define_each_function_once():
    for module in (ROOT / "derivations").rglob("*.py"):
        source, functions = module.read_text(encoding="utf-8"), runpy.run_path(str(module))
        names = re.findall(r"^def (\w+)", source, re.MULTILINE)
        assert names and len(set(names)) == len(names) and set(names) <= functions.keys()


def test_reference_fits_are_reproduced(reference_data):
    page = (ROOT / "docs" / "reference-fits.md").read_text(encoding="utf-8")
    values = [row[2] for row in reference_fits.rows()]
    assert values == re.findall(r"^\|[^|]*\|[^|]*\| (-?[0-9.]+) \|", page, re.MULTILINE)
