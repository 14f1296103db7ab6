"""A run's peak memory, beside what it predicted."""

import re
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from support import BUILD, run

UNITS = {"kB": 1e3, "MB": 1e6, "GB": 1e9}


@dataclass
class Usage:
    predicted: float  # bytes, on the rank that needs most
    peak: float

    @property
    def miss(self) -> float:
        return self.predicted / self.peak - 1


def measured_run(*options: object, ranks: int = 1) -> Usage:
    """GNU time forks each rank, so that Python's own peak does not count in the rank's."""
    with TemporaryDirectory() as folder:
        log = Path(folder, "peaks")
        launcher = ["mpirun", "-n", ranks] if ranks > 1 else []
        timer = ["time", "--append", f"--output={log}", "--format=%M"]
        printed = run(*launcher, *timer, BUILD / "eddywalk", *options, timeout=7200).stdout
        peak = 1024 * max(int(line) for line in log.read_text().split())
    size, unit = re.findall(r"([\d.]+) (\w+) on a rank", printed)[0]
    return Usage(float(size) * UNITS[unit], peak)
