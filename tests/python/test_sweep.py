"""A sweep joins runs that have chosen different grids, steps and panels."""

import threading

import h5py
import numpy as np
import pytest
from support.made_up import made_up_result

import eddywalk
from eddywalk.sweeps import Sweep


def plane(t, x2, x1):
    return t + 2 * x1 - 3 * x2


def sweep_of(*paths):
    return Sweep("a", list(range(len(paths))), [eddywalk.open(path) for path in paths])


def test_fields_on_different_grids_meet_on_the_finest():
    coarse = made_up_result("0.h5", flow=plane, x1=(-0.77, 2, 9), time=(0, 0.1 + 0.2))
    fine = made_up_result("1.h5", flow=plane, x2=(-1.3, 0, 27), time=(0, 0.3, 0.6))
    with h5py.File(fine, "r+") as file:
        file["u1"][:, 15, 10] = np.nan  # a solid
    fields = sweep_of(coarse, fine).fields
    np.testing.assert_allclose(fields.x1, np.linspace(-0.7, 1, 18), atol=1e-14)
    np.testing.assert_allclose(fields.x2, np.linspace(-1, 0, 21), atol=1e-14)
    assert float(abs(fields.u1 - plane(fields.time, fields.x2, fields.x1)).max()) < 1e-13
    # Frames are not interpolated, and a solid does not grow on its own grid.
    assert fields.u1.isnull().sum(["x1", "x2"]).values.tolist() == [[0, 0, 18 * 21], [1, 1, 1]]


def test_grids_that_do_not_overlap_are_refused():
    runs = sweep_of(made_up_result("0.h5"), made_up_result("1.h5", x1=(2, 3, 5)))
    with pytest.raises(eddywalk.BadInput, match="give the sweep a grid_x1"):
        runs.fields
    assert runs.probes is None and runs.bodies == [] and runs.history.sizes["a"] == 2


@pytest.mark.filterwarnings("ignore::eddywalk.SolverWarning")
def test_several_names_run_side_by_side_and_give_their_exact_means():
    """The drag of a Stokes layer, from t = 1/4 to 1, has the mean (4/3) U √(ν/π)."""
    flow = dict(period=1, stream="U", t_end=1, particles=2000, grid_x1=(0, 0, 1))
    speeds, viscosities, threads = [2, 1, 3], [0.04, 0.01], set()
    both = threading.Barrier(2, timeout=60)

    def meet_once(line):
        if threading.get_ident() not in threads:
            threads.add(threading.get_ident())
            both.wait()

    axes = {"U": speeds, "nu": viscosities}
    runs = eddywalk.sweep(axes, **flow, ranks=2, at_once=2, progress=meet_once)
    assert len(threads) == 2 and runs.values[1] == (2, 0.01) and runs[1].path.stem == "U=2,nu=0.01"
    assert runs.fields.u1.dims[:2] == ("U", "nu") and runs.history.U.values.tolist() == speeds
    exact = 4 / 3 * np.outer(speeds, np.sqrt(np.array(viscosities) / np.pi))
    np.testing.assert_allclose(
        runs.stats("drag", 0.25)["mean"], exact, 0.025
    )  # The noise is 0.7 %.
    scales = dict(start=0.25, length=4, speed=1)
    lines = runs.plot("drag", **scales, output="drag.png").axes[0].containers
    np.testing.assert_allclose([line[0].get_ydata() for line in lines], exact.T / 2, 0.025)
    polar = runs.plot("energy", "drag", start=0.25).axes[0]
    np.testing.assert_allclose(polar.containers[1][0].get_xdata(), exact[:, 1], 0.025)
    with pytest.raises(eddywalk.BadInput, match="^U=2,nu=-1: -nu"):
        eddywalk.sweep({"U": [2], "nu": [1, -1]}, **flow, ranks=2, at_once=2, progress=False)


def test_a_sweep_has_probes_and_bodies_and_its_messages_name_the_run():
    flow = dict(nu=0.02, body="circle(0,0,R)", stream=1, t_end=0.2, particles=500, probes=[(2, 0)])
    flow |= dict(dt="0.05*R", output_every=0.1)
    with pytest.warns(eddywalk.SolverWarning) as caught:
        runs = eddywalk.sweep("R", [1 / 3, 1], **flow, progress=False)
    assert {str(each.message).split(": ")[0] for each in caught} == {"R=0.3333", "R=1"}
    assert not np.array_equal(runs[0].history.time, runs[1].history.time)
    fields = runs.fields
    in_fluid = np.hypot(fields.x1, fields.x2) > 1.2 * fields.R
    assert in_fluid[..., 1].any() and not (fields.u1.isnull() & in_fluid).any()
    (body,) = runs.bodies
    for number, run in enumerate(runs):
        own, time = run.bodies[0], run.history.time
        lift = np.interp(body.history_time, time, own.force_2)
        np.testing.assert_allclose(body.force_2[number], lift, atol=1e-9)
        np.testing.assert_allclose(runs.history.force_2[number], lift, atol=1e-9)
        impulses = (
            np.diff(history.time) @ history.force_1_mean.values[1:]
            for history in (run.history, runs.history.isel(R=number))
        )
        np.testing.assert_allclose(*impulses, rtol=1e-9)
        speed = np.interp(runs.probes.time, time, run.probes.u1[:, 0])
        np.testing.assert_allclose(runs.probes.u1[number, :, 0], speed, atol=1e-9)
        panels = body.isel(R=number, point=slice(own.sizes["point"]))
        assert np.array_equal(panels.pressure, own.pressure) and np.array_equal(panels.x1, own.x1)
    with pytest.raises(eddywalk.BadInput, match="^particles=-5: -particles"):
        eddywalk.sweep("particles", [-5], **flow, define={"R": 1})
