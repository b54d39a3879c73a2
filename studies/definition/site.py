"""The weather and the loads of one site, on the steps of a run."""

import os
import threading
from collections.abc import Hashable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...components.frame.errors import InputError
from ...components.physics.clock import HOUR
from ...scenarios.parts.electricity import RECORDED_WIND
from ...stored.files import sha256_of
from ...weather import Weather, read_weather
from ...weather.horizon import Horizon
from ...weather.weather import on_steps, what_was_read, wind_as_recorded
from ..loads.series import Loads
from ..simulation.timeline import InputTable, Timeline

_STEPS_AT_A_TIME = 60_000  # resampling needs several times the memory of its result
_resampling = threading.Lock()  # so no two threads make the same table
_last_read: dict[Hashable, Weather] = {}  # one entry at most


@dataclass(frozen=True)
class PreparedSite:
    """One weather source, and any loads, on one timeline. It is plain data, for a cluster."""

    weather: Weather
    timeline: Timeline
    loads: Loads | None = None
    has_own_dates: bool = False
    """Whether results are on the dates of the weather, and not in a nominal year."""
    label: str = ""
    """In place of the file's name, where another site has the same."""
    horizon: Horizon | None = None

    @property
    def name(self) -> str:
        return self.label or Path(self.weather.source).name

    @property
    def latitude(self) -> float:
        return self.weather.site.latitude

    @property
    def warnings(self) -> list[str]:
        of_loads = [f"{self.loads.name}: {w}" for w in self.loads.warnings] if self.loads else []
        return [*self.weather.warnings, *of_loads, *(self.horizon.warnings if self.horizon else ())]

    @property
    def dates(self) -> pd.DatetimeIndex:
        """The label of each hour of the results."""
        line = self.timeline
        if not self.has_own_dates:
            return line.hours
        return self.weather.dates(np.arange(line.start, line.stop, HOUR)).rename("time")

    @cached_property
    def parameters(self) -> dict[str, float]:
        return self.weather.site_parameters() | (self.horizon.parameters if self.horizon else {})

    @property
    def is_weather_alone(self) -> bool:
        """Whether all series come from `weather`."""
        return self.loads is None

    def input_table(self, sources: Sequence[str], hourly: bool = False) -> InputTable:
        """These ``weather.*`` and ``given.*`` series, a row for each step."""
        if self.is_weather_alone and self.timeline.step_count <= _STEPS_AT_A_TIME:
            return _last_table(self.weather, self.timeline, tuple(sources), hourly)
        return self.new_table(sources, hourly)

    def new_table(self, sources: Sequence[str], hourly: bool) -> InputTable:
        line = self.timeline
        table = np.empty((line.step_count, len(sources)))
        for first in range(0, len(table), _STEPS_AT_A_TIME):
            rows = table[first : first + _STEPS_AT_A_TIME]
            begin = line.begin + first * line.step
            part = replace(line, begin=begin, stop=begin + len(rows) * line.step)
            series = self._series(part, sources)
            for column, source in zip(rows.T, sources, strict=True):
                if source not in series:
                    raise InputError(f"the scenario is connected to {source}, which is not given")
                column[:] = series[source]
        return InputTable.of(table, sources, line, hourly)

    def _series(self, line: Timeline, sources: Sequence[str]) -> dict[str, np.ndarray]:
        edges = line.begin + line.step * np.arange(line.step_count + 1)
        weather = on_steps(self.weather, edges, [name.removeprefix("weather.") for name in sources])
        given = self.loads.on_steps(line) if self.loads else {}
        series = {f"weather.{name}": values for name, values in weather.items()}
        if RECORDED_WIND in sources:
            series[RECORDED_WIND] = wind_as_recorded(self.weather, edges[:-1] + line.step / 2)
        return series | {f"given.{use}": watts for use, watts in given.items()}

    def description(self) -> dict[str, Any]:
        file = {"file": self.name, "sha256": self.weather.sha256}
        return asdict(self.weather.site) | file | {"read": what_was_read(self.weather)}


@lru_cache(1)
def _last_table(
    weather: Weather, line: Timeline, sources: tuple[str, ...], hourly: bool
) -> InputTable:
    """For one run after another. Only weather that `read_once` has kept is the same object."""
    return PreparedSite(weather, line).new_table(sources, hourly)


class InputTables:
    """Some series of a site, on any timeline. A year of weather is resampled once for each step."""

    def __init__(self, site: PreparedSite, sources: Sequence[str], hourly: bool = False) -> None:
        self._site, self._sources, self._hourly = site, sources, hourly
        self._kept: dict[Timeline, InputTable] = {}

    def on(self, line: Timeline) -> InputTable:
        usual = replace(self._site.timeline, step=line.step)
        if line == usual or not usual.is_year:
            if line not in self._kept:
                with _resampling:
                    if line not in self._kept:
                        site = replace(self._site, timeline=line)
                        self._kept[line] = site.input_table(self._sources, self._hourly)
            return self._kept[line]
        year = self.on(usual).table[round((usual.start - usual.begin) / line.step) :]
        rows = round((line.begin - usual.start) / line.step) + np.arange(line.step_count)
        return InputTable.of(year.take(rows % len(year), 0), self._sources, line, self._hourly)


def with_distinct_names(sites: Sequence[PreparedSite]) -> list[PreparedSite]:
    """Rows name their site by its file, so namesakes get as much of their paths as differs."""
    paths = [Path(os.path.abspath(site.weather.source)) for site in sites]
    named = []
    for site, path in zip(sites, paths, strict=True):
        if paths.count(path) > 1:
            raise InputError(f"the weather {site.name} is given twice")
        if len(namesakes := [other for other in paths if other.name == path.name]) > 1:
            site = replace(site, label=path.relative_to(os.path.commonpath(namesakes)).as_posix())
        named.append(site)
    return named


def read_once(source: str | Weather | None, **options: Any) -> Weather:
    """`read_weather`, which does not parse the same bytes of the same file twice in a row."""
    if isinstance(source, Weather):
        return read_weather(source, **options)
    request = source, os.getcwd(), tuple(options.items())
    weather = _last_read.get(request)
    if weather is None or weather.sha256 != sha256_of(Path(weather.source)):
        weather = read_weather(source, **options)
        _last_read.clear()
        _last_read[request] = weather
    return weather
