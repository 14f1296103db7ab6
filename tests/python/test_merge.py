"""eddywalk-merge pools exactly, and refuses what must not be pooled."""

from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import xarray
from support import SMALL_RUN, eddywalk
from support.made_up import assert_same_statistics, made_up_result, refusal, tool


def test_uneven_parts_in_any_order_and_in_two_stages_equal_the_whole():
    for name, replicas in {
        "a": [0],
        "b": [1],
        "c": [2, 3, 4],
        "d": [5, 6],
        "all": range(7),
    }.items():
        made_up_result(f"{name}.h5", replicas, noise=0.3)
    tool("merge", "d.h5", "a.h5", "-output", "first.h5")
    tool("merge", "c.h5", "first.h5", "b.h5", "-output", "second.h5")
    assert_same_statistics("second.h5", "all.h5")


def test_a_small_spread_about_a_large_mean_survives():
    for name, replicas in {"a": [0, 1], "b": [2, 3], "all": range(4)}.items():
        made_up_result(f"{name}.h5", replicas, noise=1e-3, flow=lambda t, x2, x1: 1e6 + x1)
    tool("merge", "a.h5", "b.h5")
    with h5py.File("merged.h5") as merged, h5py.File("all.h5") as whole:
        np.testing.assert_allclose(merged["u1_stderr"], whole["u1_stderr"], rtol=1e-5)


def test_array_tasks_equal_one_run_of_the_solver():
    for name, first, count in ("a", 0, 1), ("b", 1, 3), ("all", 0, 4):
        eddywalk(*SMALL_RUN, "-first_replica", first, "-replicas", count, "-output", f"{name}.h5")
    tool("merge", "a.h5", "b.h5")
    assert_same_statistics("merged.h5", "all.h5")
    eddywalk(*SMALL_RUN, "-first_replica", 9, "-blob", 0.21, "-output", "other.h5")
    assert "-blob" in refusal("merge", "merged.h5", "other.h5", "-output", "never.h5")


def test_other_seeds_are_pooled_and_remembered():
    made_up_result("a.h5", noise=1, seed=2**63 - 1)
    made_up_result("b.h5", noise=1, seed=2**63 - 2)
    tool("merge", "a.h5", "b.h5")
    with h5py.File("merged.h5") as merged:
        assert merged.attrs["replicas"] == 2 and "seed" not in merged.attrs
        assert merged["u1_stderr"][()].min() > 0
    assert "in both" in refusal("merge", "merged.h5", "b.h5", "-output", "again.h5")


@pytest.mark.parametrize(
    "change, named",
    [
        ({"nu": 0.2}, "-nu (0.1 and 0.2)"),
        ({"stream": "cos(t)"}, "-stream (not given and cos(t))"),
        ({"t_end": 2.0}, "-t_end"),
        ({"x1": (-1, 2, 21)}, "/x1"),
        ({"finished": 0}, "unfinished"),
        ({"replicas": [1, 2]}, "replica 1 of seed 1"),
        ({"format_version": 2}, "format"),
    ],
)
def test_refusals_name_the_cause_and_leave_nothing(change, named):
    inputs = {made_up_result("a.h5", [0, 1]), made_up_result("b.h5", **{"replicas": [2]} | change)}
    assert named in refusal("merge", "a.h5", "b.h5")
    assert set(Path().iterdir()) == inputs


def test_an_output_is_replaced_only_when_asked():
    made_up_result("a.h5", [0], noise=1)
    before = made_up_result("pool.h5", [1], noise=1).read_bytes()
    assert "-overwrite" in refusal("merge", "a.h5", "-output", "pool.h5")
    assert Path("pool.h5").read_bytes() == before
    tool("merge", "pool.h5", "a.h5", "-output", "pool.h5", "-overwrite")
    assert_same_statistics("pool.h5", made_up_result("all.h5", [0, 1], noise=1))


def test_xarray_and_the_xdmf_file_see_the_pool_under_an_awkward_name():
    stem = "été & 100%: <pool>"
    tool("merge", made_up_result("a.h5", [0, 1], noise=1), "-output", f"{stem}.h5")
    with xarray.open_dataset(f"{stem}.h5", engine="h5netcdf") as pool:
        assert pool.u1_stderr.dims == ("time", "x2", "x1") and pool.theta.dims == ("time", "x1")
        last = pool.omega_stderr.values[-1]
    with xarray.open_dataset(f"{stem}.h5", engine="h5netcdf", group="history") as history:
        assert history.energy_stderr.dims == ("time",)

    items = ElementTree.parse(f"{stem}.xdmf").findall(".//Attribute[@Name='omega_stderr']/DataItem")
    views, dataset = items[-1].text.split(":")
    with h5py.File(views) as file:
        assert len(items) == 3 and np.array_equal(file[dataset], last)
