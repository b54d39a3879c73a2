"""Formats with a fixed layout: EPW, Modelica .mos and TMY2.

Each reader returns None when the content is not its format. The layouts are those of the
EnergyPlus Auxiliary Programs manual, Modelica Buildings' ReaderTMY3, and NREL's user's manual
for TMY2 (Marion and Urban 1995).
"""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..tables.cells import HEAD_LINES, Sheet, header_number, line_numbers, to_numbers
from ..tables.errors import TableError
from ..tables.grid import DAY, HOUR, Times, year_length
from ..tables.lines import Lines
from ..tables.timestamps import calendar_times
from .errors import WeatherError
from .records import Header, Options, Records
from .site import RANGES

# field: (column in an EPW, column in a .mos, the code from which a value is missing)
EPW_FIELDS = {
    "temp_air": (6, 1, 99.9),
    "temp_dew": (7, 2, 99.9),
    "relative_humidity": (8, 3, 999),
    "pressure": (9, 4, 999999),
    "infrared": (12, 7, 9999),
    "ghi": (13, 8, 9999),
    "dni": (14, 9, 9999),
    "dhi": (15, 10, 9999),
    "wind_speed": (21, 16, 999),
    "sky_cover": (23, 18, 99),
}
# field: (first character, width, factor to SI); all nines is missing
TMY2_FIELDS = {
    "ghi": (17, 4, 1.0),
    "dni": (23, 4, 1.0),
    "dhi": (29, 4, 1.0),
    "sky_cover": (63, 2, 1.0),
    "temp_air": (67, 4, 0.1),
    "temp_dew": (73, 4, 0.1),
    "relative_humidity": (79, 3, 1.0),
    "pressure": (84, 4, 100.0),
    "wind_speed": (95, 3, 0.1),
}
_TMY2_HEADER = re.compile(
    r"\s*\d{5,6} ?(.{1,30}?)(?: +[A-Z]{2})? +(-?\d+)"
    r" +([NS]) *(\d+) +(\d+) +([EW]) *(\d+) +(\d+) +(-?\d+)\s*"
)
_MOS_TABLE = re.compile(r"(double|float)\s+\w+\s*\(")
_PVGIS_OFFSET = re.compile(r"Irradiance Time Offset \(h\)\W*?(-?\d+(?:[.,]\d+)?)", re.IGNORECASE)


def read_epw(sheet: Sheet, options: Options) -> Records | None:
    """EnergyPlus weather: each row closes an interval, and hour 1 is 00:00 to 01:00."""
    top = "".join(sheet.lines[:HEAD_LINES]).upper()
    if "LOCATION" not in top and "DATA PERIODS" not in top:
        return None
    head = [(i, cells, _leading_blanks(cells)) for i, cells in sheet.head()]
    keywords = {cells[pad].upper(): (i, cells[pad:]) for i, cells, pad in reversed(head)}
    data = next((row for row in head if _is_epw_row(row[1][row[2] :])), None)
    if "DATA PERIODS" not in keywords and not ("LOCATION" in keywords and data):
        return None
    if data is None:
        raise WeatherError("the file has an EPW header but no rows of at least 22 fields")
    first, cells, pad = data
    # Up to two columns of a user's own are let be; more mean that decimal commas split cells
    width = min(max(len(cells), pad + 35), pad + 37)
    warnings: list[str] = []
    header = _location("epw", *keywords.get("LOCATION", (0, [])), options, warnings)
    columns = {"year": 0, "month": 1, "day": 2, "hour": 3, "minute": 4}
    columns |= {name: column for name, (column, _, _) in EPW_FIELDS.items()}
    rows = sheet.body(first, pad)
    lines = line_numbers(rows)
    numbers = sheet.numbers(rows, {name: pad + c for name, c in columns.items()}, width)
    year, month, day, hour = (numbers[name] for name in ("year", "month", "day", "hour"))
    if not (good := np.isin(hour, np.arange(1, 25))).all():
        row = good.argmin()
        raise WeatherError(f"line {lines[row]}: hour is {hour[row]:g}; an EPW has 1 to 24")
    second = _epw_second(hour, numbers["minute"], lines)
    times = replace(calendar_times(lines, year, month, day, second), stamp="end")
    if offset := _PVGIS_OFFSET.search("\n".join(sheet.lines[:first])):
        # PVGIS writes instants in UTC: hour 1 is 00:00, and its offset counts from 01:00
        header.numbers["delay"] = float(offset[1].replace(",", ".")) + 1
        header = replace(header, format="pvgis-epw")
        times = replace(times, seconds=times.seconds - HOUR, stamp="instant", utc_offset=0 * hour)
    return Records(header, times, _epw_fields(numbers), warnings)


def _leading_blanks(cells: list[str]) -> int:
    return next(column for column, cell in enumerate(cells) if cell)


def _is_epw_row(cells: list[str]) -> bool:
    return len(cells) >= 22 and all(re.fullmatch(r"\d+([.,]0*)?", cell) for cell in cells[:4])


def _location(
    format_: str, index: int, cells: list[str], options: Options, warnings: list[str]
) -> Header:
    """The site's four cells may follow a name with commas, and come before a supplier's own."""
    cells = cells + [""] * (10 - len(cells))
    first = min(range(len(cells) - 4, 5, -1), key=lambda at: _zone_misfit(cells[at : at + 3]))
    stated = {}
    for name, cell in zip(RANGES, cells[first:], strict=False):
        try:
            stated |= header_number(cell, name, index)
        except TableError as error:
            if getattr(options, name) is None and name != "altitude":
                raise TableError(str(error), name, "the site's") from None
            if getattr(options, name) is None:
                warnings.append("The altitude is not stated, so it is 0. Set the option altitude.")
    return Header(format_, cells[1], stated)


def _zone_misfit(cells: list[str]) -> float:
    """As latitude, longitude and time zone, the hours from that zone to solar time."""
    with suppress(TableError, KeyError):
        latitude, longitude, zone = (header_number(cell, "", 0)[""] for cell in cells)
        if abs(latitude) <= 90 and abs(longitude) <= 180 and abs(zone) <= 14:
            return abs((zone - longitude / 15 + 12) % 24 - 12)
    return np.inf


def _epw_second(hour: np.ndarray, minute: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """The end of each row's interval, by its place within its hour.

    Files write minute 0 or 60, and 30, 60 or 0, 30, for the same thing. So minutes only serve
    to place the rows of a short hour, by comparison with a whole one.
    """
    starts = np.flatnonzero(np.diff(hour, prepend=0))
    counts = np.diff(starts, append=len(hour))
    per_hour = np.bincount(counts).argmax()
    place = np.arange(len(hour)) - np.repeat(starts, counts)
    whole = starts[(counts == per_hour).argmax()]
    pattern = minute[whole : whole + per_hour].tolist()
    for row in np.flatnonzero(np.repeat(counts != per_hour, counts)):
        if pattern.count(minute[row]) != 1:
            raise WeatherError(
                f"line {lines[row]}: hour {hour[row]:g} does not have the {per_hour} rows of the "
                "other hours; a row is repeated or absent"
            )
        place[row] = pattern.index(minute[row])
    return (hour - 1) * HOUR + (place + 1) * HOUR / per_hour


def _epw_fields(numbers: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {
        name: np.where(numbers[name] >= missing, np.nan, numbers[name])
        for name, (_, _, missing) in EPW_FIELDS.items()
    }


def read_mos(sheet: Sheet, options: Options) -> Records | None:
    """A Modelica weather table: an EPW's columns under a time in seconds."""
    head = [line.strip().lstrip('"') for line in sheet.lines[:HEAD_LINES]]
    table = next((i for i, s in enumerate(head) if _MOS_TABLE.match(s)), None)
    if table is None:
        return None
    index = next((i for i, s in enumerate(head) if re.match(r"#\s*LOCATION", s)), None)
    location = [] if index is None else Sheet(Lines(head[index].lstrip("# "))).cells(0)
    warnings: list[str] = []
    header = _location("mos", index or 0, location, options, warnings)
    columns = {"time": 0} | {name: column for name, (_, column, _) in EPW_FIELDS.items()}
    rows = sheet.body(table + 1, 0)
    lines, numbers = line_numbers(rows), sheet.numbers(rows, columns)
    time = numbers["time"]
    if not (good := np.abs(time) < 1e9).all():
        raise WeatherError(f"line {lines[good.argmin()]}: the time is not seconds of a year")
    step = time[1] - time[0] if len(time) > 1 else 0
    leap = bool(365.5 * DAY < time[-1] - time[0] <= 366 * DAY)
    order = np.arange(len(time))
    if time[0] == 0 and step > 0:  # the converter's copy of the first row, closing no interval
        order = order[1:]
        if time[-1] + step == year_length(leap):
            order, time[0] = np.append(order, 0), year_length(leap)
            warnings.append("The table omits the year's last row. Its row at 0 s is used instead.")
    fields = {name: values[order] for name, values in _epw_fields(numbers).items()}
    return Records(header, Times(time, lines, leap, "end").select(order), fields, warnings)


def read_tmy2(sheet: Sheet, options: Options) -> Records | None:
    """NREL's TMY2: fixed columns, with temperature and wind in tenths."""
    head = (_TMY2_HEADER.fullmatch(line[:200]) for line in sheet.lines[:HEAD_LINES])
    index, header = next(((i, match) for i, match in enumerate(head) if match), (0, None))
    if header is None:
        return None
    name, zone, north, lat, lat_minutes, east, lon, lon_minutes, altitude = header.groups()
    latitude = (float(lat) + float(lat_minutes) / 60) * (1 if north == "N" else -1)
    longitude = (float(lon) + float(lon_minutes) / 60) * (1 if east == "E" else -1)
    site = dict(zip(RANGES, (latitude, longitude, float(zone), float(altitude)), strict=True))
    rows = [i for i, line in enumerate(sheet.lines) if i > index and line.strip()]
    if not rows:
        raise WeatherError("the file has a TMY2 header but no rows of data")
    lines = line_numbers(rows)
    texts = [" " + line.lstrip() for line in sheet.lines.take(rows)]  # editors trim that blank

    def column(name: str, first: int, width: int) -> np.ndarray:
        return to_numbers([text[first : first + width] for text in texts], ".", name, lines)

    year, month, day, hour = (
        column(name, 1 + 2 * n, 2) for n, name in enumerate(("year", "month", "day", "hour"))
    )
    times = replace(calendar_times(lines, 1900 + year, month, day, hour * HOUR), stamp="end")
    fields = {}
    for field, (first, width, factor) in TMY2_FIELDS.items():
        values = column(field, first, width)
        fields[field] = np.where(values == 10**width - 1, np.nan, values * factor)
    return Records(Header("tmy2", " ".join(name.split()), site), times, fields)
