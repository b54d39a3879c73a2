"""A compiled component with a table of its inputs, ready to run with any parameters."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...components.frame.arrays import spread
from ...components.frame.component import Component
from ...components.frame.errors import InputError
from ...components.frame.model import Model, as_declared, at_site
from ...components.frame.standard import IN_PLANE, WEATHER, is_in_plane
from ...components.frame.terminals import Exchanger, terminals
from ...components.frame.variable import Role
from ...fmus.driving.instance import FmuInstance, UnitFailure, folder_of
from ...stored.folder import fingerprint
from ...tables.errors import TableError, reading
from ...tables.grid import HOUR
from ...weather.air import ASSUMED_HUMIDITY, dew_point, sky_temperature
from ...weather.quantities import POSITION
from ...weather.site import Site
from ..definition.lookup import unit_named
from ..definition.plausibility import facing_the_pole
from .clock import NEW_YEAR
from .options import Options
from .rows import Rows, counted, span
from .stepping import run_rows
from .sunlight import HORIZONTAL, MEASURED_ON_PLANE, Sunlight
from .table import Source, name_of, read_table

AnyUnit = str | os.PathLike[str] | Component | type[Component]
_RUNNING_TOTALS = ("energy_in", "energy_out", "energy_stored")  # they start again after a gap
_SITE = ("latitude", "longitude", "utc_offset")


class Rig:
    """Reads and checks everything when it is made, and compiles only when it is first run."""

    def __init__(
        self,
        unit: AnyUnit,
        source: Source,
        parameters: Mapping[str, Any],
        options: Options,
        match: Mapping[str, str] = {},
    ) -> None:
        self.options, self.name = options, name_of(source)
        self.files = [self.name, *([unit] if isinstance(unit, str | os.PathLike) else [])]
        self.model = model = _component(unit).preset(parameters)
        self.given = {*model._keywords, *spread(parameters, {v.name for v in model.variables})}
        """The parameters and inputs that the user has set."""
        self._inputs = {v.name: v for v in model.with_role(Role.INPUT)}
        self._outputs = model.with_role(Role.OUTPUT)
        self.outputs = {v.name: v for v in self._outputs if v.name not in _RUNNING_TOTALS}
        self.values = {v.name: v.default for v in model.with_role(Role.PARAMETER)}
        self.warnings: list[str] = []
        self.sources: dict[str, str] = {}
        """Where each input comes from, in words."""
        self.fixed: set[str] = set()
        """The parameters that some inputs were worked out from."""
        self._folder: Path | None = None
        matched = {n: (match[n], model.variable(n, Role.OUTPUT).unit) for n in match}
        with reading(self.name, InputError, Options.model_fields):
            self._read(source, matched)

    def _read(self, source: Source, matched: Mapping[str, tuple[str, str]]) -> None:
        known = dict(self._inputs)
        if "solar_zenith" in known:
            known = MEASURED_ON_PLANE | known
        if "temp_sky" in known:
            known.setdefault("relative_humidity", WEATHER["relative_humidity"])
        wanted = {name: variable.unit for name, variable in known.items()}
        self.table = table = read_table(source, self.options, wanted, matched)
        self.rows = rows = Rows.of(table, self.options.max_gap, self.warnings)
        readings = {n: each for n, each in table.readings.items() if n not in self.given}
        if not self._uses_plane(set(readings)):
            for name in (*IN_PLANE, "poa_global", "poa_diffuse"):
                readings.pop(name, None)
        if self._inputs and not readings and not self.given & self._inputs.keys():
            names = [name for name, v in self._inputs.items() if not is_in_plane(v)]
            raise TableError(
                f"no column is named after an input of {self.model.name}: {', '.join(names)}",
                "columns",
                f"the heading of each, as in '{names[0]}=My heading'",
            )
        columns = {n: rows.column(each, known[n], self.warnings) for n, each in readings.items()}
        for name, (heading, unit, _) in readings.items():
            self.sources[name] = f"column '{heading}'" + (f", in {unit}" if unit else "")
        for name in self._inputs.keys() & self.given:
            columns[name] = np.full(len(rows.begin), self._inputs[name].default)
            self.sources[name] = f"set to {self._inputs[name].with_unit(columns[name][0])}"
        self._complete(columns)
        used = {name: columns[name] for name in self._inputs if name in columns}
        self.stretches = rows.stretches(used, self.warnings)
        self._inputs_table = np.zeros((len(rows.begin), len(self._inputs)))
        for at, (name, variable) in enumerate(self._inputs.items()):
            self._inputs_table[:, at] = used.get(name, variable.default)
        self._report_restarts()

    def _uses_plane(self, found: set[str]) -> bool:
        """Set `irradiance` by the columns, unless the user has. Whole sets come first."""
        found = found | self.given
        has_total = "poa_global" in found and (
            "poa_global" in self.table.chosen or not found >= set(HORIZONTAL)
        )
        on_plane = has_total or bool(found & IN_PLANE.keys())
        if not IN_PLANE.keys() <= self._inputs.keys():
            if has_total and "ghi" not in found:
                raise TableError(f"{self.model.name} takes no irradiance on its plane; give ghi")
            return False
        if "irradiance" not in self.given and on_plane:
            self.values["irradiance"] = self.model.variable("irradiance").parse("plane")
        elif "irradiance" not in self.given and "poa_global" in found:
            self.warnings.append(
                "The horizontal irradiance is used, not poa_global. For that, set irradiance=plane."
            )
        return self.values["irradiance"] > 1

    def _complete(self, columns: dict[str, np.ndarray]) -> None:
        """Add the sun's position, and what can be worked out of the irradiance and the sky."""
        latitude, longitude = self.options.latitude, self.options.longitude
        place = dict(zip(_SITE, (latitude, longitude, self.table.utc_offset), strict=True))
        for name in self.values.keys() & place.keys() - self.given:
            site = {name: value for name, value in place.items() if value is not None}
            self.values[name] = at_site(self.model, self.model.variable(name), site)
        if "solar_zenith" in self._inputs:
            sun = Sunlight(columns, self.rows.middle, self.values, self.sources, self.warnings)
            sun.place_sun(None if columns.keys() >= set(POSITION) else self._site())
            if self.values.get("irradiance", 1) > 1:
                sun.complete_plane()
            else:
                sun.complete_horizontal()
            self.fixed = sun.fixed
            if latitude is not None and "surface_azimuth" not in self.given:
                self.warnings += facing_the_pole(None, self.values, latitude)
        if "temp_sky" in self._inputs and "temp_sky" not in columns and "temp_air" in columns:
            air, humidity = columns["temp_air"], columns.get("relative_humidity")
            moisture = np.full(len(air), ASSUMED_HUMIDITY) if humidity is None else humidity
            columns["temp_sky"] = sky_temperature(air, dew_point(air, moisture), 0 * air)
            known = f"{ASSUMED_HUMIDITY:g} % humidity" if humidity is None else "relative_humidity"
            self.sources["temp_sky"] = f"estimated for a clear sky, from temp_air and {known}"

    def _site(self) -> Site | None:
        latitude, longitude = self.options.latitude, self.options.longitude
        if latitude is None and longitude is None:
            return None
        if latitude is None or longitude is None:
            raise InputError("the site needs both of the options latitude and longitude")
        if self.table.utc_offset is None:
            cause = "the sun's position needs the clock of the rows, which they do not state"
            raise TableError(cause, "time_zone", "UTC, UTC+1, or a name such as Europe/Berlin")
        return Site(latitude, longitude, self.table.utc_offset)

    def _report_restarts(self) -> None:
        if len(self.stretches) > 1:
            hours, begin = self.options.warm_up_hours, self.rows.begin
            first, second = self.stretches[0][-1], self.stretches[1][0]
            length = begin[second] - begin[first] - self.rows.duration[first]
            self.warnings.append(
                f"The table has {counted(len(self.stretches) - 1, 'gap')}, the first of "
                f"{span(length)} before line {self.rows.lines[second]}. After a gap the component "
                "starts again from its start state"
                + (
                    f", and warms up for {hours:g} h."
                    if hours
                    else "; see the option warm_up_hours."
                )
            )

    def run(
        self, changes: Mapping[str, float] = {}, inputs: np.ndarray | None = None
    ) -> np.ndarray:
        """A row of every output for each row of the table; NaN where an input is missing."""
        self._folder = self._folder or folder_of(as_declared(self.model))
        inputs = self._inputs_table if inputs is None else inputs
        values = self.values | dict(changes)
        declared = as_declared(self.model).with_role(Role.PARAMETER)
        parameters = [(v, values[v.name]) for v in declared if values[v.name] != v.default]
        records = np.full((len(inputs), len(self._outputs)), np.nan)
        first_year = (NEW_YEAR + pd.Timedelta(seconds=self.rows.middle[0])).year
        begin = self.rows.begin - (pd.Timestamp(first_year, 1, 1) - NEW_YEAR).total_seconds()
        warm_up = self.options.warm_up_hours * HOUR
        with FmuInstance(self.model.name, self._folder) as slave:
            for stretch in self.stretches:
                part, start = slice(stretch.start, stretch.stop), begin[stretch.start] - warm_up
                held = zip(self._inputs.values(), inputs[stretch.start].tolist(), strict=True)
                slave.initialize(start, parameters, held)
                if warm_up:
                    slave.step(start, warm_up)
                records[part] = self._step(slave, begin[part], inputs[part], part)
        return records

    def _step(
        self, slave: FmuInstance, begin: np.ndarray, inputs: np.ndarray, part: slice
    ) -> np.ndarray:
        """The outputs of one stretch."""
        duration, is_centred = self.rows.duration[part], self.rows.stamp in ("middle", "instant")
        at_start = slave.get(self._outputs) if is_centred else []
        try:
            table = run_rows(slave, begin, duration, inputs, len(self._outputs))
        except UnitFailure as failure:
            lines = self.rows.lines[part]
            raise UnitFailure(f"{failure}, in lines {lines[0]} to {lines[-1]}") from None
        if is_centred:  # the state at the stamp, and not at the row's end
            states = [v.is_real and not v.is_mean for v in self._outputs]
            share = ((self.table.time[part] - self.rows.begin[part]) / duration)[:, None]
            between = share * table + (1 - share) * np.vstack([at_start, table[:-1]])
            table = np.where(states, between, table)
        return table

    def place(self, output: str) -> int:
        """An output's column in what `run` returns."""
        return [v.name for v in self._outputs].index(output)

    def frame(self, records: np.ndarray) -> pd.DataFrame:
        columns = {name: records[:, self.place(name)] for name in self.outputs}
        return pd.DataFrame(columns, self.table.index)

    def doubts(self, records: np.ndarray, changes: Mapping[str, float] = {}) -> list[str]:
        """Warnings of alarms, and of the usual inputs that are absent and change the results."""
        found = []
        for name, variable in self.outputs.items():
            share = records[:, self.place(name)]
            if variable.is_alarm and (share > 0).any():
                found.append(
                    f"The alarm {name} is on for {span(np.nansum(share * self.rows.duration))}, "
                    f"first at line {self.rows.lines[(share > 0).argmax()]}."
                )
        has_light = bool(self.sources.keys() & {*HORIZONTAL, *IN_PLANE})
        if not has_light and self._inputs.keys() & HORIZONTAL:
            found.append("No column gives the irradiance, so the component is in the dark.")
        flows = (each.flow for each in terminals(self.model) if isinstance(each, Exchanger))
        usual = {*WEATHER, *flows} - {*POSITION}
        for at, (name, variable) in enumerate(self._inputs.items()):
            source = self.sources.get(name, f"held at {variable.with_unit(variable.default)}")
            is_assumed = name not in self.sources or (name == "temp_sky" and "estimated" in source)
            if name in HORIZONTAL and (not has_light or self.values.get("irradiance", 1) > 1):
                continue
            if is_assumed and (name in usual or variable.unit == "degC"):
                moved = self._inputs_table.copy()
                moved[:, at] += np.where(moved[:, at] + 1 > variable.high, -1, 1)
                if not np.allclose(self.run(changes, moved), records, 1e-9, 1e-9, equal_nan=True):
                    found.append(
                        f"No column gives {name}, which changes the results; it is {source}."
                    )
        return found

    def description(self) -> dict[str, Any]:
        """What was run, for a stored result."""
        declared = as_declared(self.model).with_role(Role.PARAMETER)
        changed = [v for v in declared if self.values[v.name] != v.default or v.name in self.given]
        return {
            "component": self.model.name,
            "settings": {v.name: v.show(self.values[v.name]) for v in changed},
            "inputs": {
                "file": Path(self.name).name,
                "sha256": self.table.sha256,
                "rows": len(self.rows.begin),
                "stamp": self.rows.stamp,
                "options": self.options.model_dump(exclude_defaults=True),
                "sources": self.sources,
            },
        }

    def identity(self, *more: object) -> str:
        """Stands for everything that decides the numbers."""
        self._folder = self._folder or folder_of(as_declared(self.model))
        return fingerprint(self._folder.name, self.description(), *more)


def _component(unit: AnyUnit) -> Model:
    if isinstance(unit, type) and issubclass(unit, Component):
        return unit()
    if (found := unit_named(unit)) is None:
        raise InputError(
            f"{unit!s:.80} is not a component. Give a name from 'sunskin list', or a Python file "
            "that defines one Component"
        )
    return found
