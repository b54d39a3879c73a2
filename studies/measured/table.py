"""A rig's table: the time of each row, and the columns that are asked for, with their units."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...components.frame.errors import InputError, unknown
from ...tables.cells import Sheet, line_numbers
from ...tables.errors import TableError, quoted
from ...tables.gaps import MISSING_CODES, without_codes
from ...tables.headings import Column, find_columns, parse_columns_option, parse_heading
from ...tables.source import FRAME_NAME, open_table
from ...tables.time_columns import (
    TIME_FIELDS,
    choose_time_columns,
    data_rows,
)
from ...tables.units import convert, converts, normalized
from .clock import in_order, row_times
from .options import Options

Source = str | os.PathLike[str] | pd.DataFrame
_STARTS_AS_NUMBER = re.compile(r"[\s'=\"]*[-+−]?[.,]?\d").match


class Reading(NamedTuple):
    """A column as it stands in the table, NaN where a value is missing."""

    heading: str
    unit: str
    """As the table or the user states it; empty if that is the unit wanted."""
    values: np.ndarray

    def in_unit(self, target: str, durations: np.ndarray) -> np.ndarray:
        """An energy or a volume becomes the mean rate over its row."""
        return convert(self.values, self.unit, target, durations) if self.unit else self.values


@dataclass(frozen=True)
class Table:
    sha256: str
    lines: np.ndarray
    index: pd.Index
    """The time of each row, as the results show it."""
    time: np.ndarray
    """The same in s since `clock.NEW_YEAR`, in local standard time."""
    utc_offset: float | None
    stamp: str | None
    readings: dict[str, Reading]
    """By the name of what each one gives."""
    measured: dict[str, Reading]
    """By the name of the output that each one is compared with."""
    chosen: dict[str, str]
    """The headings that the option `columns` names."""


def name_of(source: Source) -> str:
    if isinstance(source, pd.DataFrame):
        return FRAME_NAME
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the inputs must be a file or a DataFrame, not {source!r:.60}")
    return os.path.expanduser(source)


def read_table(
    source: Source,
    options: Options,
    wanted: Mapping[str, str],
    matched: Mapping[str, tuple[str, str]],
) -> Table:
    """`wanted` gives the unit of each column that may be there, by its name.

    `matched` gives the heading and the unit of each measured output, which must be there.
    """
    if isinstance(source, pd.DataFrame) and isinstance(source.index, pd.TimedeltaIndex):
        source = source.set_axis(source.index.total_seconds().rename("time [s]"))
    content = source if isinstance(source, pd.DataFrame) else name_of(source)
    sheet, sha256 = open_table(content, options.encoding, options.decimal, options.sheet)
    chosen = parse_columns_option(options.columns, "input", [*wanted, *TIME_FIELDS])
    units = parse_columns_option(options.units, "input", [*wanted, *matched, "time"], "units")
    named = [*chosen.values(), *(heading for heading, _ in matched.values())]
    first, headings, sample = _header(sheet, wanted, named)

    of_time = _time_columns(headings, sample, chosen, options.interval)
    rows = data_rows(sheet, first, of_time)
    lines = line_numbers(rows)
    found = {n: _named(headings, n, unit) for n, unit in wanted.items() if n not in chosen}
    found |= {n: _headed(headings, chosen[n], wanted[n]) for n in wanted if n in chosen}
    inputs = {name: column for name, column in found.items() if column}
    outputs = {name: _headed(headings, *match) for name, match in matched.items()}
    places = {quoted(c.text): c.index for c in (*inputs.values(), *outputs.values())}
    numbers = sheet.numbers(rows, places, len(headings))

    time, index, utc_offset, stamp = row_times(sheet, rows, of_time, options, units.get("time"))
    order = in_order(time, lines)

    def reading(name: str, column: Column, target: str) -> Reading:
        values = without_codes(numbers[quoted(column.text)], MISSING_CODES, keep_plausible=True)
        unit = _unit(name, column, units.get(name, column.unit), target)
        return Reading(column.text, unit, values[order])

    return Table(
        sha256,
        lines[order],
        index[order],
        time[order],
        utc_offset,
        options.stamp or stamp,
        {name: reading(name, column, wanted[name]) for name, column in inputs.items()},
        {name: reading(name, column, matched[name][1]) for name, column in outputs.items()},
        chosen,
    )


def _header(
    sheet: Sheet, wanted: Mapping[str, str], named: list[str]
) -> tuple[int, list[str], list[str]]:
    """The line after the headings, the headings with any row of units, and a row of data."""
    sheet.join_broken_cells()
    head, names = sheet.head(), [normalized(name) for name in (*wanted, *named)]

    def is_data(cells: list[str]) -> bool:
        return 2 * sum(map(bool, map(_STARTS_AS_NUMBER, cells))) >= sum(map(bool, cells))

    def known(cells: list[str]) -> tuple[int, int]:
        count = sum(normalized(cell).startswith(tuple(names)) for cell in cells)
        return count + len(find_columns(cells, TIME_FIELDS, {})), len(cells)

    titles = [at for at, (_, cells) in enumerate(head) if not is_data(cells)]
    if not titles:
        raise TableError("the table has no line of headings")
    at = max(titles, key=lambda at: known(head[at][1]))
    index, headings = head[at]
    if sheet.delimiter is None:  # blanks also part a heading from its unit
        headings = re.findall(
            r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]])?', sheet.lines[index].lstrip("# ")
        )
        headings = [heading.strip('"') for heading in headings]
    sample = next((cells for _, cells in head[at + 1 :] if is_data(cells)), None)
    if sample is None:
        raise TableError("the table has headings but no rows of data")
    below = head[at + 1][1]
    if len(below) > 1 and not any(_STARTS_AS_NUMBER(cell) and cell != "1" for cell in below):
        index, units = head[at + 1][0], [cell.strip("[]()") for cell in below]
        units += [""] * len(headings)
        headings = [_with_unit(*pair) for pair in zip(headings, units, strict=False)]
    return index + 1, headings, sample


def _with_unit(heading: str, unit: str) -> str:
    """A heading with its cell in the row of units."""
    own = parse_heading(0, heading, lambda _, ending: normalized(ending) == normalized(unit)).unit
    if unit in ("", "-") or (own and normalized(own) == normalized(unit)):
        return heading
    if own and any(converts(own, target) for target in ("W", "degC", "kg/s", "W/m2", "m/s", "s")):
        raise TableError(f"the column {quoted(heading)} has another unit below it, {quoted(unit)}")
    return f"{heading} [{unit}]"


def _is_same(unit: str, target: str) -> bool:
    spelled = normalized(unit)
    if target == "deg":
        return spelled in ("", "deg", "degree", "degrees")
    return spelled == normalized(target) or (target == "1" and not spelled)


def _parsed(headings: list[str], target: str) -> list[Column]:
    def is_unit(_: str, unit: str) -> bool:
        return converts(unit, target) or (target != "1" and _is_same(unit, target))

    return [parse_heading(index, text, is_unit) for index, text in enumerate(headings)]


def _only(columns: list[Column], name: str) -> Column | None:
    if len(columns) > 1:
        first, second = (f"{quoted(c.text)} (column {c.index + 1})" for c in columns[:2])
        raise TableError(f"{first} and {second} both look like {name}. Rename one")
    return columns[0] if columns else None


def _named(headings: list[str], name: str, target: str) -> Column | None:
    """The column that is named after an input, with or without a unit."""
    key = normalized(name)
    alike = [text if normalized(text).startswith(key) else "" for text in headings]
    columns = [c for c in _parsed(alike, target) if key in map(normalized, (c.name, c.text))]
    return _only([c if normalized(c.name) == key else replace(c, unit="") for c in columns], name)


def _headed(headings: list[str], heading: str, target: str) -> Column:
    """The column that the user names, by its whole heading or by the part before its unit."""
    columns = _parsed(headings, target)
    for spell in (str, str.casefold):
        for part in ("text", "name"):
            same = [c for c in columns if spell(getattr(c, part).lstrip("# ")) == spell(heading)]
            if column := _only(same, quoted(heading)):
                return column
    raise unknown("column", heading, headings)


def _unit(name: str, column: Column, unit: str, target: str) -> str:
    if not unit or (_is_same(unit, target) and not re.match(r"mW|0|10", unit)):
        return ""
    if not converts(unit, target):
        raise TableError(
            f"the column {quoted(column.text)} is in {quoted(unit)}, which cannot be converted "
            f"to the unit of {name}, {target}",
            "units",
            f"its real unit, as in '{name}={target}'",
        )
    return unit


def _time_columns(
    headings: list[str], sample: list[str], chosen: Mapping[str, str], interval: float | None
) -> dict[str, Column]:
    own = {f: _headed(headings, text, "s") for f, text in chosen.items() if f in TIME_FIELDS}
    if interval:
        return {}
    columns = choose_time_columns(own or find_columns(headings, TIME_FIELDS, {}), sample, headings)
    if not columns:
        raise TableError(
            "no column gives the time. Name it with the option columns, as in 'time=t', or give "
            "the length of a row in s with the option interval"
        )
    return columns
