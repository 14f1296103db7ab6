"""Environments that mock other file systems and MPI installations."""

import os
from pathlib import Path

from support import BUILD, environment, run


def with_disk(kind: str) -> dict[str, str]:
    """An environment that preloads mocks/other_disk.c, which lists the kinds of disk."""
    mock = {"LD_PRELOAD": "./other_disk.so", "MOCK_DISK": kind}  # no spaces are allowed in it
    if not Path("other_disk.so").exists():
        Path("other_disk.so").symlink_to(BUILD / "tests" / "libother_disk.so")
    return environment() | mock


def without_romio() -> dict[str, str]:
    """Settings under which Open MPI finds all its plugins but ROMIO."""
    paths = run("ompi_info", "--path", "pkglibdir", "--parsable").stdout
    plugins = Path("plugins").resolve()
    plugins.mkdir()
    for plugin in Path(paths.strip().split(":")[-1]).glob("mca_*.so"):
        if "romio" not in plugin.name:
            (plugins / plugin.name).symlink_to(plugin)
    return {"OMPI_MCA_mca_base_component_path": str(plugins)}


def path_with_foreign_mpirun(prefix: str = "") -> str:
    """A PATH whose `mpirun -n 2` starts two separate copies, as that of another MPI does."""
    mpirun = Path("foreign", "mpirun").resolve()
    mpirun.parent.mkdir()
    mpirun.write_text(f'#!/bin/sh\nshift 2\n{prefix} "$@"\n{prefix} "$@"\n')
    mpirun.chmod(0o755)
    return f"{mpirun.parent}:{os.environ['PATH']}"
