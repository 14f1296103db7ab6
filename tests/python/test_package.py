"""The package runs the solver, and opens what it writes."""

import builtins
import json
import math
import os
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import BUILD, environment, run
from support.made_up import made_up_result
from support.other_systems import path_with_foreign_mpirun

import eddywalk
from eddywalk import solution
from eddywalk.keywords import arguments_of
from eddywalk.solver import Solver

OPTIONS = dict(nu=0.05, period=2, box=(-1, 1, 1), t_end=0.04, dt=0.01, blob=0.3, particles=500)
OPTIONS |= dict(omega0="-U*exp(-20*(x1^2+(x2+0.5)^2))", define={"U": 2}, grid_x1=(-1, 1, 9))
OPTIONS |= dict(grid_x2=np.array([-1, 0, 5]), output_every=0.02)
FLOW = OPTIONS | {"progress": False}

pytestmark = pytest.mark.filterwarnings("ignore::eddywalk.SolverWarning")


def test_values_become_single_arguments():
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
    first = eddywalk.run(**FLOW | {"progress": lines.append})
    second = eddywalk.run(**FLOW, ranks=2)
    assert any(line.startswith("100%") for line in lines)
    assert (first.path.name, second.path.name) == ("eddywalk.h5", "eddywalk-2.h5")
    assert first.fields.u1.dims == ("time", "x2", "x1") and first.options["nu"] == 0.05
    assert first.fields.equals(second.fields) and first.history.equals(second.history)
    assert eddywalk.compare(first, second).at(0.04).velocity == 0


def test_the_first_particles_carry_the_vortex_and_the_wall_sheet():
    """The Gaussian has the circulation -Uπ/20, less the tails that the box cuts off along x2. With
    no slip and no stream, the sheet on the periodic wall has the opposite circulation."""
    flow = eddywalk.run(**FLOW, output_particles=True)
    vortex = -2 * math.pi / 20 * math.erf(0.5 * math.sqrt(20))
    particles = flow.particles(0)
    circulation, on_wall = particles.circulation.values, particles.x2.values > -1e-9
    assert flow.history.circulation[0].item() == pytest.approx(vortex, rel=1e-3)
    assert circulation[~on_wall].sum() == pytest.approx(vortex, rel=1e-3)
    assert circulation[on_wall].sum() == pytest.approx(-vortex, rel=1e-3)


def test_values_never_meet_a_shell():
    name = "-a $(touch b); `touch c` 'd'.h5"
    assert eddywalk.run(**FLOW, output=name).path.name == name
    assert all(path.name.startswith("-a $") for path in Path().iterdir())


@pytest.mark.parametrize(
    "name", ["a, and b in c.h5", 'tab\t"\\.h5', os.fsdecode(b"caf\xe9 \xff.h5")]
)
def test_the_report_gives_the_exact_name_of_the_output(name):
    Path(name).touch()
    report = Solver().dry_run(arguments_of(OPTIONS | {"output": name}))
    assert report.output == Path(name) and os.listdir() == [name]


def test_an_output_that_only_an_options_file_names_is_opened():
    Path("case.opts").write_text("-output 'é, and 1 kB in b.h5'\n")
    for _ in ("runs", "is finished already"):
        assert eddywalk.run("case.opts", **FLOW, restart=True).path.name == "é, and 1 kB in b.h5"
    with pytest.raises(eddywalk.BadInput, match="dry_run makes no result"):
        eddywalk.run("case.opts", **FLOW, restart=True, dry_run=True)


def test_a_report_is_kept_only_on_request():
    eddywalk.run(**FLOW, ranks=2)
    assert not list(Path().glob("*.json*"))
    flow = eddywalk.run(**FLOW, report="r.json")
    assert json.loads(Path("r.json").read_text())["output"] == flow.path.name
    # The report of the run before must not be taken for this one's.
    with pytest.raises(eddywalk.BadInput, match="the file of -profile"):
        eddywalk.run(**FLOW, report="r.json", profile="r.json")


def script(text):
    path = Path("script").absolute()
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def test_a_status_that_the_launcher_loses_comes_from_the_report(monkeypatch):
    monkeypatch.setenv("EDDYWALK_STATUS_FILE", "status")
    solver = Solver(executable=script(f'"{BUILD}/eddywalk" "$@" >/dev/null 2>&1; exit 0'))
    with pytest.raises(eddywalk.BadInput, match="^-nu is required"):
        solver.run([])
    assert not Path("status").exists()


@pytest.mark.parametrize("status, named", [(0, "without a report: oops"), (139, "139: oops")])
def test_a_solver_that_leaves_no_report_has_failed(status, named):
    with pytest.raises(eddywalk.Error, match=named):
        Solver(executable=script(f"echo oops >&2; exit {status}")).run([])


def test_the_solvers_messages_are_raised():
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
    assert [each.options["nu"] for each in eddywalk.sweep("nu", [0.1, 0.2], **FLOW)] == [0.1, 0.2]
    with pytest.raises(eddywalk.BadInput, match="no formula uses it"):
        eddywalk.sweep("u", [1, 2], **FLOW)


def test_the_case_may_be_a_keyword():
    Path("case.opts").write_text("-seed 7\n")
    assert eddywalk.run(case="case.opts", **FLOW).options["seed"] == 7
    runs = eddywalk.sweep(name="nu", values=[0.1], case="case.opts", **FLOW)
    assert runs[0].options["seed"] == 7
    with pytest.raises(eddywalk.BadInput, match="cannot open absent.opts"):
        eddywalk.converge(case="absent.opts", **FLOW)


def test_importing_everything_replaces_no_built_in_name():
    names = {}
    exec("from eddywalk import *", names)
    assert "run" in names and not set(names) & set(dir(builtins))
    assert "open" in dir(eddywalk)


@pytest.mark.parametrize("launcher", ["", "env -u EDDYWALK_EXPECTED_RANKS"])
def test_separate_copies_of_one_rank_are_no_success(launcher, monkeypatch):
    monkeypatch.setenv("PATH", path_with_foreign_mpirun(launcher))
    with pytest.raises(eddywalk.BadInput, match="2 ranks were asked for, but the solver ha[sd] 1"):
        eddywalk.run(**FLOW, ranks=2, restart=True)
    assert Path("eddywalk.h5").exists() == bool(launcher)


def test_a_large_unfinished_file_is_read_as_it_is_needed(monkeypatch):
    monkeypatch.setattr(solution, "MAX_LOADED_BYTES", 0)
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
