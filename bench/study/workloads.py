"""The workloads of the scaling studies: a few steps of a vortex pair near a periodic wall."""

import os
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from study.profile import Profile, read_profile

DT = 2.5e-4
FLOW = [
    *("-nu", "0.0016", "-period", "2", "-box", "-1,1,1"),
    *("-omega0", "-3000*x1*exp(-(x1^2+(x2+0.3)^2)/0.02)"),
    *("-grid_x1", "-1,1,9", "-grid_x2", "-1,0,9"),
]


@dataclass(frozen=True)
class Workload:
    velocity: str
    particles: float
    growth: float  # weak scaling multiplies the particles by ranks**growth; 0 adds replicas instead
    options: tuple[str, ...] = ()


# The mesh is meant for many particles within a blob. Fixing the blob also fixes the mesh, whose
# size would otherwise jump about with the particle count.
DENSE = ("-blob", "0.02")

WORKLOADS = {
    "direct": Workload("direct", 1.4e4, 0.5),
    "fmm": Workload("fmm", 1.5e5, 1),
    "mesh": Workload("mesh", 1.5e6, 1, DENSE),
    "replicas": Workload("mesh", 6e5, 0, DENSE),
}


@dataclass(frozen=True)
class Series:
    """One workload on several rank counts, fewest first."""

    name: str
    is_weak: bool
    profiles: list[Profile]
    size: str = ""

    @property
    def title(self) -> str:
        return f"{self.name}, {'weak' if self.is_weak else 'strong'}"

    def without(self, phase: str) -> "Series":
        return replace(self, profiles=[profile.without(phase) for profile in self.profiles])

    def efficiency(self, ranks: float, seconds: float, first_seconds: float) -> float:
        more_ranks = 1 if self.is_weak else ranks / self.profiles[0].ranks
        return first_seconds / (seconds * more_ranks)


@dataclass(frozen=True)
class Runner:
    solver: Path
    ranks: list[int]
    steps: int
    repeats: int  # the fastest run counts, since other load only ever adds time
    oversubscribe: bool

    def series(self, name: str, is_weak: bool, size: float) -> Series:
        """`size` scales the total particle count if strong, and the count per rank if weak."""
        workload = WORKLOADS[name]
        particles = size * workload.particles
        profiles = []
        for ranks in self.ranks:
            count = particles * (ranks**workload.growth if is_weak else 1)
            replicas = 1 if workload.growth else ranks if is_weak else max(self.ranks)
            options = ["-velocity", workload.velocity, "-particles", str(round(count))]
            options += ["-replicas", str(replicas), *workload.options]
            runs = [self._run(ranks, options) for _ in range(self.repeats)]
            profiles.append(min(runs, key=lambda profile: profile.seconds))
        return Series(name, is_weak, profiles, self._describe(workload, is_weak, particles))

    def _describe(self, workload: Workload, is_weak: bool, particles: float) -> str:
        if not workload.growth:
            return f"{particles:,.0f} × {'ranks' if is_weak else max(self.ranks)}"
        growth = " × ranks" if workload.growth == 1 else " × √ranks"
        return f"{particles:,.0f}{growth if is_weak else ''}"

    def _run(self, ranks: int, options: list[str]) -> Profile:
        with TemporaryDirectory(dir=".") as scratch:  # where every node can see it
            profile = Path(scratch, "profile.csv")
            command = ["mpirun", "-n", str(ranks), str(self.solver), *FLOW, *options]
            command += ["-dt", repr(DT), "-t_end", repr(DT * self.steps)]
            command += ["-output_every", repr(DT * self.steps)]
            command += ["-history_every", repr(DT * self.steps)]
            command += ["-output", f"{scratch}/result.h5", "-profile", str(profile)]
            run = subprocess.run(command, env=self._environment(), capture_output=True, text=True)
            if run.returncode:
                raise OSError(f"the run on {ranks} ranks failed: {run.stderr.strip()[:400]}")
            return read_profile(profile)

    def _environment(self) -> dict[str, str]:
        settings = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        if self.oversubscribe:
            settings["OMPI_MCA_rmaps_base_oversubscribe"] = "1"
            settings["PRTE_MCA_rmaps_default_mapping_policy"] = ":oversubscribe"
            settings["OMPI_MCA_mpi_yield_when_idle"] = "1"
        return settings | dict(os.environ)
