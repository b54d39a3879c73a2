"""The time of a rig's rows, from dates or from a count. It may run through several years."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta, timezone, tzinfo

import numpy as np
import pandas as pd

from ...tables.cells import Sheet, line_numbers
from ...tables.errors import TableError, quoted
from ...tables.grid import HOUR
from ...tables.headings import Column
from ...tables.time_columns import (
    read_times,
    stamp_in_heading,
)
from ...tables.units import convert, converts
from ...tables.zones import Zone, parse_zone, standard_offset, written_dates
from .options import Options

NEW_YEAR = pd.Timestamp(2001, 1, 1)  # of a table that counts its time, as of `weather.sun.Sun`
_UNIX_TIMES = (5e8, 5e9)  # s; 1985 to 2128
_SHORTEST_BARE_STEP = 10  # a count with no unit that rises by less may be minutes or hours
_COUNT = re.compile(r"[-+]?\d{1,10}([.,]\d*)?(e[-+]?\d+)?", re.IGNORECASE).fullmatch


def row_times(
    sheet: Sheet,
    rows: Sequence[int],
    columns: Mapping[str, Column],
    options: Options,
    unit: str | None,
) -> tuple[np.ndarray, pd.Index, float | None, str | None]:
    """The `time`, `index`, `utc_offset` and `stamp` of a `Table`."""
    zone = parse_zone(options.time_zone) if options.time_zone else None
    offset = options.utc_offset
    if offset is None and zone is not None:
        offset = standard_offset(zone)
    counted = _counted(sheet, rows, columns, unit) if columns else None
    if options.interval:
        counted = options.interval * np.arange(len(rows))
    stamp = None
    if counted is None:
        if options.start:
            raise TableError("the rows have dates, so the option start does not apply")
        times = read_times(sheet, rows, columns, options.date_order, zone)
        dates, stated = written_dates(times), times.utc_offset
        stamp = times.stamp or stamp_in_heading(columns, times)
    elif options.start or _UNIX_TIMES[0] < counted[0] < _UNIX_TIMES[1]:
        start = _start(options.start or "1970-01-01T00:00Z", zone)
        dates = pd.DatetimeIndex(pd.to_timedelta(counted, unit="s") + start.replace(tzinfo=None))
        ahead = start.utcoffset()
        stated = None if ahead is None else np.full(len(rows), ahead.total_seconds() / HOUR)
    else:
        shift = 0.0 if zone is None or offset is None else offset - standard_offset(zone)
        return counted + shift * HOUR, pd.Index(counted, name="time [s]"), offset, stamp
    if stated is None:
        seconds = (dates - NEW_YEAR).total_seconds().to_numpy()
        return seconds, dates.rename("time"), offset, stamp
    if options.utc_offset is None and not stated.any() and options.longitude is not None:
        offset = float(round(options.longitude / 15))  # so that a day is the site's own
    offset = float(stated.min()) if offset is None else offset
    utc = dates - pd.to_timedelta(stated, unit="h")
    index = utc.tz_localize("UTC").tz_convert(round(stated.min() * HOUR)).rename("time")
    return (utc - NEW_YEAR).total_seconds().to_numpy() + offset * HOUR, index, offset, stamp


def _start(text: str, zone: Zone | None) -> datetime:
    try:
        start = datetime.fromisoformat(text)
    except ValueError:
        start = datetime.min
    if not 1900 < start.year < 2200:
        raise TableError(f"the option start is {quoted(text)}; write it as 2024-06-01 08:00")
    if start.tzinfo or zone is None:
        return start
    return start.replace(
        tzinfo=zone if isinstance(zone, tzinfo) else timezone(timedelta(hours=zone))
    )


def _counted(
    sheet: Sheet, rows: Sequence[int], columns: Mapping[str, Column], unit: str | None
) -> np.ndarray | None:
    """The seconds of a column that counts the time. None if it holds dates or times of day."""
    (field, column), *others = columns.items()
    if others or field == "date" or not _COUNT(sheet.texts(rows[:1], column.index)[0]):
        return None
    counts = sheet.numbers(rows, {"the time": column.index})["the time"]
    if not (good := np.abs(counts) < _UNIX_TIMES[1]).all():
        line = line_numbers(rows)[good.argmin()]
        raise TableError(f"line {line}: the time is missing or out of range")
    unit = unit or (column.unit if converts(column.unit, "s") else "h" if field == "hour" else "")
    step = np.median(np.abs(np.diff(counts))) if len(counts) > 1 else np.inf
    if not unit and step < 1 and 20000 < counts[0] < 80000:  # a spreadsheet's day numbers
        return None
    is_seconds = not column.unit and (step >= _SHORTEST_BARE_STEP or counts[0] > _UNIX_TIMES[0])
    if not converts(unit := unit or ("s" if is_seconds else ""), "s"):
        cause = f"the column {quoted(column.text)} needs its unit of time"
        raise TableError(cause, "units", "'time=s', 'time=min' or 'time=h'")
    return np.round(convert(counts, unit, "s"), 3)


def in_order(time: np.ndarray, lines: np.ndarray) -> slice:
    """The slice that puts the rows in the order of time. A logger may write the newest first."""
    if len(time) < 2:
        raise TableError("the table has only one row of data, so it has no time step")
    order = slice(None, None, -1 if np.median(np.diff(time)) < 0 else 1)
    advance, lines = np.diff(time[order]), lines[order]
    if (stalled := advance <= 0).any():
        row = stalled.argmax()
        how = "repeats the time of" if advance[row] == 0 else "is earlier than"
        cause = f"line {lines[row + 1]} {how} line {lines[row]}; rows must be in order, once each"
        if stalled.mean() > 0.4:
            raise TableError(cause, "columns", "a finer time, if there is one, as in 'time=t'")
        if abs(np.median(advance) - advance[row] - HOUR) < 2:
            cause += ". This may be the end of daylight saving time"
            raise TableError(cause, "time_zone", "the name of the zone, such as Europe/Berlin")
        raise TableError(cause)
    return order
