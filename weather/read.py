"""From a file of any format, or a DataFrame, to checked weather."""

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..tables.cells import Sheet
from ..tables.errors import reading
from ..tables.gaps import Rows
from ..tables.grid import (
    DAY,
    HOUR,
    MAX_GAP,
    STAMPS,
    Grid,
    Times,
    make_grid,
    month_edges,
    year_length,
)
from ..tables.source import FRAME_NAME, open_table
from ..tables.zones import in_zone, one_year, parse_zone
from .air import complete_air
from .clearsky import from_source, names_design_days
from .csv_formats import read_csv
from .errors import WeatherError
from .fixed_formats import read_epw, read_mos, read_tmy2
from .frames import read_frame
from .irradiance import complete_irradiance
from .quantities import IRRADIANCE, LIMITS, STATES
from .records import Options, Records
from .site import Site
from .sun import Sun
from .timing import Timing, closure_errors
from .weather import CSV_MARK, Weather

WeatherSource = str | Path | pd.DataFrame | tuple[pd.DataFrame, Mapping[str, Any]] | Weather
# From a row's timestamp to the middle of its irradiance interval, in steps
_TO_MIDDLE = {name: 0.5 - share for name, share in STAMPS.items()} | {"instant": 0.0}


def read_weather(
    source: WeatherSource | None = None,
    *,
    latitude: float | None = None,
    longitude: float | None = None,
    utc_offset: float | None = None,
    altitude: float | None = None,
    shift_minutes: float = 0.0,
    stamp: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    year: int | None = None,
    units: str | None = None,
    time_zone: str | None = None,
    max_gap: float | None = None,
    sheet: str | None = None,
) -> Weather:
    """Read, check and repair weather from a file or a DataFrame.

    Parameters
    ----------
    source : str, path, pandas.DataFrame, tuple or Weather, optional
        An EPW, TMY3, TMY2 or Modelica .mos file, a supplier's table or a plain one, perhaps zipped
        or in a workbook. The format is detected from the content.
        Or a DataFrame, or the tuple ``(data, metadata)`` that pvlib's
        readers return. Or design days such as "clear-sky:glasgow" (see `clear_sky`). A `Weather`
        is returned as it is. The default is the Greensboro year that comes with pvlib.
    latitude, longitude, utc_offset, altitude : float, optional
        The site [deg north, deg east, h, m], in place of what the source states.
    shift_minutes : float, default 0
        Move the irradiance this much later [min]. A warning suggests the value.
    stamp : {"start", "middle", "end", "instant"}, optional
        Which point of its interval a row's timestamp marks.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, if the dates do not show it.
    decimal : {".", ","}, optional
        The decimal mark, if the numbers do not show it.
    encoding : str, optional
        The text encoding, if it is not Unicode or Western European.
    columns : str, optional
        Headings that are not recognised, as in "ghi=Pyranometer, temp_air=T out".
    year : int, optional
        The calendar year to take from a source that holds several.
    units : str, optional
        The units of columns, in place of their headings', as in "ghi=J/cm2, temp_air=0.1 C".
    time_zone : str, optional
        The clock of rows whose timestamps state none: "UTC", "UTC+1" or "Europe/Berlin".
    max_gap : float, default 6
        The longest gap to fill [h], up to 744. Each repair gives a warning.
    sheet : str, optional
        The sheet of a workbook, or the file in a zip archive, if there are several.

    Returns
    -------
    Weather
        The complete weather. Its `warnings` list every repair.

    Raises
    ------
    WeatherError
        If the source is unreadable, ambiguous, or too damaged to repair.

    Examples
    --------
    >>> weather = read_weather()
    >>> weather.site.name, weather.is_year
    ('GREENSBORO PIEDMONT TRIAD INT', True)

    The result of a pvlib reader gives the same year as the file itself.

    >>> import pvlib
    >>> from_pvlib = read_weather(pvlib.iotools.read_tmy3(weather.source))
    >>> from_pvlib.table.equals(weather.table)
    True
    """
    options = Options(**{name: value for name, value in locals().items() if name != "source"})
    match _default_file() if source is None else source:
        case Weather() as weather:
            options.refuse("a Weather object")
            return weather
        case pd.DataFrame() as frame:
            return _from_frame(frame, {}, options)
        case (pd.DataFrame() as frame, Mapping() as metadata):
            return _from_frame(frame, metadata, options)
        case str() | os.PathLike() as name:
            return _from_name(os.fspath(name), options)
    raise WeatherError(
        "the weather must be a path, a DataFrame, a tuple (data, metadata) or a Weather, "
        f"not a {type(source).__name__}"
    )


def _from_frame(frame: pd.DataFrame, metadata: Mapping[str, Any], options: Options) -> Weather:
    with reading(FRAME_NAME, WeatherError, vars(options)):
        weather = _assemble(read_frame(frame, metadata, options), options, FRAME_NAME, "")
    return replace(weather, sha256=hashlib.sha256(weather.to_csv().encode()).hexdigest())


def _from_name(name: str, options: Options) -> Weather:
    with reading(name, WeatherError, vars(options)):
        if names_design_days(name):
            return from_source(name, options)
        path = os.path.abspath(os.path.expanduser(name))
        sheet, sha256 = open_table(path, options.encoding, options.decimal, options.sheet)
        if sheet.lines[0].startswith(CSV_MARK):
            options.refuse("weather that sunskin has saved")
            return _restore(sheet, path, sha256)
        return _assemble(_parse(sheet, options), options, path, sha256)


def _restore(sheet: Sheet, source: str, sha256: str) -> Weather:
    """Read the text of `Weather.to_csv`. It is checked, but never repaired a second time."""
    columns = {name: index for index, name in enumerate(sheet.cells(min(1, len(sheet.lines) - 1)))}
    table = pd.DataFrame(Sheet(sheet.lines, ".").numbers(sheet.body(2, 0), columns, len(columns)))
    try:
        stated = json.loads(sheet.lines[0].removeprefix(CSV_MARK)).items()
        header: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in stated}
        if (zone := header.get("labels")) is not None:
            times = table.pop("label").to_numpy(np.int64).astype("M8[s]")
            header["labels"] = pd.DatetimeIndex(times, tz="UTC").tz_convert(zone or None)
        header |= {"site": Site(**header["site"]), "table": table.set_index("time")}
        weather = Weather(**header, source=source, sha256=sha256)
        if (
            all(table[name].between(*LIMITS[name]).all() for name in (*IRRADIANCE, *STATES))
            and np.allclose(table[["time", "sun_time"]].diff()[1:], weather.interval)
            and len(table) * weather.interval == weather.stop - weather.start
        ):
            return weather
    except AttributeError, LookupError, TypeError, ValueError:
        pass
    raise WeatherError("this weather was saved by sunskin, but rows or values are now damaged")


def _default_file() -> Path:
    spec = find_spec("pvlib")  # importing it would take a second
    if spec is None or spec.origin is None:
        raise WeatherError("the default weather comes with pvlib, which is not installed")
    return Path(spec.origin).parent / "data" / "723170TYA.CSV"


def _parse(sheet: Sheet, options: Options) -> Records:
    for reader in (read_mos, read_tmy2, read_epw):
        if records := reader(sheet, options):
            for name in ("columns", "date_order", "units"):
                if getattr(options, name):
                    records.warnings.append(
                        f"The option {name} is not used: this format has a fixed layout."
                    )
            if options.time_zone:
                records.times = in_zone(records.times, parse_zone(options.time_zone))
            return records
    return read_csv(sheet, options)


def _assemble(records: Records, options: Options, source: str, sha256: str) -> Weather:
    """Put a file's rows on one time convention, and repair them."""
    stamp = options.stamp or records.times.stamp
    if options.year is not None:
        records = _one_year(records, options.year, stamp)
    site = records.locate(options)
    times, warnings = records.times, records.warnings
    max_gap = MAX_GAP if options.max_gap is None else options.max_gap * HOUR
    grid = make_grid(times, warnings, max_gap)
    step, count, year = grid.step, len(grid.rows), year_length(times.leap)
    sun = Sun(site, times.leap)
    fields = {name: np.full(count, np.nan) for name in LIMITS}
    fields |= {name: grid.take(records.fields[name]) for name in LIMITS if name in records.fields}

    if abs(offset := records.header.numbers.get("delay", 0.0)) > 2:
        raise WeatherError("the Irradiance Time Offset in the header is more than an hour")
    delay = round(offset * HOUR, 3) + 60 * options.shift_minutes
    stamp = stamp or _infer_stamp(grid, fields, sun, delay, warnings)
    middle = grid.first + _TO_MIDDLE[stamp] * step
    start = middle - step / 2 if stamp != "instant" else middle // step * step
    # A year is turned to begin on 1 January; a part year only begins within the calendar
    turn = int(start % year // step) if grid.is_year else 0
    moved = start % year - start - turn * step
    time = grid.first + moved + step * np.arange(count)
    sun_time = time + _TO_MIDDLE[stamp] * step + delay
    start = 0.0 if grid.is_year else start % year
    if turn:
        fields = {name: np.roll(values, turn) for name, values in fields.items()}

    rows = Rows(fields, np.roll(grid.lines, turn), step, grid.is_year, warnings, max_gap)
    timing = Timing(options.shift_minutes, states_zone=times.utc_offset is not None)
    complete_irradiance(rows, sun, sun_time, timing)
    temp_sky_method = complete_air(rows, set(records.fields), sun, sun_time)
    if not grid.is_year:
        warnings.append(f"The weather covers {count * step / DAY:.4g} days, not a whole year.")
    _check_zone(sun, warnings)
    table = {"sun_time": sun_time} | {name: fields[name] for name in (*IRRADIANCE, *STATES)}
    weather = Weather(
        site=site,
        table=pd.DataFrame(np.array([*table.values()]).T, pd.Index(time, name="time"), [*table]),
        interval=step,
        start=start,
        stop=start + count * step,
        month_edges=tuple(month_edges(times.leap).tolist()),
        format=records.header.format,
        source=source,
        sha256=sha256,
        temp_sky_method=temp_sky_method,
        warnings=tuple(warnings),
        years=_month_years(times),
        columns=records.columns,
    )
    if (labels := records.labels) is None:
        return weather
    if step == HOUR and (grid.rows >= 0).all():
        return replace(weather, labels=labels[np.roll(grid.rows, turn)])
    starts = weather.dates(start + step * np.arange(count))
    return replace(
        weather, labels=starts.tz_convert(labels.tz) if labels.tz else starts.tz_localize(None)
    )


def _month_years(times: Times) -> tuple[int, ...]:
    """For each month, the year of the row nearest its middle; nothing if years are not stated."""
    if times.year is None:
        return ()
    middles = month_edges(times.leap)[:-1] + 14 * DAY
    years = times.year[[np.abs(times.seconds - middle).argmin() for middle in middles]]
    return tuple(map(int, years)) if ((years > 1700) & (years < 2250)).all() else ()


def _one_year(records: Records, year: int, stamp: str | None) -> Records:
    """The rows of one calendar year, on that year's own calendar."""
    keep, times = one_year(records.times, year, stamp)
    fields = {name: values[keep] for name, values in records.fields.items()}
    labels = None if records.labels is None else records.labels[keep]
    return replace(records, times=times, fields=fields, labels=labels)


def _infer_stamp(
    grid: Grid, fields: dict[str, np.ndarray], sun: Sun, delay: float, warnings: list[str]
) -> str:
    """What a plain table's stamps mark, if the components show it or it hardly matters."""
    choices = ("start", "instant", "end")
    time = grid.first + delay + grid.step * np.arange(len(grid.rows))
    shifts = np.array([_TO_MIDDLE[choice] * grid.step / 60 for choice in choices])
    errors = closure_errors(fields, sun, time, shifts)
    if errors is not None and errors.min() < 0.6 * np.median(errors):
        stamp, why = choices[errors.argmin()], "which fits the irradiance best"
    elif grid.first % grid.step == grid.step / 2:
        stamp, why = "middle", "since they fall on half steps"
    elif grid.step <= 300:
        stamp, why = "instant", f"which is at most {grid.step / 2:g} s out"
    else:
        raise WeatherError(
            "the table does not show which point of its interval a timestamp marks. Half an hour "
            "changes the irradiation on an east wall by about 10 %, so "
            "set the option stamp to start, middle, end or instant"
        )
    warnings.append(f"Timestamps are read as stamp={stamp}, {why}. The option stamp changes this.")
    return stamp


def _check_zone(sun: Sun, warnings: list[str]) -> None:
    """No country's clock is more than about three hours from its sun."""
    site = sun.site
    lead = (site.utc_offset - site.longitude / 15 + 12) % 24 - 12
    if abs(lead) > 3.5 and abs(site.latitude) < 66:
        warnings.append(
            f"UTC{site.utc_offset:+g} is {abs(lead):.1f} h from solar time at longitude "
            f"{site.longitude:g}. Check both signs: east is positive."
        )
