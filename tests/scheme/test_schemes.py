"""End-to-end runs of each scheme: bitwise reproducibility on any ranks, errors and warnings."""

from pathlib import Path

import h5py
import numpy as np
import pytest

from support import CASES, SMALL_FLOW, SMALL_RUN, eddywalk
from support.runs import assert_identical

LATTICE = ["-lattice_h", "0.2,0.2,0.1", "-copies", 3]
OPEN_WALL = ["-period", 0]
SOURCE = ["-source", "sin(pi*x1+t)*exp(3*x2)"]

METHODS = {
    "direct": ["-particles", 2000, "-velocity", "direct", *SOURCE],
    "fmm": ["-particles", 2000, "-velocity", "fmm", *OPEN_WALL],
    "mesh": ["-particles", 2000, "-velocity", "mesh", "-integrator", "heun", *SOURCE],
    "independent": ["-particles", 2000, "-noise", "independent", "-stream", "cos(t)"],
    "plate": ["-particles", 2000, *OPEN_WALL, "-plate", "0,0.5", "-stream", 8, "-wake", 0.1],
    "layer": ["-particles", 2000, "-wall", "given", "-theta", "sin(pi*x1)", "-layer", 0.5],
    "1": ["-scheme", 1, *LATTICE, *SOURCE, *OPEN_WALL, "-velocity", "mesh"],
    "1 ordered": ["-scheme", 1, *LATTICE, *SOURCE, "-noise", "stratified", "-integrator", "ab2"],
    "2": ["-scheme", 2, *LATTICE, "-wall", "printed", "-velocity", "fmm"],
    "2 particles": ["-scheme", 1, "-lattice_h", "2,2,0.4", "-lattice_n", "0,0,1", "-wall", "none"],
    "3 particles": ["-particles", 3],
}


@pytest.mark.parametrize(
    "method, counts",
    [
        pytest.param(
            method,
            (2, 7) if method in ("mesh", "2 particles") else (3,),
            marks=[pytest.mark.quick] if method in ("fmm", "plate", "layer", "2") else [],
        )
        for method in METHODS
    ]
    + [pytest.param(method, (2, 3, 7), marks=pytest.mark.long) for method in METHODS],
    ids=str,
)
def test_any_number_of_ranks_gives_the_same_bits(method, counts):
    options = [*SMALL_FLOW, *METHODS[method], "-t_end", 0.1, "-output_every", 0.1]
    for ranks in (1, *counts):
        eddywalk(*options, "-output", f"{ranks}.h5", ranks=ranks)
        assert_identical(f"{ranks}.h5", "1.h5")
    with h5py.File("1.h5") as file:
        assert np.all(np.isfinite(file["u1"])) and np.any(file["u1"][-1])


@pytest.mark.parametrize("method", [["-scheme", 1, *LATTICE], ["-particles", 500]], ids=str)
def test_neighbouring_seeds_are_uncorrelated(method):
    seeds, noises = 8, []
    for seed in range(seeds):
        flow = ["-omega0", "1e-3", "-wall", "none", "-blob", 0.1, "-box", "-1,1,2"]
        grid = ["-grid_x1", "-0.9,0.9,10", "-grid_x2", "-1.8,-0.2,9", "-t_end", 0.2, "-dt", 0.1]
        eddywalk(*SMALL_FLOW, *method, *flow, *grid, "-seed", seed, "-overwrite")
        with h5py.File("eddywalk.h5") as file:
            noises.append(file["u2"][-1].ravel())  # exactly zero but for the noise
    noises = np.array(noises)
    correlation = np.mean(noises[1:] * noises[:-1]) / np.mean(noises**2)
    # Velocity is correlated over a few grid points, so count one in four.
    assert abs(correlation) < 4 / np.sqrt(noises[1:].size / 4)


def test_what_is_recorded_does_not_change_the_run():
    eddywalk(*SMALL_RUN, "-velocity", "mesh", "-output", "plain.h5")
    watched = ["-velocity_check", 1, "-history_every", 0.04, "-grid_x2", "-9,0,37"]
    eddywalk(*SMALL_RUN, "-velocity", "mesh", *watched, "-output", "watched.h5")
    with h5py.File("plain.h5") as plain, h5py.File("watched.h5") as other:
        assert np.array_equal(plain["theta"], other["theta"])


@pytest.mark.parametrize("scheme", ["stratified", 1, 2])
def test_fluid_at_rest_stays_at_rest(scheme):
    eddywalk("-nu", 0.1, "-t_end", 1, "-scheme", scheme)
    with h5py.File("eddywalk.h5") as file:
        assert not any(np.any(file[name]) for name in ("u1", "omega", "theta", "history/energy"))


@pytest.mark.quick
@pytest.mark.parametrize(
    "options, words",
    [
        (["-omega0", "1/x2"], "-omega0 is not finite at"),
        (["-source", "sqrt(0.02-t)"], "-source is not finite at"),
        (["-stream", "1/(t-0.02)"], "-stream is"),
        (["-stream", 1, *OPEN_WALL], "-period or -plate"),
        (["-u0_1", 1, *OPEN_WALL], "-period or -plate"),
        (["-wall", "given"], "give -theta"),
        (["-layer", 1], "-wall given"),
        (["-noise", "shared"], "-scheme 2"),
        (["-plate", "0,1", "-kernel", "paper"], "-kernel image"),
        (["-scheme", 1, "-lattice_h", "1,1,1", "-lattice_n", "0,5,0"], "lattice is empty"),
        (["-scheme", 1, "-lattice_n", "5,5,5"], "-lattice_h"),
        (["-scheme", 1, "-lattice_h", "1e-6,1e-6,1e-6"], "memory"),
    ],
    ids=str,
)
def test_bad_input_is_refused_before_any_work(options, words, tmp_path):
    Path("small.opts").write_text(" ".join(map(str, SMALL_RUN)))
    refusal = eddywalk("-options_file", "small.opts", *options, status=2).stderr
    assert words in refusal and refusal.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["small.opts"]


@pytest.mark.parametrize(
    "options, words",
    [
        ([], None),
        (["-blob", 0.1], "boundary layer is unresolved"),
        (["-dt", 0.005], "time step 0.005 is too long"),
        (["-wall", "printed"], "does not satisfy no-slip"),
        (["-copies", 10], "-copies has no effect"),
    ],
    ids=str,
)
def test_warnings_give_the_cure(options, words):
    said = eddywalk("-options_file", CASES / "dipole-625.opts", *options, "-dry_run").stderr
    assert (words in said and said.count("\n") == 1) if words else not said


def test_more_particles_get_a_finer_step_and_blob():
    def chosen(particles):
        case = ("-options_file", CASES / "impulsive.opts")
        lines = eddywalk(*case, "-particles", particles, "-dry_run").stdout.splitlines()
        return [float(line.split()[1]) for line in lines if line.startswith(("-dt ", "-blob "))]

    assert np.all(np.less(chosen(1e6), chosen(1e4))) and len(chosen(1e6)) == 2


def test_a_run_that_blows_up_says_so_and_keeps_its_frames():
    unstable = ["-scheme", 1, "-wall", "printed", "-lattice_h", "0.1,0.1,0.001", "-blob", 0.002]
    options = [*unstable, "-lattice_n", "0,0,30", "-omega0", 1, "-t_end", 2, "-period", 0.004]
    said = eddywalk(*SMALL_FLOW, *options, "-nu", 1e-3, ranks=2, status=1).stderr
    assert "blew up at t =" in said and "-dt" in said
    with h5py.File("eddywalk.h5") as file:
        assert not file.attrs["finished"] and len(file["time"]) >= 1
