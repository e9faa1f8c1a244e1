"""Text files, in the encodings that editors and spreadsheets save, gzipped or not."""

import codecs
import gzip
import logging
import re
import unicodedata
import zlib
from contextlib import suppress
from pathlib import Path

from wavecast.errors import InputError

log = logging.getLogger(__name__)

LARGEST_TEXT = 2**30  # bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp950", "gb18030", "cp932", "cp949", "cp1251", "cp1253", "cp1252"]

#: What word processors put in place of plain characters, and marks that take no room.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a", "")
    | {"\u2212": "-"}
)


def read_bytes(path: Path, count: int = -1) -> bytes:
    """A file's first `count` bytes, or all of them."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def read_text(path: Path, largest: int = LARGEST_TEXT) -> str:
    """A file's text, with plain spaces and line ends. One of over `largest` bytes is refused."""
    start = read_bytes(path, 4)
    if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is a workbook or a zip archive. Unpack it, or save it as CSV")
    data = bytearray()
    try:
        with gzip.open(path) if start.startswith(b"\x1f\x8b") else path.open("rb") as file:
            while len(data) <= largest and (part := file.read(2**20)):
                data += part
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: is damaged or cut short ({error})") from None
    if len(data) > largest:
        raise InputError(f"{path}: is over the limit of {largest:,} bytes")
    text = _decoded(bytes(data), path).rstrip("\0")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file")
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_TYPOGRAPHY))
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def _decoded(data: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding == "utf-8" and abs(even - odd) > min(len(data), 400) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or b"\0" in data:
            raise InputError(f"{path}: is not a text file, or is cut short") from None
        line = data[: error.start].count(b"\n") + 1
    if declared := re.search(rb"#.*coding[:=] *([-\w]+)", data[:200]):
        with suppress(LookupError, UnicodeError):
            return data.decode(declared[1].decode())
    encoding = _code_page(data)
    text = data.decode(encoding, "replace")
    log.warning(
        "%s:%d: is not UTF-8, and is read as %s: '%s'. If that looks wrong, save it as UTF-8, "
        "or begin it with a line such as `# encoding: gbk`",
        path, line, encoding, text.split("\n")[line - 1].strip()[:60],
    )  # fmt: skip
    return text


def _code_page(data: bytes) -> str:
    """Accents stand alone among ASCII letters. Other scripts come in runs, and take a guess."""
    lenient = data.decode("utf-8", "replace")
    strays = lenient.count("\ufffd")
    if sum(not letter.isascii() for letter in lenient[:200_000]) > 4 * strays:
        return "utf-8"
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\xff][\x40-\xff]){2}(?![A-Za-z])", data):
        return "cp1252"
    import charset_normalizer

    words = re.findall(rb"[^\s,;]*[\x80-\xff][^\s,;]*", data[:200_000])
    guess = charset_normalizer.from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return guess.encoding if guess else "cp1252"
