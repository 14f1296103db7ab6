"""Inputs as a new user types them: each gives its right value within 2 %, or a message."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest

from support import CASES, eddywalk
from support.made_up import tool
from support.memory import measured_run
from support.runs import assert_identical
from validation.exact import lamb_oseen, velocity_error
from validation.runs import read

FEW = ("-particles", 1e4)
COLUMN = ("-nu", 0.01, "-period", 1, "-box", "-0.5,0.5,2", "-t_end", 1, *FEW)
BRIEF = ("-nu", 0.01, "-period", 2, "-t_end", 0.1, *FEW)
JET = "exp(-(y+1)^2/0.04)"
VORTEX = "20*exp(-((x-{})^2+(y-{})^2)/0.0225)"


def quiet_run(*options):
    assert eddywalk(*options).stderr == ""
    run = read("eddywalk.h5")
    assert run.warnings == "" and run.trusted_until == np.inf
    return run


def warnings_of(*options, but_for=""):
    """Returns the logged warnings. The result must store the same, apart from `but_for`."""
    said = eddywalk(*options).stderr.replace("eddywalk: warning: ", "")
    logged, stored = (re.sub(but_for, "", text) for text in (said, read("eddywalk.h5").warnings))
    assert sorted(logged.splitlines()) == sorted(stored.splitlines())
    return said


def right(value):
    return pytest.approx(value, rel=0.02)


@pytest.mark.parametrize(
    "options, frame, u1",
    [
        (["-force_1", f"(t>0.5 && t<0.505)/0.005*{JET}"], -1, 0.817),
        (["-force_1", f"(t>0.474 && t<0.479)/0.005*{JET}"], -1, 0.810),
        (["-force_1", f"(t>0.5 && t<0.505)/0.005*{JET}", "-dt", 0.02], -1, 0.817),
        (["-force_1", "0.5<t<0.50001 && abs(y+1)<0.2 ? 1e5 : 0"], -1, 0.9545),
        (["-force_1", f"exp(-((t-0.5)/0.01)^2)*{JET}"], -1, 0.01447),
        (["-force_1", "exp(-((t-0.5)/0.01)^2-(y+1)^2/0.04)"], -1, 0.01447),
        (["-force_1", "abs(y+1)<0.2"], -1, 0.943),
        (["-u0_1", "abs(y+1)<0.2"], -1, 0.843),
        (["-u0_1", "abs(y+1)<0.2", "-scheme", 1, "-copies", 4, "-dt", 0.05], 0, 1),
        (["-force_1", 1], -1, 1),
        (["-force_1", 1], 5, 0.5),
        (["-u0_1", "tanh(-y/0.1)"], 0, 1),
        (["-u0_1", 1], -1, 1),
    ],
    ids=str,
)
def test_pulses_jumps_and_uniform_parts(options, frame, u1):
    grid = ("-grid_x1", "-0.5,0.4,10", "-grid_x2", "-1,-1,1")
    eddywalk(*COLUMN, *options, *grid)
    assert read("eddywalk.h5").u1[frame].mean() == right(u1)


@pytest.mark.parametrize(
    "options, period",
    [
        (["-nu", 0.01, "-period", 1, "-stream", "cos(2*pi*t)", "-t_end", 2048], 1),
        ([*COLUMN, "-force_1", f"{JET}*(10+sin(300*t))"], 2 * np.pi / 300),
        ([*COLUMN, "-force_1", f"10*{JET}+sin(300*t+x)*exp(-(y+0.5)^2/0.01)"], 2 * np.pi / 300),
    ],
    ids=["stream", "ripple", "wave"],
)
def test_the_step_is_a_small_part_of_any_period(options, period):
    (dt,) = re.findall(r"^-dt (.*)", eddywalk(*options, "-dry_run").stdout, re.MULTILINE)
    assert period / 1000 < float(dt) < period / 50


def test_a_pulse_keeps_its_bits_across_ranks_and_a_restart():
    options = (*COLUMN, "-particles", 2000, "-force_1", f"1+(t>0.3 && t<0.301)*1e3*{JET}")
    eddywalk(*options, "-output", "whole.h5")
    eddywalk(*options, "-max_walltime", 1e-9, status=75)
    eddywalk(*options, "-restart", ranks=2)
    assert_identical("eddywalk.h5", "whole.h5")


def test_small_vortices_far_apart_have_their_circulation_and_enstrophy():
    bells = "(exp(-((x+7)^2+(y+2)^2)/0.005^2)+exp(-((x-7)^2+(y+8)^2)/0.005^2))/(pi*0.005^2)"
    eddywalk("-nu", 0.01, "-t_end", 1e-5, "-dt", 1e-5, "-box", "-10,10,10", "-omega0", bells)
    history = read("eddywalk.h5").history
    assert history.circulation[0] == right(2)
    assert history.enstrophy[0] == right(2 / (4 * np.pi * 0.005**2))


def test_a_table_is_resolved_alike_in_any_period():
    def chosen(x1):
        Path("one.csv").write_text(f"x1,x2,circulation\n{x1},-0.5,0.1\n")
        settings = eddywalk(*BRIEF, "-omega0_file", "one.csv", "-dry_run").stdout
        return re.findall(r"^-(?:dt|blob) .*", settings, re.MULTILINE)

    assert len(chosen(0.25)) == 2 and chosen(6.25) == chosen(0.25)


def test_a_vortex_on_the_seam_is_whole():
    run = quiet_run(*BRIEF, "-box", "-2,2,1", "-omega0", VORTEX.format(1, -0.4))
    assert run.history.circulation[0] == right(1.414)


@pytest.mark.parametrize(
    "options, words",
    [
        (["-omega0", VORTEX.format(1, -0.4)], "-box cuts off 50 %"),
        (["-omega0", VORTEX.format(0, -1)], "-box cuts off 50 %"),
        (["-omega0", VORTEX.format(0, -9)], "-box cuts off 100 %"),
        (["-omega0", VORTEX.format(0, 0.4)], "beyond the wall"),
        (["-source", VORTEX.format(0, 0)], "50 % of -source lies beyond the wall"),
        (["-source", "t>1"], "-source is zero"),
        (["-u0_1", "exp(-(x^2+(y+0.5)^2)/0.02)"], "no divergence"),
        (["-u0_1", "tanh(-y/0.1)", "-stream", 2], "uniform part"),
        (["-force_1", 1, "-period", 0], "endless open wall"),
        (["-omega0", VORTEX.format(0, -0.5), "-particles", 30], "more -particles"),
        (["-omega0", VORTEX.format(0.1, -0.5), "-scheme", 1, "-lattice_h", ".5,.5,.3"], "miss"),
    ],
    ids=str,
)
def test_what_is_cut_or_missed_is_named(options, words):
    assert words in warnings_of(*BRIEF, "-box", "-1,1,1", "-dt", 0.02, *options)


def test_a_dipole_that_leaves_the_grid_is_named():
    dipole = ("-omega0", "1000*x*exp(-(x^2+(y+0.6)^2)/0.01)", "-box", "-0.4,0.4,1")
    said = warnings_of("-nu", 2e-3, "-t_end", 1.5, "-period", 2, *dipole, "-particles", 4000)
    assert "outside the output grid" in said


@pytest.mark.quick
def test_an_open_wall_gives_the_whole_drag_and_circulation():
    vortex = ("-box", "-1,1,2", "-omega0", "0.01*exp(-(x^2+(y+1)^2)/0.04)/(pi*0.04)")
    history = quiet_run("-nu", 0.01, "-t_end", 1, *vortex, *FEW, "-blob", 0.15).history
    late = history.time > 0.5
    exact = -0.01 * np.sqrt(0.01 / (np.pi * history.time[late]))
    assert np.mean(history.drag[late] / exact) == right(1)
    assert abs(history.circulation[1:]).max() < 0.01 * 0.002


def test_the_shipped_vortex_leaves_no_circulation():
    run = quiet_run("-options_file", CASES / "lamb-oseen.opts", *FEW)
    assert abs(run.history.circulation[-1]) < 0.002


def test_an_open_wall_stays_quiet_under_few_particles():
    """Noise is 3 % here. With more panels than particles, the sheet would swallow the vortex."""
    eddywalk("-options_file", CASES / "lamb-oseen.opts", "-particles", 700, "-dt", 0.018)
    assert velocity_error(read("eddywalk.h5"), lamb_oseen) < 0.1


def test_a_short_step_before_the_end_leaves_theta_alone():
    flow = ("-nu", 0.01, "-period", 1, "-stream", 1, "-t_end", "2*pi", "-particles", 5e4)
    theta = quiet_run(*flow, "-output_every", 0.7853981).theta[-1]
    assert theta.mean() == right(2.251) and theta.std() < 0.02 * 2.251


def test_a_short_step_before_the_end_does_not_change_the_drag():
    eddywalk("-options_file", CASES / "plate.opts", "-t_end", 1.00001, *FEW)
    history = read("eddywalk.h5").history
    assert history.drag[-1] == right(np.interp(1, history.time, history.drag))


@pytest.mark.long
def test_the_plate_has_its_drag_after_a_short_step():
    eddywalk("-options_file", CASES / "plate.opts", "-t_end", 1.00001)
    assert read("eddywalk.h5").history.drag[-1] == right(0.0272)


def test_a_restart_never_takes_another_flow():
    flow = (*COLUMN, "-omega0", JET, "-particles", 300, "-dt", 0.1, "-blob", 0.2)
    eddywalk(*flow, "-replicas", 4, "-restart")
    Path("eddywalk.h5").unlink()
    refusal = eddywalk(*flow, "-replicas", 4, "-restart", "-stream", 1, status=2).stderr
    assert "without -stream" in refusal and not Path("eddywalk.h5").exists()


def test_a_chain_of_comparisons_is_read_as_meant():
    eddywalk(*COLUMN, "-omega0", f"(-0.2<x<0.2)*{JET}", "-t_end", 0.01, "-dt", 0.01)
    assert read("eddywalk.h5").history.circulation[0] == right(0.4 * 0.2 * np.sqrt(np.pi))


@pytest.mark.parametrize("name", ["re", "Reynolds"])
def test_a_name_that_overrides_nothing_is_named(name):
    case = ("-options_file", CASES / "plate.opts", "-dry_run")
    assert "did you mean Re?" in eddywalk(*case, "-define", f"{name}=400").stderr


def test_the_start_up_sheet_is_no_enstrophy_peak():
    vortex = ("-box", "-1,1,1", "-omega0", "30*exp(-(x1^2 + (x2+0.3)^2) / 0.12^2)")
    eddywalk("-nu", 1e-3, "-period", 2, *vortex, "-t_end", 0.2, *FEW)
    assert "peak" not in tool("compare", "eddywalk.h5", "eddywalk.h5").stdout


def test_noise_never_takes_all_the_enstrophy():
    dipole = ("-box", "-0.5,0.5,1", "-omega0", "1000*x*exp(-(x^2+(y+0.6)^2)/0.01)")
    said = warnings_of("-nu", 1e-3, "-t_end", 3, *dipole, "-particles", 3000, "-dt", 0.01)
    run = read("eddywalk.h5")
    assert run.history.enstrophy.min() > 1 and "noise" in said and run.trusted_until < 1


SPIN_UP = ("-nu", 1e-3, "-period", 2, "-box", "-1,1,2", "-t_end", 1, "-particles", 5000)
SPIN_UP += ("-source", "200*exp(-(x^2+(y+1)^2)/0.02)", "-dt", 0.025)


def test_a_step_that_becomes_too_long_is_shortened_or_named():
    assert "turns too fast" in warnings_of(*SPIN_UP)
    assert 0.1 < read("eddywalk.h5").trusted_until < 0.8
    adapted = eddywalk(*SPIN_UP, "-adapt", "on", "-overwrite")
    assert "turns too fast" not in adapted.stderr and "dt 0.0125, from t" in adapted.stdout


def test_the_step_follows_the_eddies_with_the_papers_wall_too():
    assert "dt 0.0125, from t" in eddywalk(*SPIN_UP, "-adapt", "on", "-wall", "none").stdout


def test_replicas_share_their_times_and_their_warnings_when_steps_adapt():
    options = (*SPIN_UP, "-particles", 300, "-adapt", "on", "-t_end", 0.5)
    # The log has the figures of the replica that warns first, which may not be the worst.
    assert "more -particles" in warnings_of(*options, "-replicas", 2, but_for=r"\d[\d.e+-]*")
    eddywalk(*options, "-first_replica", 2, "-output", "third.h5")
    tool("merge", "eddywalk.h5", "third.h5")
    with h5py.File("merged.h5") as merged:
        assert "more -particles" in merged.attrs["warnings"] and merged.attrs["trusted_until"] < 1


PAPERS_WALL = ("paper", "paper-scheme-2")


@pytest.mark.quick
@pytest.mark.parametrize("case", sorted(path.stem for path in CASES.glob("*.opts")))
def test_no_shipped_case_starts_with_a_warning_but_for_the_papers_wall(case):
    said = eddywalk("-options_file", CASES / f"{case}.opts", "-dry_run").stderr
    assert said.count("\n") == said.count("does not satisfy no-slip") == (case in PAPERS_WALL)
    assert said == "" or case in PAPERS_WALL


GAUSSIAN = ("-nu", 1 / 200, "-omega0", "exp(-(x^2+(y+1)^2)/0.2^2)", "-box", "-1,1,2", "-t_end", 1)


def test_memory_is_foreseen_for_a_blob_far_below_the_spacing():
    assert abs(measured_run(*GAUSSIAN, "-blob", 0.003, "-particles", 1000).miss) < 0.3


@pytest.mark.long
def test_memory_is_foreseen_for_two_points():
    Path("pair.csv").write_text("x1,x2,circulation\n-0.1,-1,0.5\n0.1,-1,-0.5\n")
    assert abs(measured_run("-nu", 0.01, "-t_end", 0.002, "-omega0_file", "pair.csv").miss) < 0.3


@pytest.mark.long
def test_memory_is_foreseen_on_many_ranks():
    case = ("-options_file", CASES / "dipole-625.opts", "-particles", 8e6, "-t_end", 0.004)
    assert abs(measured_run(*case, "-blob", 0.0091, "-dt", 1.6e-4, ranks=16).miss) < 0.3
