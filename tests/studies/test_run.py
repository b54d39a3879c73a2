import json
import shutil

import numpy as np
import pandas as pd
import pytest

from sunskin.components import InputError, SimulationError, System
from sunskin.fmus import ExternalFmu, export_fmu
from sunskin.scenarios import Scenario, load_result, run, sweep

from support.toys import Block, Panel, heated_block

WEEK = "06-01:06-07"


@pytest.fixture(scope="module")
def toy():
    return Scenario(heated_block(), baseline=heated_block(), warm_up_days=1)


def test_accounts_are_the_integrals_of_their_outputs(toy):
    result = run(toy, runtime="fused", parameters={"panel.area": 3})
    greensboro_ghi = 1566.2  # kWh/m2, the sum of the file's column
    assert result.summary["load_kwh"]["heating"] == pytest.approx(3 * greensboro_ghi, rel=1e-4)
    for table, column in [
        (result.monthly, "load_kwh.heating"),
        (result.timeseries / 1e3, "load.heating"),
    ]:
        assert table[column].sum() == pytest.approx(result.summary["load_kwh"]["heating"])
    assert list(result.monthly.index) == list(range(1, 13))
    assert len(result.timeseries) == 8760
    assert result.timeseries["load.heating"].to_numpy() == pytest.approx(
        3 * result.timeseries["weather.ghi"].to_numpy()
    )
    assert result.summary["baseline"]["load_kwh"] == result.summary["load_kwh"]


@pytest.mark.parametrize("runtime", ["python", "fused"])
def test_the_runtimes_give_the_same_result(toy, runtime):
    native, other = (run(toy, period=WEEK, runtime=each) for each in ("native", runtime))
    pd.testing.assert_frame_equal(native.timeseries, other.timeseries, rtol=1e-9, atol=1e-6)


def test_the_warm_up_runs_on_the_weather_before(toy):
    year, week = (run(Scenario(toy.system), period=p, runtime="fused") for p in (None, WEEK))
    same_hours = year.timeseries["block.temp"][week.timeseries.index]
    assert week.timeseries["block.temp"].to_numpy() == pytest.approx(same_hours.to_numpy())
    assert not week.summary["is_year"]
    assert week.summary["period"] == WEEK


def test_a_period_may_pass_new_year(toy):
    result = run(toy, period="12-30:01-02", runtime="fused")
    assert list(result.monthly.index) == [12, 1]
    assert result.summary["hours"] == 96


def test_a_month_that_a_period_begins_and_ends_in_has_both_its_parts(toy):
    result = run(toy, period="06-20:06-10", runtime="fused")
    hours = result.timeseries["auxiliary.heating"]
    by_month = hours.groupby(hours.index.month, sort=False).sum() / 1000
    assert list(result.monthly.index) == [*range(6, 13), *range(1, 6)]
    assert list(result.monthly["auxiliary_kwh.heating"]) == pytest.approx(list(by_month))
    assert by_month[6] > 0


def test_alarms_become_warnings_with_hours(toy):
    result = run(toy, period=WEEK, runtime="fused", parameters={"block.temp_max": 10})
    hours = result.timeseries["block.hot"].sum()
    assert f"block: overheating for {hours:.0f} h" in result.summary["warnings"]
    assert f"baseline, block: overheating for {hours:.0f} h" in result.summary["warnings"]


def test_a_unit_that_loses_energy_is_found_out():
    class Leaky(Block):
        def stored_energy(self, p, c, x):
            return 0.5 * p.capacity * x.temp

    system = System("leaky")
    system.add("block", Leaky())
    summary = run(Scenario(system, warm_up_days=0), period=WEEK).summary
    assert summary["balance_error"] == pytest.approx(0.5)
    assert any("energy balance is off" in warning for warning in summary["warnings"])


def test_a_constant_flow_counts_in_the_whole_balance():
    system = System("constant")
    system.add("block", Block(), heat=300)
    result = run(Scenario(system), period=WEEK, runtime="fused")
    assert result.summary["balance_error"] < 1e-12
    assert result.system["flows"][0]["kwh"] == pytest.approx(0.3 * 168)


@pytest.mark.parametrize("runtime", ["native", "python", "fused"])
def test_a_failure_names_the_variable_its_value_and_its_range(toy, runtime):
    with pytest.raises(SimulationError, match=r"temp\w* = \d+.* degC .* -50 to 200 degC"):
        run(toy, period=WEEK, runtime=runtime, parameters={"panel.area": 100})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"step": 700}, "divide an hour"),
        ({"step": 0}, "from 1 to 3600"),
        ({"step": float("nan")}, "finite"),
        ({"step": 1}, "the limit is 10,000,000"),
        ({"period": "June"}, "must be MM-DD:MM-DD"),
        ({"period": "02-29:03-01"}, "does not have"),
        ({"parameters": {"panel.aera": 1}}, "did you mean 'panel.area'"),
        ({"parameters": {"block.temp": 1}}, "it is an output"),
        ({"co2": {"fuel": 202}}, "less than or equal to 5"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(toy, tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        run(toy, out=tmp_path / "out", **changes)
    assert not (tmp_path / "out").exists()


def test_a_part_year_runs_only_for_a_named_period(toy, greensboro, tmp_path):
    january = tmp_path / "january.csv"
    with open(greensboro) as whole:
        january.write_text("".join(whole.readlines()[: 2 + 744]))
    with pytest.raises(InputError, match=r"not a whole year.*--period 01-01:01-31"):
        run(toy, weather=january)
    with pytest.raises(InputError, match="reaches outside the weather"):
        run(toy, weather=january, period="01-20:02-01")
    part, full = (
        run(toy, weather=each, period="01-20:01-30", runtime="fused") for each in (january, None)
    )
    assert part.summary["load_kwh"] == pytest.approx(full.summary["load_kwh"])


def test_design_days_name_their_own_period(toy):
    summary = run(toy, weather="clear-sky:glasgow", runtime="fused").summary
    assert not summary["is_year"]
    assert summary["load_kwh"]["heating"] > 0


def test_a_stored_result_opens_whole(tmp_path):
    out = tmp_path / "Büro ß 太阳" / "run 1"
    result = run("water-heater", period=WEEK, runtime="fused", out=out)
    loaded = load_result(out)
    assert loaded.summary == result.summary == json.loads((out / "summary.json").read_text())
    assert (loaded.system, loaded.units) == (result.system, result.units)
    pd.testing.assert_frame_equal(loaded.monthly, result.monthly, rtol=1e-9)
    assert list(loaded.timeseries.index) == list(result.timeseries.index)
    np.testing.assert_allclose(loaded.timeseries, result.timeseries, rtol=1e-5)
    assert "tank.temp_top [degC]" in (out / "timeseries.csv").read_text().partition("\n")[0]

    lines = (out / "timeseries.csv").read_text().splitlines(keepends=True)
    (out / "timeseries.csv").write_text("".join(lines[:-1]))
    with pytest.raises(InputError, match="167 rows for 168 hours"):
        load_result(out)


def test_the_saved_study_repeats_the_run_after_a_move(tmp_path, greensboro):
    (tmp_path / "job").mkdir()
    weather = shutil.copy(greensboro, tmp_path / "job" / "site.csv")
    settings = {"tank.volume": 0.5, "hot_water.heater": "fuel"}
    first = run(
        "water-heater",
        weather=weather,
        parameters=settings,
        period=WEEK,
        step=900,
        runtime="fused",
        out=tmp_path / "job" / "out",
    )
    moved = (tmp_path / "job").rename(tmp_path / "moved")
    again = run(moved / "out" / "study.toml")
    assert again.summary | {"simulation_s": 0} == first.summary | {"simulation_s": 0}

    with (moved / "site.csv").open("a") as file:
        file.write("\n")
    warnings = run(moved / "out" / "study.toml").summary["warnings"]
    assert "the weather file is not the one that the study was saved with" in warnings


def test_somebody_elses_fmu_runs_beside_ours_but_is_not_fused(toy, tmp_path):
    system = System("mixed")
    system.add("panel", Panel())
    system.add("block", ExternalFmu(export_fmu(Block(), tmp_path)), capacity=2e6)
    system.connect("panel.heat", "block.heat")
    system.connect("block.temp", "panel.temp_back")
    system.account("load.heating", "block.loss")
    mixed = Scenario(system, warm_up_days=1)
    theirs = run(mixed, period=WEEK)
    ours = run(toy, period=WEEK, parameters={"block.capacity": 2e6})
    pd.testing.assert_series_equal(theirs.timeseries["block.loss"], ours.timeseries["block.loss"])
    assert theirs.summary["load_kwh"]["heating"] == pytest.approx(
        ours.timeseries["block.loss"].sum() / 1000
    )
    rows = sweep(mixed, {"panel.area": [2, 3]}, period=WEEK)
    assert rows["load_kwh.heating"][1] == pytest.approx(theirs.summary["load_kwh"]["heating"])
    with pytest.raises(InputError, match="cannot be fused: block is a ready-made FMU"):
        run(mixed, period=WEEK, runtime="fused")
