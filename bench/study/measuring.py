"""Runs the benchmarks and the solver, one at a time and on one core."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from eddywalk.errors import BadInput

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("EDDYWALK_BUILD", ROOT / "build"))


def program(name: str) -> Path:
    if not (BUILD / name).is_file():
        raise BadInput(f"there is no {BUILD / name}: build it, or set EDDYWALK_BUILD")
    return BUILD.resolve() / name


@dataclass(frozen=True)
class Usage:
    output: str
    seconds: float  # of processor time
    peak_bytes: float


def usage_of(path: Path, *arguments: object) -> Usage:
    command = [str(word) for word in (path, *arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise OSError(f"{path} failed")
    return Usage(output, usage.ru_utime + usage.ru_stime, 1024 * usage.ru_maxrss)


def tau() -> float:
    return median(float(usage_of(program("bench-tau")).output) for _ in range(3))


@dataclass(frozen=True)
class SumTiming:
    """The output of bench-sum. The cost (in τ) and the bytes are per particle."""

    tau: float
    seconds: float
    cost: float
    error: float
    bytes: float
    used: str
    kernels: str


def run_sum(bench: Path, *arguments: object) -> SumTiming:
    figures = json.loads(usage_of(bench, *arguments).output)
    return SumTiming(**(figures | {"error": float(figures["error"])}))


def time_sum(evaluator: str, particles: str, count: float) -> SumTiming:
    """Times a velocity sum at the default tolerance, without measuring its error."""
    return run_sum(program("bench-sum"), evaluator, particles, count, 1e-3, "quick")


def sum_with_error(
    evaluator: str, particles: str, count: float, error: float, bench: Path | None = None
) -> SumTiming:
    """Times a velocity sum at the loosest tolerance whose measured error is within `error`."""
    for factor in (8, 4, 2, 1):
        found = run_sum(bench or program("bench-sum"), evaluator, particles, count, factor * error)
        if found.error <= error:
            break
    return found
