"""A run's log, its result file and its refusals of bad input."""

import csv
import os
import pty
import resource
from pathlib import Path

import numpy as np
import pytest
import xarray

from support import eddywalk, eddywalk_command, run
from support.runs import FLOW, TINY, assert_identical, attributes, datasets, tiny


@pytest.mark.quick
def test_xarray_finds_named_dimensions_and_settings() -> None:
    name = "a:b & é.h5"
    tiny("-output", name, "-output_every", 0.06, "-history_every", 0.02, "-output_particles")
    with xarray.open_dataset(name) as result:
        assert list(result.time) == [0, 0.06, 0.12, 0.18, 0.2]
        assert np.array_equal(result.x1, np.linspace(-1, 1, 9))
        assert result.omega.dims == result.u1.dims == result.u2.dims == ("time", "x2", "x1")
        assert result.theta.dims == ("time", "x1")
        assert np.array_equal(result.omega, datasets(name)["omega"])
        assert "u1_stderr" not in result
        expected = {"format_version": 1, "finished": 1, "replicas": 1, "nu": 0.05, "output": name}
        assert expected.items() <= result.attrs.items()
        assert {"nu", "omega0", "grid_x1"} <= set(result.physics_options.split())
    with xarray.open_dataset(name, group="history") as history:
        np.testing.assert_allclose(history.time, np.linspace(0, 0.2, 11))
        assert history.energy.dims == ("time",)
        with xarray.open_dataset(name, group="particles/000004") as particles:
            assert particles.circulation.dims == ("particle",)
            assert particles.sizes["particle"] == history.particles[-1]


def test_the_result_is_the_same_on_more_ranks_than_it_has_rows() -> None:
    options = ("-grid_x2", "-1,0,2", "-output_particles")
    tiny(*options, "-output", "one.h5")
    tiny(*options, "-output", "three.h5", "-profile", "ranks.csv", ranks=3)
    assert_identical("three.h5", "one.h5")
    rows = list(csv.DictReader(Path("ranks.csv").read_text().splitlines()))
    sums = [row for row in rows if row["phase"] == "velocity"]
    assert [(row["rank"], row["steps"]) for row in sums] == [("0", "20"), ("1", "20"), ("2", "20")]
    assert all(float(row["collectives"]) > 0 for row in sums)


def test_a_log_gets_plain_lines_and_a_terminal_a_bar() -> None:
    log = tiny("-velocity_check", 10, ranks=2).stdout
    assert "\r" not in log and log.count(" left\n") == 10
    assert log.count("velocity    error") == 2 and "\ntotal " in log
    screen, terminal = pty.openpty()
    run(*eddywalk_command(*TINY, "-overwrite"), stdout=terminal)
    assert "\r\033[K[#" in os.read(screen, 1 << 16).decode()


@pytest.mark.quick
def test_a_dry_run_makes_nothing_and_foresees_the_size() -> None:
    options = ("-grid_x1", "-1,1,150", "-grid_x2", "-1,0,100")
    printed = tiny(*options, "-dry_run").stdout
    assert not list(Path().iterdir())
    assert "-nu 0.05\n" in printed and "\nmemory " in printed
    size, unit = printed.split("file size")[1].split()[:2]
    tiny(*options)
    assert unit == "MB"
    assert float(size) * 1e6 == pytest.approx(Path("eddywalk.h5").stat().st_size, rel=0.1)


@pytest.mark.quick
@pytest.mark.parametrize(
    "options, cause",
    [
        (["-output", "missing/a.h5"], "cannot be written"),
        (["-output", "missing/a.h5", "-dry_run"], "cannot be written"),
        (["-output", ".", "-overwrite"], "not a plain file"),
        (["-output", "a" * 300], "too long"),
        (["-profile", "missing/a.csv"], "-profile"),
        (["-dt", 1e-12], "raise -dt"),
        (["-output_every", 1e-9], "frames"),
        (["-particles", 1e12], "memory"),
        (["-grid_x1", "-1,1,1e5", "-grid_x2", "-1,0,1e5"], "-grid_x"),
        (["-replicas", 2, "-output_particles"], "single replica"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(options: list[object], cause: str) -> None:
    refused = tiny(*options, status=2)
    assert cause in refused.stderr and refused.stderr.count("\n") == 1
    assert not list(Path().iterdir())


def test_a_limit_on_address_space_is_seen_before_the_run() -> None:
    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    refused = eddywalk(*FLOW, "-box", "-1,1,1", "-particles", 5e7, status=2, preexec_fn=limit)
    assert "ulimit -v" in refused.stderr


def test_a_result_is_replaced_only_on_request_and_through_a_link() -> None:
    Path("kept.h5").write_text("precious")
    Path("link.h5").symlink_to("kept.h5")
    assert "-overwrite" in tiny("-output", "link.h5", status=2).stderr
    assert "not the result" in tiny("-output", "link.h5", "-restart", status=2).stderr
    assert Path("kept.h5").read_text() == "precious"
    tiny("-output", "link.h5", "-overwrite")
    assert Path("link.h5").is_symlink() and attributes("kept.h5")["finished"] == 1


def test_a_run_that_blows_up_keeps_its_frames() -> None:
    failed = tiny("-stream", "abs(t-0.13)<1e-9 ? 1e300 : 0", status=1, ranks=2)
    assert "t = 0.1" in failed.stderr
    stored = datasets("eddywalk.h5")
    assert list(stored["time"]) == [0, 0.05, 0.1] and np.isfinite(stored["u1"]).all()
    assert stored["history/time"][-1] > 0.1
    assert attributes("eddywalk.h5")["finished"] == 0
