"""The XDMF file shows what the result holds, whatever its name."""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from support import SMALL_BODIES, eddywalk, run
from support.made_up import tool
from support.runs import datasets, tiny

STEM = "out/à & <é>: 100%b"


@pytest.fixture
def stored() -> dict[str, np.ndarray]:
    Path("out").mkdir()
    tiny("-output", f"{STEM}.h5", "-output_particles", "-output_every", 0.008, ranks=2)
    return datasets(f"{STEM}.h5")


def read_item(item: ElementTree.Element) -> np.ndarray:
    name, dataset = str(item.text).split(":")
    with h5py.File(Path("out", name)) as file:
        values = file[dataset][()]
    assert item.attrib["Dimensions"] == " ".join(map(str, values.shape))
    return values


def test_each_item_leads_to_its_frame(stored: dict[str, np.ndarray]) -> None:
    fields, particles = ElementTree.parse(f"{STEM}.xdmf").findall("Domain/Grid")
    assert [float(time.attrib["Value"]) for time in fields.iter("Time")] == list(stored["time"])
    for frame, (grid, cloud) in enumerate(zip(fields, particles, strict=True)):
        x1, x2, circulation = (
            stored[f"particles/{frame:06d}/{name}"] for name in ("x1", "x2", "circulation")
        )
        expected = [stored["x1"], stored["x2"]]
        expected += [stored[name][frame] for name in ("u1", "u2", "omega")]
        expected += [np.arange(len(x1)), np.column_stack([x1, x2]), circulation]
        items = [*grid.iter("DataItem"), *cloud.iter("DataItem")]
        for item, values in zip(items, expected, strict=True):
            assert np.array_equal(read_item(item), values)


# ParaView brings its own MPI and HDF5, so it runs in a separate process.
READ_WITH_PARAVIEW = """
import json, sys
from paraview import simple
from vtkmodules.numpy_interface.dataset_adapter import WrapDataObject

kind, path, time = sys.argv[1:]
reader = getattr(simple, kind)(**{"FileNames" if kind == "XDMFReader" else "FileName": [path]})
times = list(reader.TimestepValues)
reader.UpdatePipeline(float(time))
grid, cloud = WrapDataObject(reader.GetClientSideObject().GetOutputDataObject(0))
print(json.dumps([times, grid.GetBounds(), grid.PointData["omega"].tolist(),
                  cloud.Points.tolist(), cloud.PointData["circulation"].tolist()]))
"""


@pytest.mark.long
@pytest.mark.parametrize("reader", ["XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"])
def test_paraview_reads_it_back(stored: dict[str, np.ndarray], reader: str) -> None:
    path = Path(f"{STEM}.xdmf").resolve()
    printed = run(sys.executable, "-c", READ_WITH_PARAVIEW, reader, path, stored["time"][3]).stdout
    times, bounds, omega, points, circulation = json.loads(printed)
    assert times == list(stored["time"]) and bounds == [-1, 1, -1, 0, 0, 0]
    assert omega == list(stored["omega"][3].ravel())
    assert circulation == list(stored["particles/000003/circulation"])
    for axis, name in enumerate(["x1", "x2"]):
        expected = stored[f"particles/000003/{name}"]
        np.testing.assert_allclose(np.array(points)[:, axis], expected, atol=1e-6)


@pytest.fixture(params=["eddywalk", "merged"])
def averaged(request) -> str:
    """A flow around bodies with averages, as the solver or a merge describes it."""
    eddywalk(*SMALL_BODIES, "-t_end", 0.06, "-output_every", 0.03, "-average_from", 0)
    tool("merge", "eddywalk.h5")
    return request.param


def test_the_averages_go_with_the_last_frame(averaged: str) -> None:
    (grid,) = ElementTree.parse(f"{averaged}.xdmf").findall("Domain/Grid[@Name='mean']/Grid")
    assert float(grid.find("Time").attrib["Value"]) == 0.06
    name, dataset = grid.find("Attribute[@Name='u1u2']/DataItem").text.split(":")
    with h5py.File(name) as views:
        np.testing.assert_array_equal(views[dataset], datasets(f"{averaged}.h5")["mean/u1u2"])


READ_BLOCKS_WITH_PARAVIEW = """
import json, sys
from paraview import simple
from vtkmodules.numpy_interface.dataset_adapter import WrapDataObject

reader = simple.Xdmf3ReaderT(FileName=[sys.argv[1]])
reader.UpdatePipeline(0.06)
_, mean, body, _ = WrapDataObject(reader.GetClientSideObject().GetOutputDataObject(0))
print(json.dumps([mean.PointData["u1u2"].tolist(), body.PointData["pressure"].tolist()]))
"""


@pytest.mark.long
def test_paraview_reads_averages_and_surfaces(averaged: str) -> None:
    path, stored = Path(f"{averaged}.xdmf").resolve(), datasets(f"{averaged}.h5")
    stress, pressure = json.loads(run(sys.executable, "-c", READ_BLOCKS_WITH_PARAVIEW, path).stdout)
    np.testing.assert_array_equal(stress, stored["mean/u1u2"].ravel())
    assert pressure == list(stored["bodies/0/pressure"][-1])
