"""Shows a merged result to ParaView, in the same two files that the solver writes beside its own.

F.xdmf points into F.xdmf.views, a small HDF5 file with a virtual dataset for each frame of each
field, because ParaView's Xdmf3 readers cannot pick a frame out of a larger array.
"""

from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import h5py

from .command import replacing
from .result import STDERR, Result

SHOWN = [name + ending for ending in ("", STDERR) for name in ("u1", "u2", "omega")]


class Views:
    def __init__(self, result: Result, file: Any, name: str) -> None:
        self.result, self.file, self.name = result, file, name

    def add(self, parent: Element, dataset: str, frame: int | None = None) -> None:
        """Makes a view of a dataset, or of one frame of it, and points `parent` at the view."""
        shape = self.result.file[dataset].shape
        escaped = self.result.path.name.replace("%", "%%")  # HDF5 reads the name as a pattern
        source = h5py.VirtualSource(escaped, dataset, shape)
        layout = h5py.VirtualLayout(shape if frame is None else shape[1:], "f8")
        layout[...] = source if frame is None else source[frame]
        view = self.file.create_virtual_dataset(str(len(self.file)), layout)
        item = SubElement(parent, "DataItem", Format="HDF", NumberType="Float", Precision="8")
        item.set("Dimensions", " ".join(map(str, view.shape)))
        item.text = f"./{self.name}:{view.name}"  # a bare name would lose a leading accent


def describe(result: Result) -> None:
    path = result.path.with_name(result.path.name.removesuffix(".h5") + ".xdmf")
    views_path = path.with_name(path.name.replace(":", "%3A") + ".views")  # XDMF splits at a colon
    document = Element("Xdmf", Version="2.0")
    series = SubElement(SubElement(document, "Domain"), "Grid", Name="fields")
    series.attrib.update(GridType="Collection", CollectionType="Temporal")
    with replacing(views_path) as draft, h5py.File(draft, "w", locking=False) as file:
        for frame in range(len(result.time)):
            _add_frame(series, Views(result, file, views_path.name), frame)
    indent(document)
    with replacing(path) as draft:
        ElementTree(document).write(draft, encoding="UTF-8", xml_declaration=True)


def _add_frame(series: Element, views: Views, frame: int) -> None:
    result = views.result
    grid = SubElement(series, "Grid", Name="fields", GridType="Uniform")
    SubElement(grid, "Time", Value=repr(float(result.time[frame])))
    dimensions = f"{len(result.x2)} {len(result.x1)}"
    SubElement(grid, "Topology", TopologyType="2DRectMesh", Dimensions=dimensions)
    geometry = SubElement(grid, "Geometry", GeometryType="VXVY")
    views.add(geometry, "x1")
    views.add(geometry, "x2")
    for name in SHOWN:
        if name in result:
            views.add(SubElement(grid, "Attribute", Name=name, Center="Node"), name, frame)
