"""Reading users' files whatever their encoding, and writing files whole or not at all."""

import codecs
import gzip
import io
import os
import re
import shutil
import sys
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import IO, TypeAlias

from ..core.errors import InputError, LimitError, quoted, warn

Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZIP, _GZIP, _OLD_OFFICE = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_NOT_DATA = re.compile(r"(?:^|/)(?:metadata|readme|__macosx|$)", re.IGNORECASE)
_SAMPLE = 4096  # bytes
_ZEROS_IN_UTF16 = 0.01  # the least share; fewer are damage


def read_text(source: Source, most: int) -> str:
    """The text of a path, an open file, or standard input for "-". A guessed code page is a warning."""
    text, code_page = decoded(read_content(source, most))
    if code_page and (letters := re.search(r"[^\s\"]{0,20}[^\x00-\x7f].*", text)):
        warn(
            f"the file is not UTF-8, so {code_page} was guessed, which gives {quoted(letters[0].strip())}. "
            "If that is garbled, save the file as UTF-8."
        )
    return text


def read_content(source: Source | gzip.GzipFile, most: int) -> str | bytes:
    """What a source holds, as it comes."""
    if not (hasattr(source, "read") or isinstance(source, str | os.PathLike)):
        raise InputError(f"expected a path or an open file, not {quoted(source)}.")
    try:
        data: str | bytes | None
        if source == "-":
            data = sys.stdin.buffer.read(most + 1)
        elif not isinstance(source, str | os.PathLike):
            data = source.read(most + 1)
        else:
            with open(source, "rb") as file:
                data = None if os.fstat(file.fileno()).st_size > most else file.read(most + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot read {quoted(str(source), 200)}: {getattr(error, 'strerror', None) or error}."
        ) from None
    if data is None or len(data) > most:
        raise LimitError(f"the file is larger than the limit of {most // 10**6:,} MB.")
    return data


def is_workbook(content: bytes) -> bool:
    return content.startswith(_ZIP) and b"xl/workbook" in content


def unpacked(content: str | bytes, most: int) -> str | bytes:
    """The file in a gzip archive, or the one in a zip archive that is not about the data."""
    if isinstance(content, str) or is_workbook(content) or not content.startswith((_ZIP, _GZIP)):
        return content
    try:
        if content.startswith(_GZIP):
            return read_content(gzip.GzipFile(fileobj=io.BytesIO(content)), most)
        archive = zipfile.ZipFile(io.BytesIO(content))
        names = [name for name in archive.namelist() if not _NOT_DATA.search(name)]
        if len(names) == 1:
            return read_content(archive.open(names[0]), most)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        pass  # damaged or locked: decoding says what to do
    return content


def decoded(data: str | bytes) -> tuple[str, str]:
    """The text, and its code page if that had to be guessed."""
    if isinstance(data, str):
        return data.lstrip("\ufeff"), ""
    head, code_page = data[:_SAMPLE], ""
    encoding = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    if encoding is None and head.count(0) > _ZEROS_IN_UTF16 * len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # The two code pages differ only in letters. Cyrillic words are runs of them; accents come singly.
        code_page = "Windows-1251" if re.search(rb"[\xc0-\xff]{3}", data) else "Windows-1252"
        text = data.decode(code_page, errors="replace")
    if "\0" in text or head.startswith((_ZIP, _GZIP, _OLD_OFFICE)):
        raise InputError("this is not a plain text file. Unpack it, or save it as CSV or text.")
    return text.lstrip("\ufeff"), code_page


def write_text(path: str | os.PathLike[str], pieces: Iterable[str]) -> None:
    """Write beside the target and then rename, so a failure leaves an earlier file as it was."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            with target.open("w", encoding="utf-8") as file:
                file.writelines(pieces)
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}")
        try:
            with draft.open("x", encoding="utf-8", newline="\n") as file:
                file.writelines(pieces)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {quoted(str(path), 200)}: {error.strerror}.") from None
