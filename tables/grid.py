"""The times of the rows, and an even grid of seconds since 1 January 00:00."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Self

import numpy as np

from ..components.physics.clock import DAY, HOUR
from .errors import TableError

MAX_GAP = 6 * HOUR  # the longest run of missing values that is filled without being asked
LONGEST_GAP = 31 * DAY  # the most that the option max_gap allows
MIN_STEP = 30.0
MAX_STEP = HOUR
_NAMED_ZONE = "the name of the zone, such as Europe/Berlin"
STAMPS = {"start": 0.0, "middle": 0.5, "end": 1.0}  # how far into its row a timestamp lies


def month_edges(leap: bool) -> np.ndarray:
    """The 13 times [s] that bound the months."""
    return DAY * np.cumsum([0, 31, 28 + leap, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def year_length(leap: bool) -> float:
    """Seconds in the year."""
    return DAY * (365 + leap)


def nominal_year(length: float) -> datetime:
    """New Year of a year of `length` s that begins on a Monday, as time zero does."""
    return datetime(2024 if length > year_length(leap=False) else 2001, 1, 1)


def period_text(start: float, stop: float, year: float) -> str:
    """MM-DD:MM-DD, in a year that is `year` s long."""
    first, last = (nominal_year(year) + timedelta(seconds=t % year) for t in (start, stop - 1))
    return f"{first:%m-%d}:{last:%m-%d}"


def gap_error(cause: str, length: float) -> TableError:
    """The refusal of a gap of `length` s, with the option that would fill it."""
    hours = f"{np.ceil(length / HOUR):g} to fill it from the days around it"
    return TableError(cause, "max_gap" if length <= LONGEST_GAP else "", hours)


@dataclass(frozen=True)
class Times:
    """Each row's timestamp in seconds since 1 January 00:00, and its line in the table."""

    seconds: np.ndarray
    lines: np.ndarray
    leap: bool
    stamp: str | None = None
    """Which point of its row a timestamp marks, if the format settles that."""
    year: np.ndarray | None = None
    utc_offset: np.ndarray | None = None
    """The offsets [h] that the table states. If it does, `seconds` are in UTC."""
    has_hour_24: bool = False

    def select(self, rows: np.ndarray) -> Self:
        """The times of some of the rows."""
        arrays = {k: v[rows] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **arrays)


@dataclass(frozen=True)
class Grid:
    """Evenly spaced times that cover a file's rows, with a place for each absent row."""

    first: float  # s
    step: float  # s
    rows: np.ndarray  # the file's row at each time, or -1
    lines: np.ndarray  # an absent row has the line of the row before it
    is_year: bool
    closing: int | None = None  # the row that comes one year after the first, and is left out

    def take(self, values: np.ndarray) -> np.ndarray:
        """A column of the file, on the grid."""
        return np.where(self.rows >= 0, values[self.rows], np.nan)


def make_grid(
    times: Times, warnings: list[str], max_gap: float = MAX_GAP, longest: float = MAX_STEP
) -> Grid:
    """Check order, step (up to `longest`), repeats, gaps and length. Rows may pass New Year."""
    time = times.seconds
    if len(time) < 2:
        raise TableError("the table has only one row of data, so it has no time step")
    year = year_length(times.leap)
    order = np.arange(len(time))
    if np.median(np.diff(time)) < 0:  # newest first
        order = order[::-1]
    lines = times.lines[order]
    advance = np.diff(time[order])
    advance = np.where(advance < -year / 2, advance + year, advance)
    on_the_clock = times.year is not None and times.utc_offset is None
    step = _step(advance, lines, on_the_clock, longest)
    place = np.concatenate([[0], np.cumsum(np.rint(advance / step))]).astype(int)
    in_year = round(year / step)
    if place[-1] > in_year:
        raise TableError(
            f"the rows cover {(place[-1] + 1) / in_year:.3g} years, and a study takes one "
            f"at most. The second year begins on line {lines[np.argmax(place >= in_year)]}",
            "year",
            "the calendar year that you want"
            if times.year is not None and times.year.any()
            else "1 for the first year, 2 for the second, and so on",
        )
    if (absent := advance.max() - step) > max_gap:
        raise gap_error(
            f"{absent / HOUR:g} h of rows are absent before line {lines[advance.argmax() + 1]}. "
            f"Only gaps of up to {max_gap / HOUR:g} h are filled",
            absent,
        )
    skips = np.flatnonzero(advance == step + HOUR) + 1
    after = time[order[skips]]
    in_season = np.isin(np.searchsorted(month_edges(times.leap), after), (3, 4, 9, 10))
    skips = skips[in_season & (np.abs(after % DAY - 3 * HOUR) <= HOUR)]
    if on_the_clock and len(skips):
        warnings.append(
            f"An hour is absent before line {lines[skips[0]]}, as if daylight saving "
            f"time began. If so, set the option time_zone to {_NAMED_ZONE}."
        )
    closing = None
    if place[-1] == in_year:
        warnings.append(f"Line {lines[-1]} begins a second year and is left out.")
        place, order, closing = place[:-1], order[:-1], int(order[-1])
    is_year = bool((in_year - 1 - place[-1]) * step <= max_gap)
    rows = np.full(in_year if is_year else place[-1] + 1, -1)
    rows[place] = order
    present = np.maximum.accumulate(np.arange(len(rows)) * (rows >= 0))
    return Grid(float(time[order[0]]), step, rows, times.lines[rows[present]], is_year, closing)


def _step(advance: np.ndarray, lines: np.ndarray, on_the_clock: bool, longest: float) -> float:
    """The commonest advance from row to row, which every other must be a multiple of."""
    values, counts = np.unique(np.rint(advance), return_counts=True)
    step = float(values[counts.argmax()])
    if step > 0 and not (MIN_STEP <= step <= longest and DAY % step == 0):
        raise TableError(
            f"the rows are {step:g} s apart; the step must be {MIN_STEP:g} to {longest:g} s "
            "and divide a day"
        )
    if (stalled := advance < 1).any():
        row = stalled.argmax()
        how = "repeats the time of" if advance[row] > -1 else "is earlier than"
        summer_time = on_the_clock and step > 0 and abs(step - advance[row] - HOUR) < 1
        raise TableError(
            f"line {lines[row + 1]} {how} line {lines[row]}; rows must be in order, once each"
            + (". This may be the end of daylight saving time" if summer_time else ""),
            "time_zone" if summer_time else "",
            _NAMED_ZONE,
        )
    uneven = np.abs(advance - step * np.maximum(np.rint(advance / step), 1)) > 2  # s of rounding
    if uneven.any():
        row = uneven.argmax()
        raise TableError(
            f"line {lines[row + 1]} comes {advance[row]:g} s after the row before it, "
            f"but the file's step is {step:g} s"
        )
    return step
