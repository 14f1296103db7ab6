"""Runs a case, or finds that it has been run, and reads the result."""

import hashlib
from pathlib import Path
from types import SimpleNamespace

import h5py

from support import BUILD, CASES, eddywalk

REFERENCE = Path(__file__).with_name("reference")


def read(path):
    """Datasets and options by name, with the groups' under `history` and `surfaces`."""

    def arrays(group):
        return {name: item[()] for name, item in group.items() if isinstance(item, h5py.Dataset)}

    with h5py.File(path) as file:
        history = SimpleNamespace(**arrays(file["history"]))
        names = [*(f"bodies/{body}" for body in file.get("bodies", ())), "enclosure", "second_wall"]
        surfaces = {name: SimpleNamespace(**arrays(file[name])) for name in names if name in file}
        own = dict(file.attrs) | arrays(file)
        return SimpleNamespace(**own, history=history, surfaces=surfaces, path=path)


def stored_name(case, words):
    """A result's name in the cache: a hash of the solver, the cases and the options."""
    digest = hashlib.sha1(repr([case, *(str(word) for word in words)]).encode())
    for path in (BUILD / "eddywalk", *sorted(CASES.glob("*.opts"))):
        digest.update(path.read_bytes())
    return Path(f"{case or 'flow'}-{digest.hexdigest()[:12]}.h5")


def solve(case, *options, ranks=1):
    words = [*(("-options_file", CASES / f"{case}.opts") if case else ()), *options]
    output = stored_name(case, words)
    done = output.with_suffix(".log")
    if not done.exists():
        finished = eddywalk(*words, "-output", output, "-overwrite", ranks=ranks, timeout=7200)
        for checkpoint in Path().glob(f"{output}.checkpoint*"):
            checkpoint.unlink()
        done.write_text(finished.stdout + finished.stderr)
    return read(output)
