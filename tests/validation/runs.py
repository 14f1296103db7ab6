"""Runs a case, or finds that it has been run, and reads the result."""

import hashlib
from pathlib import Path
from types import SimpleNamespace

import h5py

from support import BUILD, CASES, eddywalk

REFERENCE = Path(__file__).with_name("reference")


def read(path):
    """Datasets and options by name, with the history's under `history`."""

    def arrays(group):
        return {name: item[()] for name, item in group.items() if isinstance(item, h5py.Dataset)}

    with h5py.File(path) as file:
        history = SimpleNamespace(**arrays(file["history"]))
        return SimpleNamespace(**(dict(file.attrs) | arrays(file)), history=history, path=path)


def solve(case, *options, ranks=1):
    """The result is kept in the working directory, under a name that says what computed it."""
    words = [*(("-options_file", CASES / f"{case}.opts") if case else ()), *options]
    digest = hashlib.sha1(repr([str(word) for word in words]).encode())
    for path in (BUILD / "eddywalk", *sorted(CASES.glob("*.opts"))):
        digest.update(path.read_bytes())
    output = Path(f"{case or 'flow'}-{digest.hexdigest()[:12]}.h5")
    done = output.with_suffix(".log")
    if not done.exists():
        finished = eddywalk(*words, "-output", output, "-overwrite", ranks=ranks, timeout=7200)
        for checkpoint in Path().glob(f"{output}.checkpoint*"):
            checkpoint.unlink()
        done.write_text(finished.stdout + finished.stderr)
    return read(output)
