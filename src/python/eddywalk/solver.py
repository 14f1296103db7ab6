"""Finds the solver's executable and runs it, never through a shell."""

import ctypes
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from .errors import BadInput, Error, Stopped

PREFIX, WARNING = "eddywalk: ", "eddywalk: warning: "
FAILURES = {kind.status: kind for kind in (BadInput, Stopped)}
PR_SET_PDEATHSIG = 1

# Open MPI would else refuse a container's root, and more ranks than cores.
MPI_DEFAULTS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_orte_execute_quiet": "1",
}

Listener = Callable[[str], None]


def find_executable() -> Path:
    """The one that came with this package comes before any on PATH."""
    linked, real = Path(__file__).absolute().parents[2], Path(__file__).resolve().parents[2]
    command = Path(sys.argv[0] if sys.argv else "")
    folders = [command.parent] if command.name.startswith("eddywalk-") else []
    folders += [linked, real.parent.parent / "bin"] if real.name == "eddywalk" else [linked]
    if (real.parent / "CMakeLists.txt").exists():
        folders.append(Path(os.environ.get("EDDYWALK_BUILD") or real.parent / "build"))
    chosen = os.environ.get("EDDYWALK_BIN")
    path = chosen or os.pathsep.join([*map(str, folders), *os.get_exec_path()])
    found = shutil.which("eddywalk", path=path)
    if not found:
        raise Error("cannot find the solver: put eddywalk on PATH, or its folder in EDDYWALK_BIN")
    return Path(found).absolute()


def _launcher(ranks: int) -> list[str]:
    name = os.environ.get("EDDYWALK_LAUNCHER") or "mpirun"
    if name == "srun":
        # Without --wait, the others would wait for ever for a rank that died before MPI started.
        interface = os.environ.get("EDDYWALK_SRUN_MPI", "pmix")
        return [name, f"--mpi={interface}", "--wait=30", f"--ntasks={ranks}"]
    if name != "mpirun":
        raise BadInput(f"EDDYWALK_LAUNCHER must be mpirun or srun, not {name!r}")
    return [name, "-n", str(ranks)] if ranks > 1 else []


def _orphans_end() -> Callable[[], object] | None:
    """What a child must do so that a kill of this process ends it too."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(PR_SET_PDEATHSIG, int(signal.SIGTERM))


def show_progress(line: str) -> None:
    """Tenths of a run take the same line of a terminal."""
    if re.match(r" *\d+% ", line):
        in_place = sys.stderr.isatty() and not line.startswith("100%")
        start = "\r\033[K" if sys.stderr.isatty() else ""
        print(start + line, end="" if in_place else "\n", file=sys.stderr, flush=True)


def listener_for(progress: bool | Listener) -> Listener | None:
    return progress if callable(progress) else show_progress if progress else None


@dataclass(frozen=True)
class Log:
    """What a run has printed."""

    lines: list[str]
    warnings: list[str]

    @property
    def output(self) -> Path:
        named = r"file size .*? in (.*), and .* in a checkpoint|'(.*)' is finished already;.*"
        found = next(match for line in self.lines if (match := re.fullmatch(named, line)))
        return Path(found[1] or found[2])

    @property
    def settings(self) -> dict[str, str]:
        """Of a dry run."""
        pairs = (line[1:].partition(" ") for line in self.lines if line.startswith("-"))
        return {name: text for name, _, text in pairs}


@dataclass
class Solver:
    ranks: int = 1
    executable: Path = field(default_factory=find_executable)
    _process: "subprocess.Popen[bytes] | None" = None
    _must_stop: bool = False

    def __post_init__(self) -> None:
        if self.ranks != int(self.ranks) or self.ranks < 1:
            raise BadInput(f"ranks must be a whole number from 1 up, not {self.ranks}")

    def stop(self) -> None:
        """Has the present run, and any later one, stop with a checkpoint."""
        self._must_stop = True
        if self._process:
            self._process.send_signal(signal.SIGUSR1)

    def run(self, arguments: Sequence[str], listener: Listener | None = None) -> Log:
        """Raises with the solver's own message."""
        if self._must_stop:
            raise Stopped("stopped early; give the same command again to go on")
        with TemporaryDirectory() as scratch, Path(scratch, "errors").open("w+b") as errors:
            left = Path(scratch, "status")  # MPICH's launcher can lose the exit status
            status, lines = self._follow(arguments, errors, left, listener)
            errors.seek(0)
            said = os.fsdecode(errors.read()).splitlines()
            status = status or int(left.read_text() or 0 if left.exists() else 0)
        if status:
            raise self._failure(status, said)
        return Log(lines, [line.removeprefix(WARNING) for line in said if line.startswith(WARNING)])

    def _failure(self, status: int, said: list[str]) -> Error:
        own = [line for line in said if line.startswith(PREFIX) and not line.startswith(WARNING)]
        if own:
            return FAILURES.get(status, Error)(own[-1].removeprefix(PREFIX))
        if self._must_stop:
            return Stopped("stopped early; give the same command again to go on")
        words = " ".join(line.strip("- ") for line in said).strip()[:400]
        return Error(f"the solver ended with status {status}" + (words and f": {words}"))

    def _follow(
        self, arguments: Sequence[str], errors: IO[bytes], left: Path, listener: Listener | None
    ) -> tuple[int, list[str]]:
        command = [*_launcher(int(self.ranks)), str(self.executable), *arguments]
        try:
            process = self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=errors,
                env=MPI_DEFAULTS | dict(os.environ) | {"EDDYWALK_STATUS_FILE": str(left)},
                preexec_fn=_orphans_end(),
                start_new_session=True,  # Ctrl-C would have mpirun kill its ranks
            )
        except OSError as error:
            raise Error(f"cannot start {command[0]}: {error.strerror}") from error
        assert process.stdout
        lines = []
        try:
            for line in process.stdout:
                lines.append(os.fsdecode(line).rstrip("\r\n"))
                if listener:
                    listener(lines[-1])
            return process.wait(), lines
        finally:
            self._process = None
            _end(process)


def _end(process: "subprocess.Popen[bytes]") -> None:
    """An interrupted run gets to write its checkpoint, unless it is interrupted again."""
    try:
        process.send_signal(signal.SIGUSR1)
        process.communicate()
    finally:
        process.terminate()
