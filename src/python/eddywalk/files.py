"""Names for files, and replacing one in a single stroke."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import BadInput

PathLike = str | os.PathLike[str]


def stem_of(path: Path) -> str:
    """Only a known ending comes off, since nu_0.001 has none."""
    return path.stem if path.suffix.lower() in (".h5", ".hdf5", ".hdf", ".nc") else path.name


def free_path(stem: str, suffix: str = "") -> Path:
    """stem, or stem-2 and so on if that is taken."""
    path, number = Path(stem + suffix), 1
    while os.path.lexists(path):
        number += 1
        path = Path(f"{stem}-{number}{suffix}")
    return path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft that takes the place of `path` once it is whole, and else is removed."""
    if path.exists() and not path.is_file():
        raise BadInput(f"cannot write {path}: it is not a plain file")
    draft = path.with_name(f".draft-{os.getpid()}{path.suffix}")
    try:
        draft.touch()
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from error
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
