"""Means over any step, of rows that repeat cyclically."""

import math

import numpy as np

from .quantities import LIMITS
from .sun import Sun

_CELL = 300.0  # s: how finely an interval's irradiation follows the sun
_MOST_PARTS = 12  # cells of a step that are averaged one by one
_BRIGHTEST_BEAM = 1100.0  # W/m2: concentrating a sunrise row stops at a clear noon's beam


def spread_irradiance(
    rows: dict[str, np.ndarray], middle: np.ndarray, step: float, sun: Sun
) -> dict[str, np.ndarray]:
    """Share each row's irradiation among short cells, keeping the row's mean.

    The sky is held steady within a row: dni is constant while the sun is up, and ghi and dhi go
    with the cosine of the zenith. So ghi = dhi + dni cos(zenith) holds in the cells as it does in
    the row, and a sunrise row's light falls after sunrise. A row with no sun stays level, and
    one that would peak impossibly high is levelled as far as needed.
    """
    cells = math.ceil(step / _CELL)
    rows = {name: np.maximum(values, 0) for name, values in rows.items()}
    if cells == 1:
        return rows
    spread = {name: np.zeros((len(middle), cells)) for name in rows}
    if len(lit := np.flatnonzero(sum(rows.values(), np.zeros(len(middle))))):
        from_middle = step * ((np.arange(cells) + 0.5) / cells - 0.5)
        height = sun.height(middle[lit], from_middle)
        horizontal, normal = _shape(height), _shape((height > 0).astype(float))
        for name, values in rows.items():
            mean, (shape, peak) = values[lit], normal if name == "dni" else horizontal
            ceiling = _BRIGHTEST_BEAM if name == "dni" else LIMITS[name][1]
            share = np.minimum(np.maximum(ceiling - mean, 0) / np.maximum(mean * peak, 1e-9), 1)
            spread[name][lit] = (mean + mean * share * shape).T
    return {name: values.ravel() for name, values in spread.items()}


def _shape(weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's relative departure from the mean of its column, and each column's largest.

    A column is a row of weather.
    """
    mean = weight.mean(axis=0)
    shape = weight / np.where(mean > 0, mean, 1) - (mean > 0)
    return shape, shape.max(axis=0)


class Steps:
    """Steps laid over a cycle of `count` cells. Their edges are given in cells."""

    def __init__(self, edges: np.ndarray, count: int) -> None:
        self._edges, self._count = edges, count
        # Most steps are a few whole cells, or lie inside one. Their means need no integral.
        parts = min(max(round(edges[1] - edges[0]), 1), _MOST_PARTS)
        first = np.floor(edges[:-1])
        if parts == 1:
            is_aligned = (edges[1:] <= first + 1).all()
        else:
            is_aligned = (first == edges[:-1]).all() and (edges[1:] == first + parts).all()
        self._parts = None
        if is_aligned:
            self._parts = _wrapped(first.astype(np.intp) + np.arange(parts)[:, None], count)
            self._middle = (edges[:-1] + edges[1:]) / 2 - first if parts == 1 else 0.5

    def mean_of_levels(self, values: np.ndarray) -> np.ndarray:
        """Mean over each step of values that hold throughout their cells."""
        if self._parts is None:
            return self._by_integral(values, np.zeros_like(values))
        return _mean_of_rows(values.take(self._parts))

    def mean_of_points(self, values: np.ndarray) -> np.ndarray:
        """Mean over each step of straight lines through values at the starts of their cells."""
        rise = np.roll(values, -1) - values
        if self._parts is None:
            return self._by_integral(values, rise)
        return _mean_of_rows(values.take(self._parts) + rise.take(self._parts) * self._middle)

    def _by_integral(self, values: np.ndarray, rise: np.ndarray) -> np.ndarray:
        whole = np.floor(self._edges)
        cycle, cell = np.divmod(whole.astype(np.int64), self._count)
        part = self._edges - whole
        total = np.concatenate([[0], np.cumsum(values + rise / 2)])
        integral = np.diff(total[cell]) + np.diff(cycle) * total[-1]
        integral += np.diff((values[cell] + rise[cell] / 2 * part) * part)
        return (integral / np.diff(self._edges)).clip(values.min(), values.max())  # rounding only


def _wrapped(cells: np.ndarray, count: int) -> np.ndarray:
    return cells - cells // count * count  # numpy's % takes four times as long


def _mean_of_rows(rows: np.ndarray) -> np.ndarray:
    return rows[0] if len(rows) == 1 else rows.mean(axis=0)
