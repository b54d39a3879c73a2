"""The user's own loads, and how they are laid on the steps of a run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...components.frame.errors import InputError
from ...components.frame.scenario import Scenario
from ...components.frame.system import USES
from ...tables.grid import DAY, HOUR, period_text, year_length
from ...weather.resample import Steps
from ..simulation.timeline import Timeline

DRAW = "hot_water_draw"  # takes the place of hot_water if the file gives litres
ELECTRICITY, RIVER = "electricity", "river_flow"
OTHER_SERIES = (ELECTRICITY, RIVER)
"""What a table may hold beside heat. Their headings count only for a scenario that takes them."""
SERIES = (*USES, DRAW, *OTHER_SERIES)
_FLOWS = {DRAW: ("kg/s", "l"), RIVER: ("m3/s", "m3")}  # the units of a rate and of its sum
_LEAP_DAY = 59 * DAY  # s; where 29 February begins


def unit_of(series: str) -> str:
    return _FLOWS[series][0] if series in _FLOWS else "W"


@dataclass(frozen=True, eq=False)
class Loads:
    """Whole, checked loads. They are plain data, so they can go to a cluster."""

    name: str
    sha256: str
    watts: dict[str, np.ndarray]
    """By use, the mean power in each row. `DRAW` is a flow in kg/s, and `RIVER` in m3/s."""
    start: float
    """Of the first row, in s since 1 January 00:00."""
    interval: float
    leap: bool
    in_utc: bool
    """Whether `start` is in UTC, and not in the site's standard time."""
    columns: dict[str, list[str]]
    """By use, the headings of the columns that were added up."""
    unused: list[str]
    notes: list[str]
    """What was done as a matter of course."""
    warnings: list[str]
    units: dict[str, str] = field(default_factory=dict)
    """By use, the units in which the columns were read."""

    @property
    def span(self) -> float:
        return self.interval * len(next(iter(self.watts.values())))

    def kwh(self, use: str) -> float:
        return float(self.watts[use].sum()) * self.interval / 3.6e6

    def total(self, use: str) -> str:
        """The sum of the rows, with its unit."""
        kwh = self.kwh(use)
        return f"{kwh * 3.6e6:,.0f} {_FLOWS[use][1]}" if use in _FLOWS else f"{kwh:,.0f} kWh"

    def served_by(self, scenario: Scenario, optional: Sequence[str] = ()) -> Loads:
        """The uses that the scenario takes, with a warning of any that one side lacks.

        It would take the `optional` series too, if the file had them.
        """
        inputs = {s: v for system in scenario.systems for s, v in system.inputs.items()}
        served = [use for use in SERIES if f"given.{use}" in inputs]
        title = scenario.system.name
        if not (offered := list(dict.fromkeys([*served, *optional]))):
            raise InputError(
                f"the scenario {title} takes no loads from a file. A script takes them by an "
                "argument, as in scenario(loads=()), and wires given.heating, given.cooling or "
                "given.hot_water"
            )
        if not (taken := [use for use in served if use in self.watts]):
            raise InputError(
                f"{self.name} gives {' and '.join(self.watts)}, but the scenario {title} takes "
                f"only {' and '.join(offered)} from a file"
            )
        for use in taken:
            if (peak := self.watts[use].max()) > (most := inputs[f"given.{use}"].high):
                unit = unit_of(use)
                raise InputError(
                    f"{self.name}: {use} reaches {peak:.3g} {unit}, and the scenario {title} "
                    f"takes up to {most:.3g} {unit}; check the unit"
                )
        left = [use for use in self.watts if use not in served]
        warnings = [
            f"{use} ({self.total(use)}) is left out: {title} does not take it from a file"
            for use in left
            if self.kwh(use)
        ]
        warnings += [f"no column gives {use}, so it is zero" for use in served if use not in taken]
        return replace(
            self,
            watts={use: self.watts[use] for use in taken},
            columns={use: self.columns[use] for use in taken},
            unused=self.unused + [text for use in left for text in self.columns[use]],
            warnings=self.warnings + warnings,
        )

    def fitted(self, timeline: Timeline, utc_offset: float) -> Loads:
        """On a site's clock. They must cover the period, whose 29 February may differ."""
        start = self.start + self.in_utc * utc_offset * HOUR
        fitted = replace(self, start=start, in_utc=False)
        hours, year = np.arange(timeline.start, timeline.stop, HOUR), year_length(self.leap)
        offsets = fitted._offsets(hours, timeline)
        if self.span < year and not ((offsets >= 0) & (offsets + HOUR <= self.span)).all():
            first, last = np.ceil(start / DAY) * DAY, (start + self.span) // DAY * DAY
            covered = period_text(first, last, year)
            raise InputError(
                f"{self.name} covers {covered if first < last else 'less than a whole day'}, but "
                f"the run is for {timeline.period}"
                + (f"; to run part of a year, name it: --period {covered}" if first < last else "")
            )
        in_year = hours % timeline.year_length
        if year < timeline.year_length and _LEAP_DAY in in_year:
            note = "the weather has a 29 February, which is given the loads of the 28th"
        elif year > timeline.year_length and _LEAP_DAY in in_year[1:]:
            note = "29 February is left out, because the weather has none"
        else:
            return fitted
        return replace(fitted, warnings=[*self.warnings, note])

    def on_steps(self, timeline: Timeline) -> dict[str, np.ndarray]:
        """Each use's mean power over each step, in W, which keeps the energy of every row.

        A use that the file lacks is zero. A warm-up before the first row repeats the last rows.
        """
        step, count = timeline.step, timeline.step_count
        offsets = self._offsets(timeline.begin + step * (np.arange(count) + 0.5), timeline)
        unbroken = np.split(offsets, np.flatnonzero(np.abs(np.diff(offsets) - step) > 0.5) + 1)
        cells = round(self.span / self.interval)
        stretches = [
            Steps((middles[0] + step * (np.arange(len(middles) + 1) - 0.5)) / self.interval, cells)
            for middles in unbroken
        ]
        return {use: np.zeros(count) for use in SERIES} | {
            use: np.concatenate([steps.mean_of_levels(watts) for steps in stretches])
            for use, watts in self.watts.items()
        }

    def _offsets(self, times: np.ndarray, timeline: Timeline) -> np.ndarray:
        """Seconds from the first row to the same date and time; negative outside the rows."""
        year = year_length(self.leap)
        times = times % timeline.year_length
        times = times + (year - timeline.year_length) * (times >= _LEAP_DAY)
        offsets = (times - self.start) % year
        return np.where(offsets < self.span, offsets, offsets - year)

    def description(self) -> dict[str, Any]:
        year = year_length(self.leap)
        first, last = round(self.start / DAY) * DAY, round((self.start + self.span) / DAY) * DAY
        period = period_text(first, max(last, first + DAY), year)
        return {
            "file": self.name,
            "sha256": self.sha256,
            "interval_s": self.interval,
            "columns": self.columns,
            "file_kwh": {use: self.kwh(use) for use in self.watts if use not in _FLOWS},
            "period": period,
            "read": {
                use: f"in {self.units.get(use, 'W')}, {self.total(use)} over {period} "
                f"in rows of {self.interval:g} s"
                for use in self.watts
            },
            "unused_columns": self.unused,
            "notes": self.notes,
        }
