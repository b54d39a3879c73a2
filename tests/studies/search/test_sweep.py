import os
import re
import shutil
import signal
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sunskin import SunskinWarning, evaluate
from sunskin.components import InputError, SimulationError
from sunskin.fmus.compiler import this_platform
from sunskin.scenarios import Scenario, load_sweep, run, sweep
from sunskin.stored.case_table import Journal
from sunskin.studies.search import cases, plan, pools

from support.command import wait_until
from support.toys import heated_block

WEEK = "06-01:06-07"
DAY = {"weather": "clear-sky:glasgow", "period": "06-21:06-21", "warm_up_days": 0, "step": 600}
MANY = {"collector.area": "1:10:20", "tank.volume": "0.2:0.6:5"}
MANY_FLAGS = [f"--vary={name}={values}" for name, values in MANY.items()]
MANY_FLAGS += [f"--{name.replace('_', '-')}={value}" for name, value in DAY.items()]


@pytest.fixture(scope="module")
def unbroken():
    return sweep("water-heater", MANY, **DAY)


@pytest.fixture
def after_row(monkeypatch):
    """Call a function once, when a sweep in this process has saved so many rows."""

    def arrange(count, function):
        def add(journal, row):
            real(journal, row)
            if len(journal) == count:
                function()

        monkeypatch.setattr(Journal, "add", add)

    real = Journal.add
    return arrange


@pytest.fixture
def runs(monkeypatch):
    """The values of each simulation that is started."""
    started, real = [], cases.job_totals

    def counted(*arguments):
        started.extend(arguments[-1])
        return real(*arguments)

    monkeypatch.setattr(cases, "job_totals", counted)
    plan._memories.clear()
    return started


@pytest.mark.slow
def test_a_row_has_the_figures_of_a_run():
    vary = {"collector.area": np.array([2, 4]), "hot_water.heater": ["electric", "fuel"]}
    rows = sweep("water-heater", vary, parameters={"tank.volume": 0.2})
    assert rows[list(vary)].to_numpy().tolist() == [
        [2, "electric"],
        [2, "fuel"],
        [4, "electric"],
        [4, "fuel"],
    ]
    chosen = {"collector.area": 4, "hot_water.heater": "fuel", "tank.volume": 0.2}
    summary = run("water-heater", parameters=chosen).summary
    assert rows.loc[
        4, ["solar_fraction", "auxiliary_kwh.hot_water", "baseline.purchased_kwh.fuel"]
    ].tolist() == pytest.approx(
        [
            summary["solar_fraction"],
            summary["auxiliary_kwh"]["hot_water"],
            summary["baseline"]["purchased_kwh"]["fuel"],
        ],
        rel=1e-9,
    )


def test_equal_baselines_are_computed_once(runs):
    sweep(
        "water-heater", {"collector.area": "1:5:5", "hot_water.daily_draw": "100,200"}, period=WEEK
    )
    assert len(runs) == 10 + 2 + 2  # the designs, the baselines and the rivals


def test_a_hypercube_has_one_sample_in_each_slice_at_every_site(greensboro, tmp_path):
    sites = [greensboro, shutil.copy(greensboro, tmp_path / "=twin.csv")]
    vary = {"collector.area": "1:11", "hot_water.heater": "electric,fuel"}
    rows = sweep("water-heater", vary, weather=sites, samples=10, period=WEEK, out=tmp_path / "out")
    assert rows.weather.value_counts().to_dict() == {"723170TYA.CSV": 10, "=twin.csv": 10}
    for _, site in rows.groupby("weather"):
        assert sorted(site["collector.area"].astype(int)) == list(range(1, 11))
        assert (site["hot_water.heater"] == "fuel").sum() == 5
    assert ",'=twin.csv," in (tmp_path / "out" / "results.csv").read_text()
    other = sweep("water-heater", vary, samples=10, seed=1, period=WEEK)
    assert not set(other["collector.area"]) & set(rows["collector.area"])


def test_a_failed_case_is_a_row_and_the_rest_go_on():
    rows = sweep(
        "water-heater", {"tank.volume": [0.3, -1], "tank.temp_start": [20, 120]}, period=WEEK
    )
    assert rows.solar_fraction.notna().tolist() == [True, False, False, False]
    assert rows.error[1] == ""
    assert "cannot start above temp_max" in rows.error[2]
    assert "tank.volume = -1 m3 is outside" in rows.error[3]


def test_a_unit_that_fails_midway_is_a_row_too():
    rows = sweep(Scenario(heated_block()), {"panel.area": [100, 2]}, period=WEEK)
    assert "block.temp = " in rows.error[1]
    assert rows.error[2] == ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "needs parameters to vary"),
        ({"vary": {"tank.volum": [1]}}, "did you mean 'tank.volume'"),
        ({"vary": {"tank.volume": "1,two"}}, "must be a number"),
        ({"vary": {"tank.volume": []}}, "no values"),
        ({"vary": {"tank.volume": "1:2"}}, "range but no count"),
        ({"vary": {"tank.volume": "2:1:3"}}, "must rise"),
        ({"vary": {"hot_water.heater": "1:2:2"}}, "takes no range"),
        ({"vary": {"tank.volume": "1:2:2000", "collector.area": "1:2:2000"}}, "limit is 1,000,000"),
        ({"vary": {"tank.volume": [1]}, "parameters": {"tank.volume": 2}}, "both set and varied"),
        (
            {"vary": {"tank.volume": [1]}, "parameters": {"collector.area": -2}},
            "outside its allowed",
        ),
    ],
)
def test_a_bad_sweep_is_refused_at_once(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        sweep("water-heater", **arguments, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_folder_takes_only_its_own_sweep(tmp_path, runs):
    first = sweep("water-heater", {"tank.volume": [1, 2]}, period=WEEK, out=tmp_path)
    runs.clear()
    pd.testing.assert_frame_equal(sweep(tmp_path / "study.toml", out=tmp_path), first)
    assert not runs
    for change in (
        {"vary": {"tank.volume": [1, 3]}},
        {"step": 300},
        {"parameters": {"collector.area": 1}},
    ):
        with pytest.raises(InputError, match="holds a different sweep"):
            sweep(tmp_path / "study.toml", **change, out=tmp_path)
    pd.testing.assert_frame_equal(load_sweep(tmp_path), first)


@pytest.mark.slow
def test_the_rows_of_a_table_are_the_designs_and_a_stopped_sweep_resumes(
    tmp_path, after_row, capsys
):
    table = pd.DataFrame(
        {"collector.area": [6, 0.1 + 0.2, 6, -1], "hot_water.heater": ["fuel", "electric"] * 2},
        index=[9, 3, 3, 1],
    )
    rows = sweep("water-heater", table, **DAY)
    assert list(rows.index) == [1, 2, 3, 4]
    assert rows["collector.area"].tolist() == pytest.approx(table["collector.area"].tolist())
    assert rows["hot_water.heater"].tolist() == table["hot_water.heater"].tolist()
    assert "outside its allowed range" in rows.error[4]
    alone = run("water-heater", parameters=table.iloc[1].to_dict(), runtime="fused", **DAY)
    assert rows.solar_fraction[2] == pytest.approx(alone.summary["solar_fraction"], rel=1e-12)

    after_row(2, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        sweep("water-heater", table, **DAY, out=tmp_path)
    assert sweep(tmp_path / "study.toml", out=tmp_path).equals(rows)
    assert "reused 2 of 4 cases" in capsys.readouterr().err
    with pytest.raises(InputError, match="holds a different sweep"):
        sweep("water-heater", table[::-1], **DAY, out=tmp_path)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, "has no designs"),
        ({"tank.volume": []}, "has no designs"),
        ({"tank.volum": [1]}, "did you mean 'tank.volume'"),
        ({"tank.volume": [1, None]}, "design 2: tank.volume has no value"),
        ({"tank.volume": ["#N/A", 1]}, "design 1: tank.volume has no value"),
        ({"tank.volume": [1, "big"]}, "line 3: tank.volume is 'big', which is not a number"),
        ({"tank.volume": [1], " tank.volume": [2]}, "two columns for tank.volume"),
    ],
)
def test_a_bad_table_of_designs_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        sweep("water-heater", pd.DataFrame(table))


def test_an_unfinished_sweep_of_release_1_opens(tmp_path):
    """Its journal had the lines of results.csv in any order, each with `#` and its CRC-32."""
    folder = shutil.copytree(Path(__file__).parents[2] / "release/format1/sweep", tmp_path / "old")
    whole = load_sweep(folder)
    heading, first, second, third = (folder / "results.csv").read_bytes().splitlines()
    (folder / "results.csv").unlink()
    with pytest.warns(SunskinWarning, match="it has 0 of 3 cases"):
        assert load_sweep(folder).empty
    rows = b"".join(b"%s,#%08x\n" % (row, zlib.crc32(row)) for row in (third, first))
    (folder / "results.partial.csv").write_bytes(heading + b",checksum\n" + rows + second[:20])
    with pytest.warns(SunskinWarning, match="not finished: it has 2 of 3 cases; sunskin 0.1"):
        pd.testing.assert_frame_equal(load_sweep(folder), whole.loc[[1, 3]], check_dtype=False)


STOPPED_AT_ROW_20 = """
import os, signal, sys
from sunskin.cli import main
from sunskin.stored.case_table import Journal

def add(journal, row, real=Journal.add):
    real(journal, row)
    if len(journal) == 20:
        os.kill(os.getpid(), getattr(signal, sys.argv[1]))

Journal.add = add
main(sys.argv[2:])
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_killed_sweep_resumes_to_the_same_rows(tmp_path, unbroken, runs, how):
    line = [sys.executable, "-c", STOPPED_AT_ROW_20, how, "sweep", "water-heater", *MANY_FLAGS]
    done = subprocess.run([*line, "--out", tmp_path], capture_output=True, text=True)
    assert done.returncode in (-9, 130) and "Traceback" not in done.stderr
    with pytest.warns(SunskinWarning, match="not finished: it has 20 of 100 cases"):
        saved = load_sweep(tmp_path)
    pd.testing.assert_frame_equal(saved, unbroken.loc[saved.index], check_dtype=False)

    journal = tmp_path / "results.partial.csv"
    journal.write_bytes(journal.read_bytes().replace(b"glasgow", b"edited", 1) + b"99,torn")
    resumed = sweep("water-heater", MANY, **DAY, out=tmp_path)
    pd.testing.assert_frame_equal(resumed, unbroken, check_exact=True)
    assert len(runs) == 80 + 3  # the damaged row, the baseline and the rival
    assert not journal.exists()
    assert b"edited" in (tmp_path / "results.partial.csv.bak").read_bytes()


@pytest.fixture
def cluster(tmp_path):
    """A scheduler on loopback, and a way to add workers with empty caches and no compiler."""
    from distributed import Client

    (tmp_path / "no_compiler" / "ziglang").mkdir(parents=True)
    (tmp_path / "no_compiler" / "ziglang" / "__init__.py").write_text("raise ImportError")
    contact, processes = tmp_path / "scheduler.json", []

    def launch(name, *arguments):
        home = tmp_path / f"{name}-{len(processes)}"
        home.mkdir()
        env = os.environ | {"SUNSKIN_CACHE": str(home), "PYTHONPATH": str(tmp_path / "no_compiler")}
        line = [sys.executable, "-m", f"distributed.cli.dask_{name}", "--host", "127.0.0.1"]
        line += [
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            contact,
        ]
        processes.append(
            subprocess.Popen([*line, *arguments], cwd=home, env=env, stderr=subprocess.DEVNULL)
        )

    try:
        launch("scheduler", "--port", "0")
        wait_until(contact.exists)
        with Client(scheduler_file=str(contact), set_as_default=False, timeout=120) as client:

            def add_workers(count):
                for _ in range(count):
                    launch("worker", "--nthreads", "1", "--no-nanny")
                client.wait_for_workers(count, timeout=240)

            yield client.scheduler.address, add_workers, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_cluster_with_no_worker_with_a_killed_worker_and_with_a_killed_scheduler(
    cluster, unbroken, after_row, tmp_path, monkeypatch, capsys
):
    """One test, since starting the cluster costs most of its time."""
    address, add_workers, processes = cluster

    def on_cluster(name):
        return sweep("water-heater", MANY, **DAY, scheduler=address, out=tmp_path / name)

    with monkeypatch.context() as patch, pytest.raises(SimulationError, match="has had no worker"):
        patch.setattr(pools, "PATIENCE", 0)
        on_cluster("first")
    assert "has no worker; waiting" in capsys.readouterr().err

    add_workers(2)
    after_row(50, processes[1].kill)
    pd.testing.assert_frame_equal(on_cluster("first"), unbroken, check_exact=True)
    assert len(list(tmp_path.glob("worker-*/unpacked"))) == 2
    with pools.cluster_pool(address) as pool:  # a worker's processor may be older than this one
        assert pool.platform == this_platform()
    some = unbroken.loc[[70, 3, 41]]
    rows = evaluate("water-heater", some[list(MANY)], **DAY, scheduler=address)
    pd.testing.assert_frame_equal(rows, some, check_dtype=False)

    after_row(20, processes[0].kill)
    with pytest.raises(SimulationError, match=re.escape(f"scheduler at {address} was lost")):
        on_cluster("second")
    assert "Traceback" not in capsys.readouterr().err
    assert 20 <= len(load_sweep(tmp_path / "second")) < 100
