"""Scaling on a simulated cluster. SimGrid times the library's arithmetic and models the network."""

import json
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from eddywalk.errors import BadInput
from study.measuring import BUILD, ROOT

CORES_PER_NODE, NODES = 32, 128
SETTINGS = (
    "smpi/host-speed:1Gf",
    "smpi/privatization:no",
    "smpi/coll-selector:mpich",
    "network/model:CM02",
)
TRIAL_TERMS = 100  # The control's loop has this many terms while its speed is measured.
MAX_SERIAL_PARTICLES = 4e6  # Beyond this, the serial time per particle is constant.


@dataclass(frozen=True)
class Case:
    title: str
    flow: str  # of bench/simulated/steps.c
    particles: float
    is_weak: bool  # If so, `particles` is the count per rank.
    blob: float
    ranks: tuple[int, ...]


CASES = {
    "strong": Case("Strong", "pair", 4e6, False, 0.01, (16, 64, 128)),
    "sparse": Case("Strong and sparse", "pair", 1e6, False, 0.001, (16, 64)),
    "weak": Case("Weak", "pair", 1e5, True, 0.0077, (4, 64, 256)),
    "thousand": Case("Weak and small", "pair", 2.5e4, True, 0.0077, (256, 1024)),
    "tree": Case("Weak, with `fmm`", "tree", 1e5, True, 0.0015, (4, 256)),
    "wake": Case("A cylinder's wake", "wake", 4e6, False, 0, (16, 64)),
}


@dataclass(frozen=True)
class Cost:
    """The output of a simulated program. `bytes` is the largest peak memory of any rank."""

    step: float
    bytes: float
    setup: float = 0
    particles: float = 0


@dataclass(frozen=True)
class ScalingPoint:
    ranks: int
    cost: Cost
    efficiency: float
    control: float


def _run(*command: object, **settings: str) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, env=os.environ | settings, capture_output=True, text=True)
    if done.returncode:
        raise OSError(f"{words[0]} failed: {done.stderr.strip()[-400:]}")
    return done.stdout


class Simulator:
    def __init__(self, repeats: int) -> None:
        """Builds the programs, in a folder of the build."""
        if not shutil.which("smpicc"):
            raise BadInput("there is no smpicc: install SimGrid, which Debian calls libsimgrid-dev")
        self.repeats = repeats
        self.build = BUILD / "simulated"
        options = ["-DCMAKE_C_COMPILER=smpicc", "-DCMAKE_C_FLAGS=-DSMPI_NO_OVERRIDE_MALLOC"]
        options += ["-DEDDYWALK_LIBRARY_ONLY=ON", "-DBUILD_TESTING=OFF"]
        _run("cmake", "-S", ROOT, "-B", self.build, *options, SMPI_PRETEND_CC="1")
        programs = ("simulated-steps", "simulated-control")
        _run("cmake", "--build", self.build, "--parallel", os.cpu_count(), "--target", *programs)

    def run(self, program: str, ranks: int, *arguments: object) -> Cost:
        # smpirun cannot take a path with a space in it.
        with TemporaryDirectory() as scratch:
            hosts = Path(scratch, "hosts")
            hosts.write_text("".join(f"n{rank // CORES_PER_NODE}\n" for rank in range(ranks)))
            platform = shutil.copy(ROOT / "bench" / "simulated" / "cluster.xml", scratch)
            copy = shutil.copy(self.build / f"simulated-{program}", scratch)
            options = [f"--cfg={setting}" for setting in SETTINGS] + ["--log=root.thres:error"]
            launcher = ["smpirun", "-np", ranks, "-platform", platform, "-hostfile", hosts]
            return Cost(**json.loads(_run(*launcher, *options, copy, *arguments)))

    def control(self, ranks: int, serial: Cost, scale: float) -> float:
        """The efficiency of a perfectly parallel loop, which shows the simulator's own error.

        On one rank the loop has the time and memory of `serial`. In parallel it is `scale` times
        as large.
        """
        trial = self.run("control", 1, serial.bytes, TRIAL_TERMS)
        terms = max(round(TRIAL_TERMS * serial.step / trial.step), 1)
        one = self.run("control", 1, serial.bytes, terms)
        many = self.run("control", ranks, serial.bytes * scale, terms)
        return one.step / one.bytes * many.bytes / (ranks * many.step)

    def trial(self, case: Case, ranks: int, size: float) -> ScalingPoint:
        """Efficiency is relative to the serial time per particle, taken just before and after."""
        particles = size * case.particles * (ranks if case.is_weak else 1)
        # The blob of a tree follows the particles' spacing, or its near field would grow.
        serial_particles = min(particles, MAX_SERIAL_PARTICLES)
        blob, serial_blob = (
            case.blob * ((1e6 / count) ** 0.5 if case.flow == "tree" else 1)
            for count in (particles, serial_particles)
        )
        before = self.run("steps", 1, case.flow, serial_particles, serial_blob)
        cost = self.run("steps", ranks, case.flow, particles, blob)
        after = self.run("steps", 1, case.flow, serial_particles, serial_blob)
        seconds_per_particle = (before.step + after.step) / 2 / before.particles
        control = self.control(ranks, before, particles / serial_particles)
        return ScalingPoint(
            ranks, cost, seconds_per_particle * cost.particles / (ranks * cost.step), control
        )

    def point(self, case: Case, ranks: int, size: float) -> ScalingPoint:
        trials = sorted(
            (self.trial(case, ranks, size) for _ in range(self.repeats)),
            key=lambda point: point.efficiency,
        )
        middle = trials[(len(trials) - 1) // 2]
        return ScalingPoint(
            ranks, middle.cost, middle.efficiency, median(p.control for p in trials)
        )
