"""The table inside a zip archive, an Excel workbook or a JSON document, as CSV text."""

import csv
import io
import json
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice
from pathlib import PurePosixPath
from typing import Any

from .decoding import MAX_BYTES
from .errors import TableError, quoted
from .lines import MAX_LINES

MAX_MEMBERS = 1000
MAX_DOCUMENT = 64 * 2**20  # bytes of JSON, or of a workbook's XML
MAX_CELLS = 1_000_000  # a year of quarter hours in 28 columns
_TAGS_PER_CELL = 5  # <c><v>1</v></c>, and a share of the rows' own
_TABLES = (".csv", ".txt", ".dat", ".tm2", ".tm3", ".mos", ".json", ".out", ".xlsx")


def unpack(data: bytes, sheet: str | None) -> tuple[bytes, bool]:
    """The content to read, and whether it is CSV that was written here, in UTF-8.

    `sheet` names the file in an archive, or the sheet of a workbook.
    """
    try:
        if _is_zip(data) and not _is_workbook(archive := _archive(data)):
            data, sheet = _member(archive, sheet), None
        if _is_zip(data) and _is_workbook(archive := _archive(data)):
            _check_workbook(archive)
            return _workbook_text(data, sheet), True
    except TableError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise TableError(f"this zip archive or workbook cannot be read: {error}") from None
    if sheet:
        raise TableError("the option sheet is for workbooks and zip archives, and this is neither")
    if data[:100].lstrip(b"\xef\xbb\xbf[ \t\r\n").startswith(b"{"):
        return _json_text(data), True
    return data, False


def csv_text(rows: Iterable[Sequence[Any]]) -> bytes:
    """Rows of cells as CSV."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode(errors="replace")


def _is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def _archive(data: bytes) -> zipfile.ZipFile:
    if data.count(b"PK\x01\x02") > MAX_MEMBERS:  # each entry of the directory begins so
        raise TableError(f"the archive has over {MAX_MEMBERS:,} files, which is the limit")
    archive = zipfile.ZipFile(io.BytesIO(data))
    for member in archive.infolist():  # other methods cannot be unpacked a part at a time
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise TableError("the archive has an unusual compression; unpack it")
    return archive


def _choose(names: Sequence[str], likely: Sequence[str], choice: str | None, what: str) -> str:
    if choice and choice in names:
        return choice
    if not choice and len(likely) == 1:
        return likely[0]
    cause = f"there is no {what} {quoted(choice)}" if choice else f"there are {len(names)} {what}s"
    listed = ", ".join(f"{name!r:.120}" for name in (likely or names)[:12])
    raise TableError(cause, "sheet" if names else "", f"one of {listed}")


def _member(archive: zipfile.ZipFile, choice: str | None) -> bytes:
    names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
    suffixes = {name: PurePosixPath(name).suffix.lower() for name in names}
    likely = [name for name in names if suffixes[name] == ".epw"]
    likely = likely or [name for name in names if suffixes[name] in _TABLES] or names
    member = archive.getinfo(_choose(names, likely, choice, "file"))
    _check_size(f"{quoted(member.filename)} unpacks to", member.file_size, MAX_BYTES)
    with archive.open(member) as file:
        return file.read(member.file_size)  # no more than it declares, whatever it holds


def _check_size(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise TableError(f"{what} {size / 2**20:,.0f} MiB; the limit is {limit // 2**20} MiB")


def _too_many_cells() -> TableError:
    return TableError(f"the workbook has over {MAX_CELLS:,} cells; save the sheet as CSV")


def _check_workbook(archive: zipfile.ZipFile) -> None:
    """Refuse what would take the XML parser too long, before it starts."""
    members = archive.infolist()
    _check_size("the workbook unpacks to", sum(m.file_size for m in members), MAX_DOCUMENT)
    tags = 0
    for member in members:
        with archive.open(member) as file:
            content = file.read(member.file_size)
        if b"<!ENTITY" in content:
            raise TableError("the workbook declares XML entities; save the sheet as CSV")
        if (tags := tags + content.count(b"<")) > _TAGS_PER_CELL * MAX_CELLS:
            raise _too_many_cells()


def _workbook_text(data: bytes, choice: str | None) -> bytes:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        try:
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            sizes = {name: len([*islice(filter(any, _cells(s)), 24)]) for name, s in sheets.items()}
            used = [name for name, size in sizes.items() if size == max(sizes.values())]  # no notes
            rows = list(_cells(sheets[_choose(list(sheets), used, choice, "sheet")]))
        except TableError:
            raise
        except Exception as error:  # openpyxl passes on whatever its parsers raise
            raise TableError(f"the workbook cannot be read: {error!r:.200}") from None
    width = max([2, *map(len, rows)])  # a comma in every row shows the delimiter
    if width * len(rows) > 4 * MAX_CELLS:
        raise _too_many_cells()
    return csv_text(row + [""] * (width - len(row)) for row in rows)


def _cells(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    count = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if (count := count + len(row)) > MAX_CELLS or number > MAX_LINES:
            raise _too_many_cells()
        yield [*map(_cell_text, row)]


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime):  # stored as a fraction of a day, so a little off
        return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, timedelta):  # 24:00
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else " ".join(str(value).split())


def _json_text(data: bytes) -> bytes:
    """The longest list of records as a table, under a line for each single value."""
    _check_size("the JSON has", len(data), MAX_DOCUMENT)
    lines: list[list[str]] = []
    tables: list[list[Any]] = []

    def visit(name: str, value: Any) -> None:
        if isinstance(value, dict):
            for key in value:
                if key != "meta":  # which only describes the names
                    visit(name if key == "value" else key, value[key])
        elif isinstance(value, list):
            tables.append(value)
        elif len(lines) < 100:
            lines.append([_cell_text(f"{name}: {value}")])

    try:
        visit("", json.loads(data))
    except (ValueError, RecursionError) as error:
        raise TableError(f"this is not valid JSON: {error}") from None
    tables = [rows for rows in tables if rows and all(isinstance(row, dict) for row in rows)]
    if not tables:
        raise TableError("the JSON holds no list of records; download the CSV instead")
    records = max(tables, key=len)
    if len(records) * len(keys := list(records[0])) > 4 * MAX_CELLS:
        raise TableError(f"the JSON has over {4 * MAX_CELLS:,} values; download the CSV instead")
    return csv_text([*lines, keys, *([row.get(key) for key in keys] for row in records)])
