"""Writes synthetic result files with chosen contents, to test the tools without the solver."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from support import BUILD, Finished, run

QUANTITIES = ("u1", "u2", "omega", "theta", "history/energy", "history/enstrophy", "history/drag")


def tool(name: str, *arguments: object, **run_options: Any) -> Finished:
    return run(BUILD / f"eddywalk-{name}", *arguments, **run_options)


def refusal(name: str, *arguments: object) -> str:
    """Checks that the tool refuses in one line, and returns the line."""
    (line,) = tool(name, *arguments, status=2).stderr.splitlines()
    return line


def vortices(t: Any, x2: Any, x1: Any) -> Any:
    return np.exp(-t) * np.sin(3 * x1 + 1) * np.sin(2 * x2)


def made_up_result(
    path: str | Path,
    replicas: Sequence[int] = (0,),
    *,
    flow: Callable[..., Any] = vortices,
    noise: float = 0,
    time: Sequence[float] = (0, 0.5, 1),
    x1: tuple[float, float, int] = (-1, 1, 21),
    x2: tuple[float, float, int] = (-1, 0, 11),
    **settings: object,
) -> Path:
    """Every field is `flow`, plus noise that depends on the seed and the replica alone."""
    settings = {"nu": 0.1, "seed": 1, "t_end": 1.0, "finished": 1, "format_version": 1} | settings
    axes = {"time": np.array(time, float), "x2": np.linspace(*x2), "x1": np.linspace(*x1)}
    field = flow(*np.meshgrid(*axes.values(), indexing="ij"))
    history = np.linspace(0, 1, 41)
    exact_values = [field, field, field, field[:, 0], 1 - history, 2 - history, history]
    with h5py.File(path, "w") as file:
        file.attrs.update(settings, replicas=len(replicas), physics_options="nu seed stream")
        file.update(axes | {"history/time": history, "replica": list(replicas)})
        for i, (name, exact) in enumerate(zip(QUANTITIES, exact_values)):
            generators = [np.random.default_rng([settings["seed"], r, i]) for r in replicas]
            samples = np.array([exact + noise * g.normal(size=exact.shape) for g in generators])
            file[name] = samples.mean(axis=0)
            if len(replicas) > 1:
                file[f"{name}_stderr"] = samples.std(axis=0, ddof=1) / np.sqrt(len(replicas))
    return Path(path)


def assert_same_statistics(path: str | Path, expected_path: str | Path) -> None:
    with h5py.File(path) as file, h5py.File(expected_path) as expected:
        for name in QUANTITIES:
            for dataset in (name, f"{name}_stderr"):
                rounding = 1e-13 * np.abs(expected[name]).max()
                np.testing.assert_allclose(file[dataset], expected[dataset], 0, rounding)
        assert list(file["replica"]) == list(expected["replica"])
        assert file.attrs["replicas"] == expected.attrs["replicas"]
