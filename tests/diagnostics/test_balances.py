"""The balances of momentum and energy: right flows of every kind are silent, wrong ones warn."""

import h5py
import pytest

from support import SMALL_RUN, eddywalk
from support.made_up import tool
from support.runs import attributes
from validation.runs import solve

GRID = "-grid_x1 -0.9,0.9,2 -grid_x2 0.1,0.9,2"
CIRCLE = f"-body circle(0,0,.5) -nu .02 {GRID}"
ABOVE = f"-fluid above -nu .02 {GRID}"

# Each needs a term of the momentum balance that is far above 3 % of its force.
RIGHT_FORCES = {
    "accelerating": f"{CIRCLE} -stream sin(2*t) -stream_2 t -t_end 1",
    "jump": f"{CIRCLE} -stream 1+(t>0.6) -t_end 1.5",
    "spinning": f"{CIRCLE} -stream 1 -wall_u1 -2*y -wall_u2 2*x -t_end 1",
    "vortex": f"{CIRCLE} -stream 1 -omega0 20*exp(-((x+1)^2+(y-1)^2)/.05) -box -2,0,0,2 -t_end .6",
    "force": f"{CIRCLE} -force_1 cos(t)*exp(-2*x^2-2*(y-.5)^2) -box -3,3,-3,3.5 -t_end 1",
    "closed": f"-enclosure circle(0,0,1) -force_1 exp(-4*(x^2+(y-.4)^2)) -nu .02 -t_end 2 {GRID}",
    "channel": f"{ABOVE} -channel 2 -period 3 -body circle(0,.8,.3) -force_1 1 -t_end .8",
    "wall": f"{ABOVE} -period 3 -body circle(0,1,.5) -stream 1 -t_end 1",
    "row": f"{CIRCLE} -fluid everywhere -period 3 -stream 1 -stream_2 .5 -t_end 1",
    "far wake": f"{CIRCLE} -stream 1 -stream_2 exp(-4*(t-1)^2) -wake 2 -t_end 5",
}


@pytest.mark.parametrize("flow", RIGHT_FORCES)
def test_right_forces_balance(flow):
    run = solve(None, *RIGHT_FORCES[flow].split(), "-particles", 4000)
    assert 0 < run.force_difference < 0.03 and "balance" not in run.warnings


LONG_STEP = f"{CIRCLE} -stream 1 -dt .25 -blob .2 -t_end 4".split()


def test_a_wrong_force_warns_of_its_difference_from_the_particles_impulse():
    """Sixteen steps are a single window, from the eighth on."""
    times = ("-output_every", 2, "-history_every", 0.25)
    said = eddywalk(*LONG_STEP, *times, "-particles", 3e4, "-output_particles").stderr
    with h5py.File("eddywalk.h5") as file:
        frames = [file[f"particles/{frame:06}"] for frame in (1, 2)]
        impulses = [-1j * f["circulation"][:] @ (f["x1"][:] + 1j * f["x2"][:]) for f in frames]
        force = file["history/force_1"][8:] + 1j * file["history/force_2"][8:]
        found = file.attrs["force_difference"]
    mean = (force[1:] + force[:-1]).mean() / 2
    difference = abs(mean + (impulses[1] - impulses[0]) / 2) / abs(mean)
    # The allowance for noise lowers the figure a little.
    assert found > 0.03 and 0.9 * difference < found < 1.01 * difference
    assert f"by t = 4 the forces on the surfaces differ by {100 * found:.2g} %" in said


def test_the_difference_is_the_greatest_of_any_replica():
    options = (*LONG_STEP, "-particles", 500)
    for replica in range(2):
        eddywalk(*options, "-first_replica", replica, "-output", f"{replica}.h5")
    eddywalk(*options, "-replicas", 2, ranks=2)
    tool("merge", "0.h5", "1.h5")
    first, second, both, merged = (
        attributes(f"{name}.h5")["force_difference"] for name in (0, 1, "eddywalk", "merged")
    )
    assert first != second and both == merged == max(first, second)


def test_there_is_no_difference_without_surfaces_or_enough_steps():
    for options in (SMALL_RUN, (*LONG_STEP, "-particles", 500, "-t_end", 2)):
        eddywalk(*options, "-overwrite")
        assert "force_difference" not in attributes("eddywalk.h5")


BOX = f"-enclosure circle(0,0,1) {GRID}"

# For each kind of work: a flow that it drives, and options that spoil the flow.
DRIVEN = {
    "force": (
        f"{ABOVE} -nu .002 -box -2,2,2.5 -force_1 2*exp(-(x^2+(y-1)^2)/.1) -t_end 3",
        "-dt .06 -integrator euler",
    ),
    "force on surfaces": (f"{BOX} -nu .005 -force_1 y -t_end 5", "-dt .1 -integrator euler"),
    "sliding surface": (
        f"{BOX} -nu .02 -wall_u1 -y -wall_u2 x -t_end 6",
        "-dt .125 -integrator euler",
    ),
    "sliding wall": (
        f"{ABOVE} -nu .005 -period 2 -wall_u1 sin(pi*x) -t_end 6",
        "-dt .125 -integrator euler",
    ),
    "accelerating stream": (f"{CIRCLE} -nu .01 -stream t -t_end 2.5", "-dt .08 -integrator euler"),
}


@pytest.mark.parametrize("work", DRIVEN)
def test_the_energy_of_a_driven_flow_balances(work):
    assert "energy" not in solve(None, *DRIVEN[work][0].split(), "-particles", 3000).warnings


@pytest.mark.parametrize(
    "work",
    [pytest.param(work, marks=pytest.mark.long if work != "force" else ()) for work in DRIVEN],
)
def test_a_driven_flow_with_the_wrong_energy_warns(work):
    flow, spoilers = (options.split() for options in DRIVEN[work])
    good = solve(None, *flow, "-particles", 3000)
    bad = solve(None, *flow, *spoilers, "-particles", 2e4)
    assert bad.history.energy[-1] != pytest.approx(good.history.energy[-1], rel=0.06)
    assert "balance of energy" in bad.warnings


def test_the_infinite_work_of_a_lid_is_no_imbalance():
    cavity = "-enclosure rectangle(0,1,0,1) -wall_u1 y>=1 -nu .02 -t_end 2 -particles 5000"
    assert "energy" not in solve(None, *cavity.split(), *GRID.split()).warnings
