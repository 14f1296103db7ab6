"""Finds the solver's executable, runs it as a subprocess with no shell, and reads its report."""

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
from tempfile import TemporaryFile, gettempdir
from typing import IO
from uuid import uuid4

from .errors import BadInput, Error, Stopped
from .report import Report, error_for

STOPPED_MESSAGE = "stopped early; give the same command again to go on"
MAX_QUOTED = 600  # characters of standard error in a message
PR_SET_PDEATHSIG = 1

# By default Open MPI refuses to run as root, as in a container, or with more ranks than cores.
MPI_DEFAULTS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # for Open MPI 5
    "OMPI_MCA_orte_execute_quiet": "1",
}

# Each call of mpirun would bind its ranks to the same first cores.
UNBOUND = {
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
}

Listener = Callable[[str], None]


def find_executable() -> Path:
    """Looks only in EDDYWALK_BIN if that is set; otherwise beside this package, then on PATH."""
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


def _launcher(ranks: int, shares_cores: bool = False) -> list[str]:
    """Returns the arguments that precede the executable; none for one rank without Slurm."""
    name = os.environ.get("EDDYWALK_LAUNCHER") or "mpirun"
    if name == "srun":
        # Without --wait, the ranks would wait for ever for one that died before MPI started.
        interface = os.environ.get("EDDYWALK_SRUN_MPI", "pmix")
        sharing = ["--exact", f"--nodes=1-{ranks}"] * shares_cores
        return [name, f"--mpi={interface}", "--wait=30", f"--ntasks={ranks}", *sharing]
    if name != "mpirun":
        raise BadInput(f"EDDYWALK_LAUNCHER must be mpirun or srun, not {name!r}")
    return [name, "-n", str(ranks)] if ranks > 1 else []


def _terminate_with_parent() -> Callable[[], object] | None:
    """Returns a hook that makes a child process receive SIGTERM when this process dies."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(PR_SET_PDEATHSIG, int(signal.SIGTERM))


def show_progress(line: str) -> None:
    """Copies the solver's progress lines to standard error, in place on a terminal."""
    if re.match(r" *\d+% ", line):
        in_place = sys.stderr.isatty() and not line.startswith("100%")
        start = "\r\033[K" if sys.stderr.isatty() else ""
        print(start + line, end="" if in_place else "\n", file=sys.stderr, flush=True)


def listener_for(progress: bool | Listener) -> Listener | None:
    """Converts the `progress` argument of the public functions."""
    return progress if callable(progress) else show_progress if progress else None


def _scratch_folder(uses_launcher: bool) -> Path:
    """Returns a folder that rank 0 can write. A launcher may start it on another host, which shares
    the working and home directories but not the temporary one."""
    shared = [os.curdir, os.path.expanduser("~")] if uses_launcher else []
    writable = (folder for folder in shared if os.access(folder, os.W_OK | os.X_OK))
    return Path(next(writable, "") or gettempdir()).absolute()


def _file_identity(path: Path) -> tuple[int, int] | None:
    """Returns a value that changes when the file is replaced, or None if there is no file."""
    try:
        about = path.stat()
    except OSError:
        return None
    return about.st_ino, about.st_mtime_ns


@dataclass
class Solver:
    """The solver's executable with a number of ranks. It runs one process at a time."""

    ranks: int = 1
    executable: Path = field(default_factory=find_executable)
    shares_cores: bool = False  # whether other runs use the same allocation at the same time
    _process: "subprocess.Popen[bytes] | None" = None
    _must_stop: bool = False

    def __post_init__(self) -> None:
        if self.ranks != int(self.ranks) or self.ranks < 1:
            raise BadInput(f"ranks must be a whole number from 1 up, not {self.ranks}")

    def stop(self) -> None:
        """Makes the current run stop with a checkpoint, and later ones raise Stopped."""
        self._must_stop = True
        if self._process:
            self._process.send_signal(signal.SIGUSR1)

    def run(
        self,
        arguments: Sequence[str],
        listener: Listener | None = None,
        report_path: Path | None = None,
    ) -> Report:
        """Runs the solver as `invoke` does, and raises its message unless it succeeds."""
        report = self.invoke(arguments, listener, report_path)
        report.raise_for_status()
        return report

    def dry_run(self, arguments: Sequence[str]) -> Report:
        """Resolves the settings of a new run, whether or not its output exists."""
        return self.run([*arguments, "-dry_run", "-overwrite", "-restart=off"])

    def invoke(
        self,
        arguments: Sequence[str],
        listener: Listener | None = None,
        report_path: Path | None = None,
    ) -> Report:
        """Runs the solver and returns its report, whatever the status in that.

        `listener` receives each line of standard output. The report's file is kept only if
        `report_path` names it.
        """
        if self._must_stop:
            raise Stopped(STOPPED_MESSAGE)
        launcher = _launcher(int(self.ranks), self.shares_cores)
        path = report_path or _scratch_folder(bool(launcher)) / f".eddywalk-{uuid4().hex}.json"
        command = [*launcher, str(self.executable), *arguments, f"-report={path}"]
        earlier = _file_identity(path)
        try:
            with TemporaryFile() as stderr:
                exit_status = self._execute(command, stderr, listener)
                is_written = _file_identity(path) not in (None, earlier)
                report = Report.read(path) if is_written else None
                if report and not report.status:
                    self._check_ranks(report)
                # The report's status comes first, since MPICH's launcher can lose the exit status.
                if report and (report.status or not exit_status):
                    return report
                stderr.seek(0)
                raise self._unreported_error(exit_status, os.fsdecode(stderr.read()))
        finally:
            if not report_path:
                path.unlink(missing_ok=True)

    def _check_ranks(self, report: Report) -> None:
        """The solver checks this as it starts, unless the launcher withholds the environment."""
        if report.ranks != self.ranks:
            raise BadInput(
                f"{self.ranks} ranks were asked for, but the solver had {report.ranks}; use the"
                " mpirun, or the srun --mpi, of the MPI that eddywalk was built with"
            )

    def _unreported_error(self, exit_status: int, stderr: str) -> Error:
        """Describes a failure that left no report, such as a crash, by the end of its output."""
        if self._must_stop:
            return Stopped(STOPPED_MESSAGE)
        lines = dict.fromkeys(line.strip("- ") for line in stderr.splitlines())
        tail = " ".join(lines).strip()[-MAX_QUOTED:]
        ending = f"with status {exit_status}" if exit_status else "without a report"
        return error_for(exit_status, f"the solver ended {ending}" + (tail and f": {tail}"))

    def _execute(self, command: list[str], stderr: IO[bytes], listener: Listener | None) -> int:
        """Runs the command to its end, and returns its exit status."""
        environment = MPI_DEFAULTS | (UNBOUND if self.shares_cores else {}) | dict(os.environ)
        environment["EDDYWALK_EXPECTED_RANKS"] = str(int(self.ranks))
        # A job script that sets this wants the status of this process, and not that of one run.
        environment.pop("EDDYWALK_STATUS_FILE", None)
        try:
            process = self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=stderr,
                env=environment,
                preexec_fn=_terminate_with_parent(),
                start_new_session=True,  # otherwise Ctrl-C would make mpirun kill its ranks
            )
        except OSError as error:
            raise Error(f"cannot start {command[0]}: {error.strerror}") from error
        assert process.stdout
        try:
            for line in process.stdout:
                if listener:
                    listener(os.fsdecode(line).rstrip("\r\n"))
            return process.wait()
        finally:
            self._process = None
            _shut_down(process)


def _shut_down(process: "subprocess.Popen[bytes]") -> None:
    """Lets an interrupted run write its checkpoint. A second interruption terminates it."""
    try:
        process.send_signal(signal.SIGUSR1)
        process.communicate()
    finally:
        process.terminate()
