"""The sun's position, in closed form.

The orbit is the Astronomical Almanac's low-precision one (Michalsky 1988, Solar Energy 40,
227-235), and refraction is that of the Solar Position Algorithm (Reda and Andreas 2004). It
stays within 0.02 deg of the full algorithm, at a small part of its cost and with no import of
pvlib. Times are seconds since 1 January 00:00 local standard time, of 2001 or of leap year 2004.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..tables.grid import DAY, HOUR, year_length
from .site import Site, standard_pressure

SOLAR_CONSTANT = 1366.1  # W/m2, ASTM E490
_NEW_YEAR = {False: 365.5, True: 1460.5}  # days from J2000.0 to 1 January 2001 and 2004
_TABLE_DAYS = 250  # the orbit changes slowly, so it is interpolated in tables of this length
_TABLE_HEIGHTS = 2000  # rows of the table of refraction
_DEGREE = np.pi / 180  # rad; a product is three times as quick as np.radians
_HORIZON = -0.8334  # deg: true elevation when the upper limb sets


@dataclass(frozen=True)
class Sun:
    """The sun as seen from a site."""

    site: Site
    leap: bool = False

    def position(self, time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Apparent zenith [deg] and azimuth [deg clockwise from north]."""
        sin_dec, cos_dec, hour_angle = self.angles(time)
        latitude = np.radians(self.site.latitude)
        cos_hour, sin_hour = _cos_and_sin(hour_angle)
        towards_meridian = cos_dec * cos_hour
        up = np.sin(latitude) * sin_dec + np.cos(latitude) * towards_meridian
        south = np.sin(latitude) * towards_meridian - np.cos(latitude) * sin_dec
        west = cos_dec * sin_hour
        elevation = _elevation(up)
        near = elevation >= _HORIZON
        elevation[near] = self._refracted(elevation[near])
        return 90 - elevation, 180 + np.arctan2(west, south) / _DEGREE

    def height(self, time: np.ndarray, shifts: np.ndarray | None = None) -> np.ndarray:
        """Cosine of the apparent zenith; 0 when the sun is down.

        With `shifts` [s], which rise over an hour at most, there is a row for each shift of `time`.
        Refraction depends on the true height alone, so it is read from a table, to within 1e-6.
        """
        if shifts is None:
            up = self.true_height(time)
        else:  # the errors of holding the first path and of holding the last are opposite
            early, late = (self.true_height(time + at, shifts - at) for at in shifts[[0, -1]])
            up = early + (late - early) * ((shifts - shifts[0]) / np.ptp(shifts))[:, None]
        spacing = (1 - (lowest := np.sin(_HORIZON * _DEGREE))) / _TABLE_HEIGHTS
        true = lowest + spacing * np.arange(_TABLE_HEIGHTS + 2)
        apparent = np.sin(self._refracted(_elevation(true)) * _DEGREE)
        place = np.maximum(up - lowest, 0) / spacing
        row = place.astype(np.intp)
        return np.maximum(apparent.take(row) + np.diff(apparent).take(row) * (place - row), 0)

    def true_height(self, time: np.ndarray, shifts: np.ndarray | None = None) -> np.ndarray:
        """Cosine of the true zenith. With `shifts` [s], there is a row for each shift of the times.

        The shifted sun keeps its daily path, which moves by up to 0.4 deg in a day.
        """
        steady, swing, hour_angle = self.daily_path(time)
        if shifts is None:
            return steady + swing * np.cos(hour_angle)
        turn = 2 * np.pi / DAY * shifts[:, None]
        along, across = (swing * each for each in _cos_and_sin(hour_angle))
        weights = np.hstack([np.ones_like(turn), np.cos(turn), -np.sin(turn)])
        return weights @ np.array([steady, along, across])

    def daily_path(self, time: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(a, b, hour angle) of: cosine of the true zenith = a + b cos(hour angle)."""
        sin_dec, cos_dec, hour_angle = self.angles(time)
        latitude = np.radians(self.site.latitude)
        return np.sin(latitude) * sin_dec, np.cos(latitude) * cos_dec, hour_angle

    def angles(self, time: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Sine and cosine of the declination, and the hour angle [rad, positive after noon]."""
        days = _NEW_YEAR[self.leap] + (time - self.site.utc_offset * HOUR) / DAY
        nodes, sin_declination, equation_of_time = _orbit_table(
            days.min() // _TABLE_DAYS, days.max() // _TABLE_DAYS
        )
        sin_dec = np.interp(days, nodes, sin_declination)
        hour_angle = 2 * np.pi * (days - np.rint(days)) + np.radians(self.site.longitude)
        hour_angle += np.interp(days, nodes, equation_of_time)
        return sin_dec, np.sqrt(1 - sin_dec**2), hour_angle

    def extraterrestrial(self, time: np.ndarray) -> np.ndarray:
        """Normal irradiance above the atmosphere [W/m2] (Duffie and Beckman, eq. 1.4.1a)."""
        return SOLAR_CONSTANT * (1 + 0.033 * np.cos(2 * np.pi * time / year_length(self.leap)))

    def _refracted(self, elevation: np.ndarray) -> np.ndarray:
        """The apparent elevation [deg] in air at 12 degC, from a true one above `_HORIZON`."""
        density = standard_pressure(self.site.altitude) / 101000 * 283 / 285
        refraction = density * 1.02 / 60 / np.tan((elevation + 10.3 / (elevation + 5.11)) * _DEGREE)
        return np.minimum(elevation + refraction, 90)


def _cos_and_sin(angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By the tangent of half the angle, in two thirds of the time."""
    tangent = np.tan(angle / 2)
    one_plus_cos = 2 / (1 + tangent**2)
    return one_plus_cos - 1, one_plus_cos * tangent


def _elevation(up: np.ndarray) -> np.ndarray:
    """In deg, from its sine."""
    return np.arcsin(np.clip(up, -1, 1)) / _DEGREE


@lru_cache(8)
def _orbit_table(first: float, last: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every half day in these spans of `_TABLE_DAYS`, sin(declination) and the equation of time."""
    days = np.arange(first * _TABLE_DAYS, (last + 1) * _TABLE_DAYS + 0.5, 0.5)
    declination, equation_of_time = _orbit(days)
    return days, np.sin(declination), equation_of_time


def _orbit(days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Declination and equation of time [rad], at days since J2000.0."""
    mean_longitude = np.radians(280.460 + 0.9856474 * days)
    anomaly = np.radians(357.528 + 0.9856003 * days)
    longitude = mean_longitude + np.radians(1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    obliquity = np.radians(23.439 - 4e-7 * days)
    ascension = np.arctan2(np.cos(obliquity) * np.sin(longitude), np.cos(longitude))
    declination = np.arcsin(np.sin(obliquity) * np.sin(longitude))
    return declination, (mean_longitude - ascension + np.pi) % (2 * np.pi) - np.pi
