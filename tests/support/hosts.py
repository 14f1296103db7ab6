"""Several hosts on this machine, private to a test, with TCP between them."""

import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from support import BUILD, Finished, environment, run, start

UNSHARE = ("unshare", "--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc")
HERE = Path(__file__).parent


def wait_until(condition: Callable[[], object], what: str, pause: float = 0.2) -> None:
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)


class Hosts:
    """Commands run on the head node, which sees h1, h2, ... and nothing else."""

    def __init__(self, process_id: int, settings: dict[str, str]) -> None:
        self.namespaces = f"/proc/{process_id}/ns"
        self.settings = settings

    def on_head(self, *command: object) -> list[object]:
        kinds = {"net": "net", "uts": "uts", "mount": "mnt", "pid": "pid_for_children"}
        flags = [f"--{flag}={self.namespaces}/{name}" for flag, name in kinds.items()]
        flags += [f"--root={self.namespaces}/../root"]
        return ["nsenter", *flags, "env", f"--chdir={Path.cwd()}", *command]

    def run(self, *command: object, status: int | None = 0, **settings: object) -> Finished:
        variables = self.settings | {name: str(value) for name, value in settings.items()}
        return run(*self.on_head(*command), env=variables, status=status)

    def mpirun(self, slots: str) -> list[object]:
        return ["mpirun", "--mca", "plm_rsh_agent", HERE / "on-host", "--host", slots]

    def power_off(self, host: str) -> None:
        """Takes the host's link down before killing it, so that its peers get no TCP reset."""
        holder = Path(self.settings["CLUSTER"], f"{host}.pid").read_text().strip()
        self.run("sh", "-c", f"ip link set {host} down && kill -KILL {holder}")


@contextmanager
def private_hosts(count: int, *services: str) -> Iterator[Hosts]:
    if not shutil.which("unshare") or run(*UNSHARE, "true", status=None).returncode:
        pytest.skip("this user may not make namespaces")
    with TemporaryDirectory() as directory:  # short, as the name of a socket must be
        settings = {
            name: value
            for name, value in environment().items()
            if not name.startswith(("SLURM_", "SBATCH_", "SQUEUE_"))
        }
        settings["PATH"] += os.pathsep + "/usr/sbin"
        settings |= {
            "CLUSTER": directory,
            "SLURM_CONF": f"{directory}/slurm.conf",
            "EDDYWALK_BIN": str(BUILD),
            "OMPI_MCA_btl": "self,vader,tcp",
            "OMPI_MCA_plm_rsh_no_tree_spawn": "1",
        }
        command = (*UNSHARE, HERE / "cluster", directory, count, *services)
        with start(*command, env=settings, stdin=subprocess.PIPE, stderr=None) as head:
            assert head.stdout and head.stdout.readline() == "started\n"
            yield Hosts(head.pid, settings)
