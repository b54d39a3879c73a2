"""The period of a run, its steps, and the weather prepared for them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from ...components.frame.errors import InputError
from ...components.physics.clock import DAY, HOUR
from ...tables.grid import nominal_year, period_text
from ...weather import Weather

MAX_STEPS = 10_000_000  # a year at 4 s
STEPS = (600.0, 300.0, 150.0, 60.0, 30.0)  # s; a run takes one of these unless it is told


@dataclass(frozen=True)
class Timeline:
    """When a run starts warming up, when its accounts open and close, and its step, all in s."""

    begin: float
    start: float
    stop: float
    step: float
    year_length: float
    may_step_shorter: bool = False
    """Whether the step is left to each system, as the user has stated none."""
    may_warm_longer: bool = False
    """Likewise the warm-up. Only a whole year of weather has days to add."""

    @classmethod
    def of(
        cls,
        weather: Weather,
        period: str | None,
        step: float | None,
        warm_up_days: float,
        may_warm_longer: bool = False,
    ) -> Self:
        may_step_shorter, step = step is None, STEPS[0] if step is None else step
        if not 1 <= step <= HOUR or abs(HOUR / step - round(HOUR / step)) > 1e-9:
            raise InputError(
                f"step = {step:g} s must be from 1 to 3600 s and divide an hour evenly, "
                "as 60, 300, 600 and 900 do"
            )
        start, stop = _span(weather, period)
        begin = start - HOUR * math.ceil(24 * warm_up_days)
        if (count := (stop - begin) / step) > MAX_STEPS:
            raise InputError(
                f"step = {step:g} s makes {count:,.0f} steps; the limit is {MAX_STEPS:,}. "
                "Take a longer step or a shorter period"
            )
        is_open = may_step_shorter, may_warm_longer and weather.is_year
        return cls(begin, start, stop, step, weather.month_edges[-1], *is_open)

    @property
    def warm_up_days(self) -> float:
        return (self.start - self.begin) / DAY

    def warmed(self, days: float) -> Self:
        """The same period after another warm-up."""
        return replace(self, begin=self.start - HOUR * math.ceil(24 * days))

    def cold_start(self, end: float, days: float) -> Self:
        """Some days with no warm-up, up to a time."""
        begin = end - HOUR * math.ceil(24 * days)
        return replace(self, begin=begin, start=begin, stop=end)

    @property
    def is_year(self) -> bool:
        return self.stop - self.start == self.year_length

    @property
    def period(self) -> str:
        """As the user writes it."""
        return period_text(self.start, self.stop, self.year_length)

    @cached_property
    def hours(self) -> pd.DatetimeIndex:
        """The start of each hour that is accounted for."""
        first = nominal_year(self.year_length) + timedelta(seconds=self.start)
        count = math.ceil((self.stop - self.start) / HOUR)
        hours = np.datetime64(first, "us") + np.timedelta64(1, "h") * np.arange(count)
        return pd.DatetimeIndex(hours, name="time")

    @property
    def step_count(self) -> int:
        return round((self.stop - self.begin) / self.step)

    def record_ends(self, hourly: bool) -> np.ndarray:
        """The step counts at which records close: any warm-up, then each hour or the whole."""
        times = np.arange(self.start, self.stop + 1, HOUR if hourly else self.stop - self.start)
        ends = np.rint((times - self.begin) / self.step).astype(np.uintp)
        return ends[ends > 0]


@dataclass(frozen=True)
class InputTable:
    """What a system is fed with, a row for each step, and where its records close."""

    timeline: Timeline
    sources: tuple[str, ...]
    table: np.ndarray
    ends: np.ndarray
    whole: InputTable | None = None
    """The table that this is a part of."""

    @classmethod
    def of(
        cls, table: np.ndarray, sources: Sequence[str], timeline: Timeline, hourly: bool
    ) -> Self:
        ends = timeline.record_ends(hourly)
        return cls(timeline, tuple(sources), np.ascontiguousarray(table), ends)

    def part(self, sources: Sequence[str]) -> Self:
        """The table of these sources alone."""
        if tuple(sources) == self.sources:
            return self
        table = self.table.take([*map(self.sources.index, sources)], axis=1)
        return replace(self, sources=tuple(sources), table=table, whole=self)

    @cached_property
    def means(self) -> np.ndarray:
        """The table's means over each record. All records but the first are equally long."""
        if self.whole:
            return self.whole.means.take([*map(self.whole.sources.index, self.sources)], axis=1)
        first, rest = np.split(self.table, [int(self.ends[0])])
        count, width = len(self.ends) - 1, len(self.sources)
        parts = first[None], rest.reshape(count, len(rest) // max(count, 1), width)
        return np.concatenate([np.einsum("rsc->rc", p) / max(p.shape[1], 1) for p in parts])

    @cached_property
    def durations(self) -> np.ndarray:
        """Of each record, in s."""
        if self.whole:
            return self.whole.durations
        return np.diff(self.ends.astype(float), prepend=0.0) * self.timeline.step

    @property
    def warm_up_records(self) -> int:
        return int(self.timeline.begin < self.timeline.start)


def _span(weather: Weather, period: str | None) -> tuple[float, float]:
    year = weather.month_edges[-1]
    whole_days = math.ceil(weather.start / DAY) * DAY, math.floor(weather.stop / DAY) * DAY
    has_a_day = whole_days[0] < whole_days[1]
    covered = period_text(*whole_days, year) if has_a_day else "less than one whole day"
    if period is None:
        if weather.is_year or weather.is_design_day:
            return weather.start, weather.stop
        advice = f"; to run part of a year, name it: --period {covered}" if has_a_day else ""
        raise InputError(f"the weather covers {covered}, not a whole year{advice}")

    days = re.fullmatch(r"\s*(\d\d?)-(\d\d?)\s*:\s*(\d\d?)-(\d\d?)\s*", period)
    if not days:
        raise InputError(f"period '{period}' must be MM-DD:MM-DD, such as 06-01:08-31")
    new_year = nominal_year(year)
    try:
        first = new_year.replace(month=int(days[1]), day=int(days[2]))
        last = new_year.replace(month=int(days[3]), day=int(days[4]))
    except ValueError:
        raise InputError(
            f"period '{period}' names a day that the weather's year does not have (MM-DD:MM-DD)"
        ) from None
    start = (first - new_year).total_seconds()
    length = (last - first).total_seconds() % year + DAY
    if weather.is_year:
        return start, start + length
    for begin in (start, start + year):
        if weather.start <= begin and begin + length <= weather.stop:
            return begin, begin + length
    raise InputError(f"period '{period}' reaches outside the weather, which covers {covered}")
