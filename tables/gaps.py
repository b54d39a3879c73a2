"""Missing values: their codes, and the filling, reporting or refusal of gaps."""

from dataclasses import dataclass

import numpy as np

from .grid import DAY, HOUR, MAX_GAP, gap_error

MISSING_CODES = (-99999, -9999, -9900, -999.9, -999, 9999, 99999, 999999)


def without_codes(values: np.ndarray, codes: tuple[float, ...], keep_plausible: bool) -> np.ndarray:
    """NaN for codes such as -9999. A code is plausible if the other values reach a third of it."""
    values = np.where(np.abs(values) < 1e20, values, np.nan)
    low, high = np.fmin.reduce(values, None, initial=0), np.fmax.reduce(values, None, initial=0)
    coded = np.isin(values, [code for code in codes if low <= code <= high])
    if keep_plausible:
        others = values[~coded & ~np.isnan(values)]
        coded &= (values < 3 * others.min(initial=0.0)) | (values > 3 * others.max(initial=0.0))
    return np.where(coded, np.nan, values)


@dataclass
class Rows:
    """Named columns on an even grid, NaN where missing, being repaired in place."""

    fields: dict[str, np.ndarray]
    lines: np.ndarray  # in the file; an absent row has the line of the row before it
    step: float
    is_year: bool
    warnings: list[str]
    max_gap: float = MAX_GAP

    def line(self, where: np.ndarray) -> int:
        """The first line among the marked rows."""
        return int(self.lines[where].min())

    def report(self, name: str, where: np.ndarray, what: str) -> None:
        """Warn of the marked rows, if there are any."""
        if where.all():
            self.warnings.append(f"{name}: all values {what}.")
        elif count := np.count_nonzero(where):
            values = "1 value" if count == 1 else f"{count} values"
            self.warnings.append(f"{name}: {values} {what} (first at line {self.line(where)}).")

    def drop_outside(self, name: str, low: float, high: float) -> None:
        """Make impossible values missing."""
        values = self.fields[name]
        outside = (values < low) | (values > high)
        self.report(name, outside, f"outside {low:g} to {high:g}, taken as missing")
        values[outside] = np.nan

    def gap_lengths(self, gap: np.ndarray, night: np.ndarray | None = None) -> np.ndarray:
        """For each marked row, the length of its run [s].

        Rows of `night` neither count towards a run's length nor end it.
        """
        if not gap.any() or (gap.all() and night is None):
            return np.where(gap, np.inf, 0.0)
        night = np.zeros_like(gap) if night is None else night
        run = np.cumsum(~(gap | night))
        if self.is_year:  # a gap may go through New Year
            run[run == run[-1]] = 0
        return gap * np.bincount(run, gap & ~night)[run] * self.step

    def refuse_long_gap(
        self, name: str, gap: np.ndarray, night: np.ndarray | None = None, hint: str = ""
    ) -> None:
        """Refuse the first run of marked rows that is too long to fill."""
        lengths = self.gap_lengths(gap, night)
        if (long := lengths > self.max_gap).any():
            first = long.argmax()
            length = np.append(long[first:], False).argmin()
            raise gap_error(
                f"{name} is missing or out of range for "
                f"{length * self.step / HOUR:g} h, from line {self.lines[first]} to line "
                f"{self.lines[first + length - 1]}. Only gaps of up to {self.max_gap / HOUR:g} h "
                f"{'' if night is None else 'of daylight '}are filled{hint}",
                lengths.max(),
            )

    def fill_from_other_days(self, name: str, gap: np.ndarray) -> None:
        """Fill the marked rows from the same time of day, on the nearest days that have it."""
        values, per_day = self.fields[name], round(DAY / self.step)
        for first in np.unique(np.flatnonzero(gap) % per_day):
            days, wanted = values[first::per_day], gap[first::per_day]
            if len(known := np.flatnonzero(~np.isnan(days))):
                period = len(days) if self.is_year else None
                days[wanted] = np.interp(np.flatnonzero(wanted), known, days[known], period=period)
        self.report(name, gap & ~np.isnan(values), "in long gaps, filled from the days around them")

    def interpolate(self, name: str, report: bool = True) -> None:
        """Fill a field's gaps of up to `max_gap`: the short ones along straight lines."""
        values = self.fields[name]
        if (gap := np.isnan(values)).all() or not gap.any():
            return
        lengths = self.gap_lengths(gap)
        self.fill_from_other_days(name, (lengths > MAX_GAP) & (lengths <= self.max_gap))
        gap = np.isnan(values)
        if (short := gap & (lengths <= self.max_gap)).any():
            period = len(values) if self.is_year else None
            at, known = np.flatnonzero(short), np.flatnonzero(~gap)
            values[short] = np.interp(at, known, values[known], period=period)
            if report:
                self.report(name, short, "missing, filled by interpolation")
