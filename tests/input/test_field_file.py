"""Gridded vorticity as other programs write it. Equal checksums mean equal grids and values."""

import re
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import xarray

from support import eddywalk

# Uneven spacing, and numbers that single precision holds exactly.
X1 = np.array([-1, -0.5, 0, 0.25, 0.5, 1])
X2 = np.array([-2, -1.5, -1, -0.75, -0.25, 0])
OMEGA = np.outer(X2 * (X2 + 2) - 1, 3 + X1)
RUN = ("-nu", 0.01, "-t_end", 1e-4, "-dt", 1e-4, "-particles", 2000)


def checksum(path: str, *options: object, ranks: int = 1) -> str:
    settings = eddywalk(*RUN, "-omega0_file", path, *options, "-dry_run", ranks=ranks).stdout
    return re.findall(r"omega0_file_checksum\W+(\w+)", settings)[0]


def refusal(path: str, *options: object) -> str:
    stderr = eddywalk(*RUN, "-omega0_file", path, *options, "-dry_run", status=2).stderr
    assert len(stderr.splitlines()) == 1 and path in stderr
    return stderr


def store(datasets: dict[str, object], **labels: tuple[str, ...]) -> str:
    with h5py.File("field.h5", "w") as file:
        file.update(datasets)
        for name, dimensions in labels.items():
            for dimension, label in zip(file[name].dims, dimensions):
                dimension.label = label
    return "field.h5"


def plain() -> str:
    return store({"x1": X1, "x2": X2, "omega": OMEGA}, omega=("x2", "x1"))


def with_scales() -> str:
    with h5py.File(store({"a": X1, "b": X2, "run/w": OMEGA.T}), "a") as file:
        for dimension, dataset, name in zip(file["run/w"].dims, "ab", "xy"):
            file[dataset].make_scale(name)
            dimension.attach_scale(file[dataset])
    return "field.h5"


def from_meshgrid() -> str:
    x, y = np.meshgrid(X1, X2, indexing="ij")
    return store({"X": x, "Y": y, "Vorticity": OMEGA.T, "u": x * y})


def frames_without_scales() -> str:
    return store({"x1": X1, "x2": X2, "time": np.arange(6), "omega": [0 * OMEGA] * 5 + [OMEGA]})


def by_xarray(change: Callable[[xarray.DataArray], xarray.DataArray], **encoding: object) -> str:
    field = xarray.DataArray(OMEGA, {"y": X2, "x": X1}, ("y", "x"), name="zeta")
    change(field).to_netcdf("field.nc", engine="h5netcdf", encoding={"zeta": encoding})
    return "field.nc"


def classic_netcdf() -> str:
    field = xarray.DataArray([0 * OMEGA, OMEGA], {"time": [0.0, 1], "y": X2, "x": X1}, name="vort")
    field.to_dataset().to_netcdf("classic.nc", engine="scipy", unlimited_dims=["time"])
    return "classic.nc"


def from_matlab(x: np.ndarray, y: np.ndarray, omega: np.ndarray) -> str:
    """MATLAB stores arrays transposed, after an HDF5 user block."""
    with h5py.File("field.mat", "w", userblock_size=512) as file:
        file.update({"x": x.T, "y": y.T, "omega": omega.T, "title": np.ones((7, 1), "u2")})
    with open("field.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    return "field.mat"


def as_table() -> str:
    xarray.DataArray(OMEGA, {"y": X2, "x": X1}, name="omega").to_dataframe().to_csv("field.csv")
    return "field.csv"


FORMS = {
    "classic netCDF": classic_netcdf,
    "MATLAB": lambda: from_matlab(*np.meshgrid(X1, X2), OMEGA),
    "table": as_table,
    "scales": with_scales,
    "meshgrid": from_meshgrid,
    "frames": frames_without_scales,
    "transposed": lambda: by_xarray(lambda field: field.T, dtype="float32", zlib=True),
    "falling": lambda: by_xarray(lambda field: field[::-1, ::-1]),
    "time last": lambda: by_xarray(lambda field: field.expand_dims(z=1, time=[0, 1], axis=(0, 3))),
    "packed": lambda: by_xarray(lambda f: f, dtype="int32", scale_factor=2**-8, _FillValue=1),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_field(form: str) -> None:
    assert checksum(plain()) == checksum(FORMS[form]())


def test_sizes_alone_tell_the_axes_of_an_oblong_field() -> None:
    rows = checksum(store({"x": X1[1:], "y": X2, "omega": OMEGA[:, 1:]}))
    assert rows == checksum(store({"x": X1[1:], "y": X2, "omega": OMEGA[:, 1:].T}), ranks=3)
    assert rows == checksum(from_matlab(X1[None, 1:], X2[None], OMEGA[:, 1:]))
    assert rows != checksum(plain())


def test_a_dataset_and_a_frame_can_be_chosen() -> None:
    expected = checksum(plain())
    frames = np.array([2 * OMEGA, OMEGA, 3 * OMEGA])
    datasets = {"x": X1, "y": X2, "t": np.float32([0, 0.1, 0.2]), "a": 2 * frames, "b": frames}
    path = store(datasets, b=("t", "y", "x"))
    assert "among them /a and /b" in refusal(path)
    assert checksum(path, "-omega0_dataset", "b", "-omega0_time", 0.1) == expected
    assert "nearest is at 0.2" in refusal(path, "-omega0_dataset", "b", "-omega0_time", 0.18)


def cut_short() -> str:
    Path("short.h5").write_bytes(Path(plain()).read_bytes()[:1500])
    return "short.h5"


def classic_cut_short() -> str:
    Path("short.nc").write_bytes(Path(classic_netcdf()).read_bytes()[:-40])
    return "short.nc"


def older_matlab() -> str:
    scipy.io.savemat("old.mat", {"x": X1, "y": X2, "omega": OMEGA})
    return "old.mat"


REFUSED = {
    "cannot tell which dimension": lambda: store({"x1": X1, "x2": X2, "omega": OMEGA}),
    "no coordinates named x1 or x": lambda: by_xarray(lambda field: field.drop_vars("x")),
    "do not fit the shape": lambda: store({"x1": X1[1:], "x2": X2, "omega": OMEGA}),
    "no gridded field": lambda: store({"x1": X1, "x2": X2}),
    "is not x1, x2 or time": lambda: by_xarray(lambda field: field.expand_dims(z=2)),
    "all missing": lambda: by_xarray(lambda field: field.where(field.x > 1), _FillValue=-999.0),
    "one component": lambda: store({"x": X1, "y": X2[1:], "u": OMEGA[1:]}),
    "store x and y as meshgrid": lambda: from_matlab(X1[None], X2[None], OMEGA),
    "give -fluid above": lambda: by_xarray(lambda field: field.assign_coords(y=-X2)),
    "cut short": cut_short,
    "damaged or cut short": classic_cut_short,
    "-v7.3": older_matlab,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_doubtful_file_is_refused_with_its_cause(cause: str) -> None:
    assert cause in refusal(REFUSED[cause]())


def test_a_field_of_no_known_name_and_mixed_units_draw_warnings() -> None:
    def warnings(path: str) -> str:
        return eddywalk(*RUN, "-omega0_file", path, "-dry_run").stderr

    assert "/p, is taken as the vorticity" in warnings(
        store({"x": X1, "y": X2[1:], "p": OMEGA[1:]})
    )
    psi = xarray.DataArray(OMEGA, {"y": X2, "x": X1}, name="psi", attrs={"units": "m2 s-1"})
    psi.x.attrs["units"] = "cm"
    for engine in ("scipy", "h5netcdf"):
        psi.to_netcdf(f"{engine}.nc", engine=engine)
        assert "x1 is in cm and psi in m2 s-1" in warnings(f"{engine}.nc")


@pytest.mark.long
@pytest.mark.parametrize("form", ["classic netCDF", "MATLAB", "packed"])
def test_a_damaged_file_is_read_or_refused(form: str) -> None:
    whole, generator = Path(FORMS[form]()).read_bytes(), np.random.default_rng(1)
    for _ in range(60):
        damaged = np.frombuffer(whole, np.uint8).copy()
        damaged[generator.integers(len(whole), size=3)] = generator.integers(256, size=3)
        Path("damaged").write_bytes(damaged.tobytes())
        read = eddywalk(*RUN, "-omega0_file", "damaged", "-dry_run", status=None, timeout=30)
        assert read.returncode in (0, 2), read.stderr


@pytest.mark.quick
def test_a_run_starts_from_a_frame_of_a_result() -> None:
    vortex = "exp(-((x - 0.2)^2 + (y + 1)^2) / 0.05)"
    grid = ("-grid_x1", "-1,1,41", "-grid_x2", "-2,0,41", "-particles", 20000)
    eddywalk(*RUN, *grid, "-omega0", vortex, "-box", "-1,1,2", "-output", "first.h5")
    eddywalk(*RUN, *grid, "-omega0_file", "first.h5", "-omega0_time", 0, "-output", "second.h5")
    with h5py.File("first.h5") as first, h5py.File("second.h5") as second:
        for name in ("u1", "u2"):
            difference = np.linalg.norm(second[name][0] - first[name][0])
            assert difference < 0.01 * np.linalg.norm(first[name][0])
