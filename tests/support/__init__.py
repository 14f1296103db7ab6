"""Finds the build and runs its programs. EDDYWALK_BUILD names the build; the default is build/."""

import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("EDDYWALK_BUILD", ROOT / "build")).resolve()
CASES = ROOT / "jobs" / "cases"

# A few steps of a vortex beside a periodic wall. A later option overrides one of these.
SMALL_FLOW = [
    *("-nu", 0.05, "-period", 2, "-box", "-1,1,1", "-omega0", "10*exp(-20*(x1^2+(x2+0.4)^2))"),
    *("-dt", 0.01, "-t_end", 0.04, "-output_every", 0.02, "-blob", 0.2),
    *("-grid_x1", "-1,1,9", "-grid_x2", "-1,0,5"),
]
SMALL_RUN = [*SMALL_FLOW, "-particles", 500]

# A wing and a spinning circle, whose wake is truncated close behind them.
SMALL_BODIES = [
    *("-nu", 0.02, "-body", "naca(2412,0,0,1,10); circle(0.3,-0.8,0.25)", "-wake", 0.8),
    *(
        "-wall_u1",
        "-(y+0.8)*(y<-0.4)",
        "-wall_u2",
        "(x-0.3)*(y<-0.4)",
        "-stream",
        2,
        "-stream_2",
        "t",
    ),
    *("-particles", 2000, "-dt", 0.03, "-blob", 0.1, "-t_end", 0.9, "-output_every", 0.3),
    *("-grid_x1", "-0.5,1.5,21", "-grid_x2", "-1.2,0.4,17"),
]

# Otherwise mpirun lingers for two seconds after any status but 0.
QUICK_EXIT = {"OMPI_MCA_odls_base_sigkill_timeout": "0"}

Finished = subprocess.CompletedProcess[str]


def environment() -> dict[str, str]:
    """The caller's environment, with the settings of mpi.env where it has none of its own."""
    lines = Path(__file__).with_name("mpi.env").read_text().splitlines()
    settings = dict(line.split("=", 1) for line in lines if not line.startswith("#"))
    return settings | dict(os.environ)


def start(*command: object, **popen_options: Any) -> "subprocess.Popen[str]":
    """Starts a command whose output is captured as text."""
    defaults: dict[str, Any] = {
        "env": environment(),
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.PIPE,
        "text": True,
    }
    return subprocess.Popen([str(word) for word in command], **(defaults | popen_options))


def run(
    *command: object, status: int | None = 0, timeout: float = 300, **popen_options: Any
) -> Finished:
    """Runs a command and checks that it exits with `status`; None accepts any."""
    with start(*command, **popen_options) as process:
        try:
            stdout, stderr = process.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            process.terminate()  # unlike a kill, this lets mpirun take its ranks with it
            raise
    assert status in (None, process.returncode), f"exit {process.returncode}\n{stdout}\n{stderr}"
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def eddywalk_command(*options: object, ranks: int = 1) -> list[str]:
    launcher = ["mpirun", "-n", ranks] if ranks > 1 else []
    return [str(word) for word in (*launcher, BUILD / "eddywalk", *options)]


def eddywalk(*options: object, ranks: int = 1, **run_options: Any) -> Finished:
    """Runs the solver, as in eddywalk("-nu", 0.1, ..., ranks=3, status=2)."""
    # One rank starts twice as fast without Open MPI's daemon, but then needs a folder of its own.
    with TemporaryDirectory() as session:
        alone = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_orte_tmpdir_base": session}
        settings = run_options.pop("env", environment()) | (alone if ranks == 1 else QUICK_EXIT)
        return run(*eddywalk_command(*options, ranks=ranks), env=settings, **run_options)
