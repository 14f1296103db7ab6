"""Probes, time averages and Reynolds stresses."""

from pathlib import Path

import h5py
import numpy as np
import pytest

import eddywalk as package
from support import CASES, SMALL_BODIES, eddywalk
from support.runs import AT_ONCE, TINY, assert_identical, datasets, tiny
from validation.exact import oscillating, relative

PROBES = ("-probes", "0.2,-0.1; (0, -0.3); -0.4 -0.02")
MEASURES = (*PROBES, "-average_from", 0.033)


@pytest.mark.quick
def test_a_stokes_layer_has_its_exact_probes_mean_and_stresses():
    """The average spans 3/4 of a period, so it is not zero. History rows are a period apart."""
    case = ("-options_file", CASES / "oscillating.opts", "-particles", 4e4, "-output_every", 0.25)
    eddywalk(
        *case, *PROBES, "-average_from", 0.2513, "-history_every", 1, "-grid_x1", "-0.5,0.5,65"
    )
    flow = package.open("eddywalk.h5")
    probes, mean = flow.probes, flow.mean
    exact = oscillating(probes.x2.values, probes.time.values[:, None], 0.01)
    assert relative((probes.u1, probes.u2), (exact, 0 * exact)) < 0.02
    times = 0.2513 + (1 - 0.2513) * (np.arange(2000) + 0.5) / 2000
    u1 = oscillating(mean.x2.values[:, None], times[:, None, None], 0.01) + 0 * mean.x1.values
    none = 0 * u1[0]
    assert relative((mean.u1, mean.u2), (u1.mean(axis=0), none)) < 0.02
    assert relative((mean.u1u1, mean.u1u2, mean.u2u2), (u1.var(axis=0), none, none)) < 0.02
    omega = -np.gradient(u1.mean(axis=0), mean.x2, axis=0, edge_order=2)
    assert relative(mean.omega.mean("x1"), omega[:, 0]) < 0.02


def test_around_bodies_they_are_those_of_the_frames():
    probes = ("-probes", "-0.2,0.1; 1.3,-0.5", "-average_from", 0.09)
    eddywalk(*SMALL_BODIES, *probes, "-t_end", 0.3, "-output_every", 0.03, "-velocity", "direct")
    flow = package.open("eddywalk.h5")
    at_probes = flow.fields.sel(x1=flow.probes.x1, x2=flow.probes.x2, method="nearest")
    np.testing.assert_allclose(flow.probes.u2, at_probes.u2, atol=1e-4)
    late = flow.fields.isel(time=slice(3, None))
    means = late.integrate("time") / 0.21
    departures = late - means
    expected = {"u1": means.u1, "omega": means.omega}
    expected["u1u2"] = (departures.u1 * departures.u2).integrate("time") / 0.21
    for name, values in expected.items():
        np.testing.assert_allclose(flow.mean[name], values, atol=1e-12)
    assert np.isnan(flow.mean.u2u2).any() and flow.mean.u2u2.min() >= 0


@pytest.mark.parametrize("replicas", [1, 3])
def test_they_keep_their_bits_through_a_restart_on_other_ranks(replicas):
    options = (*MEASURES, "-replicas", replicas, "-average_every", 0.02, "-average_from", 0.003)
    tiny(*options, "-output", "whole.h5")
    for ranks in (2, 1, 1):
        tiny(*options, "-restart", *AT_ONCE, ranks=ranks, status=75)
    tiny(*options, "-restart", ranks=3)
    assert_identical("eddywalk.h5", "whole.h5")


def test_they_may_be_added_to_a_run_that_is_extended():
    later = ("-t_end", 0.2, "-average_from", 0.1, "-history_every", 0.01)
    tiny(*later, "-output", "whole.h5")
    tiny("-t_end", 0.1, "-history_every", 0.01)
    assert "-average_from" in tiny(*later, "-restart", "-average_from", 0.05, status=2).stderr
    tiny(*later, "-restart")
    assert_identical("eddywalk.h5", "whole.h5")


@pytest.mark.parametrize("start", [0.1, 0.127])
def test_a_later_start_begins_them_anew(start):
    steady = ("-history_every", 0.01, "-average_every", 0.02)
    tiny(*steady, "-average_from", start, "-output", "whole.h5")
    tiny(*steady, "-average_from", 0.03, "-t_end", 0.1)
    tiny("-restart", "-average_from", start, *AT_ONCE, status=75, ranks=2)
    assert "restart     from t = 0.11\n" in tiny("-restart").stdout
    assert_identical("eddywalk.h5", "whole.h5")


def test_a_stopped_run_may_begin_them_anew_but_not_in_its_past():
    tiny("-average_from", 0.01, "-average_every", 0.01, "-output", "whole.h5")
    for _ in range(2):
        tiny("-average_from", 0, "-restart", *AT_ONCE, status=75)
    for change in ("-average_from", 0.01), ("-average_every", 0.03):
        (line,) = tiny("-restart", *change, "-dry_run", status=2).stderr.splitlines()
        assert "reached t = 0.02" in line and "give -average_from 0.02" in line

    Path("eddywalk.h5.checkpoint.previous").replace("eddywalk.h5.checkpoint")
    assert "restart     from t = 0.01\n" in tiny("-restart", "-average_from", 0.01).stdout
    assert_identical("eddywalk.h5", "whole.h5")
    assert "reached t = 0.2" in tiny("-restart", "-average_from", 0.1, status=2).stderr


def test_an_ensemble_may_not_begin_them_anew():
    tiny("-average_from", 0, "-replicas", 2, *AT_ONCE, status=75)
    assert "-average_from was 0" in tiny("-restart", "-average_from", 0.1, status=2).stderr


def test_merged_runs_have_the_statistics_of_an_ensemble():
    tiny(*MEASURES, "-replicas", 3, "-output", "whole.h5")
    tiny(*MEASURES, "-replicas", 2, "-output", "a.h5")
    tiny(*MEASURES, "-first_replica", 2, "-output", "b.h5")
    merged = package.merge(["a.h5", "b.h5"])
    expected = datasets("whole.h5")
    for group in ("mean", "probes"):
        found = getattr(merged, group)
        assert len(found.data_vars) == {"mean": 18, "probes": 6}[group]
        for name, values in found.variables.items():
            np.testing.assert_allclose(values, expected[f"{group}/{name}"], atol=1e-12)
    with h5py.File("whole.h5") as file:
        assert file.attrs["format_version"] == 4 and file["mean"].attrs["until"] == 0.2


@pytest.mark.parametrize(
    "options, named",
    [
        (("-probes", "0,0.5"), "beyond the wall"),
        (("-probes", "0,-1,1,-1"), "put ';' between points"),
        (("-average_from", 0.2), "nothing to average"),
        (("-average_every", 0.1), "give -average_from"),
    ],
)
def test_bad_requests_are_refused(options, named):
    (line,) = eddywalk(*TINY, *options, status=2).stderr.splitlines()
    assert named in line
