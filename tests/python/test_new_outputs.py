"""Outputs that the Python package has never heard of reach all of its tools.

The files follow only the conventions of a result: groups, scales, long_name and NAME_stderr.
"""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from support import ROOT
from support.made_up import made_up_result, refusal, tool
from support.plots import assert_shows_data, data_artists, panels_of
from support.runs import datasets

import eddywalk

COORDINATES = {"bodies/0/x1": [0, 0.2, 0.1], "bodies/0/x2": [-0.6, -0.6, -0.4]}
COORDINATES |= {"probes/x1": [0.5, 0.7], "probes/x2": [-0.1, -0.2]}
MEANS = {
    "dye": ("time", "x2", "x1"),
    "wall_flux": ("time", "x1"),
    "history/heat": ("history/time",),
    "bodies/0/heat_flux": ("time", "bodies/0/point"),
    "bodies/0/power": ("bodies/0/history_time",),
    "probes/dye": ("probes/time", "probes/probe"),
    "mean/dye": ("mean/x2", "mean/x1"),
    "floats/x1": ("time", "floats/float"),
    "floats/x2": ("time", "floats/float"),
    "spectra/power_density": ("spectra/wavenumber",),
}
PER_REPLICA = {"inputs/speed": ("replica",), "each/history/heat": ("replica", "history/time")}


def sample(path, replica, shape):
    return np.random.default_rng([replica, *path.encode()]).normal(3, 1, shape)


def result_with_new_outputs(path, replicas):
    """Each replica's values come from `sample`. The dye also has a standard deviation."""
    with h5py.File(made_up_result(path, replicas, noise=0.1), "r+") as file:
        rows = file["history/time"][()]
        file.update({"bodies/0/history_time": rows, "probes/time": rows})
        file.update({"mean/x1": file["x1"][()], "mean/x2": file["x2"][()]})
        file.update({"bodies/0/point": range(3), "probes/probe": range(2)})
        file.update({"floats/float": range(4), "spectra/wavenumber": [1.0, 2.0, 4.0, 8.0, 16.0]})
        for scale in {"replica", *sum(MEANS.values(), ())}:
            file[scale].make_scale(Path(scale).name)

        def add(name, values, scales):
            file[name] = values
            file[name].attrs.update(long_name=f"the $ {name}", units="K")
            for dimension, scale in zip(file[name].dims, scales):
                dimension.attach_scale(file[scale])

        for name, values in COORDINATES.items():
            add(name, values, ["probes/probe" if "probes" in name else "bodies/0/point"])
        for name, scales in MEANS.items():
            shape = [len(file[scale]) for scale in scales]
            samples = np.array([sample(name, replica, shape) for replica in replicas])
            add(name, samples.mean(axis=0), scales)
            if len(replicas) > 1:
                std = samples.std(axis=0, ddof=1)
                add(f"{name}_stderr", std / np.sqrt(len(replicas)), scales)
                if name == "dye":
                    add("dye_std", std, scales)
        for name, scales in PER_REPLICA.items():
            shape = [len(file[scale]) for scale in scales[1:]]
            add(name, [sample(name, replica, shape) for replica in replicas], scales)
    return Path(path)


@pytest.mark.parametrize("parts", [[[5, 6], [0], [1, 2, 3, 4]], [[2], [0], [1]]], ids=str)
def test_merging_pools_unknown_datasets_like_numpy(parts):
    paths = [result_with_new_outputs(f"{part[0]}.h5", part) for part in parts]
    assert tool("merge", *paths[:2], "-output", "first.h5").stderr == ""
    assert tool("merge", "first.h5", paths[2]).stderr == ""
    replicas = sorted(sum(parts, []))
    with h5py.File("merged.h5") as merged:
        for name, scales in MEANS.items():
            samples = np.array([sample(name, replica, merged[name].shape) for replica in replicas])
            std = samples.std(axis=0, ddof=1)
            expected = {name: samples.mean(axis=0), f"{name}_stderr": std / np.sqrt(len(replicas))}
            if name == "dye" and len(replicas) > len(parts):
                expected["dye_std"] = std
            for path, values in expected.items():
                np.testing.assert_allclose(merged[path], values, rtol=1e-12, err_msg=path)
                assert tuple(axis[0].name[1:] for axis in merged[path].dims) == scales
            assert merged[name].attrs["long_name"] == f"the $ {name}"
            assert merged[name].attrs["units"] == "K"
        for name in PER_REPLICA:
            rows = [sample(name, replica, merged[name].shape[1:]) for replica in replicas]
            assert np.array_equal(merged[name], rows) and f"{name}_stderr" not in merged
            assert merged[name].dims[0][0].name == "/replica"
        for name, values in COORDINATES.items():
            assert list(merged[name]) == values and f"{name}_stderr" not in merged


def test_a_copy_of_a_field_in_the_solvers_own_file_is_merged_like_the_field():
    for seed, name in enumerate(["single.h5", "ensemble.h5"]):
        shutil.copy(ROOT / "tests/store/format-6" / name, name)
        with h5py.File(name, "r+") as file:
            file.attrs["seed"] = seed
            for suffix in ("", "_stderr")[: seed + 1]:
                file.copy(f"omega{suffix}", f"dye{suffix}")
    merged = eddywalk.merge(["single.h5", "ensemble.h5"]).fields
    assert merged.dye.equals(merged.omega) and merged.dye_stderr.equals(merged.omega_stderr)


def test_open_gives_every_group_with_its_coordinates():
    flow = eddywalk.open(result_with_new_outputs("a.h5", [3, 4]))
    stored = datasets("a.h5")
    for path, scales in (MEANS | PER_REPLICA).items():
        group, _, name = path.rpartition("/")
        array = (flow.groups[group] if group else flow.fields)[name]
        assert np.array_equal(array, stored[path]) and array.long_name == f"the $ {path}"
        assert array.dims == tuple(Path(scale).name for scale in scales)
        for dimension, scale in zip(array.dims, scales):
            assert np.array_equal(array[dimension], stored[scale])
    assert flow.inputs.speed.sel(replica=4) == sample("inputs/speed", 4, ())
    assert not hasattr(flow, "absent")


def test_xdmf_shows_new_fields_surfaces_and_moving_points():
    tool("merge", result_with_new_outputs("a.h5", [0, 1]))
    stored, document = datasets("merged.h5"), ElementTree.parse("merged.xdmf")

    def last(block, element):
        item = document.findall(f"Domain/Grid[@Name='{block}']/Grid/{element}/DataItem")[-1]
        with h5py.File("merged.xdmf.views") as views:
            return views[item.text.split(":")[1]][()]

    shown = {"dye": "fields", "dye_stderr": "fields", "wall_flux": "wall"}
    for path, block in (shown | {"bodies/0/heat_flux": "bodies/0"}).items():
        assert np.array_equal(
            last(block, f"Attribute[@Name='{Path(path).name}']"), stored[path][-1]
        )
    assert np.array_equal(last("mean", "Attribute[@Name='dye']"), stored["mean/dye"])
    assert np.array_equal(last("wall", "Geometry").T, [stored["x1"], 0 * stored["x1"]])
    positions = [stored["floats/x1"][-1], stored["floats/x2"][-1]]
    assert np.array_equal(last("floats", "Geometry").T, positions)


def test_compare_measures_new_outputs():
    shutil.copy(result_with_new_outputs("reference.h5", [0, 1]), "a.h5")
    errors = {path: 0.01 * number for number, path in enumerate(MEANS, 1)}
    with h5py.File("a.h5", "r+") as file:
        for path, error in errors.items():
            file[path][...] *= 1 + error
    header, *rows = tool("compare", "a.h5", "reference.h5").stdout.splitlines()[:4]
    assert header.split()[-1] == "dye" and [row.split()[-2] for row in rows] == ["1"] * 3
    found = json.loads(tool("compare", "a.h5", "reference.h5", "-json", "-datasets", "all").stdout)
    assert found["frames"][-1]["fields"] == pytest.approx({"dye": 0.01})
    assert {path: found["datasets"][path] for path in MEANS} == pytest.approx(errors)
    assert "/absent" in refusal("compare", "a.h5", "reference.h5", "-datasets", "absent")
    with h5py.File("a.h5", "r+") as file:
        file["probes/x1"][0] = 0
    assert eddywalk.compare("a.h5", "reference.h5", "probes/dye").datasets == {"probes/dye": None}


@pytest.mark.parametrize(
    "name, path, part",
    [
        ("dye", "dye", np.s_[-1]),
        ("mean/dye", "mean/dye", np.s_[:]),
        ("wall_flux", "wall_flux", np.s_[-1]),
        ("heat", "history/heat", np.s_[:]),
        ("heat_flux", "bodies/0/heat_flux", np.s_[-1]),
        ("power", "bodies/0/power", np.s_[1:]),
        ("probes_dye", "probes/dye", np.s_[:, -1]),
        ("/floats/x2", "floats/x2", np.s_[:, -1]),
        ("each/history/heat", "each/history/heat", np.s_[-1]),
        ("power_density", "spectra/power_density", np.s_[:]),
    ],
)
def test_plot_draws_a_new_output_by_name(name, path, part):
    axes = eddywalk.plot(result_with_new_outputs("a.h5", [0, 1]), name, ax=Figure().subplots())
    artist = data_artists(axes)[-1]
    values = artist.get_ydata() if artist in axes.lines else artist.get_array()
    assert np.array_equal(values.ravel(), datasets("a.h5")[path][part].ravel())
    assert rf"the \$ {path}" in [each.get_ylabel() for each in axes.figure.axes]


def test_the_command_and_the_standard_figures_draw_new_outputs():
    path = result_with_new_outputs("a.h5", [0, 1])
    tool("plot", path, "-figure", "/dye", "-dpi", 40)
    assert len(panels_of(assert_shows_data("a-dye.png", path, "dye", dpi=40))) == 3
    for figure, drawn in ("history", "history/heat"), ("wall", "wall_flux"):
        assert eddywalk.plot(path, figure).axes[-1].get_ylabel() == rf"the \$ {drawn}"
    assert "/history/heat" in refusal("plot", path, "-figure", "absent")
