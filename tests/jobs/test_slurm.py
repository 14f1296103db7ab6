"""Every batch script, under a real Slurm."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from support import ROOT, SMALL_RUN, eddywalk, run
from support.made_up import assert_same_statistics
from support.slurm import namespaces_are_permitted, private_slurm, wait_until

LAUNCHERS = ["mpirun", "srun"]
ENDLESS_RUN = [*SMALL_RUN, "-t_end", 2000, "-output_every", 1000, "-history_every", 100]


@pytest.fixture(scope="module")
def slurm():
    if not namespaces_are_permitted():
        pytest.skip("this user may not make namespaces")
    with private_slurm() as cluster:
        yield cluster


def logs() -> str:
    return "".join(path.read_text() for path in sorted(Path().glob("*.log")))


def assert_same_as_a_plain_run(path: str, *options: object) -> None:
    eddywalk(*options, "-output", "plain.h5")
    with h5py.File(path) as result, h5py.File("plain.h5") as plain:
        assert result.attrs["finished"] == 1 and np.array_equal(result["u1"], plain["u1"])


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_a_single_run_straight_from_sbatch(slurm, launcher):
    output = "a $(run) & 'more'.h5"
    script = ROOT / "jobs" / "single.sbatch"
    job = slurm.run(
        "sbatch", "--parsable", script, *SMALL_RUN, "-output", output, EDDYWALK_LAUNCHER=launcher
    )
    assert slurm.outcome(job) == "COMPLETED", logs()
    assert_same_as_a_plain_run(output, *SMALL_RUN)


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_a_run_that_is_out_of_time_requeues_itself_and_finishes(slurm, launcher):
    # The first attempt alone is cut short, however fast or slow the machine.
    Path("limit.opts").write_text("-max_walltime 1e-6")
    options = [*SMALL_RUN, "-output", "run.h5", "-options_file", "limit.opts"]
    (job,) = slurm.submit("requeue", *options, EDDYWALK_LAUNCHER=launcher)
    wait_until(lambda: slurm.field(job, "State") == "FAILED" or "Requeueing" in logs(), "a requeue")
    Path("limit.opts").write_text("-checkpoint_every 100")
    assert slurm.outcome(job) == "COMPLETED", logs()
    assert slurm.field(job, "RestartCnt") == "1"
    assert_same_as_a_plain_run("run.h5", *SMALL_RUN)


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_usr1_reaches_the_solver_and_requeues_are_limited(slurm, launcher):
    settings = {"EDDYWALK_LAUNCHER": launcher, "EDDYWALK_MOST_REQUEUES": 0}
    (job,) = slurm.submit("--time=2-0", "requeue", *ENDLESS_RUN, "-output", "run.h5", **settings)
    wait_until(Path("run.h5").exists, "the run to start")
    slurm.run("scancel", "--batch", "--signal=USR1", job)
    assert slurm.outcome(job) == "FAILED" and "Stopping after 0 requeues" in logs(), logs()
    with h5py.File("run.h5") as result:
        two_days_less_the_margin = 2 * 86400 - 300
        assert -100 < result.attrs["max_walltime"] - two_days_less_the_margin <= 0


def test_a_cancelled_job_stays_cancelled(slurm):
    (job,) = slurm.submit("requeue", *ENDLESS_RUN, "-output", "run.h5", EDDYWALK_LAUNCHER="srun")
    wait_until(Path("run.h5").exists, "the run to start")
    slurm.run("scancel", job)
    assert slurm.outcome(job) == "CANCELLED" and "Requeueing" not in logs()


def test_an_array_submitted_again_with_more_tasks_equals_one_ensemble(slurm):
    for tasks in ("0-1", "0-2"):
        _, merge = slurm.submit(f"--array={tasks}", "ensemble", "my tasks", 2, *SMALL_RUN)
        assert slurm.outcome(merge) == "COMPLETED", logs()
    eddywalk(*SMALL_RUN, "-replicas", 6, "-output", "whole.h5")
    assert_same_statistics("my tasks/merged.h5", "whole.h5")


def test_a_failed_task_is_not_requeued_and_cancels_the_merge(slurm):
    _, merge = slurm.submit("--array=0", "ensemble", "tasks", 2, *SMALL_RUN, "-nu", -1)
    assert slurm.outcome(merge) == "CANCELLED"
    assert "-nu" in logs() and "Requeueing" not in logs()


def test_a_sweep_leaves_profiles_that_can_be_tabulated(slurm):
    (job,) = slurm.submit("scaling", "sweep", *SMALL_RUN, EDDYWALK_LAUNCHER="srun")
    assert slurm.outcome(job) == "COMPLETED", logs()
    table = run(ROOT / "bench" / "scaling", "table", *Path("sweep").glob("*.csv")).stdout
    assert [row.split(" | ")[2] for row in table.strip().splitlines()[2:]] == ["1", "2"]
