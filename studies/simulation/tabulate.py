"""Lays out a run for people: by hour, by month, and as a description of its system."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import lru_cache
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.internals import create_dataframe_from_blocks  # pyright: ignore[reportMissingImports]

from ...components.frame.scenario import Scenario
from ...components.frame.standard import WEATHER
from ...components.frame.system import ACCOUNTS, USES, System
from ...components.frame.variable import Role
from ...stored.result import Hourly
from .systems import SystemRun
from .timeline import InputTable, Timeline

SHOWN_WEATHER = {
    f"weather.{name}": WEATHER[name].unit
    for name in ("dni", "dhi", "ghi", "temp_air", "temp_sky", "wind_speed")
}
_RUNNING_TOTALS = ("energy_in", "energy_out")  # six digits of these would say nothing of an hour


def hourly_table(run: SystemRun, dates: pd.DatetimeIndex, weather: InputTable | None) -> Hourly:
    """Any weather, the energy totals and the outputs after the warm-up, with their units."""
    units = dict(SHOWN_WEATHER) if weather else {}
    counted = weather.means[weather.warm_up_records :].T if weather else ()
    means = dict(zip(weather.sources if weather else (), counted, strict=True))
    leading = np.array([*(means[name] for name in units), *run.powers.values()]).T
    units |= dict.fromkeys(run.powers, "W")
    outputs = run.system.variables(Role.OUTPUT)
    shown = [v.name not in _RUNNING_TOTALS and path not in units for path, v in outputs.items()]
    units |= {path: v.unit for path, v in compress(outputs.items(), shown)}
    # Spans of columns are views of the records. A copy would take a third as long as the stepping.
    edges = np.flatnonzero(np.diff([False, *shown, False])).reshape(-1, 2)
    records = run.records[run.inputs.warm_up_records :]
    spans = [leading, *(records[:, first:end] for first, end in edges)]
    places = np.split(np.arange(len(units)), np.cumsum([span.shape[1] for span in spans[:-1]]))
    blocks = [(span.T, place) for span, place in zip(spans, places, strict=True)]
    return Hourly(create_dataframe_from_blocks(blocks, dates, _headings(*units).view()), units)


@lru_cache(64)
def _headings(*names: str) -> pd.Index:
    """pandas is slow to make an index of strings. Each table gets its own view of this one."""
    return pd.Index(names)


def monthly_table(
    timeline: Timeline,
    powers: Mapping[str, np.ndarray],
    baseline_powers: Mapping[str, np.ndarray] | None = None,
) -> pd.DataFrame:
    """Hourly powers in W as kWh by month, under the names that they have in summary.json."""
    month = timeline.hours.month.to_numpy(np.int64)
    firsts = np.flatnonzero(np.diff(month, prepend=0))
    places, months = pd.factorize(month[firsts])  # a period may end in the month that it began in

    def by_month(hourly: Mapping[str, np.ndarray], prefix: str = "") -> dict[str, np.ndarray]:
        return {
            prefix + name.replace(".", "_kwh."): np.bincount(places, np.add.reduceat(watts, firsts))
            / 1000
            for name, watts in hourly.items()
        }

    table = by_month(powers)
    load, auxiliary = (
        np.sum([table[f"{kind}_kwh.{use}"] for use in USES], 0) for kind in ("load", "auxiliary")
    )
    table["solar_fraction"] = 1 - auxiliary / np.where(load > 0, load, np.nan)
    table |= by_month(baseline_powers or {}, "baseline.")
    return pd.DataFrame(
        np.array([*table.values()]).T, pd.Index(months, name="month"), _headings(*table).view()
    )


def peaks(powers: Mapping[str, np.ndarray]) -> dict[str, float]:
    """The highest hourly mean of each load, auxiliary power and purchase, in kW."""
    kept = (name for name in ACCOUNTS if name.startswith(("load.", "auxiliary.", "purchased.")))
    names = {name: name.removeprefix("load.").removeprefix("purchased.") for name in kept}
    return {key.replace(".", "_"): float(powers[name].max()) / 1000 for name, key in names.items()}


def describe(system: System, values: Mapping[str, float]) -> dict[str, Any]:
    """All that a report needs to know of the system, so that it can be drawn again later.

    A component with no area is absent: it has no charts, and its metrics are not shown.
    """
    absent = [name for name in system.units if values.get(f"{name}.area") == 0]
    return _outline(system) | {
        "absent": absent,
        "units": {
            name: {
                "type": unit.name,
                "purpose": " ".join(unit.description.partition("\n\n")[0].split()),
                "highlights": [] if name in absent else list(unit.highlights),
                "outputs": {v.name: v.meaning for v in unit.with_role(Role.OUTPUT)},
            }
            for name, unit in system.units.items()
        },
        "values": {
            path: {
                "value": v.show(values[path]),
                "default": v.show(v.default),
                "unit": v.unit,
                "meaning": v.meaning,
            }
            for path, v in system.settable.items()
        },
        "wires": system.wires,
        "accounts": {
            name: [("-" if sign < 0 else "") + path for sign, path in terms]
            for name, terms in system.accounts.items()
        },
    }


def describe_others(scenario: Scenario) -> dict[str, Any]:
    """What the baseline and the alternatives are, and what their own figures mean."""
    return {
        "baseline": _outline(scenario.baseline) if scenario.baseline else None,
        "alternatives": {name: _outline(other) for name, other in scenario.alternatives.items()},
    }


def _outline(system: System) -> dict[str, Any]:
    figures = {name: asdict(figure) for name, figure in system.figures.items()}
    return {"name": system.name, "description": system.description, "figures": figures}
