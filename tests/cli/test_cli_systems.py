import pytest

import symarma as sa
from symarma.cli import main

TEXT = "y_t = m_t + e_t; m_t = m_{t-1} + u_t; var(u_t) = q"


def test_a_system_as_text_a_file_or_json(tmp_path, capsys):
    system = sa.VARMA.parse(TEXT)
    found, files = sa.derive.reduced_form(system, "y"), [tmp_path / "q=1.txt", tmp_path / "saved.json"]
    for path, text in zip(files, (str(system), system.to_json())):
        path.write_text(text)
    for source in (TEXT, *map(str, files)):
        for style, true in (("text", found.text()), ("latex", found.latex()), ("c", found.code("c"))):
            assert (
                main(["derive", "reduced-form", "--model", source, "--series", "y", "--format", style]) == 0
            )
            assert capsys.readouterr().out.strip() == true.strip()


@pytest.mark.parametrize(
    "words, status, message",
    [
        (["reduced-form", "--model", TEXT], 2, "--series"),
        (["reduced-form", "--series", "y"], 2, "--model"),
        (["reduced-form", "1", "--model", TEXT, "--series", "y"], 2, "write it as"),
        (["moments", "1", "1", "--series", "y"], 2, "reduced-form"),
        (["reduced-form", "--model", TEXT, "--series", "z"], 2, "'z'"),
        (["reduced-form", "--model", "absent.txt", "--series", "y"], 2, "absent.txt"),
        (["reduced-form", "--model", "y_t = e_t; x_t = 1", "--series", "x"], 1, "no shock"),
    ],
)
def test_refusals(words, status, message, capsys):
    assert main(["derive", *words]) == status
    assert message in capsys.readouterr().err
