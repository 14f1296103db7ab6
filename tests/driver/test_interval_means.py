"""The loads' means over each interval of the history."""

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure

import eddywalk as package
from eddywalk.comparison import drag_error
from support import SMALL_BODIES, eddywalk
from support.runs import AT_ONCE, assert_identical, datasets

# The two bodies lie below a flat wall. The last frame's interval has shorter steps than the others.
CASE = (*SMALL_BODIES, "-body", "naca(2412,0,-1.6,1,10); circle(0.3,-0.8,0.25)", "-fluid", "below")
CASE += ("-stream_2", 0, "-plate", "-1,2", "-wall_u1", "-(y+0.8)*(abs(y+0.8)<0.4)")
CASE += ("-wall_u2", "(x-0.3)*(abs(y+0.8)<0.4)", "-t_end", 0.41, "-adapt", "off")
SPARSE, DENSE = ("-history_every", 0.12), ("-history_every", 1e-3)
GROUPS = ("history", "bodies/0", "bodies/1")
LOADS = ["history/drag", *(f"{g}/{n}" for g in GROUPS for n in ("force_1", "force_2", "torque"))]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The same flow with a row after every fourth step, and after every step."""
    paths = [tmp_path_factory.mktemp("means") / f"{name}.h5" for name in ("sparse", "dense")]
    for path, rows in zip(paths, (SPARSE, DENSE)):
        eddywalk(*CASE, *rows, "-output", path)
    return paths


def trapezoidal_mean(result, path, start, end):
    time = result["history/time"]
    rows = (start - 1e-9 < time) & (time < end + 1e-9)
    values = result[path][rows]
    return np.average((values[1:] + values[:-1]) / 2, weights=np.diff(time[rows]))


def test_they_are_the_means_of_a_run_that_records_every_step(runs):
    sparse, dense = map(datasets, runs)
    time = sparse["history/time"]
    assert (len(time), len(dense["history/time"])) == (5, 15)
    for path in LOADS:
        expected = [trapezoidal_mean(dense, path, *ends) for ends in zip(time, time[1:])]
        assert np.ptp(expected) > 0
        np.testing.assert_allclose(sparse[f"{path}_mean"], [sparse[path][0], *expected], 0, 1e-11)


def test_a_start_between_two_rows_has_its_exact_impulse():
    """A unit stream from t0 on gives a wall of unit length ∫ drag dt = 2 √(ν (t - t0) / π). It
    starts within one -dt, so a mean that left out the substeps would be a tenth too low."""
    stream = ("-stream", "(1+tanh((t-0.25)/0.02))/2", "-dt", 0.1, "-particles", 2e4)
    rows = ("-t_end", 1, "-output_every", 0.5, "-history_every", 0.5)
    eddywalk("-nu", 0.01, "-period", 1, *stream, *rows)
    time = np.array([0.5, 1])
    impulse = np.cumsum(0.5 * datasets("eddywalk.h5")["history/drag_mean"][1:])
    np.testing.assert_allclose(impulse, 2 * np.sqrt(0.01 * (time - 0.25) / np.pi), 0.02)


def test_they_keep_their_bits_through_restarts_within_an_interval(runs):
    for ranks in (2, 1):
        eddywalk(*CASE, *SPARSE, "-restart", *AT_ONCE, ranks=ranks, status=75)
    eddywalk(*CASE, *SPARSE, "-restart")
    assert_identical("eddywalk.h5", runs[0])


def test_an_interval_that_an_older_solver_began_has_none(runs):
    eddywalk(*CASE, *SPARSE, *AT_ONCE, status=75)
    with h5py.File("eddywalk.h5.checkpoint", "r+") as file:
        del file["interval_integrals"]
    eddywalk(*CASE, *SPARSE, "-restart")
    means, whole = (datasets(path)["bodies/1/torque_mean"] for path in ("eddywalk.h5", runs[0]))
    assert np.isnan(means[1]) and np.array_equal(means[2:], whole[2:])
    assert np.isfinite(package.open("eddywalk.h5").average("torque", group="bodies/1"))


def test_an_ensemble_and_a_merge_have_their_statistics(runs):
    eddywalk(*CASE, *SPARSE, "-replicas", 2, *AT_ONCE, status=75)
    eddywalk(*CASE, *SPARSE, "-replicas", 2, "-restart")
    eddywalk(*CASE, *SPARSE, "-first_replica", 1, "-output", "second.h5")
    merged = package.merge([runs[0], "second.h5"])
    first, second = datasets(runs[0]), datasets("second.h5")
    for result in datasets("eddywalk.h5"), datasets(merged):
        for name in (f"{path}_mean" for path in LOADS):
            np.testing.assert_allclose(result[name], (first[name] + second[name]) / 2, 0, 1e-11)
            half_range = abs(first[name] - second[name]) / 2
            np.testing.assert_allclose(result[f"{name}_stderr"], half_range, 0, 1e-11)


def without_means(path):
    """Returns a copy of a result, as an earlier release would have written it."""
    old = path.with_name("old.h5")
    old.write_bytes(path.read_bytes())
    with h5py.File(old, "r+") as file:
        for load in LOADS:
            del file[f"{load}_mean"]
    return old


def test_python_averages_over_every_step(runs):
    sparse, old = runs[0], without_means(runs[1])
    expected = trapezoidal_mean(datasets(old), "bodies/0/force_2", 0.12, 0.41)
    for path in sparse, old:
        found = package.open(path).average("force_2", 0.12, group="bodies/0")
        assert found == pytest.approx(expected, abs=1e-11)
    assert drag_error(sparse, old, 0, 0.3) < 1e-11 < drag_error(without_means(sparse), old, 0, 0.3)
    # The first step ends at t = 0.03, and an old history is linear within it.
    ends = datasets(old)["history/drag"][:2]
    assert package.open(old).average("drag", 0.01, 0.02) == pytest.approx(ends.mean())
    with pytest.raises(package.BadInput, match="from 0 to 0.41"):
        package.open(sparse).average("drag", 0.3, 0.5)


def test_plots_show_the_means_if_there_are_any(runs):
    result = datasets(runs[0])
    time = result["history/time"]
    for path, points, name in (
        (runs[0], (time[1:] + time[:-1]) / 2, "bodies/0/force_1_mean"),
        (without_means(runs[0]), time[1:], "bodies/0/force_1"),
    ):
        axes = Figure().subplots()
        package.plot(path, "force_1", ax=axes)
        np.testing.assert_allclose(axes.lines[0].get_xydata().T, [points, result[name][1:]])
