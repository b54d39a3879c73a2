"""Whether the irradiance keeps the time of the sun, and what to advise if it does not."""

from typing import NamedTuple

import numpy as np

from ..tables.gaps import Rows
from ..tables.grid import DAY
from .sun import Sun

COMPONENTS = ("ghi", "dni", "dhi")
_CLOSURE = 20.0  # W/m2 RMS; sound hourly files close within 10
_SHIFTS = np.arange(-720, 720, 5.0)  # min
_DAWN = 50.0  # W/m2; light above this is left out of the day's centre, so clouds hardly move it
_ON_TIME = 10.0  # min; the centre of light of ten sound real years is within 3


class Timing(NamedTuple):
    """What has been said about the time of the rows."""

    shift_minutes: float
    states_zone: bool

    def advice(self, minutes: float, utc_offset: float) -> str:
        """What to do about light that is `minutes` later than the timestamps say."""
        total = (self.shift_minutes + minutes + 720) % 1440 - 720
        shift = f"set the option shift_minutes to {total:g}"
        fault = (
            f"fits a solar position {abs(minutes):g} min {'later' if minutes > 0 else 'earlier'} "
            "than its timestamps say. Check the longitude and time zone"
        )
        hours = round(total / 30) / 2  # a clock moves the temperature too, and a shift does not
        if self.states_zone or not (abs(total) >= 90 or abs(total) == 60):
            return f"{fault}, or {shift}"
        offset = (utc_offset - hours + 12) % 24 - 12
        zone = f"set the option time_zone to UTC{f'{offset:+g}' if offset else ''}"
        if abs(total) >= 90:
            return f"{fault}. If the rows are on another clock, {zone}"
        return f"{fault}. If the rows are on another clock, {zone}; if only the light is, {shift}"


def closure_errors(
    fields: dict[str, np.ndarray], sun: Sun, time: np.ndarray, shifts: np.ndarray
) -> np.ndarray | None:
    """Daytime RMS of ghi - dhi - dni cos(zenith) [W/m2] for each shift [min] of the sun's time.

    None if too few rows have all three components.
    """
    ghi, dni, dhi = (fields.get(name, np.full(len(time), np.nan)) for name in COMPONENTS)
    usable = np.flatnonzero((ghi > 0) & (ghi < 2000) & (np.abs(dni) < 2000) & (np.abs(dhi) < 2000))
    if len(usable) < 6:
        return None
    if len(shifts) > 3:  # a search needs only a sample
        usable = usable[np.linspace(0, len(usable) - 1, min(len(usable), 600)).astype(int)]
    beam = dni[usable] * np.maximum(sun.true_height(time[usable], 60 * shifts), 0)
    return np.sqrt(np.mean((ghi[usable] - dhi[usable] - beam) ** 2, axis=1))


def check_timing(rows: Rows, sun: Sun, time: np.ndarray, timing: Timing) -> str:
    """Warn if the components disagree or fit another time. Returns the advice, if any."""
    late, is_sure = _centre_of_light(rows, sun, time)
    errors = closure_errors(rows.fields, sun, time, np.zeros(1))
    if errors is not None and (error := errors[0]) >= 5:
        search = closure_errors(rows.fields, sun, time, _SHIFTS)
        assert search is not None
        best = _SHIFTS[search.argmin()]
        if abs(best) >= 10 and search.min() < 0.6 * search[_SHIFTS == 0][0]:
            if is_sure and abs(best) >= 20 and abs(late) < min(_ON_TIME, abs(best) / 3):
                rows.warnings.append(
                    f"ghi is on time, but dni was derived for a solar position {abs(best):g} min "
                    f"{'later' if best > 0 else 'earlier'}, so it is treated as missing."
                )
                rows.fields["dni"][:] = np.nan
                return ""
            after = closure_errors(rows.fields, sun, time, np.array([best]))
            assert after is not None
            advice = timing.advice(best, sun.site.utc_offset)
            rows.warnings.append(
                f"The irradiance {advice}: that time shift cuts the error of "
                f"ghi = dhi + dni cos(zenith) from {error:.0f} to {after[0]:.0f} W/m2 RMS."
            )
            return advice
        if error > _CLOSURE:
            rows.warnings.append(
                f"The irradiance components disagree: ghi differs from dhi + dni cos(zenith) by "
                f"{error:.0f} W/m2 RMS, where good files stay within 10. Check the columns, "
                "their units and the latitude."
            )
    if abs(late) >= (20 if is_sure else 150):
        advice = timing.advice(15 * round(late / 15), sun.site.utc_offset)
        rows.warnings.append(f"The irradiance {advice}.")
        return advice
    return ""


def _centre_of_light(rows: Rows, sun: Sun, time: np.ndarray) -> tuple[float, bool]:
    """Minutes from the middle of the daylight to solar noon, and whether weeks of it show so."""
    days = len(time) * rows.step / DAY
    light = np.nan_to_num(np.fmax(rows.fields["ghi"], rows.fields["dhi"]))
    lit = np.flatnonzero(light)
    if days < 1 or not len(lit):
        return 0.0, False
    direction = np.exp(1j * sun.angles(time[lit])[2])
    for weights in (np.minimum(light[lit], _DAWN), light[lit]):  # the polar day has no dawn
        if abs(centre := np.sum(weights * direction)) > 0.2 * weights.sum():
            return float(-np.angle(centre) / (2 * np.pi) * DAY / 60), days > 27
    return 0.0, False
