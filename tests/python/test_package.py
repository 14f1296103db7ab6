"""The package runs the solver, and opens what it writes."""

import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import BUILD, environment, run
from support.made_up import made_up_result

import eddywalk
from eddywalk import solution
from eddywalk.keywords import arguments_of

FLOW = dict(nu=0.05, period=2, box=(-1, 1, 1), t_end=0.04, dt=0.01, blob=0.3, particles=500)
FLOW |= dict(omega0="-U*exp(-20*(x1^2+(x2+0.5)^2))", define={"U": 2}, grid_x1=(-1, 1, 9))
FLOW |= dict(grid_x2=np.array([-1, 0, 5]), output_every=0.02, progress=False)

pytestmark = pytest.mark.filterwarnings("ignore::eddywalk.SolverWarning")


def test_values_become_single_words():
    options = {"nu": np.float32(0.5), "adapt": False, "dt": None, "options_file": Path("a b")}
    options |= {"probes": np.array([[0, -1], [2, -3]]), "body": ["circle(0,0,1)", "naca(12)"]}
    assert arguments_of(options) == [
        *("-options_file=a b", "-nu=0.5", "-adapt=off"),
        *("-probes=0,-1;2,-3", "-body=circle(0,0,1);naca(12)"),
    ]
    with pytest.raises(eddywalk.BadInput, match="formula as text"):
        arguments_of({"omega0": np.exp})


def test_a_run_opens_as_xarray_and_keeps_an_earlier_one():
    lines = []
    first = eddywalk.run(**FLOW | {"progress": lines.append}, output_particles=True)
    second = eddywalk.run(**FLOW, ranks=2)
    assert any(line.startswith("100%") for line in lines)
    assert (first.path.name, second.path.name) == ("eddywalk.h5", "eddywalk-2.h5")
    assert first.fields.u1.dims == ("time", "x2", "x1") and first.options["nu"] == 0.05
    assert first.fields.equals(second.fields) and first.history.equals(second.history)
    assert first.particles(0).circulation.sum() == pytest.approx(
        first.history.circulation[0], abs=0.4
    )
    assert eddywalk.compare(first, second).at(0.04).velocity == 0


def test_values_never_meet_a_shell():
    name = "-a $(touch b); `touch c` 'd'.h5"
    assert eddywalk.run(**FLOW, output=name).path.name == name
    assert all(path.name.startswith("-a $") for path in Path().iterdir())


def test_the_solvers_words_are_raised():
    with pytest.raises(eddywalk.BadInput, match="^-partcles: unknown option; did you mean"):
        eddywalk.run(**FLOW, partcles=5)
    with pytest.raises(eddywalk.Stopped, match="go on with -restart"):
        eddywalk.run(**FLOW, max_walltime=1e-9)
    with pytest.warns(eddywalk.SolverWarning, match="unresolved|noise"):
        assert eddywalk.run(**FLOW, restart=True).finished


def test_a_sweep_joins_its_runs_along_the_parameter():
    runs = eddywalk.sweep("U", np.array([1.0, 2.0]), **FLOW)
    assert [each.path.name for each in runs] == ["U=1.0.h5", "U=2.0.h5"]
    energy = runs.history.energy.isel(time=0)
    assert energy.sel(U=2) / energy.sel(U=1) == pytest.approx(4, rel=1e-6)
    assert runs.fields.u1.dims == ("U", "time", "x2", "x1")
    with pytest.raises(eddywalk.BadInput, match="no formula uses it"):
        eddywalk.sweep("u", [1, 2], **FLOW)


def test_a_large_unfinished_file_is_read_as_it_is_needed(monkeypatch):
    monkeypatch.setattr(solution, "MOST_LOADED", 0)
    with h5py.File(made_up_result("killed.h5", finished=0), "r+") as file:
        expected = file["u1"][1]
        del file["time"]
        file["time"] = [0, 0.5]
    with eddywalk.open("killed.h5") as flow:
        assert not flow.finished and not flow.fields.u1.variable._in_memory
        np.testing.assert_array_equal(flow.fields.u1[-1, ::-1], expected[::-1])


def test_the_builds_package_finds_the_builds_solver_and_merging_needs_only_h5py():
    script = "import eddywalk.solver as s, eddywalk.commands.merge, sys; print(s.find_executable())"
    script += "; assert not {'scipy', 'matplotlib', 'xarray'} & set(sys.modules)"
    settings = environment() | {"PYTHONPATH": str(BUILD / "python"), "EDDYWALK_BUILD": ""}
    assert run(sys.executable, "-c", script, env=settings).stdout == f"{BUILD}/eddywalk\n"
