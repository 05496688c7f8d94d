"""Writes the generated files: `python -m tests.generated`. A test fails when a text is stale."""

from contextlib import chdir
from tempfile import TemporaryDirectory

from PIL import Image

import symarma as sa

from .catalogue import STAMP, catalogue
from .manual import TUTORIALS, pictures, run_examples
from .support import ROOT


def errata():
    introduction = (
        f"<!-- {STAMP} -->\n# Errata of the sources\n\n"
        "This is `symarma verify --markdown`: the errors in the bundled sources, each of them proved. "
        "Numbers that pass\n"
        "are only counted, and `--all` lists them. [Verifying](verifying.md#verdicts) defines the "
        "verdicts.\n\n"
    )
    return {"docs/errata.md": introduction + sa.verify().markdown() + "\n"}


def draw_pictures():
    """Runs each tutorial, and keeps the pictures that it shows. Their bytes vary with matplotlib."""
    for page in TUTORIALS:
        with TemporaryDirectory() as folder, chdir(folder):
            run_examples(page)
            for name in pictures(page):
                Image.open(name).convert("RGB").quantize(64).save(page.parent / name, optimize=True)


def stored_catalogue():
    return {
        p.relative_to(ROOT).as_posix()
        for p in (ROOT / "derivations").rglob("*")
        if p.is_file() and "__pycache__" not in p.parts
    }


if __name__ == "__main__":
    wanted = catalogue() | errata()
    for orphan in stored_catalogue() - wanted.keys():
        (ROOT / orphan).unlink()
    for folder in (ROOT / "derivations").iterdir():
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()
    for name, text in wanted.items():
        (ROOT / name).parent.mkdir(parents=True, exist_ok=True)
        (ROOT / name).write_text(text, encoding="utf-8", newline="\n")
    draw_pictures()
