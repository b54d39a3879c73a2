"""Runs a system as one fused FMU, which takes the whole input table in a single call."""

import time as clock
from collections.abc import Hashable, Mapping, Sequence
from ctypes import CDLL, c_double, c_int, c_size_t, c_void_p
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import numpy as np

from ...components.frame.fuse import Fused
from ...components.frame.model import Model, as_declared
from ...components.frame.system import Follows, System
from ...components.frame.variable import Role, Variable
from ...fmus.cache.fingerprint import is_ours
from ...fmus.compiler import this_cpu, this_platform
from ...fmus.driving.instance import FmuInstance
from ...fmus.native.lanes import lanes_archive, library_name
from ...fmus.packing import extracted, packed
from .timeline import InputTable

LANES = 4  # designs that can step at once, as in fmus/native/c/lanes.c
_KEPT = 16  # FMUs; each is under a megabyte


def is_fusable(system: System) -> bool:
    return all(isinstance(unit, Model) for unit in system.units.values())


@dataclass(frozen=True)
class FusedFmu:
    """The built FMU and how to call it. Any values of the system's parameters run on it."""

    name: str
    archive: bytes
    parameters: list[Variable]
    inputs: list[Variable]
    output_count: int
    lanes: bytes = b""
    """The library for `run_together`, if it was asked for."""

    @classmethod
    def of(cls, system: System, platform: str | None = None, lanes: bool = False) -> FusedFmu:
        """The FMU of a system of sunskin's own components is looked up once in a process.

        With no `platform`, it is for this machine alone.
        """
        if not is_fusable(system) or not all(map(is_ours, system.units.values())):
            return _built(system, platform, lanes)
        key = (
            (system.name, system.description, platform, lanes, *system.wires.items()),
            *((n, type(u), repr(u), u.max_step, u.variables) for n, u in system.units.items()),
            *(item for item in system.values.items() if not isinstance(item[1], Follows)),
        )
        return _remembered(_Request(key, system, platform, lanes))

    def unpack(self) -> Path:
        """In the cache of the machine that calls this."""
        return _unpacked(self.archive)

    def run(
        self, folder: Path, values: Mapping[str, float], inputs: InputTable
    ) -> tuple[np.ndarray, float]:
        """The records of a run, and the seconds spent stepping. Other threads run meanwhile."""
        with FmuInstance(self.name, folder) as slave:
            slave.initialize(
                inputs.timeline.begin,
                [(v, values[v.name]) for v in self.parameters if values[v.name] != v.default],
                zip(self.inputs, inputs.table[0].tolist(), strict=True),
            )
            started = clock.perf_counter()
            begin, step = inputs.timeline.begin, inputs.timeline.step
            records = slave.run_table(begin, step, inputs.table, inputs.ends, self.output_count)
            return records, clock.perf_counter() - started

    def run_together(
        self, designs: Sequence[Mapping[str, float]], inputs: InputTable
    ) -> list[np.ndarray | None]:
        """The records of up to `LANES` designs. One that gets None must be run alone."""
        values = np.array([[each[v.name] for v in self.parameters] for each in designs], float)
        records = np.empty((len(designs), len(inputs.ends), self.output_count))
        is_sound = np.zeros(len(designs), bool)
        _library(self.lanes).sunskinRunLanes(
            *(c_int(len(designs)), c_void_p(values.ctypes.data)),
            *(c_double(inputs.timeline.begin), c_double(inputs.timeline.step)),
            *(c_size_t(len(inputs.table)), c_void_p(inputs.table.ctypes.data)),
            *(c_size_t(len(inputs.ends)), c_void_p(inputs.ends.ctypes.data)),
            *(c_void_p(records.ctypes.data), c_void_p(is_sound.ctypes.data)),
        )
        return [rows if sound else None for rows, sound in zip(records, is_sound, strict=True)]


@dataclass(frozen=True)
class _Request:
    """Two are equal if they ask for the same FMU."""

    key: Hashable
    system: System = field(compare=False)
    platform: str | None = field(compare=False)
    lanes: bool = field(compare=False)


def _built(system: System, platform: str | None, lanes: bool) -> FusedFmu:
    model = as_declared(Fused(system))
    return FusedFmu(
        system.name,
        packed(model, "native", platform, cpu="" if platform else this_cpu()),
        model.with_role(Role.PARAMETER),
        model.with_role(Role.INPUT),
        len(model.with_role(Role.OUTPUT)),
        lanes_archive(model, platform) if lanes else b"",
    )


@lru_cache(_KEPT)
def _remembered(request: _Request) -> FusedFmu:
    return _built(request.system, request.platform, request.lanes)


@lru_cache(_KEPT)
def _library(archive: bytes) -> CDLL:
    return CDLL(str(extracted(archive) / library_name(this_platform())))


_unpacked = lru_cache(_KEPT)(extracted)
