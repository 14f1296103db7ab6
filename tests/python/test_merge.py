"""eddywalk-merge pools exactly, refuses what must not be pooled, and names what it leaves out."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import xarray
from support import ROOT, SMALL_RUN, eddywalk
from support.made_up import assert_same_statistics, made_up_result, refusal, tool
from support.runs import datasets

import eddywalk as package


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


def test_xarray_and_the_xdmf_file_see_the_merged_result_under_an_awkward_name():
    stem = "été & 100%: <pool>"
    tool("merge", made_up_result("a.h5", [0, 1], noise=1), "-output", f"{stem}.h5")
    with xarray.open_dataset(f"{stem}.h5", engine="h5netcdf") as merged:
        assert merged.u1_stderr.dims == ("time", "x2", "x1") and merged.theta.dims == ("time", "x1")
        last = merged.omega_stderr.values[-1]
    with xarray.open_dataset(f"{stem}.h5", engine="h5netcdf", group="history") as history:
        assert history.energy_stderr.dims == ("time",)

    items = ElementTree.parse(f"{stem}.xdmf").findall(".//Attribute[@Name='omega_stderr']/DataItem")
    views, dataset = items[-1].text.split(":")
    with h5py.File(views) as file:
        assert len(items) == 3 and np.array_equal(file[dataset], last)


def two_parts(edit_a, edit_b, replicas=([0, 1], [2, 3])):
    for name, numbers, edit in zip(("a.h5", "b.h5"), replicas, (edit_a, edit_b)):
        with h5py.File(made_up_result(name, numbers, noise=1), "r+") as file:
            edit(file)
    return "a.h5", "b.h5"


@pytest.mark.parametrize("replicas", [([0], [1]), ([0, 1], [2])], ids=str)
def test_what_is_the_same_in_all_parts_is_copied(replicas):
    def annotate(file):
        file.update({"notes/table": [1.5, np.nan], "notes/count": 7, "notes/text": "é"})
        file["notes/names"] = ["one", "two"]
        file.create_group("empty").attrs["limits"] = [np.nan, 2]
        file["u1"].attrs["units"] = "m/s"

    assert tool("merge", *two_parts(annotate, annotate, replicas)).stderr == ""
    with h5py.File("merged.h5") as merged, h5py.File("a.h5") as part:
        assert list(merged["notes"]) == list(part["notes"])
        for name, dataset in part["notes"].items():
            np.testing.assert_array_equal(merged["notes"][name][()], dataset[()])
            assert merged["notes"][name].dtype == dataset.dtype
        np.testing.assert_array_equal(merged["empty"].attrs["limits"], [np.nan, 2])
        assert merged["u1"].attrs["units"] == "m/s"


@pytest.mark.parametrize(
    "in_a, in_b, named",
    [
        ({"extra": [1.0]}, {}, "/extra: it is in only 1 of the 2 parts, such as a.h5"),
        ({}, {"extra": [1.0]}, "/extra: it is in only 1 of the 2 parts, such as b.h5"),
        ({"extra": [1.0]}, {"extra": [2.0]}, "has no /extra_stderr"),
        ({"extra": [1.0]}, {"extra": [1.0, 2.0]}, "/extra"),
        ({"extra": "one"}, {"extra": "two"}, "/extra"),
        ({"extra": h5py.SoftLink("/absent")}, {"extra": h5py.SoftLink("/")}, "/extra"),
        ({"u1_bias": [1.0]}, {"u1_bias": [1.0]}, "/u1_bias"),
        ({"particles/000000/x1": [1.0]}, {"particles/000000/x1": [2.0]}, "/particles"),
    ],
)
def test_a_dataset_that_is_left_out_is_named(in_a, in_b, named):
    parts = two_parts(lambda file: file.update(in_a), lambda file: file.update(in_b))
    (line,) = tool("merge", *parts).stderr.splitlines()
    assert line.startswith("eddywalk-merge: warning: left out") and named in line
    with h5py.File("merged.h5") as merged:
        assert not any(path in merged for path in in_a | in_b)


def test_an_attribute_that_is_left_out_is_named():
    def annotate(file):
        file.attrs.update(author=file.filename, error=0.1, output=file.filename)
        file["u1"].attrs["units"] = file.filename

    parts = two_parts(annotate, annotate)
    with pytest.warns(package.SolverWarning) as caught:
        merged = package.merge(parts)
    named = [str(warning.message).split(":")[0].split("attribute ")[1] for warning in caught]
    assert sorted(named) == ["author of the root", "error of the root", "units of /u1"]
    assert not {"author", "error", "output"} & {*merged.options, *merged.fields.u1.attrs}
    assert "one run: output" in tool("merge", *parts, "-overwrite").stdout


def test_a_mean_that_has_lost_its_standard_error_is_refused():
    parts = two_parts(lambda file: None, lambda file: file.pop("omega_stderr"))
    assert "b.h5 has no /omega_stderr" in refusal("merge", *parts)


@pytest.mark.parametrize("number", range(1, 7))
def test_results_of_every_format_merge(number):
    folder = ROOT / "tests" / "store" / f"format-{number}"
    with h5py.File(shutil.copy(folder / "single.h5", "single.h5"), "r+") as file:
        file.attrs["seed"] = 99
    tool("merge", folder / "ensemble.h5", "single.h5")
    two, one, merged = map(datasets, (folder / "ensemble.h5", "single.h5", "merged.h5"))
    deviations = {name.removesuffix("err") for name in two if name.endswith("_stderr")}
    assert set(merged) == {*two, *deviations, "replica_seed"}
    for name in (name for name in two if f"{name}_stderr" in two):
        # Two replicas lie one standard error to either side of their mean.
        samples = [two[name] + sign * two[f"{name}_stderr"] for sign in (-1, 1)] + [one[name]]
        stderr = np.std(samples, axis=0, ddof=1) / np.sqrt(3)
        np.testing.assert_allclose(merged[name], np.mean(samples, axis=0), 1e-12, 1e-12)
        np.testing.assert_allclose(merged[f"{name}_stderr"], stderr, 1e-12, 1e-12)
