"""A study's own FMU may use this machine's instruction set. No other FMU does, and none differs."""

import numpy as np
import pytest

from sunskin.components import Boiler, System
from sunskin.fmus import compiler, export_fmu
from sunskin.studies.definition.parameters import ParameterResolver
from sunskin.studies.definition.prepared import PreparedStudy
from sunskin.studies.simulation.fused import FusedFmu


@pytest.mark.slow
@pytest.mark.parametrize("name", ["water-heater", "office", "thermosyphon-heater"])
def test_a_year_is_the_same_to_the_last_bit(name):
    study = PreparedStudy(name)
    system, site = study.scenario.system, study.site(None)
    values = ParameterResolver(study.scenario).of(system, {}, site.parameters)
    inputs = site.input_table(list(system.inputs), hourly=True)
    own, portable = FusedFmu.of(system), FusedFmu.of(system, compiler.this_platform())
    assert (own.archive != portable.archive) == bool(compiler.this_cpu())
    assert np.array_equal(*(fmu.run(fmu.unpack(), values, inputs)[0] for fmu in (own, portable)))


def test_only_an_fmu_that_stays_here_is_compiled_for_this_cpu(tmp_path, monkeypatch):
    monkeypatch.setenv("SUNSKIN_CACHE", str(tmp_path / "cache"))
    cpus = []
    monkeypatch.setattr(compiler, "_compile", lambda *given: cpus.append(given[3]) or b"")
    system = System("for any processor")
    system.add("boiler", Boiler())
    export_fmu(Boiler(), tmp_path / "out")
    FusedFmu.of(system, compiler.this_platform())
    assert cpus == ["", ""]
    FusedFmu.of(system)
    assert cpus[-1] == compiler.this_cpu()
