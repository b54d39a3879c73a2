"""The time of each row: from dates, from a count of hours or seconds, or from the row's number."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from .cells import Sheet, line_numbers
from .errors import TableError, quoted
from .grid import HOUR, Times, year_length
from .headings import Column, Quantity
from .texts import Texts
from .timestamps import calendar_times, parse_dates, parse_times_of_day, split_timestamps
from .undated import by_hour_of_day, by_row_number, refuse_hidden_time
from .units import convert, converts, normalized
from .zones import Zone, in_zone, offset_in

TIME_FIELDS = {
    "datetime": Quantity("s", "datetime timestamp dateandtime datumzeit zeitstempel isotime"),
    "date": Quantity("s", "date datum fecha yyyymmdd"),
    "time": Quantity("s", "time timeofday localtime zeit uhrzeit hora heure"),
    "year": Quantity("s", "year yr"),
    "month": Quantity("s", "month mo"),
    "day": Quantity("s", "day dy"),
    "day_of_year": Quantity("s", "dayofyear doy"),
    "hour": Quantity("s", "hour hr hourofyear hoy"),
    "minute": Quantity("s", "minute min"),
}
# The sets of columns that give a time, the best first. A field with ? is used if it is there.
_FORMS = (
    "year? month day hour minute?",
    "year? month day time minute?",
    "datetime",
    "date time",
    "date hour minute?",
    "date",
    "year? day_of_year time",
    "year? day_of_year hour minute?",
    "time",
    "hour",
)
_DATE = re.compile(r"\d[-/]\d|\d\.\d+\.\d|\d[- ][A-Za-z]{3}|\d \d+:\d|^\d{8}(:?\d{4})$")
_COUNT = re.compile(r"\+?\d+([.,]\d*)?(e[-+]?\d+)?", re.IGNORECASE)
_WHOLE_DATE = re.compile(
    r"\b(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])(\d\d?|[A-Za-z]{3})\3\d\d(\d\d)?)(\b|T)"
    r"|\d \s*\d\d?:\d\d"
)
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AaPp][Mm])?")
_STAMP_WORDS = {"start": r"start|begin|\b(from|von)\b", "end": r"(?<![a-z])end|end$|\b(to|bis)\b"}


def choose_time_columns(
    found: Mapping[str, Column], row: Sequence[str], headings: Sequence[str] = ()
) -> dict[str, Column]:
    """Choose the columns that give the time. There may be none.

    If no time column holds a date in `row`, a row of data, the first column that does is taken
    under any heading. So is a time of day beside a date.
    """
    columns = {field: column for field, column in found.items() if field in TIME_FIELDS}

    def column(index: int) -> Column:
        return Column(index, headings[index] if index < len(headings) else "")

    dated = {index for index, cell in enumerate(row) if _DATE.search(cell)}
    is_time = 0 in dated or (row and re.search(r"\d:\d", row[0]))
    first = 0 if is_time else next((i for i in sorted(dated) if _WHOLE_DATE.search(row[i])), None)
    if first is not None and not any(c.index in (first, *dated) for c in columns.values()):
        field, has_time = "date" if columns else "datetime", ":" in row[first]
        clock = next((i for i, cell in enumerate(row) if _TIME_OF_DAY.fullmatch(cell)), first)
        if not (columns or has_time) and clock != first:
            field, columns["time"] = "date", column(clock)
        elif first in dated and has_time and columns.keys() <= {"year", "month", "day", "hour"}:
            field = "datetime"
        columns.setdefault(field, column(first))
    for form in _FORMS:
        if all(field in columns or field.endswith("?") for field in form.split()):
            fields = re.findall(r"\w+", form) + ["month"] * (form in ("time", "hour"))
            return {field: columns[field] for field in fields if field in columns}
    return {}


def data_rows(sheet: Sheet, first: int, columns: Mapping[str, Column]) -> Sequence[int]:
    """The lines of data from `first` on. With no time columns, that is every line with content."""
    if columns:
        return sheet.body(first, next(iter(columns.values())).index)
    lines = enumerate(sheet.lines[first:], first)
    if rows := [index for index, line in lines if line.strip(' \t,;|"') and line[:2] != "# "]:
        return rows
    raise TableError("the table has headings but no rows of data")


def read_times(
    sheet: Sheet,
    rows: Sequence[int],
    columns: Mapping[str, Column],
    date_order: str | None = None,
    zone: Zone | None = None,
    others: Sequence[Column] = (),
    interval: float | None = None,
) -> Times:
    """The times of the rows. `zone` applies to timestamps that state no UTC offset.

    With no time columns, the rows are `interval` s apart. With no interval either they are one
    year, unless one of the `others`, the columns that the caller does not use, may be the time.
    """
    lines = line_numbers(rows)
    if not columns:
        refuse_hidden_time(sheet, rows, () if interval else others)
        return in_zone(by_row_number(lines, interval), zone)
    times = _as_written(sheet, rows, lines, columns, date_order)
    stated = offset_in(" ".join(column.text for column in columns.values()))
    return in_zone(times, stated if zone is None else zone)


def stamp_in_heading(columns: Mapping[str, Column], times: Times) -> str | None:
    """What dates mark by their heading, as in "interval start"."""
    if times.year is None:  # "hours from the start" says nothing of that
        return None
    heading = " ".join(column.text for column in columns.values()).lower()
    found = [stamp for stamp, words in _STAMP_WORDS.items() if re.search(words, heading)]
    return found[0] if len(found) == 1 else None


def _as_written(
    sheet: Sheet,
    rows: Sequence[int],
    lines: np.ndarray,
    columns: Mapping[str, Column],
    date_order: str | None,
) -> Times:
    field, first = next(iter(columns.items()))
    of_day = columns.get("time") or columns.get("hour") or first
    texts = sheet.texts(rows, of_day.index)
    is_alone = len(columns) == 1 or ("month" in columns and "day" not in columns)
    wanted = () if is_alone else ("year", "month", "day", "day_of_year", "minute")
    parts = {f: c.index for f, c in columns.items() if f in wanted}
    numbers = {"year": np.zeros(len(rows)), "minute": 0.0} | sheet.numbers(rows, parts)
    is_count = _COUNT.fullmatch(texts[0]) and not (len(texts[0]) > 7 and texts[0].isdigit())
    counts = None
    if is_count and (is_alone or "hour" in columns):
        counts = sheet.numbers(rows, {"the time": of_day.index})["the time"]
    if "day" in columns:
        calendar = numbers["year"], numbers["month"], numbers["day"]
    elif "day_of_year" in columns:
        calendar = _from_day_of_year(numbers["year"], numbers["day_of_year"], lines)
    elif not is_alone:
        calendar = _calendar(sheet.texts(rows, first.index), lines, first, date_order)
    elif counts is not None and len(rows) > 25 and _are_hours_of_the_day(counts, first):
        month = columns.get("month")
        months = month and sheet.numbers(rows, {"month": month.index})["month"]
        return by_hour_of_day(lines, counts, months)
    elif counts is not None and (counted := _counted(counts, lines, field, first)):
        return counted
    else:
        dates, texts = split_timestamps(texts)
        calendar = _calendar(dates, lines, first, date_order)
    if counts is not None and 1 < counts.max() <= 24:  # hours, which may have a fraction
        second, utc_offset = HOUR * np.maximum(counts, -1), None
    else:
        second, utc_offset = parse_times_of_day(texts, lines)
    second = second + 60 * np.clip(numbers["minute"], -1e6, 1e6)
    return calendar_times(lines, *calendar, second, utc_offset)


def _calendar(
    dates: Texts, lines: np.ndarray, column: Column, order: str | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Year, month and day. A heading's date order counts only if the dates cannot show theirs.

    A spreadsheet rewrites the dates in its own order and leaves the heading as it was.
    """
    stated = {"mmddyyyy": "mdy", "ddmmyyyy": "dmy"}.get(normalized(column.unit))
    return parse_dates(dates, lines, order or (stated if len(dates.distinct) <= 12 else None))


def _from_day_of_year(
    year: np.ndarray, day: np.ndarray, lines: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    if not (good := np.isin(day, np.arange(1, 367)) & (np.abs(year) < 1e4)).all():
        raise TableError(f"line {lines[good.argmin()]}: the day of the year must be 1 to 366")
    known = np.where(year > 0, year, 2004 if day.max() == 366 else 2001).astype(int)
    dates = (known - 1970).astype("M8[Y]") + (day.astype(int) - 1).astype("m8[D]")
    months = dates.astype("M8[M]")
    return year, months.astype(int) % 12 + 1, (dates - months).astype(int) + 1


def _are_hours_of_the_day(counts: np.ndarray, column: Column) -> bool:
    """Whether the counts start again each day."""
    in_hours = not converts(column.unit, "s") or convert(np.ones(1), column.unit, "s")[0] == HOUR
    return bool(in_hours and counts.max() <= 24 and (np.diff(counts) < -12).any())


def _counted(counts: np.ndarray, lines: np.ndarray, field: str, column: Column) -> Times | None:
    """Times from hours or seconds since New Year. None if they are a spreadsheet's day numbers."""
    if not (good := (counts >= 0) & (counts < 1e9)).all():
        raise TableError(f"line {lines[good.argmin()]}: the time is missing or out of range")
    has_unit = converts(column.unit, "s")
    if field != "hour" and not has_unit and counts.max() > 8784:
        if 20000 < counts[0] < 80000:
            return None
        raise TableError(
            f"the heading {quoted(column.text)} needs its unit, as in 'time [s]'. The option "
            "for units can give it, as in 'time=s' or 'time=h'"
        )
    seconds = convert(counts, column.unit if has_unit else "h", "s")
    seconds = np.rint(seconds / 10) * 10  # 0.167 h is ten minutes
    leap = bool(year_length(leap=False) < seconds.max() <= year_length(leap=True))
    return Times(seconds, lines, leap, has_hour_24=bool(seconds.max() == year_length(leap)))
