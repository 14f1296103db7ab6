"""A velocity or a stream function, as a formula or on a grid, against the exact flow."""

from pathlib import Path

import numpy as np
import pytest
import xarray

from support import eddywalk
from support.runs import AT_ONCE
from validation.exact import relative
from validation.runs import read

START = ("-nu", 0.01, "-t_end", 1, "-particles", 3e4, *AT_ONCE)
X1, X2 = np.meshgrid(np.linspace(-1, 1, 41), np.linspace(-1.5, 0, 31))
GRID = ("-grid_x1", "-1,1,41", "-grid_x2", "-1.5,0,31")
PSI = np.exp(-((X1 - 0.1) ** 2 + (X2 + 0.75) ** 2) / 0.06)
U1, U2 = -2 * (X2 + 0.75) / 0.06 * PSI, 2 * (X1 - 0.1) / 0.06 * PSI


def warnings_of(*options, **how):
    """Returns the warnings of a run that stops after its first step."""
    lines = eddywalk(*START, *options, status=75, **how).stderr.splitlines()
    return "\n".join(line for line in lines if "warning" in line)


def started(*options, expected=(U1, U2), bound=0.01, **how):
    """Checks the initial velocity against `expected`, and returns the warnings."""
    warnings = warnings_of(*options, **how)
    result = read("eddywalk.h5")
    found, expected = np.array([result.u1[0], result.u2[0]]), np.array(expected)
    assert relative(found[np.isfinite(found)], expected[np.isfinite(found)]) < bound
    return warnings


def table(header, *columns):
    np.savetxt("flow.txt", np.column_stack([c.ravel() for c in columns]), "%.6g", header=header)
    return "flow.txt"


def test_a_stream_function_may_use_a_named_formula():
    radius = ("-define", "r=hypot(x-0.1,y+0.75)", "-box", "-1,1,1.5")
    assert not started(*GRID, *radius, "-psi0", "np.exp(-r**2/0.06)")


@pytest.mark.quick
def test_a_stream_function_carries_its_stream():
    options = ("-psi0", "2*log(cosh(y/0.2))*0.2", "-period", 2, "-box", "-1,1,1.5")
    assert not started(*GRID, *options, expected=(2 * np.tanh(X2 / 0.2), 0 * X1))


def test_a_gridded_stream_function_is_no_vorticity():
    psi = xarray.DataArray(PSI, {"y": X2[:, 0], "x": X1[0]}, name="psi")
    psi.to_netcdf("psi.nc", engine="h5netcdf")
    assert not started(*GRID, "-omega0_file", "psi.nc")


def test_a_velocity_above_the_wall_is_mirrored():
    options = ("-u0_file", table("x y u v", X1, -X2, U1, -U2), "-fluid", "above")
    grid = (*GRID, "-grid_x2", "0,1.5,31")
    assert not started(*grid, *options, expected=(U1[::-1], -U2[::-1]), ranks=3)


def test_masked_points_are_filled_and_counted():
    mask = np.random.default_rng(1).random(X1.shape) < 0.02
    path = table("x y u v mask", X1, X2, np.where(mask, 50, U1), U2, mask)
    warnings = started(*GRID, "-u0_file", path, bound=0.03)
    assert "of its 1271 points are missing or masked" in warnings


@pytest.mark.quick
def test_a_periodic_velocity_keeps_its_stream():
    shear = np.tanh(-X2 / 0.2)
    path = table("x y u v", X1, X2, U1 + shear, U2)
    assert not started(*GRID, "-u0_file", path, "-period", 2, expected=(U1 + shear, U2))


def test_a_masked_body_keeps_its_stream_and_its_circulation():
    x1, x2 = np.meshgrid(*[np.linspace(-3, 3, 121)] * 2)
    z = np.where(np.hypot(x1, x2) > 1, x1 + 1j * x2, np.nan)
    with np.errstate(invalid="ignore"):
        velocity = np.conj(1 - 1 / z**2 + 0.5j / z)
    options = ("-u0_file", table("x y u v", x1, x2, velocity.real, velocity.imag))
    grid = ("-grid_x1", "-3,3,11", "-grid_x2", "-3,3,11", "-body", "circle(0,0,1)")
    expected = np.nan_to_num([velocity.real[::12, ::12], velocity.imag[::12, ::12]])
    assert not started(*grid, *options, expected=expected)


@pytest.mark.parametrize(
    "columns, named",
    [
        (("x y omega", X1, 1.4 + X2, PSI[::-1]), "give -fluid above"),
        (("x y u v", X1, X2, U1 + 1, U2), "differs by"),
    ],
    ids=["beyond the wall", "a stream that is lost"],
)
def test_what_is_lost_is_said(columns, named):
    assert named in warnings_of("-omega0_file", table(*columns))


def test_a_restart_notices_another_velocity():
    run = (*START, "-particles", 500, "-blob", 0.3, "-restart", "-u0_file")
    eddywalk(*run, table("x y u v", X1, X2, U1, U2), status=75)
    table("x y u v", X1, X2, U1 + 1, U2)
    assert "u0_file_checksum" in eddywalk(*run, "flow.txt", status=2).stderr


def test_point_vortices_do_not_ring():
    Path("pair.csv").write_text("x,y,gamma\n-0.3,-0.7,1\n0.3,-0.7,2\n")
    warnings_of(*GRID, "-omega0_file", "pair.csv", "-blob", 0.2, "-particles", 1000)
    omega = read("eddywalk.h5").omega[0]
    assert omega.min() > -1e-9 * omega.max()
    assert omega.sum() * 0.05**2 == pytest.approx(3, rel=1e-3)


def test_a_masked_grid_gives_the_circulation_around_a_body():
    """Circular Couette flow, whose velocity between the radii 1 and 2 is (4/r - r)/3."""
    x1, x2 = np.meshgrid(*2 * [np.linspace(-2, 2, 65)])
    radius = np.hypot(x1, x2)
    rotation = np.where((radius >= 1) & (radius <= 2), (4 / radius.clip(1) ** 2 - 1) / 3, np.nan)
    table = np.column_stack([part.ravel() for part in (x1, x2, -x2 * rotation, x1 * rotation)])
    np.savetxt("couette.csv", table, delimiter=",", header="x,y,u,v", comments="")
    shapes = ("-enclosure", "circle(0,0,2)", "-body", "circle(0,0,1)")
    warnings_of(*shapes, "-u0_file", "couette.csv", "-probes", "1.5,0; 0,1.5; -1.5,0; 0,-1.5")
    with xarray.open_dataset("eddywalk.h5", group="probes") as probes:
        assert float(np.hypot(probes.u1[0], probes.u2[0]).mean()) == pytest.approx(7 / 18, rel=5e-3)
