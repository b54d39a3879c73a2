"""Lines of text as cells and numbers: delimiters, quotes, decimal marks, empty rows."""

import csv
import math
import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, pairwise, repeat
from operator import contains

import numpy as np

from .decoding import MAX_LINE_LENGTH
from .errors import TableError, quoted
from .lines import Lines
from .plain_cells import PlainCells
from .texts import Texts

HEAD_LINES = 200  # headers are looked for this far down
_CHUNK = 2**21  # characters split at a time, so that memory follows the columns that are kept
_SHORTEST = 230  # characters that a line counts as; a part has an hourly year's lines at most
_BROKEN_LINES = 20  # the most that one row may be broken into
_BLANK = " \t,;|\"'\xa0"
_MISSING = {"", "-", "--", "---", "?", "na", "n/a", "null", "none", "missing"}
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]?")  # such as #N/A and #DIV/0!
_SPACING = str.maketrans({"−": "-", "–": "-"} | dict.fromkeys(" \xa0\u202f\u2009'’"))
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_QUOTE_OR_TWO_POINTS = re.compile(rb'"|\.[^,\n]*\.')
_OTHER_MARK = {".": ",", ",": "."}
_has_digit = re.compile(r"[\s'=\"]*(?:[-+]?\d|[^\W\d]{3,9}[.,]?[ -]\d)").match


class Sheet:
    """A delimited text. Lines are counted from 0 here, and from 1 in messages."""

    def __init__(self, lines: Lines, decimal: str | None = None) -> None:
        self.lines = lines
        self.decimal = decimal
        self.delimiter = _delimiter(lines)
        self._last_chunk: tuple[Sequence[int], PlainCells | None] = [], None

    def split(self, line: str, limit: int = -1) -> list[str]:
        """The cells of a line. A quote never reaches past its line, so no row is swallowed."""
        if '"' not in line:
            return line.split(self.delimiter, limit)
        return next(csv.reader([line], delimiter=self.delimiter or " ", skipinitialspace=True))

    def join_broken_cells(self) -> None:
        """Rejoin quoted cells that hold line breaks, leaving empty lines to keep the numbering."""
        edge = re.escape(self.delimiter or " ")
        opens = re.compile(rf'(?:^|{edge})"[^"]*$').search
        closes = re.compile(rf'[^"]*"(?:{edge}|$)').match
        lines, is_changed = self.lines[: self.lines.count_up_to_last('"')], False
        for index, line in enumerate(lines):
            while '"' in line and line.count('"') % 2 and opens(line):
                below = range(index + 1, min(index + _BROKEN_LINES, len(lines)))
                last = next((i for i in below if '"' in lines[i]), None)
                if last is None or not closes(lines[last]):
                    break
                joined = " ".join(lines[index : last + 1])
                if len(joined) > MAX_LINE_LENGTH:
                    break
                lines[index : last + 1] = [line := joined] + [""] * (last - index)
                is_changed = True
        if is_changed:
            self.lines = Lines.of(lines + self.lines[len(lines) :])
            self._last_chunk = [], None

    def cells(self, index: int) -> list[str]:
        """The trimmed cells of a line, without the empty ones that pad its end."""
        return self._cells(self.lines[index])

    def _cells(self, line: str) -> list[str]:
        cells = self.split(line)
        if line.split(None, 1) != [line]:  # most lines of data have no blanks to trim
            cells = list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def head(self) -> list[tuple[int, list[str]]]:
        """The first lines that are not empty, as (index, cells)."""
        rows = enumerate(map(self._cells, self.lines[:HEAD_LINES]))
        return [(index, cells) for index, cells in rows if cells]

    def body(self, first: int, key: int) -> Sequence[int]:
        """The data lines from `first` on: those whose cell `key` holds a digit.

        Empty lines, comments (#), repeats of the header, and words above or below the data
        (units, a legend, totals) are passed over. Any other line between data lines is refused.
        """
        below: Sequence[int] = range(first, len(self.lines))
        if not key:  # most lines begin with a digit, and need no closer look
            below = (first + np.flatnonzero(~self.lines.begin_with_digit()[first:])).tolist()
        keys = self.texts(below, key) if key else self.lines.take(below)
        others = [index for index, text in zip(below, keys, strict=True) if not _has_digit(text)]
        edges = pairwise([first - 1, *others, len(self.lines)])
        if not (spans := [range(above + 1, end) for above, end in edges if above + 1 < end]):
            raise TableError("the table has headings but no rows of data")
        rows = spans[0] if len(spans) == 1 else [*chain(*spans)]
        header = {line.strip() for line in self.lines[:first]}

        def is_stray(index: int) -> bool:
            text = self.lines[index].strip(_BLANK)
            return (
                bool(text) and not text.startswith("#") and self.lines[index].strip() not in header
            )

        stray = next((index for index in others if index > rows[0] and is_stray(index)), None)
        if stray is None:
            return rows
        above = bisect(rows, stray)
        # A summary has a label where the data have a number
        if any(
            _has_digit(self.lines[i]) or not _has_digit(self.lines[rows[0]]) for i in rows[above:]
        ):
            raise TableError(
                f"line {stray + 1} is in the middle of the data but has no time: "
                f"{quoted(self.lines[stray])}"
            )
        return rows[:above]

    def texts(self, rows: Sequence[int], column: int) -> Texts:
        """The trimmed cells of one column. A short line has empty cells at its end."""
        parts: list[Texts] = []
        for part, plain in self._chunks(rows):
            if not (found := plain and plain.texts([column])):
                table = map(self.split, self.lines.take(rows[part]), repeat(column + 1))
                cells = [row[column] if column < len(row) else "" for row in table]
                found = Texts(cells, np.arange(len(cells)))
            parts.append(found)
        return Texts.joined(parts)

    def numbers(
        self, rows: Sequence[int], columns: Mapping[str, int], width: int | None = None
    ) -> dict[str, np.ndarray]:
        """Named columns of the given lines. Empty cells and words like N/A are NaN.

        A row with more than `width` cells is refused, because its columns are displaced.
        """
        if not columns:
            return {}
        mark = self._decimal_mark(rows, columns)
        table = np.empty((len(columns), len(rows)))
        for part, plain in self._chunks(rows):
            if width and not (plain and plain.width <= width):
                self._check_width(rows[part], width)
            if cells := plain and plain.texts([*columns.values()]):
                with suppress(ValueError):  # the slower way finds the line
                    values = np.array([_number(cell, mark) for cell in cells.distinct])
                    table[:, part] = values[cells.which].reshape(-1, len(columns)).T
                    continue
            table[:, part] = self._parse(rows[part], columns, mark)
        return dict(zip(columns, table, strict=True))

    def _chunks(self, rows: Sequence[int]) -> Iterator[tuple[slice, PlainCells | None]]:
        """Parts of `rows`, with their cells if they are plain. The last part is searched once."""
        size = _CHUNK // max(_SHORTEST, int(self.lines.sizes().mean())) + 1
        for at in range(0, len(rows), size):
            if (part := rows[at : at + size]) != self._last_chunk[0]:
                text, delimiter = self.lines.joined(part), self.delimiter
                plain = PlainCells.of(text, len(part), delimiter) if delimiter else None
                self._last_chunk = part, plain
            yield slice(at, at + size), self._last_chunk[1]

    def _parse(self, rows: Sequence[int], numbers: Mapping[str, int], mark: str) -> np.ndarray:
        """One row of floats for each wanted column."""
        chunk, lines, columns = self.lines.take(rows), line_numbers(rows), [*numbers.values()]
        if mark == "." and not any(map(contains, chunk, repeat('"'))):
            with suppress(ValueError):  # clean lines go through numpy's parser, thrice as fast
                return np.loadtxt(
                    chunk, delimiter=self.delimiter, usecols=columns, comments=None, ndmin=2
                ).T
        needed = max(columns) + 1
        table = [self.split(line, needed) for line in chunk]
        named = ((n, [row[c] if c < len(row) else "" for row in table]) for n, c in numbers.items())
        return np.array([to_numbers(cells, mark, name, lines) for name, cells in named])

    def _check_width(self, rows: Sequence[int], width: int) -> None:
        for row, line in zip(rows, self.lines.take(rows), strict=True):
            if self.delimiter and line.count(self.delimiter) < width:
                continue
            if "".join(self.split(line)[width:]).strip(_BLANK):
                raise TableError(
                    f"line {row + 1} has more cells than the {width} expected. "
                    "If its numbers have decimal commas, save it with semicolons"
                )

    def _decimal_mark(self, rows: Sequence[int], numbers: Mapping[str, int]) -> str:
        """The mark that the numbers show. One like 1,234 shows nothing: it may be a thousand."""
        if self.decimal:
            return self.decimal
        shown: Counter[str] = Counter()
        ambiguous = None
        sample = rows[:: (len(rows) // 100) | 1]
        if self.delimiter == "," and not _QUOTE_OR_TWO_POINTS.search(self.lines.joined(sample)):
            return "."  # no cell can show another mark
        for index, line in zip(sample, self.lines.take(sample), strict=True):
            cells = self.split(line, max(numbers.values()) + 1)
            for cell in (cells[c] for c in numbers.values() if c < len(cells)):
                if "." not in cell and "," not in cell:
                    continue
                cell = cell.translate(_SPACING)
                mark = cell[max(cell.rfind("."), cell.rfind(","))]
                if cell.count(mark) > 1:
                    shown[_OTHER_MARK[mark]] += 1
                elif not _GROUPED[mark].fullmatch(cell) or (mark, self.delimiter) == (".", ","):
                    shown[mark] += 1
                else:
                    ambiguous = ambiguous or (index, cell)
        if ambiguous and not shown:
            raise TableError(
                f"line {ambiguous[0] + 1}: the mark in {quoted(ambiguous[1])} may be a decimal "
                "mark or a thousands separator",
                "decimal",
                "'.' or ','",
            )
        return shown.most_common(1)[0][0] if shown else "."


def line_numbers(rows: Sequence[int]) -> np.ndarray:
    """As messages count them."""
    is_range = isinstance(rows, range)  # which numpy would take item by item
    return 1 + (np.arange(rows.start, rows.stop, rows.step) if is_range else np.asarray(rows))


def to_numbers(cells: Sequence[str], mark: str, name: str, lines: np.ndarray) -> np.ndarray:
    """Cells as floats, with `mark` as the decimal mark. Text that is no number is refused."""
    if mark == ".":
        with suppress(ValueError):
            return np.fromiter(map(float, cells), float, len(cells))
    known: dict[str, float] = {}
    for cell, line in zip(cells, lines, strict=True):
        if cell not in known:
            try:
                known[cell] = _number(cell, mark)
            except ValueError:
                raise TableError(
                    f"line {line}: {name} is {quoted(cell)}, which is not a number "
                    f"with {mark!r} as its decimal mark"
                ) from None
    return np.array([known[cell] for cell in cells])


def header_number(cell: str, name: str, index: int) -> dict[str, float]:
    """A header's number by its name, or nothing for an empty cell. Either mark is decimal."""
    mark = "," if cell.rfind(",") > cell.rfind(".") else "."
    value = float(to_numbers([cell], mark, name, np.array([index + 1]))[0])
    return {} if math.isnan(value) else {name: value}


def _number(cell: str, mark: str) -> float:
    if mark == ".":
        try:
            return float(cell)
        except ValueError:
            pass
    text = cell.strip().strip('="').translate(_SPACING).replace("．", ".")
    if text.lower() in _MISSING or _SPREADSHEET_ERROR.fullmatch(text):
        return math.nan
    whole, _, fraction = text.partition(mark)
    if (group := _OTHER_MARK[mark]) in whole:
        if not _GROUPED[group].fullmatch(whole):
            raise ValueError(cell)
        whole = whole.replace(group, "")
    return float(f"{whole}.{fraction}" if fraction else whole)


def _delimiter(lines: Lines) -> str | None:
    """What parts the cells of most lines; None is any run of blanks.

    Commas come last, because they may be decimal marks between other delimiters.
    """
    sample = [re.sub(r'"[^"]*"', "", line) for line in lines[:: (len(lines) // 100) | 1]]
    sample = [line for line in sample if line.strip() and not line.startswith("#")]
    for delimiter in ";|\t,":
        bare = [line.strip() if delimiter == "\t" else line for line in sample]
        if delimiter == "\t" and any(",\t" in line or "\t," in line for line in bare):
            continue
        if sum(delimiter in line for line in bare) > len(sample) / 2:
            return delimiter
    return next((d for d in ";\t," if sample and d in sample[-1]), None)
