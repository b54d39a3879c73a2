"""Turns the records of a run into energy totals, metrics, warnings and an energy balance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...components.boiler import Boiler
from ...components.electric_chiller import ElectricChiller
from ...components.frame.scenario import Scenario
from ...components.frame.system import USES, System, conversions
from ...components.frame.variable import Role
from ...components.heat_pump import HeatPump
from ...components.physics.clock import HOUR, JOULES_PER_KWH
from .electricity import ELECTRICITY, Electricity
from .timeline import InputTable

CARRIERS = ("fuel", "electricity")
BALANCE_LIMIT = 1e-6  # an imbalance above this share of the throughput is worth a warning
_TOTALS = ("energy_in", "energy_out", "energy_stored")


class Flow(NamedTuple):
    """A power in one unit's balance."""

    port: str
    meaning: str
    sign: float
    """+1 inward and -1 outward, times any factor that brings the source to W."""
    source: str
    """The column, or the constant, that holds its value."""
    peer: str | None
    """The port of another unit that has the same power in its balance."""
    kind: str


@dataclass(frozen=True)
class Totals:
    """What a run comes to."""

    kwh: dict[str, float]
    """By account."""
    figures: dict[str, float | None]
    balance_error: float
    warnings: list[str]
    step: float | None = None
    warm_up_days: float | None = None
    purchases: dict[tuple[str, str], float] = field(default_factory=dict[tuple[str, str], float])
    """kWh by one of `System.purposes` or `generation`, and by carrier."""
    integral: Mapping[str, float] = field(default_factory=dict[str, float])
    """Of each column and each constant flow, over the time after the warm-up."""

    @property
    def load(self) -> float:
        """Of all uses, in kWh."""
        return sum(self.kwh[f"load.{use}"] for use in USES)

    def summary(self, co2_factors: Mapping[str, float]) -> dict[str, Any]:
        """The part of summary.json that every system has."""
        load, auxiliary = (
            {use: self.kwh[f"{kind}.{use}"] for use in USES} for kind in ("load", "auxiliary")
        )
        purchased = {name: self.kwh[f"purchased.{name}"] for name in CARRIERS}
        total_load = sum(load.values())
        return {
            "load_kwh": load,
            "auxiliary_kwh": auxiliary,
            "unmet_kwh": self.kwh.get("unmet", 0.0),
            "solar_fraction": 1 - sum(auxiliary.values()) / total_load if total_load > 0 else None,
            "purchased_kwh": purchased,
            "electricity_kwh": {
                key: self.kwh.get(f"electricity.{key}", 0.0) for key in ELECTRICITY
            },
            "co2_kg": sum(kwh * co2_factors[name] for name, kwh in purchased.items()),
            "figures": dict(self.figures),
            "step_s": self.step,
            "warm_up_days": self.warm_up_days,
        }


def compare(
    scenario: Scenario, totals: Sequence[Totals], co2_factors: Mapping[str, float]
) -> dict[str, Any]:
    """The figures of summary.json, from the totals of each of `scenario.systems`."""
    names = ["baseline"] * bool(scenario.baseline) + list(scenario.alternatives)
    main, others = totals[0], list(zip(names, totals[1:], strict=True))
    summaries = [other.summary(co2_factors) for _, other in others]
    return main.summary(co2_factors) | {
        "baseline": summaries.pop(0) if scenario.baseline else None,
        "alternatives": dict(zip(scenario.alternatives, summaries, strict=True)),
        "balance_error": max(each.balance_error for each in totals),
        "warnings": main.warnings + [f"{name}, {w}" for name, o in others for w in o.warnings],
    }


class Ledger:
    """How to read a system's records. It holds plain data only, so it can go to a cluster.

    A record is a row of the system's outputs: means over the record, or values at its end.
    """

    def __init__(self, system: System) -> None:
        outputs = system.variables(Role.OUTPUT)
        self.columns = [*outputs, *system.inputs]
        self.flows = _flows(system)
        self._accounts = {name: list(terms) for name, terms in system.accounts.items()}
        self._electricity = Electricity(system)
        self._unmet = _unmet(system)
        self._purposes = dict(system.purposes)
        self._figures = dict(system.figures)
        self._alarms = {path: v.meaning for path, v in outputs.items() if v.is_alarm}
        self._balanced = list(dict.fromkeys(flow.port.partition(".")[0] for flow in self.flows))

    @property
    def hourly_accounts(self) -> dict[str, list[tuple[float, str]]]:
        """The terms of each account that is also kept by hour and by month."""
        return self._accounts | (self._electricity.accounts if self._electricity.is_metered else {})

    def powers(self, records: np.ndarray, inputs: InputTable) -> dict[str, np.ndarray]:
        """Each account's mean power in each record after the warm-up, in W."""
        counted, given = (table[inputs.warm_up_records :] for table in (records, inputs.means))
        column = dict(zip(self.columns, [*counted.T, *given.T], strict=True))
        return {
            name: sum((sign * column[path] for sign, path in terms), np.zeros(len(counted)))
            for name, terms in self.hourly_accounts.items()
        }

    def totals(
        self, records: np.ndarray, inputs: InputTable, values: Mapping[str, float]
    ) -> Totals:
        integral = self._integrals(records, inputs, values, slice(inputs.warm_up_records, None))
        kwh = self.kwh(integral)
        figures: dict[str, float | None] = {}
        for name, figure in self._figures.items():
            divisor = integral[figure.per] if figure.per else 1.0
            figures[name] = figure.scale * integral[figure.output] / divisor if divisor else None

        warnings = [
            f"{path.partition('.')[0]}: {condition} for {_hours(integral[path] / HOUR)} h"
            for path, condition in self._alarms.items()
            if integral[path] >= 1.0
        ]
        warnings += self._electricity.warnings(kwh, self.columns, records)
        warm_up = self._integrals(records, inputs, values, slice(inputs.warm_up_records))
        imbalances = self._imbalances(records, integral, warm_up)
        worst = max(imbalances, key=imbalances.__getitem__)
        if (error := imbalances[worst]) > BALANCE_LIMIT:
            warnings.append(f"{worst}: energy balance is off by {error:.2g} of its flow")
        line, bought = inputs.timeline, self.purchases(integral)
        return Totals(kwh, figures, error, warnings, line.step, line.warm_up_days, bought, integral)

    def kwh(self, integral: Mapping[str, float]) -> dict[str, float]:
        """`Totals.kwh`, from the integral of each output over time."""
        accounts = self._accounts | self._electricity.accounts | {"unmet": self._unmet}
        return {
            name: sum(sign * integral[path] for sign, path in terms) / JOULES_PER_KWH
            for name, terms in accounts.items()
        }

    def purchases(self, integral: Mapping[str, float]) -> dict[tuple[str, str], float]:
        found: dict[tuple[str, str], float] = {}
        for carrier in CARRIERS:
            for sign, path in self._accounts[f"purchased.{carrier}"]:
                key = self._purposes.get(path, "generation" if sign < 0 else ""), carrier
                found[key] = found.get(key, 0.0) + sign * integral[path] / JOULES_PER_KWH
        return found

    def energies(self, records: np.ndarray, inputs: InputTable, totals: Totals) -> dict[str, Any]:
        """Each unit's balance and each flow in it after the warm-up, in kWh; inward is positive."""
        opening = records[0] if inputs.warm_up_records else 0.0
        gained = (records[-1] - opening) / JOULES_PER_KWH
        gain = dict(zip(self.columns, gained.tolist(), strict=False))
        return {
            "balance_kwh": {
                unit: {name.removeprefix("energy_"): gain[f"{unit}.{name}"] for name in _TOTALS}
                for unit in self._balanced
            },
            "flows": [
                {
                    "port": flow.port,
                    "meaning": flow.meaning,
                    "kind": flow.kind,
                    "peer": flow.peer,
                    "kwh": flow.sign * totals.integral[flow.source] / JOULES_PER_KWH,
                }
                for flow in self.flows
            ],
        }

    def _integrals(
        self, records: np.ndarray, inputs: InputTable, values: Mapping[str, float], span: slice
    ) -> dict[str, float]:
        """Each column, and each constant flow, integrated over a span of the records."""
        durations = inputs.durations[span]
        tables = records[span], inputs.means[span]
        sums = np.concatenate([np.einsum("i,ij->j", durations, table) for table in tables])
        length = float(durations.sum())
        constants = {f.source: values[f.source] * length for f in self.flows if f.source in values}
        return constants | dict(zip(self.columns, sums.tolist(), strict=True))

    def _imbalances(self, records: np.ndarray, *integrals: Mapping[str, float]) -> dict[str, float]:
        """Of each unit by its own totals, and of the system by the flows across its boundary."""
        last = dict(zip(self.columns, records[-1].tolist(), strict=False))
        books = {unit: [last[f"{unit}.{name}"] for name in _TOTALS] for unit in self._balanced}
        outer = [flow for flow in self.flows if not flow.peer]
        crossing = [flow.sign * sum(each[flow.source] for each in integrals) for flow in outer]
        books["the whole system"] = [
            sum(energy for energy in crossing if energy > 0),
            -sum(energy for energy in crossing if energy < 0),
            sum(stored for _, _, stored in books.values()),
        ]
        return {
            name: abs(entered - left - stored) / max(entered, left, 1.0)
            for name, (entered, left, stored) in books.items()
        }


def _unmet(system: System) -> list[tuple[float, str]]:
    """The demands that a backup cannot meet, and that it passes on to no other component."""
    passed_on = set(system.wires.values())
    return [
        (1.0, path)
        for name, unit in system.units.items()
        if isinstance(unit, Boiler | ElectricChiller | HeatPump)
        for variable in unit.with_role(Role.OUTPUT)
        if variable.name.startswith("unmet")
        if (path := f"{name}.{variable.name}") not in passed_on
    ]


def _flows(system: System) -> list[Flow]:
    ports = {p: v for p, v in system.variables(Role.INPUT, Role.OUTPUT).items() if v.balance}
    wires = system.wires
    peers = {target: wires[target] for target in ports if wires.get(target) in ports}
    peers |= {source: target for target, source in peers.items()}
    factors = {path: conversion.factor for path, conversion in conversions(system).items()}
    return [
        Flow(
            path,
            v.meaning,
            v.balance * factors.get(path, 1),
            wires.get(path, path),
            peers.get(path),
            v.flow_kind,
        )
        for path, v in ports.items()
    ]


def _hours(hours: float) -> str:
    return f"{hours:.0f}" if hours >= 10 else f"{hours:.2g}"
