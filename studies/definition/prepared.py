"""A study made ready to run: its scenario loaded, and its files read."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from ... import __version__
from ...components.frame.arrays import spread
from ...components.frame.errors import InputError
from ...components.frame.scenario import Scenario, fixes_warm_up
from ...scenarios.parts.electricity import metered, with_recorded_wind
from ...stored.files import sha256_of
from ...stored.folder import StudyFile, fingerprint
from ...tables.cells import Sheet
from ...tables.source import frame_text, open_table
from ...weather import Weather, read_weather
from ...weather.horizon import Horizon, read_horizon
from ..loads.file import read_loads
from ..loads.series import OTHER_SERIES
from ..simulation.timeline import Timeline
from .lookup import is_script, load_scenario, scenario_names, script_files
from .schema import LoadOptions, Study, Sweep
from .site import PreparedSite, read_once
from .study_file import files_named, portable, read_study, study_file

Source = str | os.PathLike[str] | Scenario
"""A scenario's name, the path of a scenario script or of a study file, or a scenario itself."""
LoadSource = str | os.PathLike[str] | pd.DataFrame
HorizonSource = str | os.PathLike[str] | pd.DataFrame | pd.Series

_HORIZON_COPY, _DESIGNS_COPY = "horizon.csv", "designs.csv"
_built_in = lru_cache(16)(load_scenario)  # studies share these, and change only copies


class PreparedStudy:
    """The keywords amend the study, if `source` is a study file, or else the defaults.

    Weather and loads that are given as objects get file names in the study. If the study
    `is_stored`, `copies` holds the text of those files by name. `weather` holds the objects.
    Unless this `is_export`, systems that generate electricity get a meter, and wind turbines get
    the wind as it is recorded. A table of designs that `replaces_search` takes the place of all
    that a study file varies, or sets in its columns.
    """

    def __init__(
        self,
        source: Source,
        is_stored: bool = False,
        *,
        is_export: bool = False,
        replaces_search: bool = False,
        **changes: Any,
    ) -> None:
        self.is_repeatable = not isinstance(source, Scenario)
        self._source = None if isinstance(source, Scenario) else source
        self.copies: dict[str, str] = {}
        self.weather: dict[str | None, Weather] = {}
        stated = Study() if isinstance(source, Scenario) else study_of(source)
        if replaces_search:
            stated = _without_search(stated, changes["sweep"]["designs"].columns)
        stated = self._take_weather(stated, changes, is_stored and self.is_repeatable)
        frame = changes["loads"] if isinstance(changes.get("loads"), pd.DataFrame) else None
        if frame is not None:
            changes["loads"] = "loads.csv"
            stated = stated.amended(load_options={"decimal": ".", "encoding": "utf-8"})
            self.copies |= {"loads.csv": frame_text(frame)} if self.is_repeatable else {}
        if (skyline := _horizon_table(changes.get("horizon"))) is not None:
            changes["horizon"] = _HORIZON_COPY
            self.copies |= {_HORIZON_COPY: frame_text(skyline)} if self.is_repeatable else {}
        designs = self._take_designs(changes.get("sweep") or {})
        self.study = study = stated.overridden(**changes)
        self.designs = designs or _designs_file(study)
        """The cells of a sweep's table of designs, and its SHA-256."""
        source_of_horizon = study.horizon if skyline is None else skyline
        self.horizon = None if source_of_horizon is None else prepared_horizon(source_of_horizon)
        if study.loads is None and study.load_options != LoadOptions():
            raise InputError("there are options for a load file, but no file; name it with --loads")
        given = study.loads if frame is None else frame
        others = [] if given is None else _other_series(source, study.scenario)
        loads = None if given is None else read_loads(given, study.load_options, others)
        loads = loads and replace(loads, name=Path(study.loads or "").name)
        if isinstance(source, Scenario):
            if study.backup:
                raise InputError("this scenario is already built; give the backup to load_scenario")
            self.scenario = source
        else:
            load = load_scenario if is_export or is_script(study.scenario) else _built_in
            self.scenario = load(study.scenario, tuple(loads.watts) if loads else (), study.backup)
        self.scenario = self.scenario if is_export else metered(with_recorded_wind(self.scenario))
        self.script_files = script_files(study.scenario, self.scenario)
        self._script_hashes = {
            f"./{portable(place)}": sha256_of(path) or ""
            for place, path in self.script_files.items()
        }
        if is_script(study.scenario):
            self._script_hashes["scenario"] = sha256_of(Path(study.scenario)) or ""
        items = spread(study.parameters, self.scenario.settable)
        self.study = study.model_copy(update={"parameters": items})
        self.loads = loads and loads.served_by(self.scenario, others)
        if (self.loads or study.backup) and self.is_repeatable:
            self._check_not_replaced()

    def site(self, weather: str | None) -> PreparedSite:
        """The weather of this name in the study, and the loads, on the study's timeline."""
        study = self.study
        options = study.weather_options.model_dump(exclude_none=True)
        read = read_once(self.weather.get(weather, weather), **options)
        days = self.scenario.warm_up_days if study.warm_up_days is None else study.warm_up_days
        is_open = study.warm_up_days is None and not fixes_warm_up(self.scenario)
        timeline = Timeline.of(read, study.period, study.step, days, is_open)
        loads = self.loads and self.loads.fitted(timeline, read.site.utc_offset)
        if horizon := self.horizon:
            unused = horizon.unused_by(self.scenario.settable)
            horizon = horizon._replace(warnings=horizon.warnings + unused)
        return PreparedSite(read, timeline, loads, study.dates == "weather", horizon=horizon)

    def _take_weather(self, stated: Study, changes: dict[str, Any], copied: bool) -> Study:
        """If any weather in `changes` is an object, read them all and put names in their place."""
        section = changes.get("sweep") or changes
        given: Any = section.get("weather")
        is_one = isinstance(given, str) or _is_object(given) or not isinstance(given, Iterable)
        is_list = "sweep" in changes and not is_one
        sources: list[Any] = [*section["weather"]] if is_list else [given]
        section["weather"] = sources if is_list else given  # an iterator can be read only once
        if not any(map(_is_object, sources)):
            return stated
        own = changes.pop("weather_options", None)
        for number, source in enumerate(sources, 1):
            base = Study() if isinstance(source, Weather) else stated
            options = base.amended(weather_options=own).weather_options
            weather = read_weather(source, **options.model_dump(exclude_none=True))
            place = re.sub(r"\W+", "-", f" {number} {weather.site.name:.40}").rstrip("-")
            name, sha256 = f"weather{place * is_list}.csv", weather.sha256
            if copied:
                self.copies[name] = weather.to_csv()
                sha256 = hashlib.sha256(self.copies[name].encode()).hexdigest()
            self.weather[name] = replace(weather, source=name, sha256=sha256)
        section["weather"] = list(self.weather) if is_list else "weather.csv"
        spent = {"weather_options": Study().weather_options, "dates": "weather"}
        return stated.model_copy(update=spent)

    def _take_designs(self, sweep: dict[str, Any]) -> tuple[Sheet, str] | None:
        """If the designs are a DataFrame, put a name in its place."""
        if isinstance(sweep.get("vary"), pd.DataFrame):
            if sweep.get("designs") is not None:
                raise InputError("there are two tables of designs; give one")
            sweep["vary"], sweep["designs"] = {}, sweep["vary"]
        if not isinstance(frame := sweep.get("designs"), pd.DataFrame):
            return None
        if frame.empty:
            raise InputError("the table has no designs: it needs a row for each")
        sweep["designs"], frame = _DESIGNS_COPY, frame.reset_index(drop=True)
        self.copies |= {_DESIGNS_COPY: frame_text(frame)} if self.is_repeatable else {}
        return open_table(frame)

    def _check_not_replaced(self) -> None:
        """Say why a parameter is gone, before it is taken for a misspelling."""
        study = self.study
        search = study.sweep or study.optimize
        named = {*study.parameters, *(search.vary if search else ())}
        if missing := named - self.scenario.settable.keys():
            for backup, cause in ((study.backup, "load file"), (None, f"backup {study.backup}")):
                usual = load_scenario(study.scenario, backup=backup)
                for path in sorted(missing & usual.settable.keys()):
                    raise InputError(f"{path} cannot be set: the {cause} takes the place of that")

    def check_fixed(self, varied: Iterable[str]) -> None:
        """Refuse now a fixed value that would fail every case."""
        for path, value in self.study.parameters.items():
            self.scenario.variable(path).parse(value, path)
            if path in varied:
                raise InputError(f"{path} is both set and varied")

    @property
    def inputs(self) -> list[str | os.PathLike[str]]:
        """The files that the study reads."""
        named = [name for name in files_named(self.study) if name not in self.copies]
        return [*named, *self.script_files.values(), *([self._source] if self._source else [])]

    def hashes(self, sites: Sequence[PreparedSite]) -> dict[str, str]:
        """Of each file, by its key in the study. Those that the script uses begin with ``./``."""
        hashes = {
            "weather" if number == 1 else f"weather {number}": site.weather.sha256
            for number, site in enumerate(sites, 1)
        }
        if self.loads:
            hashes["loads"] = self.loads.sha256
        if self.horizon:
            hashes["horizon"] = self.horizon.sha256
        if self.designs:
            hashes["designs"] = self.designs[1]
        return hashes | self._script_hashes

    def identity(self, sites: Sequence[PreparedSite]) -> str:
        """Equal for two runs with the same settings, files and version."""
        return fingerprint(__version__, study_file(self.study).identity, self.hashes(sites))

    def changed_files(self, sites: Sequence[PreparedSite]) -> list[str]:
        """A line for each file that has changed since the study was saved."""
        hashes, earlier = self.hashes(sites), self.study.record
        used = {f"./{portable(place)}": path for place, path in self.script_files.items()}
        return [
            (f"{used[key]}, which the script uses," if key in used else f"the {key} file")
            + " is not the one that the study was saved with"
            for key, digest in (earlier.sha256.items() if earlier else ())
            if hashes.get(key, digest) != digest
        ]

    def recorded(self, sites: Sequence[PreparedSite]) -> tuple[StudyFile | None, list[str]]:
        """The study that repeats this one, and what has changed since it was last saved."""
        if not self.is_repeatable:
            return None, []
        hashes, changes = self.hashes(sites), self.changed_files(sites)
        if (earlier := self.study.record) and earlier.version != __version__:
            changes.append(f"the study was saved by sunskin {earlier.version}")
        bare = self.study.model_copy(update={"record": None})
        study = bare.amended(record={"version": __version__, "sha256": hashes})
        return study_file(study, self.copies), changes


def _other_series(source: Source, name: str) -> list[str]:
    """Those of `OTHER_SERIES` that the scenario takes when it is offered them."""
    try:
        scenario = source if isinstance(source, Scenario) else load_scenario(name, OTHER_SERIES)
    except InputError:  # a script that does not know them; any other fault shows when it is loaded
        return []
    wired = {source for system in scenario.systems for source in system.inputs}
    return [series for series in OTHER_SERIES if f"given.{series}" in wired]


def _without_search(study: Study, varied: Iterable[str]) -> Study:
    sites = study.sweep and Sweep(weather=study.sweep.weather)
    fixed = {path: value for path, value in study.parameters.items() if path not in varied}
    bare = {"sweep": sites, "optimize": None, "live": Study().live, "parameters": fixed}
    return study.model_copy(update=bare)


def _designs_file(study: Study) -> tuple[Sheet, str] | None:
    name = study.sweep and study.sweep.designs
    try:
        return open_table(name) if name else None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def prepared_horizon(source: HorizonSource) -> Horizon:
    if (table := _horizon_table(source)) is not None:
        return read_horizon(table, _HORIZON_COPY)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a horizon is a file, a DataFrame or a Series, not {source!r:.80}")
    return read_horizon(name := os.fspath(source), name)


def _horizon_table(source: object) -> pd.DataFrame | None:
    """A horizon that is given as an object. pvlib gives that of PVGIS as a Series by azimuth."""
    if isinstance(source, pd.Series):
        return pd.DataFrame({"azimuth": source.index, "elevation": source.to_numpy()})
    return source if isinstance(source, pd.DataFrame) else None


def _is_object(weather: object) -> bool:
    """Whether this is weather in memory. pvlib's readers return a DataFrame and its metadata."""
    match weather:
        case Weather() | pd.DataFrame() | (pd.DataFrame(), Mapping()):
            return True
    return False


def study_of(source: str | os.PathLike[str]) -> Study:
    """The study in a file, or the default study of a scenario."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"a scenario is a name, a path or a Scenario, not a {type(source).__name__}; "
            "for a system of your own, pass Scenario(system)"
        )
    name = os.fspath(source)
    if name.lower().endswith(".toml"):
        return read_study(Path(name))
    if not is_script(name) and Path(name).suffix and Path(name).is_file():
        raise InputError(
            f"{name} is neither a scenario script (.py) nor a study (.toml); "
            "a weather file goes after --weather"
        )
    if Path(name, "study.toml").is_file() and name not in scenario_names():
        raise InputError(f"{name} is a folder; name the study in it, {Path(name, 'study.toml')}")
    return Study().amended(scenario=name)
