"""Builds the first release from the Git history, as the baseline for the cost of whole runs."""

import os
import subprocess
from pathlib import Path

from eddywalk.errors import BadInput
from study.measuring import BUILD, ROOT, usage_of

COMMIT = "4152250"
SOURCE = BUILD.resolve() / f"release-{COMMIT}"


def baseline(name: str) -> Path:
    """The path of one of the baseline's programs. The first call builds them."""
    build = SOURCE / "build"
    if not (build / name).is_file():
        archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], capture_output=True)
        if archive.returncode:
            raise BadInput(f"git cannot find commit {COMMIT}; run this in a whole clone")
        SOURCE.mkdir(exist_ok=True)
        subprocess.run(["tar", "-x", "-C", SOURCE], input=archive.stdout, check=True)
        targets = ("--target", "eddywalk_cli", "bench-sum", "--parallel", str(os.cpu_count()))
        for words in (("-S", str(SOURCE), "-B", str(build)), ("--build", str(build), *targets)):
            subprocess.run(["cmake", *words], stdout=subprocess.DEVNULL, check=True)
    return build / name


def baseline_seconds(scratch: Path) -> float:
    """The unit R: the processor time that the baseline takes for its own dipole-625.opts."""
    case, output = SOURCE / "jobs" / "cases" / "dipole-625.opts", scratch / "baseline.h5"
    solver = baseline("eddywalk")
    return usage_of(solver, "-options_file", case, "-output", output, "-overwrite").seconds
