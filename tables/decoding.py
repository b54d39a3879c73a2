"""A user's file as lines of text, whatever program saved it."""

import codecs
import stat
from pathlib import Path

import numpy as np

from .errors import TableError
from .lines import Lines

MAX_BYTES = 256 * 2**20  # a one-minute year as an EPW is about 100 MiB
MAX_LINE_LENGTH = 100_000  # the widest EnergyPlus outputs stay below this

_BYTE_ORDER_MARKS = (  # UTF-32 first: its little-endian mark begins like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it",
    b"\xd0\xcf\x11\xe0": "an Excel 97 workbook, or one with a password; save it as .xlsx or CSV",
    b"\x1f\x8b": "a gzip archive; unpack it",
    b"SQLite format 3": "a database, not a table",
    b"%PDF": "a PDF document, not a table",
}


def read_bytes(path: Path) -> bytes:
    """The bytes of an ordinary file of at most `MAX_BYTES`."""
    if "\0" in str(path):
        raise TableError("there is no such file")
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise TableError("this is a folder or a device, not a file")
        if status.st_size > MAX_BYTES:
            raise TableError(
                f"the file has {status.st_size / 2**20:.0f} MiB; "
                f"the limit is {MAX_BYTES // 2**20} MiB"
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise TableError("there is no such file") from None
    except OSError as error:
        raise TableError(f"the file cannot be read: {error.strerror}") from None


def decode_lines(data: bytes, encoding: str | None = None) -> Lines:
    """The lines of a file, with any line ending.

    A byte-order mark decides the encoding, else `encoding`. With neither, the text is UTF-16 if
    every other byte is zero, else UTF-8 if most of it is, else
    Windows-1252 (a superset of printable Latin-1).
    """
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise TableError(f"this is {what}")
    text = _decode(data, encoding).lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise TableError("this is not a text file: it holds zero bytes")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise TableError("the file is empty")
    lines = Lines(text)
    for index in np.flatnonzero(lines.sizes() > MAX_LINE_LENGTH).tolist():
        if len(lines[index]) > MAX_LINE_LENGTH:
            raise TableError(f"line {index + 1} is longer than {MAX_LINE_LENGTH:,} characters")
    return lines


def _decode(data: bytes, encoding: str | None) -> str:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data[:400])
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise TableError(f"{encoding!r} is not the name of a text encoding") from None
    except UnicodeError as error:
        if encoding is None:
            text = data.decode("utf-8", errors="replace")
            damaged = text.count("\ufffd")
            sound = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
            return text if sound >= damaged else data.decode("cp1252", errors="replace")
        raise TableError(f"the file is not valid {encoding}: {error}") from None


def _unmarked_utf16(head: bytes) -> str | None:
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return name
    return None
