"""One run of a scenario, beside its baseline."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from .. import __version__
from ..components.frame.errors import InputError, warn
from ..components.frame.system import System
from ..components.frame.variable import Value
from ..fmus.driving.external import clock_warnings
from ..stored.folder import FORMAT, Folder
from ..stored.result import FILES, LIVE, REPORT, Hourly, Result, result_files
from ..weather.read import WeatherSource
from .definition.economics import Valuation
from .definition.parameters import ParameterResolver
from .definition.plausibility import design_warnings, rival_warnings, value_warnings
from .definition.prepared import HorizonSource, LoadSource, PreparedStudy, Source
from .definition.schema import Backup, Dates, Runtime, study_changes
from .definition.site import InputTables, PreparedSite
from .live.model import LiveModel
from .redraw import result_report
from .simulation.ledger import compare
from .simulation.split import saving_by_cause
from .simulation.systems import SystemRun, run_systems
from .simulation.tabulate import (
    SHOWN_WEATHER,
    describe,
    describe_others,
    hourly_table,
    monthly_table,
    peaks,
)

PathLike = str | os.PathLike[str]


def run(
    scenario: Source = "office",
    *,
    weather: WeatherSource | None = None,
    parameters: Mapping[str, Value] | None = None,
    step: float | None = None,
    period: str | None = None,
    runtime: Runtime | None = None,
    weather_options: Mapping[str, Value] | None = None,
    loads: LoadSource | None = None,
    load_options: Mapping[str, str] | None = None,
    co2: Mapping[str, float] | None = None,
    out: PathLike | None = None,
    progress: bool = False,
    dates: Dates | None = None,
    horizon: HorizonSource | None = None,
    warm_up_days: float | None = None,
    economics: Mapping[str, float | str] | None = None,
    title: str | None = None,
    backup: Backup | None = None,
    live: Mapping[str, Sequence[float] | str] | None = None,
) -> Result:
    """Simulate a scenario, its baseline and its alternatives, by default for a year.

    Parameters
    ----------
    scenario : str, path or Scenario
        A scenario's name, a scenario script, a study file, or a `Scenario`. The other arguments
        take the place of what a study file says.
    weather : str, path, Weather, pandas.DataFrame or (DataFrame, dict), optional
        A weather file, design days such as ``"clear-sky:glasgow"``, or what `read_weather` or one
        of pvlib's readers returns. Default: a typical year in Greensboro, NC.
    parameters : dict, optional
        Values by ``component.parameter``.
    step : float, optional
        The time step in s. It must divide an hour. By default it is 600, or shorter where the
        sizes need that.
    period : str, optional
        The first and the last day, as in ``"06-01:08-31"``. Default: the whole year.
    runtime : {"native", "python", "fused"}, optional
        Separate native FMUs (the default), separate python FMUs, or one fused FMU.
    weather_options : dict, optional
        Keywords for `read_weather`, such as the site of a DataFrame.
    loads : str, path or pandas.DataFrame, optional
        Heating, cooling or hot-water loads, which take the place of the scenario's own.
    load_options : dict, optional
        What the loads leave open: ``columns``, ``unit``, ``stamp``, ``date_order``, ``decimal``
        and ``encoding``.
    co2 : dict, optional
        The CO₂ factors of ``fuel`` and of ``electricity``, in kg for each purchased kWh.
    out : str or path, optional
        A folder for the results, the report and a study file that repeats the run. Weather and
        loads that were given as objects are stored there too. By default nothing is written.
    progress : bool
        Whether to show a progress bar.
    dates : {"nominal", "weather"}, optional
        The index of the hourly results: the hours of a nominal year with no time zone, or the
        weather's own dates. The default is ``"weather"`` for weather that is given as an object,
        so that the results can be joined to it, and ``"nominal"`` for a file.
    horizon : str, path, pandas.DataFrame or pandas.Series, optional
        The site's horizon: PVGIS's download, a table with the columns ``azimuth`` (from north) and
        ``elevation``, or elevations by azimuth. By default the horizon is level.
    warm_up_days : float, optional
        The days that are simulated before the period. By default 14, or more until the year
        closes.
    economics : dict, optional
        ``currency``, ``years``, ``discount_rate``, ``fuel_price``, ``electricity_price``,
        ``export_price``, ``maintenance``, ``primary_fuel`` and ``primary_electricity``, which have
        defaults. Costs have none: the design's ``fixed_cost``, a ``component.fixed_cost``, or the
        cost for each unit of any ``component.parameter``.
    title : str, optional
        The project's name, for the printout and the report.
    backup : {"boiler", "heat-pump", "ground-source", "biomass"}, optional
        The backup plant of the design and of all that it is compared with. By default it is the
        scenario's own.
    live : dict, optional
        For each ``component.parameter`` its range, ``(low, high)`` or ``"low:high"``. The report
        gets a slider for it, which simulates the year again in the browser. It needs `out`.

    Returns
    -------
    Result
        The totals, and the energy by month and by hour.

    Raises
    ------
    InputError, WeatherError
        The input was refused.
    SimulationError
        A component could not be built, or failed.

    Warns
    -----
    SunskinWarning
        For each line of ``summary["warnings"]``.

    Examples
    --------
    >>> import sunskin
    >>> result = sunskin.run("water-heater", parameters={"collector.area": 4}, runtime="fused")
    >>> 0.5 < result.summary["solar_fraction"] < 0.9
    True

    Weather from pvlib gives results on the same index:

    >>> import pvlib
    >>> data, metadata = pvlib.iotools.read_tmy3(sunskin.read_weather().source)
    >>> result = sunskin.run("water-heater", weather=(data, metadata), runtime="fused")
    >>> int(data.join(result.timeseries)["tank.temp_top"].count())
    8760
    """
    _keep_freed_memory()
    prepared = PreparedStudy(scenario, out is not None, **study_changes("run", locals()))
    if (kind := prepared.study.kind) != "run":
        raise InputError(f"this study has a [{kind}] section: pass it to {kind}()")
    site = prepared.site(prepared.study.weather)
    runner = Runner(prepared, site, prepared.study.parameters)
    if live and out is None:
        raise InputError("live sliders are in the report, so name a folder for it with out")
    model = LiveModel(prepared, site) if prepared.study.live and out is not None else None
    names = [*FILES, *prepared.copies, *[LIVE] * bool(model)]
    with output_folder(out, "run", names, prepared, [site]) as folder:
        result = runner.result(progress)
        if folder:
            runner.store(folder, "run", result, model)
    warn(result.summary["warnings"])
    return result


@cache
def _keep_freed_memory() -> None:
    """Have glibc keep a run's arrays for the next run, which saves a twentieth of a short one.

    It returns free memory to the system above twice the largest block that it has seen freed
    (M_TRIM_THRESHOLD in mallopt(3)). This block is never touched, so it takes no memory itself.
    """
    np.empty(16 * 2**20, np.uint8)


@contextmanager
def output_folder(
    out: PathLike | None,
    kind: str,
    names: list[str],
    prepared: PreparedStudy | None = None,
    sites: Sequence[PreparedSite] = (),
) -> Iterator[Folder | None]:
    """The folder `out`, if there is one, checked before any time is spent on its content."""
    if out is None:
        yield None
    else:
        study = (prepared.inputs, prepared.identity(sites)) if prepared else ((), None)
        with (folder := Folder.of(out)).held(kind, names, *study):
            yield folder


class Runner:
    """Checks every value when it is made, and spends time only when asked for the result."""

    def __init__(
        self, prepared: PreparedStudy, site: PreparedSite, chosen: Mapping[str, Value]
    ) -> None:
        self._prepared, self._site = prepared, site
        resolver = ParameterResolver(prepared.scenario)
        self._values = {
            system: resolver.of(system, chosen, site.parameters)
            for system in prepared.scenario.systems
        }
        self._study_file, changes = prepared.recorded([site])
        self._valuation = Valuation(prepared.scenario, prepared.study)
        self._valuation.check(chosen)
        main = prepared.scenario.system
        self._warnings = [
            *changes,
            *site.warnings,
            *clock_warnings(prepared.scenario.system.units, site.timeline.begin),
            *self._valuation.warnings(),
            *value_warnings(prepared.scenario, chosen),
            *design_warnings(main, self._values[main], chosen, site.latitude),
            *rival_warnings(prepared.scenario, self._values, site.latitude),
        ]

    def result(self, progress: bool) -> Result:
        scenario, timeline = self._prepared.scenario, self._site.timeline
        sources = [*(name for each in scenario.systems for name in each.inputs), *SHOWN_WEATHER]
        tables = InputTables(self._site, list(dict.fromkeys(sources)), hourly=True)
        hourly: dict[System, Hourly] = {}

        @cache
        def described() -> tuple[dict[str, Any], dict[str, Any]]:
            design = describe(scenario.system, self._values[scenario.system])
            return design | describe_others(scenario), self._site.description()

        def tabulate(run: SystemRun) -> None:
            line = replace(timeline, step=run.inputs.timeline.step)
            weather = tables.on(line) if run.system is scenario.system else None
            hourly[run.system] = hourly_table(run, self._site.dates, weather)
            described()  # by the first system to finish, while the others step

        runtime = self._prepared.study.runtime
        runs = run_systems(self._values, runtime, tables.on, timeline, progress, tabulate)
        main, hours = runs[0], [hourly[each.system] for each in runs]
        first_alternative = 2 if scenario.baseline else 1
        powers = [each.powers for each in runs[:first_alternative]]
        systems, weather = described()
        energies = main.ledger.energies(main.records, main.inputs, main.totals)
        return Result(
            self._summary(runs, weather),
            monthly_table(timeline, *powers),
            *hours[0],
            {"format": FORMAT, "first_hour": str(timeline.hours[0])} | systems | energies,
            baseline=hours[1] if scenario.baseline else None,
            alternatives=dict(zip(scenario.alternatives, hours[first_alternative:], strict=True)),
        )

    def store(
        self, folder: Folder, kind: str, result: Result, live: LiveModel | None = None, **more: str
    ) -> None:
        """Write the result, its report and the study that repeats it."""
        content = None
        if live:
            result.summary["live"], content = live.ranges, live.content()
            more[LIVE] = json.dumps(content, separators=(",", ":"), allow_nan=False)
        files = {**result_files(result), REPORT: result_report(result, live=content), **more}
        folder.write(kind, files, self._study_file)

    def _summary(self, runs: list[SystemRun], weather: dict[str, Any]) -> dict[str, Any]:
        study, timeline = self._prepared.study, self._site.timeline
        scenario, co2 = self._prepared.scenario, study.co2.model_dump()
        totals = [each.totals for each in runs]
        compared = compare(scenario, totals, co2)
        compared = self._valuation.of(compared, [each.values for each in runs], timeline.is_year)
        systems = [compared, *filter(None, [compared["baseline"]])]
        for own, each in zip([*systems, *compared["alternatives"].values()], runs, strict=True):
            own["peak_kw"] = peaks(each.powers)
        return {
            "format": FORMAT,
            "version": __version__,
            "scenario": scenario.system.name,
            "title": study.title,
            "backup": study.backup,
            "weather": weather,
            "loads": self._site.loads and self._site.loads.description(),
            "horizon": self._site.horizon and self._site.horizon.description(),
            "period": timeline.period,
            "is_year": timeline.is_year,
            "hours": len(timeline.hours),
            "runtime": study.runtime,
            "co2_kg_per_kwh": co2,
            **compared,
            "saving_kwh": scenario.baseline and saving_by_cause(scenario.system, *totals[:2]),
            "simulation_s": runs[0].seconds,
            "warnings": [*self._warnings, *compared["warnings"]],
        }
