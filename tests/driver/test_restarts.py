"""Checkpoints and restarts of a single run."""

import os
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest

from support import eddywalk
from support.runs import AT_ONCE, FLOW, TINY, assert_identical, attributes, datasets, ranks_of
from support.runs import start_until, tiny

ENDLESS = (*TINY, "-t_end", 1e5, "-output_every", 1e4, "-history_every", 1e4)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("unbroken") / "result.h5"
    tiny("-output", path)
    return path


def corrupt(path: str, dataset: str) -> None:
    with h5py.File(path, "r+") as file:
        file[dataset][0] += 1


@pytest.mark.quick
@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
def test_a_signal_gives_a_checkpoint(number: int) -> None:
    with start_until("velocity", *ENDLESS) as process:
        process.send_signal(number)
        assert "-restart" in process.communicate(timeout=60)[1]
    assert process.returncode == 75
    again = eddywalk(*ENDLESS, "-restart", *AT_ONCE, status=75).stdout
    assert float(again.split("restart     from t = ")[1].split()[0]) > 0


def test_a_signal_to_one_rank_stops_a_whole_ensemble_and_frees_its_result() -> None:
    with start_until("velocity", *ENDLESS, "-replicas", 2, ranks=2) as process:
        try:
            assert "another run is writing" in tiny("-overwrite", status=2).stderr
        finally:
            os.kill(ranks_of(process)[-1], signal.SIGUSR1)
        process.communicate(timeout=60)
    assert process.returncode == 75
    assert len(list(Path().glob("*.checkpoint-*"))) == 2
    tiny("-overwrite")
    assert not list(Path().glob("*.checkpoint-*")) and not list(Path().glob("*.lock"))


@pytest.mark.quick
@pytest.mark.parametrize("first_end, resumed_at", [(0.15, 0.15), (0.123, 0.1)])
def test_a_finished_run_extends_to_the_bit(
    unbroken: Path, first_end: float, resumed_at: float
) -> None:
    tiny("-t_end", first_end)
    assert f"restart     from t = {resumed_at}\n" in tiny("-restart", ranks=2).stdout
    assert_identical("eddywalk.h5", unbroken)


def test_a_run_stopped_between_the_steps_of_a_longer_one_joins_them(unbroken: Path) -> None:
    tiny("-t_end", 0.1)
    tiny("-t_end", 0.125, "-restart", *AT_ONCE, status=75)
    assert "from t = 0.108333\n" in tiny("-restart").stdout
    times = list(datasets("eddywalk.h5")["history/time"])
    assert times.pop(11) == pytest.approx(0.1 + 0.025 / 3)
    assert times == list(datasets(unbroken)["history/time"])


@pytest.mark.quick
def test_a_finished_run_is_left_alone_and_changes_are_refused_by_name() -> None:
    tiny()
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "finished already" in tiny("-restart").stdout
    changes = {"nu": 0.06, "seed": 2, "source": "x1", "stream": 1, "t_end": 0.1, "scheme": 1}
    for name, value in changes.items():
        assert f"-{name} was" in tiny("-restart", f"-{name}", value, status=2).stderr
    assert before == {path: path.read_bytes() for path in Path().iterdir()}


def test_a_single_run_may_change_its_step_and_an_ensemble_may_not() -> None:
    tiny("-t_end", 0.1)
    assert "-dt was 0.01" in tiny("-t_end", 0.1, "-restart", "-dt", 0.005, status=2).stderr
    assert "from t = 0.1\n" in tiny("-restart", "-dt", 0.005).stdout
    steps = np.diff(datasets("eddywalk.h5")["history/time"])
    assert steps[0] == pytest.approx(0.01) and steps[-1] < 0.0101
    assert attributes("eddywalk.h5")["dt"] == 0.005 and attributes("eddywalk.h5")["finished"]
    with h5py.File("eddywalk.h5.checkpoint") as checkpoint:
        assert checkpoint["counters/step"][0] == 10 + 20
    tiny("-replicas", 2, "-overwrite")
    assert "-dt was" in tiny("-replicas", 3, "-restart", "-dt", 0.005, status=2).stderr


def test_choices_left_open_keep_their_values() -> None:
    flow = (*FLOW[: FLOW.index("-output_every")], "-box", "-1,1,1")
    eddywalk(*flow, "-particles", 300, "-t_end", 0.1)
    before = attributes("eddywalk.h5")
    assert "restart     from t = 0.1\n" in eddywalk(*flow, "-restart").stdout
    after = attributes("eddywalk.h5")
    assert all(after[name] == before[name] for name in before["physics_options"].split())
    assert len(datasets("eddywalk.h5")["time"]) == 21


@pytest.mark.quick
def test_damaged_checkpoints_are_passed_over(unbroken: Path) -> None:
    tiny("-t_end", 0.05)
    tiny("-t_end", 0.1, "-restart")
    corrupt("eddywalk.h5.checkpoint", "carried/x2")
    resumed = tiny("-t_end", 0.15, "-restart", ranks=2)
    assert "carried/x2 fails its checksum" in resumed.stderr and "t = 0.05\n" in resumed.stdout
    os.truncate("eddywalk.h5.checkpoint", 5000)
    assert "restart     from t = 0," in tiny("-restart").stdout
    assert_identical("eddywalk.h5", unbroken)


def test_a_damaged_result_is_made_again(unbroken: Path) -> None:
    tiny("-t_end", 0.1)
    corrupt("eddywalk.h5", "omega")
    assert "has lost frames" in tiny("-t_end", 0.15, "-restart").stderr
    os.truncate("eddywalk.h5", 5000)
    assert "is damaged" in tiny("-restart", ranks=2).stderr
    assert_identical("eddywalk.h5", unbroken)
    assert Path("eddywalk.h5.damaged").stat().st_size == 5000
