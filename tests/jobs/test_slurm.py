"""Runs every batch script of jobs/ under a real Slurm."""

import os
import shutil
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import BUILD, ROOT, SMALL_RUN, eddywalk, run
from support.hosts import wait_until
from support.made_up import assert_same_statistics
from support.runs import assert_same_to_rounding
from support.slurm import GOING, private_slurm

LAUNCHERS = ["mpirun", "srun"]
ENDLESS_RUN = [*SMALL_RUN, "-t_end", 2000, "-output_every", 1000, "-history_every", 100]


@pytest.fixture(scope="module")
def slurm():
    with private_slurm() as cluster:
        yield cluster


def logs() -> str:
    return "".join(path.read_text() for path in sorted(Path().glob("*.log")))


def ranks_in(profile: str) -> int:
    return int(Path(profile).read_text().splitlines()[-1].split(",")[0]) + 1


def mock(name: str, script: str) -> str:
    """Returns a PATH on which the command is that script."""
    Path("mocks").mkdir(exist_ok=True)
    Path("mocks", name).write_text(f"#!/bin/bash\n{script}\n")
    Path("mocks", name).chmod(0o755)
    return f"{Path('mocks').resolve()}:{os.environ['PATH']}"


def assert_same_as_a_plain_run(path: str, *options: object) -> None:
    eddywalk(*options, "-output", "plain.h5")
    with h5py.File(path) as result, h5py.File("plain.h5") as plain:
        assert result.attrs["finished"] == 1 and np.array_equal(result["u1"], plain["u1"])


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_a_single_run_straight_from_sbatch(slurm, launcher):
    output = "a $(run) & 'more'.h5"
    script = ROOT / "jobs" / "single.sbatch"
    options = (*SMALL_RUN, "-output", output, "-profile", "ranks.csv")
    size = ("--nodes=2", "--ntasks-per-node=2")
    job = slurm.run("sbatch", "--parsable", *size, script, *options, EDDYWALK_LAUNCHER=launcher)
    assert slurm.outcome(job) == "COMPLETED", logs()
    assert slurm.field(job, "NodeList") == "h[1-2]" and ranks_in("ranks.csv") == 4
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


def test_ranks_for_each_node_win_over_the_default(slurm):
    size = ("--nodes=1", "--ntasks-per-node=3")
    (job,) = slurm.submit(*size, "requeue", *SMALL_RUN, "-profile", "ranks.csv")
    assert slurm.outcome(job) == "COMPLETED" and ranks_in("ranks.csv") == 3, logs()


def test_a_job_on_two_nodes_is_requeued_when_it_is_preempted(slurm):
    size = ("--nodes=2", "--ntasks-per-node=1")
    (job,) = slurm.submit(*size, "requeue", *ENDLESS_RUN, "-output", "run.h5")
    wait_until(Path("run.h5").exists, "the run to start")
    slurm.run("srun", "--partition=urgent", "--nodes=2", "--exclusive", "true")
    assert slurm.field(job, "State") in GOING and "Requeueing" in logs(), logs()
    slurm.run("scancel", job)
    assert slurm.outcome(job) == "CANCELLED"


@pytest.mark.parametrize("script", ["single", "requeue"])
def test_an_unfinished_run_fails_though_its_launcher_exits_with_0(slurm, script):
    path = mock("mpirun", f'{shutil.which("mpirun")} "$@"; exit 0')
    options = (*SMALL_RUN, "-max_walltime", 1e-6)
    (job,) = slurm.submit(script, *options, PATH=path, EDDYWALK_MOST_REQUEUES=0)
    assert slurm.outcome(job) == "FAILED" and slurm.field(job, "exit_code") == str(75 << 8), logs()


@pytest.mark.parametrize("broken", [(), ("squeue",), ("squeue", "scontrol")], ids=str)
def test_the_time_limit_is_found_or_its_lack_is_said(slurm, broken):
    settings = {"SQUEUE_PARTITION": "urgent"}
    for command in broken:
        settings["PATH"] = mock(command, "exit 1")
    (job,) = slurm.submit("--time=60", "requeue", *SMALL_RUN, **settings)
    assert slurm.outcome(job) == "COMPLETED", logs()
    assert ("does not tell this job's time limit" in logs()) == (len(broken) == 2)
    with h5py.File("eddywalk.h5") as result:
        assert len(broken) == 2 or -100 < result.attrs["max_walltime"] - 3300 <= 0


def test_the_sites_settings_reach_the_ranks_of_a_job_that_exports_nothing(slurm):
    shutil.copytree(ROOT / "jobs", "jobs")
    mock("eddywalk", f'echo "rank has $FROM_SITE"; exec "{BUILD}/eddywalk" -version')
    with open("jobs/site.sh", "a") as site:
        site.write(f'export FROM_SITE=this SLURM_CONF={slurm.hosts.settings["SLURM_CONF"]}\n')
        site.write(f'EDDYWALK_BIN="{Path.cwd()}/mocks" EDDYWALK_LAUNCHER=srun\n')
    script = Path("jobs/single.sbatch").resolve()
    job = slurm.run("sbatch", "--parsable", "--export=NONE", "--ntasks=2", script)
    assert slurm.outcome(job) == "COMPLETED" and logs().count("rank has this") == 2, logs()


@pytest.mark.long
@pytest.mark.parametrize("script", ["single", "converge"])
def test_no_rank_waits_for_one_that_a_signal_ended_as_it_started(slurm, script):
    mock("eddywalk", f'[[ $SLURM_PROCID != 1 ]] || kill -USR1 $$; exec "{BUILD}/eddywalk" "$@"')
    Path("mocks/eddywalk-converge").symlink_to(BUILD / "eddywalk-converge")
    settings = {"EDDYWALK_LAUNCHER": "srun", "EDDYWALK_BIN": Path("mocks").resolve()}
    (job,) = slurm.submit("--ntasks=2", script, *SMALL_RUN, **settings)
    assert slurm.outcome(job) == "FAILED", logs()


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


@pytest.mark.parametrize("launcher", ["srun", pytest.param("mpirun", marks=pytest.mark.long)])
def test_a_refinement_study_is_requeued_on_usr1_and_finishes(slurm, launcher):
    options = (*SMALL_RUN, "-t_end", 0.4, "-output", "run.h5")
    (job,) = slurm.submit("converge", *options, EDDYWALK_LAUNCHER=launcher)
    wait_until(lambda: "Running 2 replicas" in logs(), "the study to start")
    slurm.run("scancel", "--batch", "--signal=USR1", job)
    assert slurm.outcome(job) == "COMPLETED" and slurm.field(job, "RestartCnt") == "1", logs()
    assert "last velocity" in logs()
    assert_same_as_a_plain_run("run.h5", *options, "-replicas", 2)


def test_a_sweep_leaves_profiles_that_can_be_tabulated(slurm):
    (job,) = slurm.submit("scaling", "sweep", *SMALL_RUN, EDDYWALK_LAUNCHER="srun")
    assert slurm.outcome(job) == "COMPLETED", logs()
    table = run(ROOT / "bench" / "scaling", "table", *Path("sweep").glob("*.csv")).stdout
    assert [row.split(" | ")[2] for row in table.strip().splitlines()[2:]] == ["1", "2"]


@pytest.mark.long
def test_the_runs_of_a_python_sweep_share_an_allocation(slurm):
    """Each run waits until the other has started, so they finish only if they are side by side."""
    wait = "touch started-$SLURM_STEP_ID; until (($(ls started-* | wc -l) > 1)); do sleep 0.1; done"
    mock("eddywalk", f'[[ $* != *sweep/* ]] || {{ {wait}; }}; exec "{BUILD}/eddywalk" "$@"')
    Path("case.opts").write_text(" ".join(map(str, SMALL_RUN)))
    code = "import eddywalk; eddywalk.sweep('seed', [1, 2], 'case.opts', ranks=4)"
    settings = {"EDDYWALK_LAUNCHER": "srun", "EDDYWALK_BIN": Path("mocks").resolve()}
    size, command = ("--nodes=2", "--ntasks-per-node=2"), f'--wrap={sys.executable} -c "{code}"'
    options = ("--parsable", "--output=sweep.log", *size, command)
    job = slurm.run("sbatch", *options, PYTHONPATH=BUILD / "python", **settings)
    assert slurm.outcome(job) == "COMPLETED", logs()
    assert_same_as_a_plain_run("sweep/seed=2.h5", *SMALL_RUN, "-seed", 2)


@pytest.mark.long
def test_an_array_of_uncertain_wings_equals_one_ensemble(slurm):
    case = ("-options_file", ROOT / "jobs/cases/uncertain-wing.opts", "-t_end", 0.1)
    _, merge = slurm.submit("--array=0-1", "ensemble", "wing", 5, *case)
    assert slurm.outcome(merge) == "COMPLETED", logs()
    eddywalk(*case, "-replicas", 10, "-output", "whole.h5")
    assert_same_to_rounding("wing/merged.h5", "whole.h5")
