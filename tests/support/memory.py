"""Measures a run's peak memory, to compare with the solver's prediction."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from support import BUILD, environment, run
from support.json_report import read_report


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
        log, report = Path(folder, "peaks"), Path(folder, "report.json")
        launcher = ["mpirun", "-n", ranks] if ranks > 1 else []
        timer = ["time", "--append", f"--output={log}", "--format=%M"]
        # The prediction includes hwloc's plugins, which other tests do not load.
        env = {name: value for name, value in environment().items() if "HWLOC" not in name}
        solver = (BUILD / "eddywalk", *options, "-report", report)
        run(*launcher, *timer, *solver, env=env, timeout=7200)
        peak = 1024 * max(int(line) for line in log.read_text().split())
        return Usage(read_report(report)["plan"]["memory_bytes_per_rank"], peak)
