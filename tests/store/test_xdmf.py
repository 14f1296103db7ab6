"""The XDMF file shows what the result holds, whatever its name."""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from support import run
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


# ParaView brings its own MPI and HDF5, so it gets a process to itself.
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
