"""Writes the XDMF description of a result for ParaView, in the same two files as the solver does.

F.xdmf points into F.xdmf.views, a small HDF5 file with a virtual dataset for each frame of each
field, because ParaView's Xdmf3 readers cannot select a frame of a larger array. Every group that
has an x1 and an x2 becomes a block: a rectilinear grid if they are scales, and else a point cloud.
"""

import posixpath
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import h5py
import numpy as np

from .files import replacing
from .layout import BIAS, FRAME_TIME, GRID, WALL_DIMENSIONS, Variable
from .result import Result

NUMBER_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}


@dataclass(frozen=True)
class Block:
    """A mesh and the values at its nodes. The flat wall is a point cloud with no x2."""

    name: str
    is_grid: bool
    coordinates: list[Variable]
    values: list[Variable]

    @property
    def is_steady(self) -> bool:
        return all(variable.time_axis is None for variable in self.coordinates + self.values)


class ViewsFile:
    """Adds datasets to F.xdmf.views, and the DataItem elements that point to them."""

    def __init__(self, result: Result, file: Any, name: str) -> None:
        self._file, self._name = file, name
        self._source = result.path.name.replace("%", "%%")  # HDF5 reads the name as a pattern.

    def add_values(self, parent: Element, variable: Variable, frame: int) -> None:
        source = self._source_of(variable, frame)
        layout = h5py.VirtualLayout(source.shape, variable.dtype)
        layout[...] = source
        self._add_item(parent, self._file.create_virtual_dataset(self._next_name(), layout))

    def add_points(self, parent: Element, coordinates: list[Variable], frame: int) -> None:
        """Adds the columns x1 and x2. A missing column reads as 0."""
        layout = h5py.VirtualLayout((coordinates[0].shape[-1], 2), coordinates[0].dtype)
        for column, variable in enumerate(coordinates):
            layout[:, column] = self._source_of(variable, frame)
        self._add_item(parent, self._file.create_virtual_dataset(self._next_name(), layout, 0))

    def add_indices(self, parent: Element, count: int) -> None:
        name = f"indices_{count}"
        if name not in self._file:
            self._file[name] = np.arange(count)
        self._add_item(parent, self._file[name])

    def _source_of(self, variable: Variable, frame: int) -> Any:
        source = h5py.VirtualSource(self._source, variable.path, variable.shape)
        return source if variable.time_axis is None else source[frame]

    def _next_name(self) -> str:
        return str(len(self._file))

    def _add_item(self, parent: Element, dataset: Any) -> None:
        item = SubElement(parent, "DataItem", Format="HDF")
        item.set("NumberType", NUMBER_TYPES[dataset.dtype.kind])
        item.set("Precision", str(dataset.dtype.itemsize))
        item.set("Dimensions", " ".join(map(str, dataset.shape)))
        item.text = f"./{self._name}:{dataset.name}"  # Without ./ a reader trims a leading accent.


def describe(result: Result) -> None:
    """Writes both files beside the result. A block that is constant in time has the last time."""
    path = result.path.with_name(result.path.name.removesuffix(".h5") + ".xdmf")
    views_path = path.with_name(path.name.replace(":", "%3A") + ".views")  # XDMF splits at a colon.
    document = Element("Xdmf", Version="2.0")
    domain = SubElement(document, "Domain")
    with replacing(views_path) as temporary, h5py.File(temporary, "w", locking=False) as file:
        views = ViewsFile(result, file, views_path.name)
        for block in _blocks(result):
            series = SubElement(domain, "Grid", Name=block.name)
            series.attrib.update(GridType="Collection", CollectionType="Temporal")
            for frame in range(len(result.time))[-1 if block.is_steady else 0 :]:
                grid = SubElement(series, "Grid", Name=block.name, GridType="Uniform")
                SubElement(grid, "Time", Value=repr(float(result.time[frame])))
                _add_frame(grid, views, block, frame)
    indent(document)
    with replacing(path) as temporary:
        ElementTree(document).write(temporary, encoding="UTF-8", xml_declaration=True)


def _blocks(result: Result) -> Iterator[Block]:
    """Yields the blocks in the solver's order. The probes are signals, and have no block."""
    variables = result.variables
    for group in dict.fromkeys(["", "mean", *result.surfaces, *result.groups]):
        if group != "probes" and (block := _block_of(result, group)):
            yield block
    # The grid's omega already shows theta, so the wall has a block only if it has other values.
    on_wall = [v for v in variables.values() if v.scales == WALL_DIMENSIONS and _is_shown(v)]
    if any(v.is_quantity and v.path != "theta" for v in on_wall):
        yield Block("wall", False, [variables["x1"]], on_wall)


def _block_of(result: Result, group: str) -> Block | None:
    members = [v for v in result.variables.values() if v.group == group and _is_shown(v)]
    coordinates = [result.variables.get(posixpath.join(group, name)) for name in ("x1", "x2")]
    x1, x2 = coordinates
    if x1 and x2 and not (x1.is_scale and x2.is_scale):
        nodes = x1.dimensions[-1:]
        if not all(v.is_numeric and nodes and _lies_on(result, v, nodes) for v in (x1, x2)):
            return None
        values = [v for v in members if v.name not in GRID and _lies_on(result, v, nodes)]
        return Block(group, False, [x1, x2], values) if x1.shape[-1] else None
    values = [v for v in members if _lies_on(result, v, GRID)]
    if not values:
        return None
    axes = [result.variables[scale] for scale in values[0].scales[:-3:-1]]
    return Block(group or "fields", True, axes, values)


def _is_shown(variable: Variable) -> bool:
    return variable.is_numeric and not variable.is_scale and variable.statistic != BIAS


def _lies_on(result: Result, variable: Variable, nodes: tuple[str, ...]) -> bool:
    """Whether the variable has a value at each node, either for each frame or for all time."""
    if variable.time_axis is None:
        return variable.dimensions == nodes
    if variable.time_axis != 0 or variable.dimensions[1:] != nodes:
        return False
    times = variable.scales[0]
    return times == FRAME_TIME or np.array_equal(result.read(times), result.time)


def _add_frame(grid: Element, views: ViewsFile, block: Block, frame: int) -> None:
    counts = [variable.shape[-1] for variable in block.coordinates]
    if block.is_grid:
        SubElement(grid, "Topology", TopologyType="2DRectMesh").set(
            "Dimensions", f"{counts[1]} {counts[0]}"
        )
        geometry = SubElement(grid, "Geometry", GeometryType="VXVY")
        for variable in block.coordinates:
            views.add_values(geometry, variable, frame)
    else:
        topology = SubElement(grid, "Topology", TopologyType="Polyvertex", NodesPerElement="1")
        topology.set("NumberOfElements", str(counts[0]))
        views.add_indices(topology, counts[0])
        views.add_points(SubElement(grid, "Geometry", GeometryType="XY"), block.coordinates, frame)
    for variable in sorted(block.values, key=lambda variable: variable.statistic):
        attribute = SubElement(grid, "Attribute", Name=variable.name, Center="Node")
        views.add_values(attribute, variable, frame)
