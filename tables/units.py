"""The units that headings state, and conversion from them."""

import re
import unicodedata
from functools import lru_cache

import numpy as np

_BTU = 1055.05585262  # J; the International Table's
_TON = 12000 * _BTU / 3600  # W; of refrigeration
_JOULES = {"j": 1.0, "kj": 1e3, "mj": 1e6, "gj": 1e9, "wh": 3600.0, "kwh": 3.6e6, "mwh": 3.6e9}
_JOULES |= {"btu": _BTU, "kbtu": 1e3 * _BTU, "mmbtu": 1e6 * _BTU, "therm": 1e5 * _BTU}
_JOULES |= {"kcal": 4186.8, "tonh": 3600 * _TON, "tonhr": 3600 * _TON}
_WATTS = {"w watt watts": 1.0, "kw": 1e3, "mw": 1e6, "mbh": 1e3 * _BTU / 3600, "ton tons": _TON}
_WATTS |= {f"{unit}h {unit}hr": joules / 3600 for unit, joules in _JOULES.items()}
_IRRADIATION = {"whm2": 3600.0, "kwhm2": 3.6e6, "jm2": 1.0, "kjm2": 1e3, "mjm2": 1e6, "jcm2": 1e4}
_GALLON = 3.785411784  # l; the US one
_KILOGRAMS = dict.fromkeys(("kg", "l", "litre", "litres", "liter", "liters"), 1.0)  # of water
_KILOGRAMS |= {"m3": 1e3, "gal": _GALLON}
_SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "hr": 3600.0}
_FLOWS = {unit + per: kg / s for unit, kg in _KILOGRAMS.items() for per, s in _SECONDS.items()}
_FLOWS |= {"gpm": _GALLON / 60} | dict.fromkeys(("cfs", "ft3s"), 1e3 * 0.3048**3)
_PER_ROW = _JOULES | _IRRADIATION | _KILOGRAMS  # amounts, which are divided by a row's length
_MULTIPLE = re.compile(r"(0[.,]0*1|10+)\s*(?=[^\d\s])")  # as in "0.1 m/s"

# For each target unit: the spellings of another unit, and the factor from that unit
_SPELLINGS = {
    "W": _WATTS | _JOULES,
    "W/m2": {"wm2": 1.0, "kwm2": 1e3} | _IRRADIATION,
    "kg/s": _KILOGRAMS | _FLOWS,
    "m3/s": {unit: kg / 1e3 for unit, kg in (_KILOGRAMS | _FLOWS).items()},
    "degC": {
        "c degc gradc celsius degreesc degreecelsius k kelvin": 1.0,
        "f degf fahrenheit": 5 / 9,
    },
    "m/s": {"ms ms1 mps": 1.0, "kmh kph": 1 / 3.6, "mph": 0.44704, "kn kt knots": 1852 / 3600},
    "Pa": {"pa": 1.0, "hpa mbar mb": 100.0, "kpa": 1e3, "bar": 1e5, "inhg": 3386.39},
    "%": {"pct percent": 1.0},
    "1": {"pct percent": 0.01},
    "tenths": {"tenths": 1.0, "pct": 0.1, "oktas": 1.25},
    "s": {"s sec seconds": 1.0, "min": 60.0, "h hr hours": 3600.0},
}
_OFFSETS = {"k": -273.15, "kelvin": -273.15} | dict.fromkeys(("f", "degf", "fahrenheit"), -160 / 9)
_FACTORS = {
    target: {unit: factor for spellings, factor in units.items() for unit in spellings.split()}
    for target, units in _SPELLINGS.items()
}


@lru_cache(1024)
def normalized(text: str) -> str:
    """Lower-case letters and digits only, so that `W/m²` and `w m-2` are one spelling."""
    text = unicodedata.normalize("NFKD", text.replace("%", "pct").replace("º", ""))
    return re.sub(r"[^a-z0-9]", "", text.lower())


def unit_key(unit: str) -> str:
    """One spelling for a unit. kW th is kW, but kW/h is not kWh, and mW is not MW."""
    unit = unit[match.end() :] if (match := _MULTIPLE.match(unit)) else unit
    key = re.sub(r"(?<=[wh])(th|t|thermal)$", "", normalized(unit))
    return "" if ("/" in unit and key in _JOULES) or unit.startswith("mW") else key


def converts(unit: str, target: str) -> bool:
    """Whether values in `unit`, as a heading writes it, can be converted to `target`."""
    return unit_key(unit) in _FACTORS.get(target, ())


def is_amount(unit: str) -> bool:
    """Whether this is an energy or a volume, and not a rate."""
    return unit_key(unit) in _PER_ROW


def convert(
    values: np.ndarray, unit: str, target: str, step: float | np.ndarray = 1.0
) -> np.ndarray:
    """Values in the `target` unit. An energy becomes the mean power over a row of `step` s."""
    key = unit_key(unit)
    factor = _FACTORS[target][key] / (step if key in _PER_ROW else 1)
    if match := _MULTIPLE.match(unit):
        factor *= float(match[1].replace(",", "."))
    return values * factor + _OFFSETS.get(key, 0)
