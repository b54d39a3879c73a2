"""Resampling conserves irradiation and follows the sun."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from sunskin.weather import WeatherError, read_weather
from sunskin.weather.resample import Steps
from sunskin.weather.site import Site
from sunskin.weather.sun import Sun

from weather_samples import epw, sample

LIGHT = ["dni", "dhi", "ghi"]
YEAR = 365 * 86400


@pytest.fixture(scope="module")
def year():
    return read_weather()


def test_columns_and_index(year):
    steps = year.resample(600, -1200, 1300)
    assert list(steps.index) == [-1200, -600, 0, 600, 1200]
    assert list(steps) == [
        *LIGHT,
        *("solar_zenith", "solar_azimuth", "temp_air", "temp_sky", "wind_speed"),
        *("relative_humidity", "pressure"),
    ]


@pytest.mark.parametrize("step", [3600, 900, 450, 600])
def test_each_hour_keeps_its_irradiation(year, step):
    hourly = year.resample(step)[LIGHT].to_numpy().reshape(8760, -1, 3).mean(axis=1)
    assert_allclose(hourly, year.table[LIGHT], atol=1e-6)


@given(st.floats(20, 2e5), st.floats(-2 * YEAR, 2 * YEAR), st.integers(2, 7))
def test_long_step_is_the_mean_of_its_parts(read, step, start, parts):
    weather = read(epw(sample(days=3)))
    whole = weather.resample(step * parts, start, start + 4.5 * step * parts)
    pieces = weather.resample(step, start, start + (5 * parts - 0.5) * step)
    means = [name for name in whole if not name.startswith("solar")]
    expected = pieces[means].to_numpy().reshape(5, parts, -1).mean(axis=1)
    assert_allclose(whole[means], expected, rtol=1e-6, atol=1e-5)


def test_temperature_runs_straight_between_stamps(year):
    first, second = year.table.temp_air.iloc[14:16]
    steps = year.resample(1200, 15 * 3600, 16 * 3600)
    assert first != second
    assert_allclose(steps.temp_air, first + (second - first) * np.array([1, 3, 5]) / 6)


def test_time_wraps_around_with_its_sun(year, read):
    for weather in (year, read(epw(sample()))):
        before = weather.resample(600, weather.start - 86400, weather.start)
        last = weather.resample(600, weather.stop - 86400, weather.stop)
        assert_allclose(before, last, atol=1e-6)


def test_light_falls_after_sunrise_and_components_still_close(year):
    steps = year.resample(300)
    height = np.maximum(np.cos(np.radians(steps.solar_zenith)), 0)
    assert steps.dni[height == 0].sum() < 5e-4 * steps.dni.sum()
    assert np.sqrt(np.mean((steps.ghi - steps.dhi - steps.dni * height)[height > 0] ** 2)) < 2


def test_bright_row_with_a_moment_of_sun_stays_possible(read):
    data = sample("2021-03-01", 30)
    dawn = np.flatnonzero((data.rows.dni.shift(-1) > 0) & (data.rows.dni == 0))
    weather = read(epw(data.changed("dni", dawn, 500)))
    steps = weather.resample(60)
    assert steps.dni.max() == pytest.approx(1100)
    assert steps.dni.sum() / 60 == pytest.approx(data.rows.dni.sum() + 30 * 500)


def test_site_parameters(read):
    found = read(epw(sample("2021-01-01", 365))).site_parameters()
    # A cosine of amplitude 9 K, whose monthly means peak at 9 sin(pi/6) / (pi/6)
    expected = {"latitude": 45.7, "longitude": 4.8, "utc_offset": 1, "temp_air_mean": 10}
    assert found == pytest.approx(expected | {"temp_air_range": 17.19}, abs=0.03)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((0,), "step"), ((np.nan,), "step"), ((600, 5, 5), "after"), ((1,), "limit")],
)
def test_bad_steps_are_refused(year, arguments, message):
    with pytest.raises(WeatherError, match=message):
        year.resample(*arguments)


@pytest.mark.parametrize("width", [1 / 6, 1, 2, 12, 13, 0.3, 2.5])
@pytest.mark.parametrize("first", [-50, 0.5])
def test_means_are_those_of_many_points_in_each_step(width, first):
    values = np.random.default_rng(2).normal(size=24)
    steps = Steps(first + width * np.arange(41), len(values))
    points = first + width * (np.arange(40 * 7800).reshape(40, -1) + 0.5) / 7800
    levels = values[np.floor(points).astype(int) % 24]
    lines = np.interp(points, np.arange(24), values, period=24)
    assert_allclose(steps.mean_of_levels(values), levels.mean(axis=1), atol=1e-9)
    assert_allclose(steps.mean_of_points(values), lines.mean(axis=1), atol=1e-6)


@pytest.mark.parametrize(("latitude", "altitude"), [(0, 0), (-23.4, 4000), (45, 0), (89, -400)])
def test_the_suns_height_is_that_of_its_position(latitude, altitude):
    sun, times = Sun(Site(latitude, 10, 1, altitude)), np.arange(0, YEAR, 997.0)

    def exact(times):
        return np.maximum(np.cos(np.radians(sun.position(times)[0])), 0)

    assert_allclose(sun.height(times), exact(times), rtol=0, atol=1e-6)
    shifts = np.array([-1800.0, -300.0, 600.0, 1800.0])
    expected = [exact(times + shift) for shift in shifts]
    assert_allclose(sun.height(times, shifts), expected, rtol=0, atol=2e-6)


def test_a_thread_that_outlives_the_main_one_reads_and_resamples():
    program = (
        "import threading, sunskin; read = sunskin.read_weather\n"
        "late = lambda: threading.main_thread().join() or print(len(read().resample(3600)))\n"
        "threading.Thread(target=late).start()"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("8760\n", "")
