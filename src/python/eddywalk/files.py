"""Chooses names for output files, and replaces a file atomically by writing and renaming."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import BadInput

PathLike = str | os.PathLike[str]


def stem_of(path: Path) -> str:
    """Removes only a known extension, because the .001 of a name like nu_0.001 is not one."""
    return path.stem if path.suffix.lower() in (".h5", ".hdf5", ".hdf", ".nc") else path.name


def free_path(stem: str, suffix: str = "") -> Path:
    """Returns the first of stem, stem-2, stem-3 and so on that does not exist with this suffix."""
    path, number = Path(stem + suffix), 1
    while os.path.lexists(path):
        number += 1
        path = Path(f"{stem}-{number}{suffix}")
    return path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a temporary path, which is renamed to `path` on success and removed on failure."""
    if path.exists() and not path.is_file():
        raise BadInput(f"cannot write {path}: it is not a plain file")
    temporary = path.with_name(f".draft-{os.getpid()}{path.suffix}")
    try:
        temporary.touch()
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from error
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
