"""Systems run side by side, and one that is a part of another is stepped only once."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from sunskin.components import Boiler, SimulationError, System
from sunskin.fmus.cache import fingerprint
from sunskin.scenarios import Scenario, run
from sunskin.studies.definition.parameters import ParameterResolver
from sunskin.studies.definition.prepared import PreparedStudy
from sunskin.studies.simulation import systems

from support.toys import Block, Panel, heated_block

WEEK = "06-01:06-07"


@pytest.fixture
def stepped(monkeypatch):
    """The names of the systems that the master has run."""
    names, real = set(), systems.run_separately
    monkeypatch.setattr(systems, "run_separately", lambda s, *a: names.add(s.name) or real(s, *a))
    monkeypatch.setattr(fingerprint, "_LOADED_AT", time.time())
    return names


def boilers(name, count, is_fed=False, **values):
    system = System(name)
    if count > 1:
        system.add("extra", Boiler(), demand=700)
        system.account("purchased.fuel", "extra.fuel")
    system.add("shared", Boiler(), **values)
    if is_fed:
        system.connect("extra.heat", "shared.demand")
    system.account("purchased.fuel", "shared.fuel")
    return system


@pytest.mark.parametrize(
    ("part", "whole", "is_shared"),
    [
        ({"demand": 500}, {"demand": 500}, True),
        ({"demand": 500}, {"demand": 600}, False),
        ({}, {"is_fed": True}, False),
    ],
)
def test_a_system_that_is_a_part_of_another_has_the_result_of_its_own_run(
    stepped, part, whole, is_shared
):
    short, long = boilers("short", 1, **part), boilers("long", 2, **whole)
    together = run(Scenario(short, long, warm_up_days=1), period=WEEK)
    assert stepped == ({"long"} if is_shared else {"short", "long"})
    for found, system in ((together.timeseries, short), (together.baseline.timeseries, long)):
        alone = run(Scenario(system, warm_up_days=1), period=WEEK).timeseries
        pd.testing.assert_frame_equal(found, alone[found.columns], check_exact=True)


def test_components_of_a_users_own_class_are_not_taken_for_the_same(stepped):
    """Their equations may depend on anything."""
    other = heated_block()
    other.name = "other"
    run(Scenario(heated_block(), other, warm_up_days=0), period=WEEK)
    assert stepped == {"toy", "other"}


def test_a_failure_stops_the_other_systems(monkeypatch):
    failing = System("failing")
    failing.add("panel", Panel())
    failing.add("block", Block(), capacity=1, conductance=0.1)
    failing.connect("panel.heat", "block.heat")
    failing.connect("block.temp", "panel.temp_back")
    turns, real = [], systems.run_separately

    def endless(system, folders, values, inputs, advance):
        while system is not failing and len(turns) < 1000:
            turns.append(advance(0))
            time.sleep(0.01)
        return real(system, folders, values, inputs, advance)

    monkeypatch.setattr(systems, "run_separately", endless)
    with pytest.raises(SimulationError, match="temp_back"):
        run(Scenario(failing, heated_block(), warm_up_days=0), period=WEEK)
    assert len(turns) < 1000


def test_the_rivals_of_office_are_stepped_as_one(stepped):
    scenario = PreparedStudy("office").scenario
    resolver = ParameterResolver(scenario)
    values = {system: resolver.of(system, {}, {}) for system in scenario.systems}
    rivals = scenario.alternatives
    assert systems.is_part(rivals["heat_pump"], rivals["pv_heat_pump"], values)
    assert not systems.is_part(scenario.baseline, rivals["pv_heat_pump"], values)


def test_the_caller_takes_the_jobs_that_wait_and_the_first_error_is_raised():
    taken = threading.Event()

    def slow():
        assert taken.wait(30)
        raise ValueError("second")

    def waiting():
        taken.set()
        raise ValueError("third")

    with ThreadPoolExecutor(1) as pool:
        assert systems._side_by_side(pool, lambda: 1, lambda: 2, lambda: 3) == [1, 2, 3]
        began = threading.Event()
        with pytest.raises(ValueError, match="second"):
            systems._side_by_side(pool, began.wait, lambda: began.set() or slow(), waiting)
