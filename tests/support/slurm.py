"""A real Slurm of two nodes, private to a test."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from support import ROOT
from support.hosts import Hosts, private_hosts, wait_until

GOING = ("PENDING", "CONFIGURING", "RUNNING", "COMPLETING", "REQUEUED")


class Slurm:
    def __init__(self, hosts: Hosts) -> None:
        self.hosts = hosts

    def run(self, *command: object, status: int | None = 0, **settings: object) -> str:
        return self.hosts.run(*command, status=status, **settings).stdout.strip()

    def submit(self, *arguments: object, **settings: object) -> list[str]:
        return self.run(ROOT / "jobs" / "submit", *arguments, **settings).split()

    def field(self, job: str, name: str) -> str:
        return self.run("squeue", "--noheader", "--states=all", f"--jobs={job}", f"--Format={name}")

    def outcome(self, job: str) -> str:
        """Waits for a job to end, skipping the two minutes for which Slurm holds a requeued job."""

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
    with private_hosts(2, "slurm") as hosts:
        slurm = Slurm(hosts)
        wait_until(lambda: slurm.run("sinfo", "-ho", "%T", status=None) == "idle", "the nodes")
        yield slurm
