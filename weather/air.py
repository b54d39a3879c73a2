"""Check and complete temperature, wind, humidity, pressure and the sky's temperature."""

import numpy as np

from ..components.physics.radiation import STEFAN_BOLTZMANN, ZERO_CELSIUS
from ..tables.errors import TableError
from ..tables.gaps import Rows
from ..tables.grid import DAY
from .quantities import LIMITS
from .site import standard_pressure
from .sun import Sun

ASSUMED_WIND = 2.0  # m/s: FAO-56's stand-in, the mean of 2000 stations
ASSUMED_HUMIDITY = 60.0  # %
_MAGNUS = (17.625, 243.04)  # -, degC (Alduchov and Eskridge 1996)


def dew_point(temp_air: np.ndarray, relative_humidity: np.ndarray) -> np.ndarray:
    """Dew point [degC] by the Magnus formula, from degC and %."""
    a, b = _MAGNUS
    gamma = np.log(np.maximum(relative_humidity, 1) / 100) + a * temp_air / (b + temp_air)
    return b * gamma / (a - gamma)


def humidity(temp_air: np.ndarray, temp_dew: np.ndarray) -> np.ndarray:
    """Relative humidity [%] by the Magnus formula, from degC."""
    a, b = _MAGNUS
    return 100 * np.exp(a * temp_dew / (b + temp_dew) - a * temp_air / (b + temp_air))


def sky_temperature(temp_air: np.ndarray, temp_dew: np.ndarray, cover: np.ndarray) -> np.ndarray:
    """Radiant temperature of the sky [degC], from degC and opaque cloud in tenths.

    Clark and Allen's (1978) emissivity with Walton's (1983) cloud factor, as in EnergyPlus.
    """
    clear = 0.787 + 0.764 * np.log((temp_dew + ZERO_CELSIUS) / 273)
    clouds = 1 + 0.0224 * cover - 0.0035 * cover**2 + 0.00028 * cover**3
    emissivity = np.minimum(clear * clouds, 1)
    temp_sky = emissivity**0.25 * (temp_air + ZERO_CELSIUS) - ZERO_CELSIUS
    return np.clip(temp_sky, *LIMITS["temp_sky"])


def complete_air(rows: Rows, given: set[str], sun: Sun, time: np.ndarray) -> str:
    """Leave every field but irradiance whole, and say where the sky's temperature came from.

    `given` names the fields that the file has columns for.
    """
    fields = rows.fields
    if np.isnan(fields["wind_speed"]).all():
        fields["wind_speed"][:] = ASSUMED_WIND
        rows.warnings.append(f"The file has no wind speed; {ASSUMED_WIND:g} m/s is assumed.")
    _refuse_other_unit(fields["temp_air"])
    for name in ("temp_air", "wind_speed"):
        rows.drop_outside(name, *LIMITS[name])
        rows.refuse_long_gap(name, np.isnan(fields[name]))
        rows.interpolate(name)

    for name in ("temp_dew", "sky_cover"):  # these only serve estimates, which are reported
        low, high = LIMITS[name]
        fields[name][(fields[name] < low) | (fields[name] > high)] = np.nan
        rows.interpolate(name, report=False)
    if not (fields["relative_humidity"] > 1.1).any():  # a fraction, or zeros for want of data
        fields["relative_humidity"] *= 100 if (fields["relative_humidity"] > 0).any() else np.nan
    for name in ("relative_humidity", "pressure", "infrared", "temp_sky"):
        rows.drop_outside(name, *LIMITS[name])
        rows.interpolate(name)

    measured = ~np.isnan(np.fmax(fields["relative_humidity"], fields["temp_dew"]))
    # TMY2 and TMY3 have no infrared by design, and hold all that the standard estimate needs
    routine = not given & {"infrared", "temp_sky"} and bool(measured.all())
    if np.isnan(fields["relative_humidity"]).any():
        from_dew = humidity(fields["temp_air"], fields["temp_dew"])
        _estimate(rows, "relative_humidity", from_dew, "derived from the dew point")
        _estimate(rows, "relative_humidity", ASSUMED_HUMIDITY, f"taken as {ASSUMED_HUMIDITY:g} %")
    np.minimum(fields["relative_humidity"], 100, out=fields["relative_humidity"])
    pressure = standard_pressure(sun.site.altitude)
    _estimate(rows, "pressure", pressure, f"taken as {pressure:.0f} Pa from the altitude")
    return _complete_sky(rows, sun, time, routine)


def _refuse_other_unit(temp_air: np.ndarray) -> None:
    """Refuse temperatures of which many are too hot, if they look like another unit."""
    known = temp_air[~np.isnan(temp_air)]
    hot = known[known > LIMITS["temp_air"][1]]
    if len(hot) and known.min() > 180 and known.max() < 340:
        name, unit = "kelvin", "K"
    elif len(np.unique(hot)) <= 3:
        return
    elif known.max() < 135:
        name, unit = "Fahrenheit", "F"
    elif known.max() < 600 and not (known % 1).any():
        name, unit = "tenths of a degree", "0.1 C"
    else:
        return
    raise TableError(f"the values of temp_air look like {name}", "units", f"'temp_air={unit}'")


def _estimate(rows: Rows, name: str, estimate: np.ndarray | float, how: str) -> None:
    gap = np.isnan(rows.fields[name]) & ~np.isnan(estimate)
    rows.fields[name] = np.where(gap, estimate, rows.fields[name])
    rows.report(name, gap, f"missing, {how}")


def _complete_sky(rows: Rows, sun: Sun, time: np.ndarray, routine: bool) -> str:
    fields = rows.fields
    radiant = (fields["infrared"] / STEFAN_BOLTZMANN) ** 0.25 - ZERO_CELSIUS
    fields["temp_sky"] = np.where(np.isnan(fields["temp_sky"]), radiant, fields["temp_sky"])
    gap = np.isnan(fields["temp_sky"])
    if not gap.any():
        return "from the file"
    temp_dew, unknown = fields["temp_dew"].copy(), np.isnan(fields["temp_dew"])
    temp_dew[unknown] = dew_point(fields["temp_air"][unknown], fields["relative_humidity"][unknown])
    cover, clouds = fields["sky_cover"], "cloud cover"
    if np.isnan(cover[gap]).any():
        cover = np.where(np.isnan(cover), _cover_from_sunshine(fields["ghi"], sun, time), cover)
        clouds, routine = "the day's sunshine", False
    fields["temp_sky"][gap] = sky_temperature(fields["temp_air"], temp_dew, cover)[gap]
    how = f"estimated from air temperature, humidity and {clouds}"
    if not routine:
        rows.report("infrared", gap, f"missing; the sky temperature is {how}")
    return how if gap.all() else f"from the file, and in its gaps {how}"


def _cover_from_sunshine(ghi: np.ndarray, sun: Sun, time: np.ndarray) -> np.ndarray:
    """Cloud [tenths] from each day's share of clear-sky light (Kasten and Czeplak 1980)."""
    day = ((time - time.min()) // DAY).astype(int)
    clear = np.bincount(day, np.maximum(910 * sun.height(time) - 30, 0))
    share = np.bincount(day, ghi) / np.maximum(clear, 1)
    cover = 10 * np.clip((1 - share) / 0.75, 0, 1) ** (1 / 3.4)
    return np.where(clear > 0, cover, 5.0)[day]  # polar night shows nothing: half cover
