"""The quantities of a weather table: their headings, units and possible values."""

import numpy as np

from ..tables.errors import quoted
from ..tables.gaps import MISSING_CODES, without_codes
from ..tables.headings import Column, Quantity
from ..tables.units import convert, converts
from .errors import WeatherError

IRRADIANCE = ("dni", "dhi", "ghi")
POSITION = ("solar_zenith", "solar_azimuth")
STATES = ("temp_air", "temp_sky", "wind_speed", "relative_humidity", "pressure")
_ALIASES = {
    "ghi": "ghi gh global globalhorizontal globalhorizontalirradiance globalhorizontalradiation "
    "globalradiation globalirradiance shortwaveradiation globalstrahlung",
    "beam_horizontal": "beamhorizontal bhi directhorizontal directradiation",
    "dni": "dni dn gbn bni beam directnormal directnormalirradiance directnormalradiation "
    "beamnormal beamirradiance",
    "dhi": "dhi df gdh dif diffuse diffusehorizontal diffusehorizontalirradiance "
    "diffusehorizontalradiation diffuseradiation diffuseirradiance diffusstrahlung",
    "temp_air": "tempair drybulb drybulbtemperature drybulbtemp tdry airtemperature airtemp "
    "ambienttemperature ambienttemp outdoortemperature t2m temperature2m tamb tair temperature "
    "temp lufttemperatur temperatur temperatura",
    "temp_dew": "tempdew dewpoint dewpointtemperature dewpointtemp tdew dewpoint2m",
    "temp_sky": "tempsky skytemperature tsky",
    "relative_humidity": "relativehumidity rh rhum humidity relativehumidity2m",
    "pressure": "pressure pres sp airpressure stationpressure surfacepressure atmosphericpressure",
    "wind_speed": "windspeed wspd ws ws10m windspeed10m windvelocity wind windgeschwindigkeit",
    "wind_east": "windeast",
    "wind_north": "windnorth",
    "infrared": "infrared irh lwd horizontalinfrared horizontalinfraredradiation ghiinfrared",
    "sky_cover": "opqcld opaqueskycover skycover",
}
_RANGES = {
    "ghi": (0.0, 2000.0, "W/m2"),
    "dni": (0.0, 1500.0, "W/m2"),
    "dhi": (0.0, 1500.0, "W/m2"),
    "infrared": (40.0, 750.0, "W/m2"),  # a sky at -110 to 66 degC
    "temp_air": (-70.0, 70.0, "degC"),
    "temp_dew": (-90.0, 70.0, "degC"),
    "temp_sky": (-120.0, 70.0, "degC"),
    "wind_speed": (0.0, 75.0, "m/s"),
    "relative_humidity": (0.0, 110.0, "%"),  # the EPW format allows sensors to read over 100
    "pressure": (30000.0, 120000.0, "Pa"),
    "sky_cover": (0.0, 10.0, "tenths"),
}
LIMITS = {field: (low, high) for field, (low, high, _) in _RANGES.items()}
_UNITS = {field: unit for field, (*_, unit) in _RANGES.items()}
_UNITS |= {"beam_horizontal": "W/m2", "wind_east": "m/s", "wind_north": "m/s"}  # only read
QUANTITIES = {field: Quantity(_UNITS[field], aliases) for field, aliases in _ALIASES.items()}


def combined(fields: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The fields of the table, from those that some sources give in their place."""
    fields = dict(fields)
    if (beam := fields.pop("beam_horizontal", None)) is not None:
        if "dhi" in fields:
            fields.setdefault("ghi", beam + fields["dhi"])
        elif "ghi" in fields:
            fields["dhi"] = fields["ghi"] - beam
    east, north = fields.pop("wind_east", None), fields.pop("wind_north", None)
    if east is not None and north is not None:
        fields.setdefault("wind_speed", np.hypot(east, north))
    return fields


def to_table_unit(field: str, column: Column, values: np.ndarray, step: float) -> np.ndarray:
    """A column in the unit of the weather table, with NaN for the usual missing-value codes."""
    is_pressure = field == "pressure"  # 99999 Pa is a real pressure
    values = without_codes(values, (*MISSING_CODES, -99, -99.9), keep_plausible=is_pressure)
    unit, target = column.unit, QUANTITIES[field].unit
    if is_pressure and not converts(unit, target):  # Pa, mbar and kPa cannot be confused
        typical = np.median(values[values > 0]) if (values > 0).any() else 0
        unit = "Pa" if typical > 2000 else "mbar" if typical > 200 else "kPa"
    if converts(unit, target):
        return convert(values, unit, target, step)
    if not any(map(str.isalnum, unit.replace("%", "pct"))):  # no unit is stated
        return values
    if field in ("relative_humidity", "sky_cover", "temp_dew"):  # these can be estimated
        return np.full_like(values, np.nan)
    raise WeatherError(
        f"the heading {quoted(column.text)} has no known unit of {field}. "
        f"Give one with the option units, as in '{field}={target}'"
        + ("" if column.text.isascii() else ". If it is garbled, set the option encoding")
    )
