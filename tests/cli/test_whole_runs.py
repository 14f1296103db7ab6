"""Short end-to-end runs of the main code paths, which are repeated under the sanitizers."""

import h5py
import numpy as np
import pytest
from support import SMALL_BODIES, SMALL_FLOW, SMALL_RUN, eddywalk

pytestmark = [pytest.mark.quick, pytest.mark.sanitize]

LATTICE = [*SMALL_FLOW, "-lattice_h", "0.2,0.1,0.05", "-lattice_n", "5,10,4"]
PLATE = "-nu 0.01 -stream 1 -plate 0,1 -t_end 0.05 -dt 0.01 -particles 500".split()

RUNS = {
    "direct": [*SMALL_RUN, "-velocity", "direct", "-output_particles"],
    "fmm": [*SMALL_RUN, "-velocity", "fmm", "-source", "exp(-20*(x1^2+(x2+0.5)^2))"],
    "mesh": [*SMALL_RUN, "-velocity", "mesh", "-replicas", 3],
    "scheme 1": [*LATTICE, "-scheme", 1, "-wall", "printed"],
    "scheme 2": [*LATTICE, "-scheme", 2, "-copies", 3],
    "plate": PLATE,
}


def assert_finished_with_a_flow(t_end: float) -> None:
    with h5py.File("run.h5") as result:
        assert result.attrs["finished"] == 1 and result["time"][-1] == t_end
        for name in ("u1", "u2", "omega", "theta", "history/energy"):
            assert np.isfinite(result[name]).all()
        assert np.abs(result["omega"][-1]).max() > 0


@pytest.mark.parametrize("name", RUNS)
def test_a_run_finishes(name):
    options = RUNS[name]
    eddywalk(*options, "-output", "run.h5", ranks=2)
    assert_finished_with_a_flow(float(options[options.index("-t_end") + 1]))


@pytest.mark.parametrize(
    "options",
    [
        SMALL_BODIES,
        [
            *SMALL_RUN,
            "-channel",
            1.5,
            "-body",
            "circle(1,-0.9,0.3)",
            "-integrator",
            "heun",
            "-replicas",
            2,
        ],
    ],
    ids=["bodies", "channel"],
)
def test_a_run_with_surfaces_finishes(options):
    eddywalk(*options, "-output", "run.h5", ranks=2)
    with h5py.File("run.h5") as result:
        assert result.attrs["finished"] == 1 and 0.5 < np.isfinite(result["u1"]).mean() < 1
        assert np.isfinite(result["bodies/0/pressure"]).all() and result["history/force_1"][-1] != 0


def test_a_run_is_extended_on_other_ranks():
    options = [*SMALL_RUN, "-output", "run.h5", "-restart", "-checkpoint_every", 100]
    eddywalk(*options)
    eddywalk(*options, "-t_end", 0.08, ranks=3)
    assert_finished_with_a_flow(0.08)
