"""Check and complete the three irradiance components."""

import numpy as np
import pandas as pd

from ..tables.errors import TableError
from ..tables.gaps import Rows
from ..tables.grid import DAY, HOUR, MAX_GAP
from .errors import WeatherError
from .quantities import LIMITS
from .site import standard_pressure
from .sun import Sun
from .timing import COMPONENTS, Timing, check_timing

_DARK = 20.0  # W/m2: the most that twilight or a pyranometer's offset gives, either way
_LOW_SUN = 0.065  # cosine of the zenith under which nothing is divided by it, as in pvlib
_DAYLIGHT = 0.2  # cosine of the zenith above which no cloud makes it dark


def complete_irradiance(rows: Rows, sun: Sun, time: np.ndarray, timing: Timing) -> None:
    """Leave ghi, dni and dhi whole and possible, given the middle of each row's interval."""
    _drop_placeholders(rows)
    height = sun.height(time)
    is_code = (rows.fields["ghi"] < 0) & (height > _DAYLIGHT)  # such as -9: it is never so dark
    for name in COMPONENTS:
        values = rows.fields[name]
        if np.count_nonzero(values > LIMITS[name][1]) > max(np.count_nonzero(values > 0) / 2, 2):
            cause = f"most of {name} is above {LIMITS[name][1]:g} W/m2, so it has another unit"
            raise TableError(cause, "units", f"that unit, as in '{name}=J/m2' or '{name}=kJ/m2'")
        rows.report(name, is_code & (values < 0), "negative in daylight, taken as missing")
        values[is_code & (values < 0)] = np.nan
        offset = (values < 0) & (values >= -_DARK)
        rows.report(name, offset, "slightly negative, taken as 0")
        values[offset | (values == 0)] = 0.0  # -0.0 too
        rows.drop_outside(name, *LIMITS[name])
    advice = check_timing(rows, sun, time, timing)
    _drop_impossible(rows, sun, time, advice)
    if any(np.isnan(rows.fields[name]).any() for name in COMPONENTS):
        _fill(rows, sun, time, height)
    is_dark = (rows.fields["ghi"] == 0) & (height > _DAYLIGHT)
    outage = rows.gap_lengths(is_dark, night=height <= _DAYLIGHT) > MAX_GAP
    rows.report("ghi", outage, "of 0 during daylight, kept; check for an outage")
    _check_total(rows, sun, time, height)


def _drop_placeholders(rows: Rows) -> None:
    """Converters write zeros for a component that they lack."""
    ghi, dni, dhi = (rows.fields[name] for name in COMPONENTS)
    lit = {name: np.count_nonzero(rows.fields[name] > 100) > 2 for name in COMPONENTS}
    empty = []
    if not (ghi > 0).any() and (lit["dni"] or lit["dhi"]):
        empty = ["ghi"]
    elif lit["ghi"] and not (dhi > 0).any():
        empty = ["dhi"] if (dni > 0).any() else ["dni", "dhi"]
    elif not (dni > 0).any() and np.count_nonzero(ghi - dhi > 100) > 2:
        empty = ["dni"]
    for name in empty:
        if (rows.fields[name] == 0).any():
            rows.warnings.append(
                f"{name} is 0 all day in sunny weather, so it is treated as missing."
            )
        rows.fields[name][:] = np.nan


def _highest_sun(sun: Sun, time: np.ndarray, reach: float) -> np.ndarray:
    """The largest cosine of the zenith within `reach` seconds of each time, or 0."""
    steady, swing, hour_angle = sun.daily_path(time)
    from_noon = np.abs((hour_angle + np.pi) % (2 * np.pi) - np.pi)
    nearest = np.maximum(from_noon - 2 * np.pi * reach / DAY, 0)
    return np.maximum(steady + swing * np.cos(nearest) + 0.015, 0)  # 0.015 is for refraction


def _drop_impossible(rows: Rows, sun: Sun, time: np.ndarray, advice: str) -> None:
    """Drop more light than the sun can give, allowing for a clock that is an hour out.

    By day these are the "physically possible" limits of the Baseline Surface Radiation Network.
    """
    lit = np.flatnonzero(np.any([rows.fields[name] > _DARK for name in COMPONENTS], axis=0))
    if not len(lit):
        return
    highest = _highest_sun(sun, time[lit], rows.step / 2 + HOUR)
    normal = sun.extraterrestrial(time[lit])
    level = normal * highest**1.2
    ceilings = {"ghi": 1.5 * level + 100, "dni": normal, "dhi": 0.95 * level + 50}
    for name, ceiling in ceilings.items():
        values = rows.fields[name]
        impossible = np.zeros(len(values), bool)
        impossible[lit] = values[lit] > np.where(highest > 0, ceiling, _DARK)
        if not impossible.any():
            continue
        share = values[impossible].sum() / max(np.nansum(values), 1)
        if share > 0.03 and impossible.sum() * rows.step > 3 * HOUR:
            raise WeatherError(
                f"{share:.0%} of {name} comes at night or is above the physical limit, first on "
                f"line {rows.line(impossible)}. "
                + (f"It {advice}" if advice else "Check its unit, the site and the time zone")
            )
        rows.report(name, impossible, "at night or above the physical limit, taken as missing")
        values[impossible] = np.nan


def _fill(rows: Rows, sun: Sun, time: np.ndarray, height: np.ndarray) -> None:
    """Fill by the surest means first: darkness, closure, interpolation, decomposition."""
    fields = rows.fields
    absent = {name for name in COMPONENTS if np.isnan(fields[name]).all()}
    night = _highest_sun(sun, time, rows.step / 2) == 0
    unknown = np.isnan(fields["ghi"]) & np.isnan(fields["dni"] + fields["dhi"])
    rows.refuse_long_gap("ghi", unknown, night)
    for name in COMPONENTS:
        dark = night & np.isnan(fields[name])
        fields[name][dark] = 0.0
        if name not in absent:
            rows.report(name, dark, "missing at night, taken as 0")
    _close(rows, height)
    if (long := unknown & ~night & (rows.gap_lengths(unknown, night) > MAX_GAP)).any():
        rows.fill_from_other_days("ghi", long)
        _close(rows, height)
    gap = np.isnan(fields["ghi"])
    if gap.any():
        known = ~gap & (height > 0)
        if not known.any():
            raise WeatherError(f"ghi is missing in all daylight, from line {rows.line(gap)}")
        scale = np.maximum(height, _LOW_SUN)
        clearness = np.interp(time[gap], time[known], (fields["ghi"] / scale)[known])
        fields["ghi"][gap] = np.minimum(clearness, sun.extraterrestrial(time[gap])) * height[gap]
        rows.report("ghi", gap, "missing, filled by interpolating the clearness index")
        _close(rows, height)
    if (gap := np.isnan(fields["dni"])).any():
        dni = _beam_from_global(fields["ghi"], sun, time, height)
        fields["dni"][gap] = dni[gap]
        fields["dhi"][gap] = np.clip(fields["ghi"] - dni * height, *LIMITS["dhi"])[gap]
        rows.report("dni and dhi", gap, "missing, estimated from ghi by the DIRINT model")


def _beam_from_global(
    ghi: np.ndarray, sun: Sun, time: np.ndarray, height: np.ndarray
) -> np.ndarray:
    """dni [W/m2] by DIRINT (Perez et al. 1992), which gives none near the horizon."""
    from pvlib.irradiance import dirint

    dates = pd.Timestamp(2001, 1, 1) + pd.to_timedelta(time, unit="s")
    zenith = pd.Series(np.degrees(np.arccos(height)), dates)
    dni = dirint(pd.Series(ghi, dates), zenith, dates, standard_pressure(sun.site.altitude))
    most = np.minimum(sun.extraterrestrial(time), ghi / np.maximum(height, 1e-9))
    return np.clip(np.nan_to_num(np.asarray(dni)), 0, most)


def _close(rows: Rows, height: np.ndarray) -> None:
    """Where one component is missing, take it from ghi = dhi + dni cos(zenith)."""
    ghi, dni, dhi = (rows.fields[name] for name in COMPONENTS)
    derived = {
        "ghi": dhi + dni * height,
        "dhi": ghi - dni * height,
        "dni": (ghi - dhi) / np.maximum(height, _LOW_SUN) * (height > 0),
    }
    for name, values in derived.items():
        gap = np.isnan(rows.fields[name]) & ~np.isnan(values)
        rows.fields[name][gap] = np.clip(values[gap], *LIMITS[name])
        rows.report(name, gap, "missing, derived from the other two components")


def _check_total(rows: Rows, sun: Sun, time: np.ndarray, height: np.ndarray) -> None:
    """Compare the total with that above the atmosphere: real years get 25 to 80 % of it."""
    to_kwh = rows.step / 3.6e6
    total = rows.fields["ghi"].sum() * to_kwh
    above = (sun.extraterrestrial(time) * height).sum() * to_kwh
    low, high = (0.22, 0.82) if rows.is_year else (0.03, 0.9)
    if above > 2 and not low <= total / above <= high:
        rows.warnings.append(
            f"The total ghi, {total:.0f} kWh/m2, is implausible for latitude "
            f"{sun.site.latitude:g}: it is {total / above:.0%} of the extraterrestrial "
            "irradiation. Check the site, or give the unit with the option units."
        )
