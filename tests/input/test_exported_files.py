"""Runs that start from files as other programs export them, against a flow that is known."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io

from support import eddywalk
from validation.exact import relative
from validation.runs import read

# A Gaussian vortex with a circulation of 0.4π, whose centre is on a node.
X, Y = np.meshgrid(np.linspace(-1, 1, 41), np.linspace(-1, 1, 51))
R2 = X**2 + Y**2 + 1e-300
OMEGA, CIRCULATION = 10 * np.exp(-R2 / 0.04), 0.4 * np.pi
U, V = np.array([-Y, X]) * -0.2 * np.expm1(-R2 / 0.04) / R2
GAPS = np.random.default_rng(2).random(X.shape) < 0.02
PATCH = (abs(X - 0.7) < 0.11) & (abs(Y - 0.6) < 0.09)
RUN = ("-nu", 0.01, "-t_end", 1e-4, "-dt", 1e-4, "-fluid", "everywhere", "-particles", 1e4)


def start_from(path):
    """Returns the initial circulation, the velocity's relative error, and the warnings."""
    grid = ("-grid_x1", "-1,1,41", "-grid_x2", "-1,1,51")
    warnings = eddywalk(*RUN, *grid, "-omega0_file", path).stderr
    result = read("eddywalk.h5")
    error = relative(np.array([result.u1[0], result.u2[0]]), np.array([U, V]))
    return result.omega[0].sum() * 0.05 * 0.04, error, warnings


def table(header, *columns, delimiter=" "):
    rows = np.column_stack([np.ravel(column).astype(str) for column in columns])
    np.savetxt("flow.txt", rows, "%s", delimiter, header=header, comments="")
    return "flow.txt"


def with_gaps(header, *flags, gaps=GAPS):
    return table(header, X, Y, np.where(gaps, 0, U), np.where(gaps, 0, V), *flags)


def classic(fields, unit="", size=1, path="flow.nc", **attributes):
    with scipy.io.netcdf_file(path, "w") as file:
        for name, nodes in (("x", X[0]), ("y", Y[:, 0])):
            file.createDimension(name, len(nodes))
            file.createVariable(name, "d", (name,))[:] = nodes / size
            file.variables[name].units = unit
        for name, values in fields.items():
            file.createVariable(name, values.dtype, ("y", "x"))[:] = values
            for key, value in attributes.items():
                setattr(file.variables[name], key, value)
    return path


def netcdf_4(omega, **attributes):
    with h5py.File("flow.nc", "w") as file:
        file.update({"x": X[0], "y": Y[:, 0], "omega": omega})
        file.attrs["_NCProperties"] = "version=2"
        file["omega"].attrs.update(attributes)
    return "flow.nc"


def vtk(encoding, geometry, vectors):
    start = f"# vtk DataFile Version 3.0\nflow\n{encoding}\nDATASET ".encode()
    middle = f"\nPOINT_DATA {X.size}\nVECTORS velocity_vectors float\n".encode()
    Path("flow.vtk").write_bytes(start + geometry + middle + vectors)
    return "flow.vtk"


def ascii_vtk():
    geometry = b"STRUCTURED_POINTS\nDIMENSIONS 41 51 1\nORIGIN -1 -1 0\nSPACING .05 .04 1"
    return vtk("ASCII", geometry, "".join(map("{} {} 0\n".format, U.flat, V.flat)).encode())


def binary_vtk():
    """PIVlab writes its points with y varying fastest."""
    points, vectors = (
        np.array([a, b, 0 * a]).T.astype(">f4").tobytes() for a, b in ((X, Y), (U, V))
    )
    geometry = f"STRUCTURED_GRID\nDIMENSIONS 51 41 1\nPOINTS {X.size} float\n".encode()
    return vtk("BINARY", geometry + points, vectors)


PIVLAB = "x [m] y [m] u [m/s] v [m/s] Vector type [-] vorticity [1/s] Q criterion [1/s^2]"
DAVIS = '#DaVis 8.1.6 2D-vector 16 41 51 "position" "m" "position" "m" "velocity" "m/s"'
TECPLOT = (
    'VARIABLES="X" "Y" "Z Vorticity"\nGEOMETRY X=0, Y=0, T=CIRCLE\n0.1\nZONE T="2\\" x 3" I=41 J=51'
)
UNWRITTEN = np.where(PATCH, -32767, np.rint(OMEGA * 3000)).astype("i2")
UNSIGNED = np.rint(OMEGA * 6000).astype("u2").view("i2")
SPOILT = np.where(PATCH, -30, OMEGA).astype("f4")
FILLED = "missing or masked"

# For each export, what writes it and the words of its warning.
EXPORTS = {
    "PIVlab's vorticity": (
        lambda: table(PIVLAB, X, Y, U, V, 1 + 0 * X, -OMEGA, X),
        "sign was changed",
    ),
    "PIVlab's isNaN": (
        lambda: with_gaps("VARIABLES=x y u v isNaN\nZONE I=41 J=51", 1 * GAPS),
        FILLED,
    ),
    "Dantec": (lambda: with_gaps("X Y U V Status[-]", np.where(GAPS, "Rejected", "Valid")), FILLED),
    "DaVis": (lambda: with_gaps(DAVIS, gaps=(Y == 0) & (abs(X - 0.5) < 0.11)), FILLED),
    "unmarked gaps": (lambda: with_gaps("x y u v"), "isolated zeros"),
    "a vortex's centre": (lambda: table("x y u v", X, Y, U, V), None),
    "Tecplot's blocks": (lambda: table(TECPLOT, *np.reshape([X, Y, OMEGA], (-1, 3)).T), None),
    "default fill": (lambda: classic({"omega": UNWRITTEN}, scale_factor=1 / 3000), FILLED),
    "default fill, netCDF-4": (lambda: netcdf_4(UNWRITTEN, scale_factor=1 / 3000), FILLED),
    "valid range": (lambda: classic({"omega": SPOILT}, valid_range=np.float32([-20, 20])), FILLED),
    "two missing values": (lambda: netcdf_4(SPOILT, missing_value=[-40, -30]), FILLED),
    "unsigned": (
        lambda: classic({"omega": UNSIGNED}, _Unsigned="true", scale_factor=1 / 6000),
        None,
    ),
    "inches": (lambda: classic({"u": U, "v": V}, "inches", 0.0254, units="m s-1"), "into metres"),
    "a colon": (lambda: classic({"omega": OMEGA}, path="at 12:30.nc"), None),
    "ASCII VTK": (ascii_vtk, None),
    "binary VTK": (binary_vtk, None),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_gives_the_vortex(export):
    write, words = EXPORTS[export]
    circulation, error, warnings = start_from(write())
    assert circulation == pytest.approx(CIRCULATION, rel=2e-3)
    assert error < 0.005
    assert words in warnings if words else not warnings


def plan(shape, **how):
    flow = ("-nu", 0.01, "-t_end", 1, "-stream", 1, "-dry_run")
    return eddywalk(*flow, "-body", shape, **how)


def box_of(finished):
    return [float(x) for x in re.findall(r"^-box (.*)", finished.stdout, re.M)[0].split(",")]


def section(nose, chord):
    angle = np.linspace(0, 2 * np.pi, 41)
    z = nose + chord * (1 + np.cos(angle) + 0.1j * np.sin(angle) * (1 - np.cos(angle))) / 2
    return "".join(f"{point.real:.7f} {point.imag:.7f}\n" for point in z)


def test_a_tilted_airfoil_has_its_chord_and_keeps_its_angle():
    Path("wing.dat").write_text(section(5, 2 * np.exp(-1j * np.radians(20))))
    level = plan("airfoil(wing.dat,0,0,1,-20)")
    assert box_of(level) == pytest.approx([0, 1, -0.065, 0.065], abs=1e-3)
    assert "20 degrees, which is kept" in level.stderr


@pytest.mark.parametrize(
    "shape, scale", [("airfoil(mses.dat,0,0,2,0)", 2), ("outline(mses.dat)", 1)]
)
def test_each_element_is_a_body(shape, scale):
    elements = section(0, 1) + "999.0 999.0\n" + section(1.1 - 0.1j, 0.3 - 0.1j)
    Path("mses.dat").write_text("Wing and flap\n-2.0 3.0 -2.5 3.0\n" + elements)
    finished = plan(shape, ranks=scale)
    assert re.search(r"surfaces +2,", finished.stdout)
    assert box_of(finished) == pytest.approx(scale * np.array([0, 1.4, -0.2, 0.065]), abs=2e-3)


def test_a_drawing_says_where_it_lies():
    Path("box.svg").write_text('<svg><polygon points="0,0 2,0 2,1 0,1"/></svg>')
    finished = plan("outline(box.svg)")
    assert box_of(finished) == [0, 2, -1, 0]
    assert "box.svg: SVG's y points down" in finished.stderr


def test_other_formats_are_refused_by_name():
    Path("part").write_bytes(b"AutoCAD Binary DXF\r\n\x1a\0")
    assert "this is binary DXF" in plan("outline(part)", status=2).stderr
    Path("grid").write_text('<?xml version="1.0"?>\n<VTKFile type="ImageData"/>')
    assert "as legacy VTK" in eddywalk(*RUN, "-omega0_file", "grid", status=2).stderr
