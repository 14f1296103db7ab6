"""A real one-node Slurm, private to a test."""

import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from support import BUILD, ROOT, environment, run, start

UNSHARE = ("unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc")
GOING = ("PENDING", "CONFIGURING", "RUNNING", "COMPLETING", "REQUEUED")


def namespaces_are_permitted() -> bool:
    return (
        shutil.which("unshare") is not None and run(*UNSHARE, "true", status=None).returncode == 0
    )


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)


class Slurm:
    def __init__(self, process_id: int, settings: dict[str, str]) -> None:
        self.enter = ("nsenter", f"--net=/proc/{process_id}/ns/net")
        self.settings = settings

    def run(self, *command: object, status: int | None = 0, **settings: object) -> str:
        variables = self.settings | {name: str(value) for name, value in settings.items()}
        return run(*self.enter, *command, env=variables, status=status).stdout.strip()

    def submit(self, *arguments: object, **settings: object) -> list[str]:
        return self.run(ROOT / "jobs" / "submit", *arguments, **settings).split()

    def field(self, job: str, name: str) -> str:
        return self.run("squeue", "--noheader", "--states=all", f"--jobs={job}", f"--Format={name}")

    def outcome(self, job: str) -> str:
        """Waits for a job to end, and spares it the two minutes that Slurm holds a requeued one."""

        def has_ended() -> bool:
            state, reason = self.field(job, "State,Reason").split(maxsplit=1)
            if reason == "BeginTime":
                time.sleep(1.5)  # a node refuses a job that it ended within the same second
                self.run("scontrol", "update", f"JobId={job}", "StartTime=now", status=None)
            return state not in GOING

        wait_until(has_ended, f"job {job}")
        return self.field(job, "State")


@contextmanager
def private_slurm() -> Iterator[Slurm]:
    with TemporaryDirectory() as directory:  # short, as the name of a socket must be
        settings = {
            name: value
            for name, value in environment().items()
            if not name.startswith(("SLURM_", "SBATCH_"))
        }
        settings["PATH"] += os.pathsep + "/usr/sbin"
        settings["SLURM_CONF"] = f"{directory}/slurm.conf"
        settings["OMPI_MCA_oob_tcp_if_include"] = "lo"
        settings["EDDYWALK_BIN"] = str(BUILD)
        command = (*UNSHARE, Path(__file__).with_name("slurm-node"), directory)
        with start(*command, env=settings, stdin=subprocess.PIPE, stderr=None) as node:
            assert node.stdout and node.stdout.readline() == "started\n"
            slurm = Slurm(node.pid, settings)
            wait_until(lambda: slurm.run("sinfo", "-ho", "%T", status=None) == "idle", "the node")
            yield slurm
