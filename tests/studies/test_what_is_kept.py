"""What is kept from one case or run to the next never stands in for something else."""

import os

import pytest

from sunskin import read_weather, run
from sunskin.components import Boiler, InputError, System
from sunskin.scenarios import Scenario, load_scenario
from sunskin.studies.definition import site
from sunskin.studies.definition.parameters import ParameterResolver
from sunskin.studies.simulation import fused

from support.toys import heated_block
from weather_samples import epw, sample


def test_a_resolver_gives_each_case_what_a_new_one_would():
    scenario = load_scenario("office")
    kept = ParameterResolver(scenario)
    cases = [
        ({}, {}),
        ({"south.area": 40}, {}),
        ({"south.area": 40, "zone.width": 20}, {}),
        ({"east.area": 35}, {}),
        ({"east.area": 35}, {"latitude": -30}),
    ]
    for chosen, place in cases:
        for system in (scenario.system, scenario.baseline):
            fresh = ParameterResolver(scenario).of(system, chosen, place)
            assert list(kept.of(system, chosen, place).items()) == list(fresh.items())


def test_a_refused_case_is_refused_again():
    system = heated_block()
    resolver = ParameterResolver(Scenario(system))
    resolver.of(system, {}, {})
    for _ in range(2):
        with pytest.raises(InputError, match="must not start above"):
            resolver.of(system, {"block.temp_max": 5}, {})


def test_a_fused_fmu_is_looked_up_again_for_any_other_system(monkeypatch):
    built = []
    monkeypatch.setattr(fused, "_built", lambda system, *options: built.append(system))

    def look_up(source="a.unmet", first=None, **values):
        system = System("only for this test")
        system.add("a", first or Boiler())
        system.add("b", Boiler(), **values)
        system.connect(source, "b.demand")
        fused.FusedFmu.of(system)
        return len(built)

    assert [look_up(), look_up()] == [1, 1]
    assert [look_up("a.heat"), look_up(capacity=5), look_up(first=Boiler(capacity=5))] == [2, 3, 4]
    for _ in range(2):  # a user's own component may depend on anything
        fused.FusedFmu.of(heated_block())
    assert len(built) == 6


DAY = {"period": "06-01:06-01", "step": 600, "warm_up_days": 0, "runtime": "fused"}


def test_a_weather_file_is_parsed_again_only_if_its_bytes_or_options_differ(tmp_path, monkeypatch):
    parsed, real = [], site.read_weather
    monkeypatch.setattr(site, "read_weather", lambda *a, **k: parsed.append(1) or real(*a, **k))
    days, path = sample("2021-06-01", days=2), tmp_path / "site.epw"

    def mean_temperature(**options):
        result = run("water-heater", weather=path, weather_options=options, **DAY)
        return result.timeseries["weather.temp_air"].mean()

    path.write_text(epw(days))
    written, first = path.stat(), mean_temperature()
    assert mean_temperature() == first and len(parsed) == 1
    path.write_text(epw(days.changed("temp_air", slice(None), days.rows["temp_air"] + 1)))
    os.utime(path, ns=(written.st_atime_ns, written.st_mtime_ns))
    assert mean_temperature() == pytest.approx(first + 1) and len(parsed) == 2
    mean_temperature(altitude=500)
    assert len(parsed) == 3


def test_weather_that_is_edited_in_place_between_runs_is_resampled_again():
    weather, found = read_weather(), []
    for _ in range(2):
        result = run("water-heater", weather=weather, **DAY)
        found.append(result.timeseries["weather.temp_air"].mean())
        weather.table["temp_air"] += 1
    assert found[1] == pytest.approx(found[0] + 1)


def test_editing_a_result_changes_no_later_run():
    first = run("water-heater", **DAY)
    expected = first.timeseries.copy()
    first.timeseries.iloc[:, :] = 0.0
    assert run("water-heater", **DAY).timeseries.equals(expected)


def test_editing_a_loaded_scenario_changes_no_run_by_name():
    expected = run("water-heater", **DAY).summary["auxiliary_kwh"]
    edited = load_scenario("water-heater")
    edited.system.values["collector.area"] = 1.0
    assert run(edited, **DAY).summary["auxiliary_kwh"] != expected
    assert run("water-heater", **DAY).summary["auxiliary_kwh"] == expected


def test_a_system_lists_the_variables_of_the_units_that_it_has_now():
    system = System("changing")
    system.add("a", Boiler(efficiency=0.7))
    assert system.settable["a.efficiency"].default == 0.7
    system.units["a"] = Boiler(efficiency=0.8)
    system.add("b", Boiler(efficiency=0.6))
    assert [system.settable[f"{name}.efficiency"].default for name in "ab"] == [0.8, 0.6]


def test_renaming_the_headings_of_a_result_changes_no_later_run():
    first = run("water-heater", **DAY)
    first.timeseries.columns.name = first.monthly.columns.name = "mine"
    later = run("water-heater", **DAY)
    assert later.timeseries.columns.name is None and later.monthly.columns.name is None
