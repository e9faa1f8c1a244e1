"""Text files, in the encodings that editors and spreadsheets save."""

import codecs
from pathlib import Path

from wavecast.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, count: int = -1) -> bytes:
    """A file's first `count` bytes, or all of them."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def read_text(path: Path, largest: int | None = None) -> str:
    """A file's text, with plain line ends. One of over `largest` bytes is refused."""
    data = read_bytes(path, -1 if largest is None else largest + 1)
    if largest is not None and len(data) > largest:
        raise InputError(f"{path}: is over the limit of {largest:,} bytes")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{path}:{line}: is not UTF-8 text. Save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")
