"""Environments in which this machine stands in for others."""

from pathlib import Path

from support import BUILD, environment, run


def with_disk(kind: str) -> dict[str, str]:
    """See mocks/other_disk.c."""
    mock = {"LD_PRELOAD": "./other_disk.so", "MOCK_DISK": kind}  # the list cannot hold a space
    if not Path("other_disk.so").exists():
        Path("other_disk.so").symlink_to(BUILD / "tests" / "libother_disk.so")
    return environment() | mock


def without_romio() -> dict[str, str]:
    """Open MPI finds all its plugins but that one."""
    paths = run("ompi_info", "--path", "pkglibdir", "--parsable").stdout
    plugins = Path("plugins").resolve()
    plugins.mkdir()
    for plugin in Path(paths.strip().split(":")[-1]).glob("mca_*.so"):
        if "romio" not in plugin.name:
            (plugins / plugin.name).symlink_to(plugin)
    return {"OMPI_MCA_mca_base_component_path": str(plugins)}
