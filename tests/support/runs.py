"""Tiny runs, and ways to compare and interrupt them."""

import os
import signal
import subprocess
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from support import QUICK_EXIT, Finished, eddywalk, eddywalk_command, environment, start

FLOW = (
    "-nu 0.05 -period 2 -omega0 cos(3*x2)+sin(pi*x1)*x2 -source 0.5*sin(pi*x1) -t_end 0.2"
    " -output_every 0.05 -grid_x1 -1,1,9 -grid_x2 -1,0,7"
).split()
LATTICE = "-lattice_h 0.25,0.25,0.1 -lattice_n 4,4,2 -dt 0.01 -blob 0.3".split()
SCHEMES = {
    "stratified": [*FLOW, *"-box -1,1,1 -particles 300 -dt 0.01 -blob 0.3".split()],
    "1": [*FLOW, *LATTICE, "-scheme", "1"],
    "2": [*FLOW, *LATTICE, "-scheme", "2", "-copies", "2"],
}
TINY = SCHEMES["stratified"]

# Stops a run after one step.
AT_ONCE = ("-max_walltime", 1e-9)


def tiny(*options: object, **run_options: Any) -> Finished:
    """Runs the tiny case, with later options overriding its own."""
    return eddywalk(*TINY, *options, **run_options)


def datasets(path: str | Path) -> dict[str, np.ndarray]:
    found = {}

    def add(name: str, item: object) -> None:
        if isinstance(item, h5py.Dataset):
            found[name] = item[()]

    with h5py.File(path) as file:
        file.visititems(add)
    return found


def attributes(path: str | Path) -> dict[str, Any]:
    with h5py.File(path) as file:
        return dict(file.attrs)


def assert_identical(path: str | Path, reference: str | Path) -> None:
    """The result is finished, and each dataset is bitwise equal to the reference's."""
    assert attributes(path)["finished"] == 1
    found, expected = datasets(path), datasets(reference)
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        assert found[name].tobytes() == values.tobytes(), name


def assert_same_to_rounding(path: str | Path, reference: str | Path) -> None:
    """The merged result at `path` has the reference's datasets."""
    found, expected = datasets(path), datasets(reference)
    assert found.keys() - {"replica_seed"} == expected.keys()
    for name, values in expected.items():
        scale = np.nanmax(abs(expected[name.removesuffix("_stderr").removesuffix("_std")]))
        np.testing.assert_allclose(found[name], values, 1e-9, 1e-11 * scale, err_msg=name)


def assert_begins_like(path: str | Path, reference: str | Path, is_old: bool = False) -> int:
    """Every frame and row that has a time is the reference's. Returns the count of frames.

    If the file `is_old`, it may lack a series. The reference then has NaN at those times."""
    with h5py.File(path) as file:
        frames, rows = len(file["time"]), len(file["history/time"])
        for name, values in datasets(reference).items():
            if name.startswith("particles/"):
                if int(name.split("/")[1]) < frames:
                    assert np.array_equal(file[name], values), name
            elif name.startswith("mean/"):
                continue
            elif values.ndim > 1 or name == "time" or name.startswith("history/"):
                count = rows if name.startswith(("history/", "probes/")) else frames
                stored = (
                    np.full(count, np.nan) if is_old and name not in file else file[name][:count]
                )
                assert np.array_equal(stored, values[:count], equal_nan=True), name
    return frames


def start_until(line: str, *options: object, ranks: int = 1) -> "subprocess.Popen[str]":
    """Starts the solver, and returns once it has printed a line that begins with `line`."""
    process = start(*eddywalk_command(*options, ranks=ranks), env=environment() | QUICK_EXIT)
    assert process.stdout
    assert any(printed.startswith(line) for printed in process.stdout), process.communicate()
    return process


def ranks_of(process: "subprocess.Popen[str]") -> list[int]:
    """The process ids of the ranks that are still running."""
    if "mpirun" not in str(process.args):
        return [process.pid]
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(child) for children in lists for child in children.read_text().split()]


def kill(process: "subprocess.Popen[str]") -> None:
    """Sends SIGKILL to every rank, and waits for mpirun to clean up."""
    try:
        for rank in ranks_of(process):
            os.kill(rank, signal.SIGKILL)
    except (ProcessLookupError, FileNotFoundError):
        pass  # the run is ending anyway
    process.communicate(timeout=60)
