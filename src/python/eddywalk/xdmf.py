"""Shows a result to ParaView, in the same two files that the solver writes beside its own.

F.xdmf points into F.xdmf.views, a small HDF5 file with a virtual dataset for each frame of each
field, because ParaView's Xdmf3 readers cannot pick a frame out of a larger array.
"""

from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import h5py
import numpy as np

from .files import replacing
from .result import AVERAGES, STDERR, Result

SHOWN = [name + ending for ending in ("", STDERR) for name in ("u1", "u2", "omega")]
AVERAGED = [name + ending for ending in ("", STDERR) for name in AVERAGES]
ON_SURFACE = [name + ending for ending in ("", STDERR) for name in ("theta", "pressure")]


class Views:
    def __init__(self, result: Result, file: Any, name: str) -> None:
        self.result, self.file, self.name = result, file, name

    def add(self, parent: Element, *datasets: str, frame: int | None = None) -> None:
        """Points `parent` at a view of a dataset, of one frame of it, or of two side by side."""
        first = self.result.file[datasets[0]]
        escaped = self.result.path.name.replace("%", "%%")  # HDF5 reads the name as a pattern
        shape = first.shape if frame is None else first.shape[1:]
        layout = h5py.VirtualLayout(shape + (2,) * (len(datasets) - 1), first.dtype)
        for column, dataset in enumerate(datasets):
            source = h5py.VirtualSource(escaped, dataset, first.shape)
            part = np.s_[:, column] if len(datasets) > 1 else np.s_[...]
            layout[part] = source if frame is None else source[frame]
        view = self.file.create_virtual_dataset(str(len(self.file)), layout)
        kind = "Int" if first.dtype.kind == "i" else "Float"
        item = SubElement(parent, "DataItem", Format="HDF", NumberType=kind, Precision="8")
        item.set("Dimensions", " ".join(map(str, view.shape)))
        item.text = f"./{self.name}:{view.name}"  # a bare name would lose a leading accent


def describe(result: Result) -> None:
    path = result.path.with_name(result.path.name.removesuffix(".h5") + ".xdmf")
    views_path = path.with_name(path.name.replace(":", "%3A") + ".views")  # XDMF splits at a colon
    document = Element("Xdmf", Version="2.0")
    domain = SubElement(document, "Domain")
    with replacing(views_path) as draft, h5py.File(draft, "w", locking=False) as file:
        for group in ("", *["mean"] * ("mean" in result.file), *result.surfaces):
            series = SubElement(domain, "Grid", Name=group or "fields")
            series.attrib.update(GridType="Collection", CollectionType="Temporal")
            for frame in range(len(result.time))[-1 if group == "mean" else 0 :]:
                _add_frame(series, Views(result, file, views_path.name), group, frame)
    indent(document)
    with replacing(path) as draft:
        ElementTree(document).write(draft, encoding="UTF-8", xml_declaration=True)


def _add_frame(series: Element, views: Views, group: str, frame: int) -> None:
    result = views.result
    grid = SubElement(series, "Grid", Name=group or "fields", GridType="Uniform")
    SubElement(grid, "Time", Value=repr(float(result.time[frame])))
    if group in result.surfaces:
        count = str(len(result.file[group]["point"]))
        points = {"TopologyType": "Polyvertex", "NodesPerElement": "1", "NumberOfElements": count}
        views.add(SubElement(grid, "Topology", points), f"{group}/point")
        views.add(SubElement(grid, "Geometry", GeometryType="XY"), f"{group}/x1", f"{group}/x2")
    else:
        dimensions = f"{len(result.x2)} {len(result.x1)}"
        SubElement(grid, "Topology", TopologyType="2DRectMesh", Dimensions=dimensions)
        geometry = SubElement(grid, "Geometry", GeometryType="VXVY")
        views.add(geometry, "x1")
        views.add(geometry, "x2")
    for name in {"": SHOWN, "mean": AVERAGED}.get(group, ON_SURFACE):
        if f"{group}/{name}" in result:
            attribute = SubElement(grid, "Attribute", Name=name, Center="Node")
            views.add(attribute, f"{group}/{name}", frame=None if group == "mean" else frame)
