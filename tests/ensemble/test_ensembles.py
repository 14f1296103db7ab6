"""Ensemble means and standard errors are right on any ranks and after any interruption."""

import os
import signal
import time
from pathlib import Path

import numpy as np
import pytest

from support.runs import AT_ONCE, TINY, assert_identical, attributes, datasets, tiny
from support.runs import ranks_of, start_until

THREE = ("-replicas", 3, "-first_replica", 4)


@pytest.mark.quick
def test_means_and_errors_are_those_of_the_replicas_run_alone() -> None:
    tiny(*THREE, ranks=2)
    for replica in (4, 5, 6):
        tiny("-first_replica", replica, "-output", f"{replica}.h5")
    ensemble, alone = datasets("eddywalk.h5"), [datasets(f"{replica}.h5") for replica in (4, 5, 6)]
    assert list(ensemble["replica"]) == [4, 5, 6] and attributes("eddywalk.h5")["replicas"] == 3
    assert np.array_equal(ensemble["history/time"], alone[0]["history/time"])
    for name in ("u1", "u2", "omega", "theta", "history/energy", "history/drag"):
        values = np.array([result[name] for result in alone])
        errors = values.std(axis=0, ddof=1) / np.sqrt(3)
        assert errors.max() > 0
        np.testing.assert_allclose(ensemble[name], values.mean(axis=0), atol=1e-13)
        np.testing.assert_allclose(ensemble[f"{name}_stderr"], errors, atol=1e-13)


@pytest.mark.quick
def test_stops_and_rank_counts_change_no_bit() -> None:
    tiny(*THREE, "-output", "unbroken.h5")
    tiny(*THREE, *AT_ONCE, ranks=4, status=75)
    assert len(list(Path().glob("eddywalk.h5.checkpoint-*"))) == 3
    tiny(*THREE, *AT_ONCE, "-restart", status=75)
    assert attributes("eddywalk.h5")["finished"] == 0
    tiny("-restart", "-profile", "ranks.csv", ranks=2)
    assert_identical("eddywalk.h5", "unbroken.h5")
    assert "\n0,setup,37," in Path("ranks.csv").read_text()  # 18 of one replica, 19 of another
    assert not list(Path().glob("*.checkpoint-*"))


def hold_back(process, rank):
    """Lets a rank run for a fifth of the time."""
    while process.poll() is None:
        try:
            os.kill(rank, signal.SIGSTOP)
            time.sleep(0.02)
            os.kill(rank, signal.SIGCONT)
        except ProcessLookupError:
            break
        time.sleep(0.005)


def test_a_slow_rank_gets_fewer_replicas_and_changes_no_bit() -> None:
    many = ("-replicas", 24, "-t_end", 1.5, "-output_every", 0.5, "-history_every", 0.5)
    tiny(*many, "-output", "unbroken.h5")
    process = start_until("memory", *TINY, *many, "-profile", "ranks.csv", ranks=2)
    hold_back(process, max(ranks_of(process)))
    assert process.communicate() and process.returncode == 0
    assert_identical("eddywalk.h5", "unbroken.h5")
    steps = {int(row.split(",")[2]) for row in Path("ranks.csv").read_text().split()[1:]}
    assert len(steps) == 2 and min(steps) < max(steps)


def test_a_replica_that_finishes_out_of_turn_outlasts_a_stop() -> None:
    four = ("-replicas", 4, "-t_end", 0.02, "-output_every", 0.01)
    tiny(*four, "-output", "unbroken.h5")
    tiny(*four, *AT_ONCE, ranks=2, status=75)
    Path("eddywalk.h5.checkpoint-0").unlink()
    tiny(*four, *AT_ONCE, "-restart", ranks=2, status=75)
    assert attributes("eddywalk.h5")["replicas"] == 0
    assert "carried" not in {name.split("/")[0] for name in datasets("eddywalk.h5.checkpoint-1")}
    tiny(*four, "-restart", "-profile", "ranks.csv")
    assert "\n0,setup,5," in Path("ranks.csv").read_text()  # none of replica 1's steps
    assert_identical("eddywalk.h5", "unbroken.h5")


def test_a_restart_adds_replicas_or_time() -> None:
    tiny(*THREE, "-output", "unbroken.h5")
    tiny(*THREE, "-replicas", 2, "-t_end", 0.1)
    assert "run again" in tiny("-restart", *AT_ONCE, status=75).stderr
    assert attributes("eddywalk.h5")["replicas"] == 2
    tiny("-restart")
    assert "with 2 replicas done" in tiny("-restart", "-replicas", 3).stdout
    assert_identical("eddywalk.h5", "unbroken.h5")
    assert "-replicas was 3" in tiny("-restart", "-replicas", 2, status=2).stderr


def test_one_group_that_fails_stops_the_others_with_checkpoints() -> None:
    Path("eddywalk.h5.checkpoint-1.draft/in the way").mkdir(parents=True)
    endless = ("-t_end", 1e5, "-output_every", 1e4, "-history_every", 1e4)
    failed = tiny("-replicas", 3, *endless, "-checkpoint_every", 0.01, ranks=3, status=1)
    assert "replica 1: cannot write" in failed.stderr
    assert Path("eddywalk.h5.checkpoint-0").exists() and Path("eddywalk.h5.checkpoint-2").exists()
