"""Reads the user's loads from a table, EnergyPlus's output or a DataFrame."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...components.frame.errors import InputError
from ...components.frame.system import USES
from ...tables.cells import Sheet
from ...tables.errors import TableError, quoted, reading
from ...tables.gaps import MISSING_CODES, Rows, without_codes
from ...tables.grid import DAY, HOUR, MAX_GAP, STAMPS, Grid, Times, make_grid
from ...tables.headings import Column, find_columns, parse_columns_option
from ...tables.source import FRAME_NAME, open_table
from ...tables.time_columns import (
    TIME_FIELDS,
    choose_time_columns,
    data_rows,
    read_times,
    stamp_in_heading,
)
from ...tables.undated import refuse_several_years
from ...tables.units import convert, converts, is_amount
from ...tables.zones import in_zone, one_year, parse_zone, year_numbers
from ..definition.schema import LoadOptions
from . import energyplus, headings, layout, readings
from .headings import is_draw
from .layout import Taken
from .series import DRAW, OTHER_SERIES, RIVER, Loads, unit_of

MAX_VALUES = 50_000_000  # rows times columns taken: 400 zones, two uses, ten-minute rows
_NAMES = (*USES, *OTHER_SERIES)
_NOISE = 1e-3  # the share of a column's energy that may have the wrong sign
_MODELICA_NAME = re.compile(r"[A-Za-z_][\w\[\]]*(\.[A-Za-z_][\w\[\]]*)+")
_TRNSYS_ZERO = re.compile(r"\s*\+0\.0+E\+0+\s")
Values = dict[int, np.ndarray]  # by the column's index


def read_loads(
    source: str | pd.DataFrame, options: LoadOptions, others: Sequence[str] = ()
) -> Loads:
    """The loads in a file or a DataFrame, or an InputError that names the source and the cause.

    `others` are those of `OTHER_SERIES` that are taken by their headings.
    """
    name = FRAME_NAME if isinstance(source, pd.DataFrame) else source
    with reading(name, InputError, LoadOptions.model_fields, "load option"):
        named = parse_columns_option(options.columns, "use", (*_NAMES, *TIME_FIELDS))
        choice = {use: text for use, text in named.items() if use in _NAMES}
        to_csv = partial(energyplus.as_csv, wanted=partial(headings.reports_to_keep, choice=choice))
        sheet, sha256 = open_table(source, options.encoding, options.decimal, options.sheet, to_csv)
        return _Reader(sheet, options, Path(name), named).loads(sha256, others)


class _Part(NamedTuple):
    """The columns that share their rows, added up by use, in W."""

    grid: Grid
    watts: dict[str, np.ndarray]
    leap: bool


class _Reader:
    def __init__(
        self, sheet: Sheet, options: LoadOptions, path: Path, named: dict[str, str]
    ) -> None:
        self._sheet, self._options, self._path = sheet, options, path
        self._choice = {use: text for use, text in named.items() if use in _NAMES}
        self._time_choice = {field: text for field, text in named.items() if field not in _NAMES}
        self._max_gap = MAX_GAP if options.max_gap is None else options.max_gap * HOUR
        self._notes: list[str] = []
        self._warnings: list[str] = []
        self._units: dict[str, str | None] = dict.fromkeys(_NAMES, options.unit)
        if "=" in (options.unit or ""):
            self._units = {**parse_columns_option(options.unit, "use", (*_NAMES, "time"), "unit")}

    def loads(self, sha256: str, other_series: Sequence[str]) -> Loads:
        sheet = self._sheet
        first, columns, taken = layout.find_headings(sheet, self._choice, other_series)
        for use, each in taken.items():
            taken[use] = [headings.with_unit(c, use, self._units.get(use)) for c in each]
        if any(draws := [is_draw(column.unit) for column in taken.get("hot_water", ())]):
            if not all(draws):
                raise InputError("hot_water cannot add volumes to heat; choose one kind of column")
            taken[DRAW] = taken.pop("hot_water")
            self._notes.append("the volumes are drawn at hot_water.temp_setpoint")
        used = {column.index: column for each in taken.values() for column in each}

        clock = self._clock(first, columns, used)
        rows = data_rows(sheet, first, clock)
        if (count := len(rows) * len(used)) > MAX_VALUES:
            raise InputError(f"the loads have {count:,} values; the limit is {MAX_VALUES:,}")
        if any(c.frequency for c in used.values()) and len(sheet.cells(rows[0])) > len(columns):
            raise InputError(
                "the rows have more cells than there are headings, as EnergyPlus writes them for "
                "some runs of several years. Give the .eso or the .sql"
            )
        labels = {index: f"{quoted(c.text)} (column {index + 1})" for index, c in used.items()}
        table = sheet.numbers(rows, {labels[i]: i for i in used}, width=len(columns))
        values = {index: table[label] for index, label in labels.items()}
        timing = {column.index for column in clock.values()}
        others = [column for column in columns if column.index not in used.keys() | timing]
        times, values = self._times(rows, clock, others, used, values)

        frequencies = dict.fromkeys(column.frequency for column in used.values())
        parts = [self._part(times, taken, values, frequency) for frequency in frequencies]
        grid, watts, leap = _joined(parts)
        unused = [column for column in others if column.text]
        self._warn_of_unused(columns, unused, taken)
        for series in () if self._choice else other_series:
            if series not in taken and (possible := headings.may_be(series, unused)):
                self._warnings.append(
                    f"{_listed(possible)} may be {series} but is not used. Name it with the load "
                    f"option columns, as in '{series}={possible[0].name}'"
                )
        return Loads(
            name=self._path.name,
            sha256=sha256,
            watts=watts,
            start=grid.first,
            interval=grid.step,
            leap=leap,
            in_utc=times.utc_offset is not None,
            columns={use: [column.text for column in each] for use, each in taken.items()},
            unused=[column.text for column in unused],
            notes=list(dict.fromkeys(self._notes)),
            warnings=list(dict.fromkeys(self._warnings)),
            units={u: " and ".join(dict.fromkeys(c.unit for c in cs)) for u, cs in taken.items()},
        )

    def _clock(
        self, first: int, columns: Sequence[Column], used: dict[int, Column]
    ) -> dict[str, Column]:
        """The columns that give the time."""
        cells = ["" if c.index in used else c.text for c in columns]
        row = next((cells for index, cells in self._sheet.head() if index >= first), [])
        found = find_columns(cells, TIME_FIELDS, {})
        for field, named in headings.chosen(columns, self._time_choice).items():
            if len(named) != 1:
                raise layout.no_column(columns, [f"{field}={self._time_choice[field]}"])
            found[field] = named[0]
        row = ["" if index in used else cell for index, cell in enumerate(row)]
        clock = choose_time_columns(found, row, cells)
        for field in clock.keys() & {"time", "hour", "datetime"}:
            column = clock[field]
            below = columns[column.index].unit if column.index < len(columns) else ""
            if not converts(unit := self._units.get("time") or column.unit or below, "s"):
                if self._units.get("time"):
                    raise InputError(f"the unit of the time is {quoted(unit)}; use s, min or h")
                continue
            clock[field] = replace(column, unit=unit)
        return clock

    def _times(
        self,
        rows: Sequence[int],
        clock: dict[str, Column],
        others: Sequence[Column],
        used: dict[int, Column],
        values: Values,
    ) -> tuple[Times, Values]:
        """The times of the rows, with what they mark if that is known, and the rows' values."""
        sheet, options = self._sheet, self._options
        zone = parse_zone(options.time_zone) if options.time_zone else None
        if clock and options.interval:
            raise InputError("the option interval is for rows with no time, but these have one")
        count = layout.count_column(sheet, rows, clock)
        is_modelica = all(_MODELICA_NAME.fullmatch(column.name) for column in used.values())
        if count and (options.stamp == "instant" or is_modelica):
            time = sheet.numbers(rows, {"the time": count.index})["the time"]
            if is_modelica and not count.unit and time[0] < 20000 and time[-1] > 8784:
                clock = {"time": (count := replace(count, unit="s"))}
            if options.stamp == "instant" or readings.has_events(time):
                if amount := next((c for c in used.values() if is_amount(c.unit)), None):
                    raise InputError(f"{quoted(amount.text)} must be a power at each instant")
                self._notes.append("the values are instants, joined by straight lines")
                if converts(count.unit, "s") or time[-1] <= 8784:
                    time = convert(time, count.unit if converts(count.unit, "s") else "h", "s")
                    times, values = readings.between_instants(time, rows, values, self._max_gap)
                    return in_zone(times, zone), values
        if options.stamp == "instant":
            raise InputError("the stamp instant needs a count of time, as in 'time [s]'")

        # EnergyPlus writes the month first and no year; a spreadsheet may have changed that.
        from_energyplus = any(column.frequency for column in used.values())
        as_written = from_energyplus and re.search(r"\b\d\d/\d\d  \d", sheet.lines[rows[0]])
        order = options.date_order or ("mdy" if as_written else None)
        others = [column for column in others if not headings.may_be_a_load(column)]
        times = read_times(sheet, rows, clock, order, zone, others, options.interval)
        times = replace(times, stamp=times.stamp or options.stamp or stamp_in_heading(clock, times))
        if count and len(rows) > 2 and not times.stamp and _TRNSYS_ZERO.match(sheet.lines[rows[0]]):
            self._notes.append("the row at time 0 holds TRNSYS's initial values, and is left out")
            times = replace(times.select(np.arange(1, len(rows))), stamp="end")
            values = {index: column[1:] for index, column in values.items()}
        if not (clock or options.interval) and (step := times.seconds[1] - times.seconds[0]) < HOUR:
            for column in values.values():
                refuse_several_years(column, step)
            self._warnings.append(
                f"there is no time column, so the {len(rows):,} rows are taken as one year in rows "
                f"of {step:g} s. The load option interval states the length of a row"
            )
        return times, values

    def _rows_of_energyplus(self, times: Times, columns: Sequence[np.ndarray]) -> np.ndarray:
        """Those of the run period. An hourly column is empty on the rows between the hours."""
        rows = np.flatnonzero(np.any([~np.isnan(column) for column in columns], axis=0))
        if not len(rows):
            raise InputError("EnergyPlus's columns of loads have no values")
        return rows[energyplus.run_period(times.select(rows), self._notes, self._warnings)]

    def _year_of_energyplus(self, times: Times) -> int | None:
        """The last whole year of several, which is the one that EnergyPlus's own CSV keeps."""
        numbers, counts = np.unique(
            year_numbers(replace(times, year=None), None), return_counts=True
        )
        if len(numbers) > 1 and counts[1] > 1:
            year = int(numbers[counts >= 0.99 * counts.max()][-1])
            self._warnings.append(
                f"EnergyPlus ran {len(numbers)} years, and year {year} is taken. "
                "The load option year takes another"
            )
            return year
        if (days := energyplus.days_simulated(self._path)) > 366:
            self._warnings.append(
                f"EnergyPlus ran {days} days, but its CSV keeps only the last year. "
                "The .eso and the .sql hold every year"
            )
        return None

    def _stamped(self, grid: Grid, times: Times) -> tuple[Grid, str]:
        """The grid of the starts of the rows, and what their timestamps mark."""
        zone = 0.0 if times.utc_offset is None else times.utc_offset[grid.rows[0]]
        first = (grid.first + zone * HOUR) % DAY
        evident = [name for name, share in STAMPS.items() if abs(first - share * grid.step) < 2]
        if not (stamp := times.stamp) and evident:
            self._notes.append(f"times are taken to mark the {(stamp := evident[0])} of their rows")
        if not stamp:
            cause = f"line {grid.lines[0]} does not begin a day, so its timestamp is ambiguous"
            raise TableError(cause, "stamp", "start, middle or end")
        return replace(grid, first=round(grid.first) - STAMPS[stamp] * grid.step), stamp

    def _part(self, times: Times, taken: Taken, values: Values, frequency: str) -> _Part:
        mine = [(use, c) for use, each in taken.items() for c in each if c.frequency == frequency]
        rows, year = np.arange(len(times.lines)), self._options.year
        if frequency:
            rows = self._rows_of_energyplus(times, [values[c.index] for _, c in mine])
            times = times.select(rows)
            # OutputControl:Timestamp can stamp the starts, and only then is a day's first at 00:00
            times = replace(times, stamp=times.stamp or ("end" if times.seconds[0] % DAY else None))
            if not year and (year := self._year_of_energyplus(times)):
                times = replace(times, year=None)
        if year:
            begins_late = (times.seconds[0] % DAY > 0) and times.utc_offset is None
            keep, times = one_year(times, year, times.stamp or ("end" if begins_late else None))
            rows = rows[keep]
        grid = self._grid(times, DAY if taken.keys() == {RIVER} else HOUR)  # as gauges report
        checked = Rows({}, grid.lines, grid.step, grid.is_year, self._warnings, self._max_gap)
        columns = {
            c.index: without_codes(values[c.index][rows], MISSING_CODES, True) for _, c in mine
        }
        totals = {
            c.index
            for _, c in mine
            if not frequency
            and readings.is_running_total(
                grid.take(columns[c.index]), checked, c, self._options.values
            )
        }
        if totals == columns.keys():  # readings are instants, whatever their hour
            times = replace(times, stamp="start")
        grid, stamp = self._stamped(grid, times)
        count = len(grid.rows) - (totals == columns.keys() and not grid.is_year)
        checked.lines = grid.lines[:count]
        watts: dict[str, np.ndarray] = {}
        for use, column in mine:
            label = repr(column.text[:200])
            if column.index in totals:
                numbers = readings.differences(columns[column.index], grid, stamp, checked, label)
            else:
                numbers = grid.take(columns[column.index])
            checked.fields = {label: column.sign * numbers[:count]}
            checked.refuse_long_gap(label, np.isnan(numbers[:count]), hint=". Write 0 for no load")
            checked.interpolate(label)
            signs = [c.sign for _, c in mine if c.index == column.index]
            if len(signs) > len(set(signs)):
                raise InputError(
                    f"{label} is named for two uses. For a column with a use on each side of "
                    "zero, set the option columns as in 'heating=Q, cooling=-Q'"
                )
            if len(signs) == 1:
                self._settle_sign(checked, label, use)
            amounts, target = np.maximum(checked.fields[label], 0), unit_of(use)
            watts[use] = watts.get(use, 0.0) + convert(amounts, column.unit, target, grid.step)
        return _Part(replace(grid, rows=grid.rows[:count]), watts, times.leap)

    def _grid(self, times: Times, longest: float) -> Grid:
        try:
            return make_grid(times, self._warnings, self._max_gap, longest)
        except TableError as error:
            if times.year is None and not error.option and readings.has_events(times.seconds):
                raise TableError(
                    str(error), "stamp", "instant if a solver wrote the rows"
                ) from None
            raise

    def _settle_sign(self, rows: Rows, label: str, use: str) -> None:
        values = rows.fields[label]
        if use == "cooling" and values.sum() < 0:
            self._notes.append("cooling is written as negative numbers")
            values *= -1
        if -values[values < 0].sum() > _NOISE * values[values > 0].sum():
            raise InputError(
                f"line {rows.line(values < 0)}: {label} has the wrong sign for {use}. The option "
                "columns reverses a sign, as in 'heating=-Q', or splits a column at zero, as in "
                "'heating=Q, cooling=-Q'"
            )
        rows.report(label, values < 0, "with the wrong sign but small, taken as 0")

    def _warn_of_unused(
        self, columns: Sequence[Column], unused: Sequence[Column], taken: Taken
    ) -> None:
        """All unused columns are listed in the result. Those that may be loads are warned of."""
        heat = (column for use in taken if use not in OTHER_SERIES for column in taken[use])
        for column in filter(headings.is_fuel, heat):
            self._warnings.append(
                f"{column.text!r:.120} looks like fuel or electricity, but is taken as heat. "
                "A load is the heat that the building needs"
            )
        if all(c.name == f"load.{use}" for use, each in taken.items() for c in each):
            return  # a run's timeseries.csv
        possible = [column for column in unused if headings.may_be_a_load(column)]
        if self._choice:
            if possible:
                self._notes.append(f"the option columns leaves out {_listed(possible)}")
            return
        for use, each in taken.items():
            self._warnings += headings.incomplete_load_warnings(columns, use, each)
        if twice := set(headings.overlapping(unused, taken.keys() & USES)):
            self._notes.append(f"columns that would count a load twice are left out ({len(twice)})")
        if fuels := [column for column in possible if headings.is_fuel(column)]:
            self._notes.append(f"fuel and electricity are not loads: {_listed(fuels)}")
        if possible := [c for c in possible if c not in twice and not headings.is_fuel(c)]:
            self._warnings.append(
                f"these columns may be loads but are not used: {_listed(possible)}. "
                "Choose them with the load option columns"
            )


def _listed(columns: Sequence[Column]) -> str:
    more = f" and {len(columns) - 3} more" if len(columns) > 3 else ""
    return ", ".join(f"{column.text!r:.120}" for column in columns[:3]) + more


def _joined(parts: Sequence[_Part]) -> _Part:
    """Hourly columns and those by time step, on the finer rows."""
    grid = min((part.grid for part in parts), key=lambda grid: grid.step)
    watts: dict[str, np.ndarray] = {}
    for other, powers, _ in parts:
        repeats = int(other.step // grid.step)
        if other.first != grid.first or repeats * len(other.rows) != len(grid.rows):
            raise InputError("the hourly columns and those by time step cover different times")
        for use, power in powers.items():
            watts[use] = watts.get(use, 0.0) + np.repeat(power, repeats)
    return _Part(grid, watts, parts[0].leap)
