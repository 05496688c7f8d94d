from . import generated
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
