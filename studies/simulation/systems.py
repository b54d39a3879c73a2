"""Runs the systems of a scenario side by side, each with the step and the warm-up that it needs."""

import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np

from ...components.frame.model import Model, Unit
from ...components.frame.system import System
from ...components.frame.variable import Role
from ...fmus.cache.fingerprint import fingerprint
from ..progress import NewBar, progress_bars
from .fused import FusedFmu, is_fusable
from .ledger import Ledger, Totals
from .master import cores, run_separately, unit_folders
from .numerics import Numerics, Records
from .timeline import InputTable, Timeline

Values = Mapping[System, dict[str, float]]


@dataclass(frozen=True)
class SystemRun:
    """One system's run."""

    system: System
    values: dict[str, float]
    ledger: Ledger
    inputs: InputTable
    records: np.ndarray
    seconds: float
    totals: Totals

    @cached_property
    def powers(self) -> dict[str, np.ndarray]:
        return self.ledger.powers(self.records, self.inputs)


def run_systems(
    values: Values,
    runtime: str,
    tables: Callable[[Timeline], InputTable],
    line: Timeline,
    progress: bool,
    finish: Callable[[SystemRun], object] = lambda run: None,
) -> list[SystemRun]:
    """A run of each system in `values`. `tables` gives the inputs of them all.

    A system that is a part of another is not stepped: its records are among the other's.
    `finish` is called with each run as soon as it has settled, while other systems may still step.
    """
    groups: dict[System, list[System]] = {}
    for system in sorted(values, key=lambda each: -len(each.units)):
        whole = next((other for other in groups if is_part(system, other, values)), system)
        groups.setdefault(whole, []).append(system)
    wholes = [system for system in values if system in groups]
    stopped = threading.Event()

    def build(system: System) -> FusedFmu | dict[str, Path]:
        return FusedFmu.of(system) if runtime == "fused" else unit_folders(system, runtime)

    def run(whole: System, built: FusedFmu | dict[str, Path], new_bar: NewBar) -> list[SystemRun]:
        @cache
        def simulate(line: Timeline) -> Records:
            inputs = tables(line).part(list(whole.inputs))
            if isinstance(built, FusedFmu):
                check_stopped()
                rows, seconds = built.run(built.unpack(), values[whole], inputs)
                return Records(rows, inputs, seconds)
            bar = new_bar(whole.name, len(inputs.table))
            rows, seconds = run_separately(
                whole, built, values[whole], inputs, lambda steps: check_stopped() or bar(steps)
            )
            return Records(rows, inputs, seconds)

        runs = [_settled(each, values[each], whole, simulate, line) for each in groups[whole]]
        for each in runs:
            finish(each)
        return runs

    def check_stopped() -> None:
        if stopped.is_set():
            raise CancelledError

    built = [build(system) for system in wholes]
    with progress_bars(progress and runtime != "fused") as new_bar:
        jobs = [partial(run, *each, new_bar) for each in zip(wholes, built, strict=True)]
        # Python FMUs gain nothing from threads, and other people's may not be safe in them.
        if cores() == 1 or runtime == "python" or not all(map(is_fusable, wholes)):
            return _in_order((job() for job in jobs), values)
        tables(line)  # which every thread would wait for
        with ThreadPoolExecutor(cores() - 1) as pool:
            try:
                return _in_order(_side_by_side(pool, *jobs), values)
            finally:
                stopped.set()


def _side_by_side[T](pool: Executor, first: Callable[[], T], *others: Callable[[], T]) -> list[T]:
    """The results of the jobs, or the error of the first that fails.

    This thread has the data in its core's cache. So it does the first job, which is the design,
    and then those that the pool has not begun.
    """
    futures = [pool.submit(job) for job in others]
    result = first()
    for number, job in enumerate(others):
        if futures[number].cancel():
            futures[number] = Future()
            try:
                futures[number].set_result(job())
            except Exception as error:
                futures[number].set_exception(error)
    return [result, *(future.result() for future in futures)]


def is_part(part: System, whole: System, values: Values) -> bool:
    """Whether `whole` is `part` with further units, which do not act on the others."""
    shared = [name for name in whole.units if name in part.units]
    if shared != list(part.units) or whole.max_step != part.max_step:
        return False
    wires = {to: source for to, source in whole.wires.items() if to.partition(".")[0] in part.units}
    return (
        wires == part.wires
        and values[part].items() <= values[whole].items()
        and all(_is_same(unit, whole.units[name]) for name, unit in part.units.items())
    )


def _is_same(one: Unit, other: Unit) -> bool:
    if not (isinstance(one, Model) and isinstance(other, Model)):
        return False
    if one is other:
        return True
    equations = one.variables == other.variables and fingerprint(one)
    return bool(equations) and equations == fingerprint(other)


def _settled(
    system: System,
    values: dict[str, float],
    whole: System,
    simulate: Callable[[Timeline], Records],
    line: Timeline,
) -> SystemRun:
    """`simulate` runs `whole`, which is the system or has it as a part."""
    numerics, sources = Numerics(system), list(system.inputs)
    is_own = [path.partition(".")[0] in system.units for path in whole.variables(Role.OUTPUT)]

    def own(line: Timeline) -> Records:
        rows, inputs, seconds = simulate(line)
        return Records(
            rows if all(is_own) else rows.compress(is_own, 1), inputs.part(sources), seconds
        )

    (rows, inputs, seconds), totals = numerics.settle(own, line, values)
    return SystemRun(system, values, numerics.ledger, inputs, rows, seconds, totals)


def _in_order(groups: Iterable[list[SystemRun]], systems: Iterable[System]) -> list[SystemRun]:
    runs = {run.system: run for group in groups for run in group}
    return [runs[system] for system in systems]
