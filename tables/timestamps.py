"""Dates and times as people and programs write them."""

import re
from collections.abc import Callable
from datetime import date, timedelta

import numpy as np

from .errors import TableError, quoted
from .grid import DAY, HOUR, Times, month_edges
from .texts import Texts

DATE_ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH_NUMBER = {name: number for number, name in enumerate(_MONTHS.split(), 1)}
_LONGEST_MONTH = np.array([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_DATE_THEN_TIME = re.compile(
    r"(\d{8})[:T _]?(\d{4}.*)|(.*?)[\sT,_]+(\d{1,2}:\d.*|\d+\s*[AaPp][Mm])"
)
_THREE_NUMBERS = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})")  # most dates, read quickly
_numbers, _words = re.compile(r"\d+").findall, re.compile("[a-z]+").findall
_TIME = re.compile(
    r"(\d{1,2})(?:[:.h]?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(z|utc|gmt)?\s*(?:([-+])(\d{1,2}):?(\d\d)?)?"
)


def calendar_times(
    lines: np.ndarray,
    year: np.ndarray,
    month: np.ndarray,
    day: np.ndarray,
    second: np.ndarray,
    utc_offset: np.ndarray | None = None,
) -> Times:
    """Dates and seconds of the day, as times in one calendar year.

    The years do not move the times, because typical years mix them. A lone 29 February 00:00
    only closes the 28th.
    """
    number = np.where(np.isin(month, np.arange(1, 13)), month, 0).astype(int)
    if not (good := np.isin(day, np.arange(1, 32)) & (day <= _LONGEST_MONTH[number])).all():
        row = good.argmin()
        raise TableError(f"line {lines[row]}: month {month[row]:g}, day {day[row]:g} is not a date")
    if not (good := (second >= 0) & (second <= DAY)).all():
        raise TableError(f"line {lines[good.argmin()]}: the time of day is missing or out of range")
    leap = bool(((month == 2) & (day == 29) & (second > 0)).any())
    seconds = month_edges(leap)[number - 1] + (day - 1) * DAY + second
    if utc_offset is not None:
        seconds = seconds - utc_offset * HOUR
    year = np.where((year > 0) & (year < 100), year + 2000, year)
    return Times(seconds, lines, leap, None, year, utc_offset, bool(second.max() == DAY))


def parse_dates(
    dates: Texts, lines: np.ndarray, order: str | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The year (0 if there is none), month and day of each date.

    Day and month are told apart by a four-digit year in front, a month's name, or a day above
    12 somewhere in the column. Failing those, `order` must say.
    """
    distinct = _each_distinct(dates, lines, _date_parts, "a date")
    year, month, day = _order_dates(distinct, order, dates[0], lines[0]).T.take(dates.which, 1)
    return year, month, day


def parse_times_of_day(times: Texts, lines: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    """The second of the day, with 24:00 as 86400, and the UTC offsets [h] if they are stated."""
    distinct = _each_distinct(times, lines, _time_of_day, "a time of day")
    second, offset = np.array(distinct).T.take(times.which, 1)
    stated = ~np.isnan(offset)
    if stated.any() and not stated.all():
        raise TableError(f"line {lines[stated.argmin()]} states no UTC offset, but others do")
    return second, offset if stated.any() else None


def split_timestamps(stamps: Texts) -> tuple[Texts, Texts]:
    """Texts that hold both a date and a time of day, as the dates and the times."""
    dates: dict[str, int] = {}
    times: dict[str, int] = {}
    of_date, of_time = [], []
    for stamp in stamps.distinct:
        stamp = stamp.strip("'=\" ")
        if match := _DATE_THEN_TIME.fullmatch(stamp[:80]):
            day, time = match[1] or match[3], match[2] or match[4]
        elif match := re.fullmatch(r"(\d{5})[.,](\d+)", stamp):  # a spreadsheet's day number
            day, time = match[1], f"0.{match[2]:0<3}"  # 0.45 alone would be 00:45
        else:
            day, time = stamp, "0:00"  # spreadsheets leave midnight out
        of_date.append(dates.setdefault(day, len(dates)))
        of_time.append(times.setdefault(time, len(times)))
    by_row = np.array([of_date, of_time])[:, stamps.which]
    return Texts(list(dates), by_row[0]), Texts(list(times), by_row[1])


def _each_distinct[T](
    texts: Texts, lines: np.ndarray, parse: Callable[[str], T], what: str
) -> list[T]:
    results = []
    for place, text in enumerate(texts.distinct):
        try:
            results.append(parse(text.strip("'=\" ").lower()))
        except ValueError:
            line = lines[np.argmax(texts.which == place)]
            raise TableError(f"line {line}: {quoted(text)} is not {what}") from None
    return results


def _date_parts(text: str) -> tuple[int, int, int, bool]:
    """(year, month, day, True), or the three numbers as written and False."""
    if usual := _THREE_NUMBERS.fullmatch(text):
        return int(usual[1]), int(usual[2]), int(usual[3]), len(usual[1]) == 4
    text = text.removesuffix(" 00:00:00")  # as a workbook's dates have
    if len(text) == 8 and text.isdecimal():
        return int(text[:4]), int(text[4:6]), int(text[6:]), True
    if len(text) == 5 and text.isdecimal():
        day = _SPREADSHEET_EPOCH + timedelta(int(text))
        return day.year, day.month, day.day, True
    digits = _numbers(text)
    named = [_MONTH_NUMBER[w[:3]] for w in _words(text) if w[:3] in _MONTH_NUMBER]
    if len(digits) + len(named) not in (2, 3) or len(named) > 1 or max(map(len, digits)) > 4:
        raise ValueError(text)
    first, second, third = [*map(int, digits), 0, 0][:3]
    if named:
        return (first, named[0], second, True) if first > 31 else (second, named[0], first, True)
    return first, second, third, len(digits[0]) == 4


def _order_dates(
    parts: list[tuple[int, int, int, bool]], order: str | None, example: str, line: int
) -> np.ndarray:
    """Year, month and day of each date, in the only order that makes dates of them all."""
    table = np.array(parts, dtype=int)
    written, settled = table[:, :3], table[:, 3:].astype(bool)
    columns = {"dmy": [2, 1, 0], "mdy": [2, 0, 1], "ymd": [0, 1, 2]}
    readings = {name: np.where(settled, written, written[:, c]) for name, c in columns.items()}
    if order or settled.all():
        return readings[order or "ymd"]
    valid = [r for r in readings.values() if r[:, 1].max() <= 12 and r[:, 2].max() <= 31]
    valid = [r for r in valid if r[:, 1:].min() >= 1]
    if len(valid) > 1 and len(written) > 12:
        # 13/01/21 is also 21 January 2013, but then the year would change with every day
        changes = [np.count_nonzero(np.diff(r[:, 0])) for r in valid]
        valid = [r for r, count in zip(valid, changes, strict=True) if count == min(changes)]
    if any((reading[:, 1:] != valid[0][:, 1:]).any() for reading in valid):
        raise TableError(
            f"line {line}: in dates like {quoted(example)} the day and the month are ambiguous",
            "date_order",
            "dmy, mdy or ymd",
        )
    if valid:
        return valid[0]
    return min(readings.values(), key=lambda r: np.count_nonzero((r[:, 1] > 12) | (r[:, 2] > 31)))


def _time_of_day(text: str) -> tuple[float, float]:
    """Second of the day, and the UTC offset in hours or NaN."""
    if re.fullmatch(r"0[.,](\d|\d{3,}|25|75)", text):  # a spreadsheet's fraction of a day
        return round(float(text.replace(",", ".")) * 1440 * 6) * 10, np.nan
    match = _TIME.fullmatch(text[:60])
    if not match:
        raise ValueError(text)
    hours, minutes, seconds, half, utc, sign, offset_hours, offset_minutes = match.groups()
    hour, minute = int(hours), int(minutes or 0)
    second = round(float((seconds or "0").replace(",", ".")))
    if minute > 59 or second > 60 or hour > (12 if half else 24):
        raise ValueError(text)
    if half:
        hour = hour % 12 + 12 * (half == "p")
    offset = 0.0 if utc else np.nan
    if sign:
        offset = int(sign + "1") * (int(offset_hours) + int(offset_minutes or 0) / 60)
        if abs(offset) > 14:
            raise ValueError(text)
    return 3600 * hour + 60 * minute + second, offset
