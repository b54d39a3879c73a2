"""EnergyPlus's output: its .eso, .mtr and .sql as the CSV that it writes, and the run period."""

import io
import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from pathlib import Path

import numpy as np

from ...components.frame.errors import InputError
from ...tables.archives import csv_text
from ...tables.decoding import read_bytes
from ...tables.grid import DAY, MAX_GAP, Times, year_length
from ...tables.lines import MAX_LINES

MAX_VALUES = 20_000_000
Wanted = Callable[[Mapping[int, str]], list[int]]  # from every report's heading, those to keep
Value = tuple[tuple[int, int, int, int], int, object]  # (period, month, day, minute), report, value
_ESO_REPORT = re.compile(r"(\d{1,9}),\d+,(?:([^,]*),)?([^,]*\]) *!(Each Call|\w+)")
_SQL_FREQUENCIES = {"Zone Timestep": "TimeStep", "HVAC System Timestep": "Each Call"}
_SQL_TABLES = {"Time", "ReportData", "ReportDataDictionary"}


def as_csv(data: bytes, wanted: Wanted) -> bytes | None:
    """An .eso, .mtr or .sql file as CSV. None for any other content."""
    try:
        if data.startswith(b"Program Version,"):
            return _from_eso(io.BytesIO(data), wanted)
        if data.startswith(b"SQLite format 3"):
            with closing(sqlite3.connect(":memory:")) as database:
                database.deserialize(data)
                return _from_sql(database, wanted)
    except InputError:
        raise
    except (sqlite3.Error, LookupError, OverflowError, TypeError, ValueError) as error:
        raise InputError(f"this output of EnergyPlus is damaged: {error!s:.100}") from None
    return None


def _heading(key: str | None, name: str, frequency: str) -> str:
    return f"{key}:" * bool(key) + f"{name}({frequency})"


def _from_eso(lines: Iterator[bytes], wanted: Wanted) -> bytes:
    headings = {}
    for line in lines:
        if line.startswith(b"End of Data Dictionary"):
            break
        if (match := _ESO_REPORT.match(line[:1000].decode(errors="replace"))) and int(match[1]) > 6:
            headings[int(match[1])] = _heading(match[2], match[3], match[4])
    else:
        raise InputError("this file of EnergyPlus holds no results; give the .eso, .sql or .csv")
    reports = {b"%d" % report: report for report in wanted(headings)}

    def values() -> Iterator[Value]:
        period, time = 0, (0, 0, 0, 0)
        for line in lines:
            code, _, rest = line.partition(b",")
            if code in reports:
                yield time, reports[code], rest.partition(b",")[0].strip().decode()
            elif code == b"2":
                _, month, day, _, hour, _, minute = map(float, rest.split(b",")[:7])
                time = period, int(month), int(day), round(60 * (hour - 1) + minute)
            elif code == b"1":
                period += 1
            elif code.startswith(b"End of Data"):
                return
        raise InputError("this output of EnergyPlus ends early: the run did not finish")

    return _table({report: headings[report] for report in reports.values()}, values())


def _from_sql(database: sqlite3.Connection, wanted: Wanted) -> bytes:
    tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
    if not {name for (name,) in tables} >= _SQL_TABLES:
        raise InputError("this database is not the output of EnergyPlus")
    headings = {
        int(report): _heading(key, f"{name} [{unit}]", _SQL_FREQUENCIES.get(frequency) or frequency)
        for report, key, name, unit, frequency in database.execute(
            "SELECT ReportDataDictionaryIndex, KeyValue, Name, Units, ReportingFrequency "
            "FROM ReportDataDictionary"
        )
    }
    reports = wanted(headings)
    rows = database.execute(
        "SELECT EnvironmentPeriodIndex, Month, Day, 60 * Hour + Minute, "
        "ReportDataDictionaryIndex, Value FROM ReportData JOIN Time USING (TimeIndex) "
        f"WHERE ReportDataDictionaryIndex IN ({','.join(map(str, reports))}) "
        "AND NOT IFNULL(WarmupFlag, 0) ORDER BY ReportDataIndex"
    )
    return _table({r: headings[r] for r in reports}, ((row[:4], *row[4:]) for row in rows))


def _table(headings: Mapping[int, str], values: Iterable[Value]) -> bytes:
    places = {report: place for place, report in enumerate(headings, 1)}

    def rows() -> Iterator[list[object]]:
        row: list[object] = ["Date/Time", *headings.values()]
        last, count = None, 0
        for time, report, value in values:
            if time != last:
                if (count := count + 1) > MAX_LINES or count * len(places) > MAX_VALUES:
                    raise InputError(
                        f"the output has over {MAX_VALUES:,} values of loads, or over "
                        f"{MAX_LINES:,} times; report the loads Hourly"
                    )
                yield row
                _, month, day, minute = last = time
                row = [f" {month:02}/{day:02}  {minute // 60:02}:{minute % 60:02}:00"]
                row += [""] * len(places)
            row[places[report]] = value
        yield row

    return csv_text(rows())


def days_simulated(output: Path) -> int:
    """The longest run period in the .eio beside a CSV, or 0 if there is no such file."""
    with suppress(InputError):
        text = read_bytes(output.with_name(re.sub(r"mtr$", "out", output.stem) + ".eio"))
        period = rb"Environment,[^,\n]*,WeatherFileRunPeriod,(?:[^,\n]*,){3} *(\d{1,6}),"
        return max(map(int, re.findall(period, text)), default=0)
    return 0


def run_period(times: Times, notes: list[str], warnings: list[str]) -> np.ndarray:
    """The rows of EnergyPlus's longest unbroken period.

    ReadVarsESO writes design days first. OutputControl:Files sorts all rows by date, so design
    days may come anywhere, and a period through New Year begins at the bottom of the file.
    """
    advance = (np.roll(times.seconds, -1) - times.seconds) % year_length(times.leap)
    is_last = (advance > MAX_GAP) | (advance == 0)
    periods = np.split(np.arange(len(is_last)), np.flatnonzero(is_last[:-1]) + 1)
    if len(periods) > 1 and not is_last[-1] and times.seconds[0] < times.seconds[-1]:
        periods = [*periods[1:-1], np.concatenate([periods[-1], periods[0]])]
    longest = max(reversed(periods), key=len)
    others = [rows for rows in periods if rows is not longest]

    def is_a_day(rows: np.ndarray) -> bool:
        return 0 <= float(times.seconds[rows[-1]] - times.seconds[rows[0]]) < DAY

    if others and is_a_day(longest):
        raise InputError("EnergyPlus ran design days only; run it for the weather file's period")
    if others and all(map(is_a_day, others)):
        notes.append(f"design days are left out ({len(others)})")
    elif others:
        first, last = times.lines[longest[[0, -1]]]
        warnings.append(f"of {len(periods)} periods, the longest is taken: lines {first} to {last}")
    return longest
