"""Runs an EnergyPlus model with and without components, and reports from its meters.

The report also shows what happens inside the components. For that they are run once more, outside
EnergyPlus, on the inputs that EnergyPlus gave them.
"""

import copy
import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from ...components.frame.component import Component
from ...components.frame.errors import InputError, warn
from ...components.frame.fuse import Fused
from ...components.frame.scenario import Scenario
from ...components.frame.system import USES, System
from ...components.frame.variable import Value
from ...components.physics.clock import HOUR, JOULES_PER_KWH
from ...scenarios.parts.electricity import RECORDED_WIND
from ...stored.files import write_together
from ...stored.folder import StudyFile
from ...stored.result import FILES, Result
from ...studies.definition.economics import Valuation
from ...studies.definition.prepared import PreparedStudy, Source, study_of
from ...studies.definition.schema import Study, study_changes
from ...studies.definition.site import PreparedSite
from ...studies.progress import progress_bar
from ...studies.run import PathLike, Runner, output_folder
from ...studies.simulation.timeline import Timeline
from ..baking import baked
from . import engine
from .bridge import energyplus_api, run_plans
from .companions import companions
from .coupling import Coupling
from .draft import owner
from .idf import Idf
from .installing import install
from .native import Import, put_in
from .periods import one_period, run_on_weather
from .plan import WEATHER, Plan
from .readings import DISTRICT, Building, Outputs, Readings, ask_for_meters, requests
from .surfaces import floor_area

IMPORTS_FMUS = sys.platform != "darwin"  # on macOS, the bridge takes the place of the import
_FIGURES = {
    "received": ("received_kwh", "Heat and cooling that the model's loops received"),
    "produced": ("produced_kwh", "Electricity produced on site"),
    "lighting": ("lighting_kwh", "Electricity for lighting"),
}
_OF_THE_STUDY = {"weather", "co2", "dates", "economics", "title"}  # the model decides the rest
_LOOP_BALANCE = 0.02  # a larger difference between what was given and received is worth a warning


def compare(
    scenario: Source | Component,
    *,
    idf: PathLike | None = None,
    weather: PathLike | None = None,
    surfaces: str | Sequence[str] | None = None,
    loops: str | Sequence[str] | None = None,
    parameters: Mapping[str, Value] | None = None,
    period: str | None = None,
    co2: Mapping[str, float] | None = None,
    out: PathLike | None = None,
    progress: bool = False,
    economics: Mapping[str, float | str] | None = None,
    title: str | None = None,
) -> Result:
    """Run an EnergyPlus model with and without a component or a scenario's components.

    The totals are those of EnergyPlus's own meters, for the whole building. The baseline is the
    model as it is. EnergyPlus is taken from the PATH, or else from the extra ``energyplus``.

    Parameters
    ----------
    scenario : str, path, Component or Scenario
        A component or a scenario, or a study file that `compare` has stored.
    idf, weather : str or path
        The model, as IDF or epJSON, and its EPW file. A study file may name them instead.
    surfaces : str or sequence of str, optional
        Windows whose place the components take, or walls and roofs that they are built into.
        Each is a name, or a pattern with ``*`` and ``?``.
    loops : str or sequence of str, optional
        Plant loops that the tank heats, and plant or air loops that the chiller cools.
    parameters : dict, optional
        Values by ``component.parameter``, or by the parameter alone for a single component.
    period : str, optional
        The first and the last day, as in ``"06-01:08-31"``. Default: the model's RunPeriod, or
        the whole year if it has none or several.
    co2 : dict, optional
        The CO₂ factors of ``fuel`` and of ``electricity``, in kg for each purchased kWh.
    out : str or path, optional
        A folder for the same files as `run` writes. By default nothing is written.
    progress : bool
        Whether to show a progress bar.
    economics : dict, optional
        Prices and costs, as for `run`. A component's cost applies to each copy of it.
    title : str, optional
        The project's name, for the printout and the report.

    Returns
    -------
    Result
        As from `run`.

    Raises
    ------
    InputError
        The input was refused, or EnergyPlus was not found.
    SimulationError
        EnergyPlus or a component failed.

    Warns
    -----
    SunskinWarning
        For each line of ``summary["warnings"]``.
    """
    is_named = isinstance(scenario, str | os.PathLike)
    stated = study_of(scenario) if is_named else Study()
    study = stated.overridden(**study_changes("compare", locals()))
    place = study.compare
    if not (place and place.idf and study.weather):
        raise InputError("a comparison needs a model and its weather; give --idf and --weather")
    _check(study)
    model, epw = Idf(place.idf), Path(study.weather)
    engine.command()
    engine.need_expanded(model)
    unit = baked(study.scenario if is_named else scenario, study.parameters, weather=epw)
    plan = Plan(Coupling(unit, surfaces=place.surfaces, loops=place.loops), model)
    if isinstance(unit, Fused) and not (plan.is_built_in or plan.placements):
        raise InputError(f"name what {plan.system.name} serves, with --surface or --loop")
    if model.has(plan.coupling):
        raise InputError(f"{model.path} already has {plan.coupling.label}; name the original model")

    run_on_weather(model)
    days = one_period(model, study.period)
    systems = _with_meters(plan.system, "with"), _with_meters(_untouched(model), "without")
    prepared = _Prepared(Scenario(*systems), study, model, days, is_named)
    Valuation(prepared.scenario, prepared.study).check(())  # before EnergyPlus takes minutes
    site = prepared.on_steps
    with output_folder(out, "compare", [*FILES], prepared, [site]) as folder:
        recorded = _record(plan, model, epw, site, progress)
        runner = Runner(prepared, recorded, {})
        result = runner.result(progress=False)
        result.summary["warnings"] += _imbalances(plan, result, recorded)
        for system in (result.summary, result.summary["baseline"]):
            system["floor_area_m2"] = floor_area(model, plan.surfaces) or None
        result.summary["model"] = {
            "file": model.path.name,
            "surfaces": {p.name: p.surface.name for p in plan.placements if p.surface},
            "loops": {loop.name: loop.use for each in plan.services for loop in each.loops},
            "changes": model.changes,
        }
        if folder:
            runner.store(folder, "compare", result)
    warn(result.summary["warnings"])
    return result


class _Prepared(PreparedStudy):
    """The two systems on the model's steps. What is stored is the study that the user stated."""

    def __init__(
        self, scenario: Scenario, stated: Study, model: Idf, period: str, is_named: bool
    ) -> None:
        settings = stated.model_dump(include=_OF_THE_STUDY, exclude_none=True)
        step = HOUR / model.steps_per_hour
        super().__init__(scenario, step=step, period=period, warm_up_days=0, **settings)
        self.on_steps = self.site(stated.weather)
        self._stated, self.is_repeatable = stated, is_named
        self.study = _with_costs_of_copies(stated, scenario.system)
        self._sha256 = hashlib.sha256(model.path.read_bytes()).hexdigest()

    def hashes(self, sites: Sequence[PreparedSite]) -> dict[str, str]:
        return super().hashes(sites) | {"model": self._sha256}

    def recorded(self, sites: Sequence[PreparedSite]) -> tuple[StudyFile | None, list[str]]:
        as_stated = copy.copy(self)
        as_stated.study = self._stated
        return PreparedStudy.recorded(as_stated, sites)


def _with_costs_of_copies(study: Study, system: System) -> Study:
    """A cost of `south` is that of `south_1` and `south_2`, unless they have their own."""
    stated = study.economics.model_dump(exclude_none=True)
    costs = {}
    for path in [path for path in stated if "." in path and owner(path) not in system.units]:
        name, _, key = path.partition(".")
        if copies := [n for n in system.units if re.fullmatch(rf"{re.escape(name)}_\d+", n)]:
            costs |= dict.fromkeys((f"{each}.{key}" for each in copies), stated.pop(path))
    economics = type(study.economics).model_validate(costs | stated)
    return study.model_copy(update={"economics": economics})


@dataclass(frozen=True)
class _Recorded(PreparedSite):
    """A site whose weather and other series are what EnergyPlus reported at each step."""

    series: Mapping[str, np.ndarray] = field(default_factory=dict)
    notes: Sequence[str] = ()
    received: Sequence[float] = ()
    """What the loops of each service received, in kWh."""

    @property
    def warnings(self) -> list[str]:
        return list(self.notes)

    @property
    def is_weather_alone(self) -> bool:
        return False

    def _series(self, line: Timeline, sources: Sequence[str]) -> dict[str, np.ndarray]:
        first = round((line.begin - self.timeline.begin) / line.step)
        return {name: row[first : first + line.step_count] for name, row in self.series.items()}


def _check(study: Study) -> None:
    known = {*_OF_THE_STUDY, "scenario", "period", "parameters", "compare", "record"}
    for key in sorted(study.model_dump(exclude_defaults=True).keys() - known):
        raise InputError(f"a comparison has no setting '{key}': the EnergyPlus model decides that")
    if Path(study.weather or "").suffix.lower() != ".epw":
        raise InputError(f"EnergyPlus reads only EPW files, and {study.weather} is none")


def _untouched(model: Idf) -> System:
    return System(model.path.stem, f"The EnergyPlus model {model.path.name} as it is")


def _with_meters(components: System, side: str) -> System:
    system = System(components.name, components.description.partition("\n\n")[0])
    for name, unit in components.units.items():
        system.add(name, unit)
    for target, source in components.wires.items():
        system.connect(source, target)
    system.values, system.figures = dict(components.values), dict(components.figures)
    system.add("building", Building())
    for number, name in enumerate(Outputs.__annotations__, 1):
        system.connect(f"given.{side}_{name}", f"building.reading_{number}")
    for use in USES:
        system.account(f"load.{use}", f"building.{use}")
        system.account(f"auxiliary.{use}", f"building.auxiliary_{use}")
    system.account("purchased.fuel", "building.fuel")
    system.account("purchased.electricity", "building.used", "-building.produced")
    system.meter = "building"
    for output, (name, meaning) in _FIGURES.items():
        system.figure(name, f"building.{output}", "kWh", meaning, scale=1 / JOULES_PER_KWH)
    meaning = "Time in which an occupied zone misses a set point"
    system.figure("unmet_hours", "building.unmet", "h", meaning, scale=1 / HOUR)
    return system


def _record(plan: Plan, model: Idf, epw: Path, site: PreparedSite, progress: bool) -> _Recorded:
    """Run the model twice, side by side, and gather the input of both systems."""
    hours, steps = site.timeline.hours, model.steps_per_hour
    sources = {f"weather.{name}": source for name, source in WEATHER.items()}
    sources |= {name: plan.sources[name] for name in plan.system.inputs if name in plan.sources}
    joints = [
        (loop, service.received(number))
        for service in plan.services
        for number, loop in enumerate(service.loops, 1)
    ]
    asked = [*requests(sources.values(), "Timestep"), *requests((j[1] for j in joints), "Hourly")]
    notes: list[str] = []
    with tempfile.TemporaryDirectory() as temporary:
        folders = {side: Path(temporary, side) for side in ("with", "without")}
        files = companions(model, folders["with"], notes)
        ask_for_meters(model)
        write_together(folders["without"], files | {"in.idf": model.as_bytes()})
        _run_both(plan, model, asked, files, folders, epw, site.timeline, progress)
        readings = {side: Readings(folder, len(hours)) for side, folder in folders.items()}
        for side, folder in folders.items():
            if severe := engine.complaints(folder):
                notes.append(f"{side} the components, EnergyPlus reported: {severe[0]}")

    series = {name: readings["with"].at_steps(source, steps) for name, source in sources.items()}
    altitude = series["weather.solar_altitude"]
    beam = series["weather.dni"] * np.maximum(np.sin(np.radians(altitude)), 0)
    series |= {"weather.solar_zenith": 90 - altitude, "weather.ghi": beam + series["weather.dhi"]}
    series[RECORDED_WIND] = series["weather.wind_speed"]  # which the turbines had in EnergyPlus
    for side, own in readings.items():
        received = {use: own.hourly(s for loop, s in joints if loop.use == use) for use in USES}
        values = own.building(received, own.hourly(s for loop, s in joints if loop.coil))
        for name, hourly in zip(Outputs.__annotations__, values, strict=True):
            series[f"given.{side}_{name}"] = np.repeat(hourly, steps)
    if readings["without"].watts(DISTRICT).any():
        notes.append("district heating and cooling, which ideal loads also use, count as fuel")
    if plan.services and not site.timeline.is_year:
        notes.append("a tank has no warm-up: it begins the period at its temp_start")
    received_kwh = [
        readings["with"].hourly(s for loop, s in joints if loop in service.loops).sum() / 1000
        for service in plan.services
    ]
    plain = {each.name: getattr(site, each.name) for each in fields(site)}
    said = [change for change in model.changes if "RunPeriods" in change]
    return _Recorded(
        **plain, series=series, notes=[*plan.notes, *said, *notes], received=received_kwh
    )


def _run_both(
    plan: Plan,
    model: Idf,
    asked: list[Any],
    files: Mapping[str, bytes],
    folders: Mapping[str, Path],
    epw: Path,
    timeline: Timeline,
    progress: bool,
) -> None:
    midnights = timeline.hours[::24]
    day_of = {(day.month, day.day): number for number, day in enumerate(midnights)}
    with ExitStack() as stack:
        advance = stack.enter_context(progress_bar("EnergyPlus", 2 * len(midnights), progress))
        pool = stack.enter_context(ThreadPoolExecutor(1))

        def follow(run: engine.Run, what: str) -> None:
            reached = 0

            def on_date(month: int, day: int) -> None:
                nonlocal reached
                before, reached = reached, day_of.get((month, day), reached)
                advance(reached - before)

            run.follow(what, on_date)
            advance(len(midnights) - reached)

        stack.callback((untouched := engine.Run(folders["without"], epw)).stop)
        baseline = pool.submit(follow, untouched, f"{model.path} as it is")
        try:
            if not IMPORTS_FMUS:
                remarks, objects = install(plan)
                model.add(remarks, [*objects, *asked])
                write_together(folders["with"], {**files, "in.idf": model.as_bytes()})
                run_plans(
                    energyplus_api(), [plan], folders["with"] / "in.idf", epw, folders["with"]
                )
            else:
                wiring = Import.of(plan, "sunskin_compared")
                put_in(model, plan, Import(wiring.fmus, [*wiring.objects, *asked]))
                new = {"in.idf": model.as_bytes(), **wiring.files(None)}
                write_together(folders["with"], {**files, **new})
                stack.callback((coupled := engine.Run(folders["with"], epw)).stop)
                follow(coupled, f"the model with {plan.coupling.label}")
        except RuntimeError:
            if baseline.done():
                baseline.result()  # a fault of the model itself is the better explanation
            raise
        baseline.result()


def _imbalances(plan: Plan, result: Result, site: _Recorded) -> list[str]:
    """The loops must have received what the components gave in their second run."""
    warnings = []
    for service, received in zip(plan.services, site.received, strict=True):
        given = result.timeseries[service.output]
        in_transit = given.max() / 1000  # kWh; less than an hour's heat is still on its way
        if abs(given.sum() / 1000 - received) > _LOOP_BALANCE * received + in_transit:
            warnings.append(
                f"{service.loops[0].name} received {received:,.0f} kWh, but the charts show "
                f"{given.sum() / 1000:,.0f} kWh for {service.output}; the totals are the meters'"
            )
    return warnings
