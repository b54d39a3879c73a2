"""Checked weather, and what a study takes from it."""

import json
import math
from collections.abc import Container
from dataclasses import asdict, dataclass, replace
from datetime import timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..tables.beside import beside
from ..tables.grid import DAY, HOUR, period_text, year_length
from .errors import WeatherError
from .quantities import IRRADIANCE, POSITION, STATES
from .resample import Steps, spread_irradiance
from .site import Site, in_range
from .sun import Sun

CSV_MARK = "# sunskin weather "  # begins the text of `Weather.to_csv`
MAX_STEPS = 10_000_000  # a year at 5 s, with a warm-up, is under 7 million
_WALLS = {"north": 0.0, "east": 90.0, "south": 180.0, "west": 270.0}


@dataclass(frozen=True, eq=False, repr=False)
class Weather:
    """Complete, checked weather at one site. Make it with `read_weather` or `clear_sky`.

    Times are seconds since 1 January 00:00, local standard time.

    Attributes
    ----------
    site : Site
        The location and its time zone.
    table : pandas.DataFrame
        Rows `interval` seconds apart. `temp_air` and `temp_sky` [degC], `wind_speed` [m/s],
        `relative_humidity` [%] and `pressure` [Pa] hold at the index, `time`. `dni`, `dhi` and
        `ghi` [W/m2] are means over the interval whose middle is the column `sun_time`.
    interval : float
        The time from one row to the next [s].
    start, stop : float
        The period covered. A whole year starts at 0. A part year that runs through New Year
        stops after `month_edges[-1]`.
    month_edges : tuple of float
        The 13 times [s] that bound the months.
    format : str
        The format that was read, such as "epw".
    temp_sky_method : str
        Whether the sky's temperature is the file's, or how it was estimated.
    warnings : tuple of str
        Every repair that was made, and every value that looks wrong.
    source, sha256 : str
        The file's absolute path and the hash of its bytes; for design days, the source string
        and the hash of that; for a DataFrame, "DataFrame" and the hash of `to_csv`.
    years : tuple of int
        The calendar year of each of the 12 months. It is empty if the source states no years.
    labels : pandas.DatetimeIndex or None
        If the source is a DataFrame with a DatetimeIndex, a label for each row of `table`. It is
        the frame's own label if the rows are hourly and none is absent, and otherwise the start
        of the row in the frame's time zone.
    columns : tuple of str
        The heading and the unit from which each field was read, unless the format fixes them.
    """

    site: Site
    table: pd.DataFrame
    interval: float
    start: float
    stop: float
    month_edges: tuple[float, ...]
    format: str
    source: str
    sha256: str
    temp_sky_method: str = ""
    warnings: tuple[str, ...] = ()
    years: tuple[int, ...] = ()
    labels: pd.DatetimeIndex | None = None
    columns: tuple[str, ...] = ()

    def __repr__(self) -> str:
        site = self.site
        first, last = replace(self, labels=None).dates([self.start, self.stop - 1])
        return (
            f"Weather at {site.name or 'a site'} ({site.latitude:g} N, {site.longitude:g} E, "
            f"UTC{site.utc_offset:+g})\n  {first:%m-%d} to {last:%m-%d} in {len(self.table):,} "
            f"rows of {self.interval:g} s, from {self.source} ({self.format})"
        ) + "".join(f"\n  Warning: {text}" for text in self.warnings)

    @property
    def is_year(self) -> bool:
        """Whether the rows cover a whole year.

        Returns
        -------
        bool
        """
        return self.stop - self.start == self.month_edges[-1]

    @property
    def is_design_day(self) -> bool:
        """Whether these are clear-sky design days, which name their own period.

        Returns
        -------
        bool
        """
        return self.format == "clear-sky"

    @property
    def _sun(self) -> Sun:
        return Sun(self.site, leap=self.month_edges[-1] > year_length(leap=False))

    @property
    def _period(self) -> str:
        return period_text(self.start, self.stop, self.month_edges[-1])

    def _column(self, name: str) -> np.ndarray:
        return self.table[name].to_numpy()

    def dates(self, times: ArrayLike) -> pd.DatetimeIndex:
        """Convert times to the weather's own dates.

        For a DataFrame, the start of a row gives its entry in `labels`. For a file, the dates are
        in local standard time.
        Each month is in the year that the source gave it, so a typical year mixes years, as it
        does in pvlib. If the source states no years, the year is 2001, or 2004 for a leap year.

        Parameters
        ----------
        times : array_like
            Seconds since 1 January 00:00. Times outside the year wrap around.

        Returns
        -------
        pandas.DatetimeIndex
            The dates, in the time zone of the DataFrame or of the site.

        Examples
        --------
        >>> from sunskin.weather import read_weather
        >>> str(read_weather().dates([7200])[0])
        '1988-01-01 02:00:00-05:00'
        """
        seconds = np.atleast_1d(np.asarray(times, float))
        if self.labels is not None:
            row, rest = np.divmod((seconds - self.start) % (self.stop - self.start), self.interval)
            return self.labels[row.astype(int)] + np.rint(1e6 * rest).astype("m8[us]")
        seconds = seconds % self.month_edges[-1]
        month = np.searchsorted(self.month_edges, seconds, side="right") - 1
        years = np.array(self.years or [2004 if self._sun.leap else 2001] * 12)
        first_days = ((years - 1970) * 12 + np.arange(12)).astype("datetime64[M]")
        in_month = np.rint(1e6 * (seconds - np.take(self.month_edges, month))).astype("m8[us]")
        zone = timezone(timedelta(hours=self.site.utc_offset))
        return pd.DatetimeIndex(first_days[month] + in_month, name="time").tz_localize(zone)

    def to_csv(self) -> str:
        """Write the weather as text that `read_weather` reads back exactly, with no options.

        Returns
        -------
        str
            A comment line with the site and the calendar, and then `table` as CSV.
        """
        header = {k: v for k, v in vars(self).items() if k not in ("table", "source", "sha256")}
        header["site"], table = asdict(self.site), self.table
        if (labels := self.labels) is not None:  # as Unix times, with their zone's name or offset
            name = getattr(labels.tz, "key", None) or getattr(labels.tz, "zone", None)
            header["labels"] = name or (labels[0].isoformat()[-6:] if labels.tz else "")
            table = table.assign(label=labels.as_unit("s").astype("int64"))
        return f"{CSV_MARK}{json.dumps(header)}\n" + table.to_csv(lineterminator="\n")

    def resample(
        self, step: float, start: float | None = None, stop: float | None = None
    ) -> pd.DataFrame:
        """Average the weather over time steps. Irradiation is conserved.

        Parameters
        ----------
        step : float
            The length of a step [s].
        start, stop : float, optional
            The period [s since 1 January 00:00]. The default is the weather's own period.
            Outside that period, the rows and their solar positions repeat.

        Returns
        -------
        pandas.DataFrame
            One row for each step, indexed by its start. It has the irradiance and the air's
            columns of `table`, and the solar position in the middle of the step [deg]: the
            apparent `solar_zenith`, and `solar_azimuth` clockwise from north.

        Examples
        --------
        >>> from sunskin.weather import read_weather
        >>> read_weather().resample(600, start=0, stop=86400).shape
        (144, 10)
        """
        step = in_range("step", step, 1e-3, 366 * DAY, "s")
        start = in_range("start", self.start if start is None else start, -1e10, 1e10, "s")
        stop = in_range("stop", self.stop if stop is None else stop, -1e10, 1e10, "s")
        count = math.ceil((stop - start) / step - 1e-9)
        if count < 1:
            raise WeatherError(f"stop ({stop:g} s) must be after start ({start:g} s)")
        if count > MAX_STEPS:
            raise WeatherError(f"that is {count:,} steps; the limit is {MAX_STEPS:,}")
        edges = start + step * np.arange(count + 1)
        columns = on_steps(self, edges, (*IRRADIANCE, *POSITION, *STATES))
        return pd.DataFrame(columns, index=pd.Index(edges[:-1], name="time"), copy=False)

    def site_parameters(self) -> dict[str, float]:
        """Give the parameters of the site and its climate that components need.

        Returns
        -------
        dict of str to float
            `latitude`, `longitude` and `utc_offset`; `temp_air_mean` [degC], the mean of all
            rows; and `temp_air_range` [K], the warmest minus the coldest monthly mean. Part of
            a year gives the values for the months that it has.
        """
        temp_air = self._column("temp_air")
        time = self.start + self.interval * (np.arange(len(temp_air)) + 0.5)
        month = np.searchsorted(self.month_edges, time % self.month_edges[-1], side="right")
        rows = np.bincount(month)
        full = rows >= rows.max() / 4  # a few hours do not make a month
        monthly = np.bincount(month, temp_air)[full] / rows[full]
        return {
            "latitude": self.site.latitude,
            "longitude": self.site.longitude,
            "utc_offset": self.site.utc_offset,
            "temp_air_mean": float(temp_air.mean()),
            "temp_air_range": float(np.ptp(monthly)),
        }

    def summary(self) -> dict[str, Any]:
        """Add up the irradiation, and describe the source.

        Returns
        -------
        dict
            Plain values, ready for JSON: the site, the period, the irradiation [kWh/m2], the mean
            air temperature [degC] and the warnings. `vertical_kwh_m2` is the irradiation on four
            walls, by the Perez model with a ground albedo of 0.2.

        Examples
        --------
        >>> from sunskin.weather import read_weather
        >>> round(read_weather().summary()["ghi_kwh_m2"])
        1566
        """
        from pvlib import atmosphere, irradiance

        dni, dhi, ghi = (self._column(name) for name in IRRADIANCE)
        time = self._column("sun_time")
        zenith, azimuth = self._sun.position(time)
        extra = irradiance.get_extra_radiation(time % self.month_edges[-1] // DAY + 1)
        airmass = atmosphere.get_relative_airmass(zenith)
        to_kwh = self.interval / 3.6e6

        def on_wall(facing: float) -> float:
            with np.errstate(all="ignore"):  # Perez is undefined in the dark
                sky = irradiance.perez(90, facing, dhi, dni, extra, zenith, azimuth, airmass)
            beam = irradiance.beam_component(90, facing, zenith, azimuth, dni)
            return float(np.sum(beam + np.nan_to_num(np.asarray(sky)) + 0.2 * ghi / 2) * to_kwh)

        hours = (self.stop - self.start) / HOUR
        return {
            "source": self.source,
            "format": self.format,
            "site": asdict(self.site),
            "hours": int(hours) if hours.is_integer() else hours,
            "interval_s": self.interval,
            "is_year": self.is_year,
            "period": self._period,
            "columns": list(self.columns),
            "ghi_kwh_m2": float(ghi.sum() * to_kwh),
            "dni_kwh_m2": float(dni.sum() * to_kwh),
            "dhi_kwh_m2": float(dhi.sum() * to_kwh),
            "mean_temp_air": float(self._column("temp_air").mean()),
            "vertical_kwh_m2": {name: on_wall(facing) for name, facing in _WALLS.items()},
            "temp_sky_method": self.temp_sky_method,
            "warnings": list(self.warnings),
        }


def on_steps(weather: Weather, edges: np.ndarray, names: Container[str]) -> dict[str, np.ndarray]:
    """The columns of `Weather.resample` for the steps between `edges`: at least those named."""
    period = weather.stop - weather.start

    def irradiance() -> dict[str, np.ndarray]:
        middle = weather._column("sun_time")
        rows = {name: weather._column(name) for name in IRRADIANCE}
        cells = spread_irradiance(rows, middle, weather.interval, weather._sun)
        cell = period / len(cells["ghi"])
        steps = Steps((edges - middle[0] + weather.interval / 2) / cell, len(cells["ghi"]))
        return {name: steps.mean_of_levels(values) for name, values in cells.items()}

    def position() -> dict[str, np.ndarray]:
        middle = (edges[:-1] + edges[1:]) / 2
        middle -= period * np.floor((middle - weather.start) / period)
        return dict(zip(POSITION, weather._sun.position(middle), strict=True))

    def air() -> dict[str, np.ndarray]:
        steps = Steps((edges - weather.table.index[0]) / weather.interval, len(weather.table))
        wanted = (name for name in STATES if name in names)
        return {name: steps.mean_of_points(weather._column(name)) for name in wanted}

    with beside(position) as angles:
        light, states = irradiance(), air()
        return light | angles() | states


def wind_as_recorded(weather: Weather, times: np.ndarray) -> np.ndarray:
    """The wind speed of the row that covers each time. It keeps the distribution of speeds."""
    rows = np.floor((times - weather.start) / weather.interval).astype(np.int64)
    return weather._column("wind_speed")[rows % len(weather.table)]


def what_was_read(weather: Weather) -> str:
    """The format, the period, the step, the totals and the columns, in one line."""
    kwh = weather._column("ghi").sum() * weather.interval / 3.6e6
    temp_air = weather._column("temp_air").mean()
    text = (
        f"{weather.format}, {weather._period} in rows of {weather.interval:g} s, "
        f"{kwh:,.0f} kWh/m² on the horizontal, {temp_air:.1f} °C on average"
    )
    main = ("ghi", "dni", "dhi", "beam", "temp_air", "wind")
    return "; ".join([text, *(column for column in weather.columns if column.startswith(main))])
