"""Reads a horizon: PVGIS's download, or a table of azimuth and elevation."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..components.frame.errors import InputError
from ..components.frame.standard import HORIZON, HORIZON_POINTS, STEEPEST
from ..tables.cells import Sheet
from ..tables.errors import TableError, reading
from ..tables.source import open_table

_SPACING = 360 / HORIZON_POINTS  # deg
_WIDEST_GAP = 90.0  # deg of azimuth between two points, above which a file seems incomplete
_AZIMUTH = ("azimuth", "horizonazimuth", "az")
_ELEVATION = ("elevation", "horizonelevation", "el", "altitude", "height")
_PVGIS = ("a", "hhor")  # its azimuth counts from south, with west positive


class Horizon(NamedTuple):
    """A checked horizon. It is plain data, for a cluster."""

    name: str
    sha256: str
    parameters: dict[str, float]
    """The elevations, in deg, by the names of the components' parameters."""
    warnings: list[str]

    def unused_by(self, variables: Iterable[str]) -> list[str]:
        """A warning if none of these names, or paths, is that of a horizon."""
        if any(name.rpartition(".")[2] == HORIZON[0] for name in variables):
            return []
        return [f"{self.name}: the horizon has no effect, because no component has one"]

    def description(self) -> dict[str, Any]:
        return {"file": self.name, "sha256": self.sha256}


def read_horizon(source: str | pd.DataFrame, name: str) -> Horizon:
    """The horizon of a file or a DataFrame, on the points that components have."""
    with reading(name, InputError, ()):
        sheet, sha256 = open_table(source)
        azimuth, elevation = _columns(sheet)
    warnings = []
    if (outside := (elevation < 0) | (elevation > STEEPEST)).any():
        warnings.append(
            f"{outside.sum()} elevations lie outside 0 to {STEEPEST:g} deg, and count as that limit"
        )
    order = np.argsort(azimuth, kind="stable")
    azimuth, elevation = azimuth[order], np.clip(elevation[order], 0, STEEPEST)
    gaps = np.diff(azimuth, append=azimuth[0] + 360)
    if (
        gaps[widest := gaps.argmax()] > _WIDEST_GAP
        and elevation[[widest, widest + 1 - len(gaps)]].any()
    ):
        warnings.append(
            f"there is no point in the {gaps[widest]:g} deg after azimuth {azimuth[widest]:g}, "
            "so the horizon is taken as a straight line there"
        )
    points = dict(zip(HORIZON, _on_points(azimuth, elevation).tolist(), strict=True))
    return Horizon(Path(name).name, sha256, points, [f"{Path(name).name}: {w}" for w in warnings])


def _columns(sheet: Sheet) -> tuple[np.ndarray, np.ndarray]:
    """Azimuths from north and elevations, in deg."""
    for line, cells in sheet.head():
        words = [re.sub(r"[(\[].*|deg(rees?)?$|[^a-z]", "", cell.casefold()) for cell in cells]
        from_south = set(_PVGIS) <= set(words)
        wanted = [_PVGIS[:1], _PVGIS[1:]] if from_south else [_AZIMUTH, _ELEVATION]
        places = [[words.index(word) for word in names if word in words] for names in wanted]
        if all(places):
            columns = {"azimuth": places[0][0], "elevation": places[1][0]}
            rows = sheet.body(line + 1, columns["azimuth"])
            table = sheet.numbers(rows, columns, len(cells))
            first = -180 if from_south else 0
            _check("azimuth", table["azimuth"], rows, first, first + 360)
            _check("elevation", table["elevation"], rows, -90, 90)
            return table["azimuth"] - first, table["elevation"]
    raise TableError(
        "a horizon needs the columns azimuth (clockwise from north) and elevation, in degrees, or "
        "the columns A and H_hor of PVGIS"
    )


def _check(name: str, values: np.ndarray, rows: Sequence[int], low: float, high: float) -> None:
    if (wrong := np.flatnonzero(~((values >= low) & (values <= high)))).size:
        value = values[wrong[0]]
        fault = "missing" if np.isnan(value) else f"{value:g}, outside {low} to {high} deg"
        hint = "; if it counts from south, add 180" if low == 0 and value < 0 else ""
        raise TableError(f"line {rows[int(wrong[0])] + 1}: {name} is {fault}{hint}")


def _on_points(azimuth: np.ndarray, elevation: np.ndarray) -> np.ndarray:
    """Points that the file has are kept. Any other horizon is averaged around each point."""
    is_on_points = not (azimuth % _SPACING).any() and np.diff(azimuth).all()
    offsets = np.zeros(1) if is_on_points else ((np.arange(30) + 0.5) / 30 - 0.5) * _SPACING
    at = _SPACING * np.arange(HORIZON_POINTS)[:, None] + offsets
    around = np.concatenate([azimuth - 360, azimuth, azimuth + 360])
    return np.interp(at, around, np.tile(elevation, 3)).mean(axis=1)
