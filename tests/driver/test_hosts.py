"""Runs across hosts, with Open MPI over TCP."""

from pathlib import Path

import pytest

from support import BUILD, SMALL_BODIES, eddywalk, start
from support.hosts import private_hosts, wait_until
from support.runs import TINY, assert_begins_like, assert_identical, tiny

THREE_HOSTS = "h1:1,h2:2,h3:1"


@pytest.mark.parametrize(
    "options",
    [(*TINY, "-velocity", "mesh"), (*SMALL_BODIES, "-velocity", "fmm"), (*TINY, "-replicas", 9)],
    ids=["mesh", "bodies", "ensemble"],
)
def test_three_hosts_give_the_bits_of_one(options):
    eddywalk(*options, "-output", "alone.h5")
    with private_hosts(3) as hosts:
        names = hosts.run(*hosts.mpirun(THREE_HOSTS), "hostname").stdout.split()
        assert sorted(names) == ["h1", "h2", "h2", "h3"]
        hosts.run(*hosts.mpirun(THREE_HOSTS), BUILD / "eddywalk", *options)
    assert_identical("eddywalk.h5", "alone.h5")


def test_a_host_dies_in_the_middle_of_a_checkpoint():
    options = (*TINY, "-particles", 2e4, "-checkpoint_every", 1e-6, "-restart")
    tiny("-particles", 2e4, "-output", "alone.h5")
    draft, previous = (Path(f"eddywalk.h5.checkpoint.{end}") for end in ("draft", "previous"))
    with private_hosts(3) as hosts:
        command = hosts.on_head(*hosts.mpirun(THREE_HOSTS), BUILD / "eddywalk", *options)
        with start(*command, env=hosts.settings) as job:
            wait_until(previous.exists, "two checkpoints", 0.001)
            # The ranks are suspended while the draft is checked, so they cannot complete it.
            while hosts.run("pkill", "-STOP", "-x", "eddywalk") and not (
                draft.exists() and draft.stat().st_size > 0
            ):
                hosts.run("pkill", "-CONT", "-x", "eddywalk")
            hosts.power_off("h2")
            # A batch system kills the rest of a job once it finds that a node is down.
            hosts.run("pkill", "-KILL", "-x", "eddywalk|orted|mpirun")
            job.communicate(timeout=60)
        assert job.returncode != 0 and draft.exists()
        assert assert_begins_like("eddywalk.h5", "alone.h5") < 5
        resumed = hosts.run(*hosts.mpirun("h3:1,h1:2"), BUILD / "eddywalk", *options)
    assert "restart     from t = 0." in resumed.stdout
    assert_identical("eddywalk.h5", "alone.h5")
