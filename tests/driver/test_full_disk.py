"""A full disk ends the run with a message, and nothing already written is lost."""

import resource
import subprocess
from pathlib import Path
from typing import Iterator

import pytest

from support import eddywalk, start
from support.other_systems import with_disk, without_romio
from support.runs import TINY, assert_begins_like, assert_identical, attributes, tiny

# Five frames of 480 kB.
WIDE = ("-grid_x1", "-1,1,200", "-grid_x2", "-1,0,100")


@pytest.fixture
def disk() -> Iterator[Path]:
    """A folder on a disk of 16 MB, in a private mount namespace."""
    folder = Path("disk").resolve()
    folder.mkdir()
    script = 'mount -t tmpfs -o size=16m tmpfs "$0" && echo mounted && read -r _'
    with start("unshare", "-m", "sh", "-c", script, folder, stdin=subprocess.PIPE) as holder:
        assert holder.stdout
        if holder.stdout.readline() != "mounted\n":
            pytest.skip("mounting a disk is not permitted here")
        yield Path(f"/proc/{holder.pid}/root{folder}")


@pytest.mark.parametrize("ranks", [1, 4])
def test_a_run_goes_on_once_there_is_room(disk: Path, ranks: int) -> None:
    tiny(*WIDE, "-output", "unbroken.h5")
    options = (*WIDE, "-output", disk / "a.h5", "-checkpoint_every", 1e-6, "-restart")
    (disk / "ballast").write_bytes(bytes(15_000_000))
    for _ in range(2):
        assert "No space left" in tiny(*options, ranks=ranks, status=1, timeout=60).stderr
        assert assert_begins_like(disk / "a.h5", "unbroken.h5") == 3
        assert attributes(disk / "a.h5")["finished"] == 0
    (disk / "ballast").unlink()
    assert "restart     from t = 0.14\n" in tiny(*options, ranks=2).stdout
    assert_identical(disk / "a.h5", "unbroken.h5")


def test_an_ensemble_goes_on_once_there_is_room(disk: Path) -> None:
    tiny(*WIDE, "-replicas", 3, "-output", "unbroken.h5")
    options = (*WIDE, "-replicas", 3, "-output", disk / "a.h5", "-restart")
    (disk / "ballast").write_bytes(bytes(10_000_000))
    assert "No space left" in tiny(*options, ranks=4, status=1, timeout=60).stderr
    (disk / "ballast").unlink()
    assert "with 3 replicas done" in tiny(*options).stdout
    assert_identical(disk / "a.h5", "unbroken.h5")


def test_a_write_that_fails_unannounced_ends_every_rank() -> None:
    """No reservation foresees `ulimit -f`, so the failure comes inside a collective write."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (8_000_000, 8_000_000))

    wider = (*WIDE, "-grid_x1", "-1,1,1000", "-checkpoint_every", 1e-6)
    tiny(*wider, "-output", "unbroken.h5")
    failed = tiny(*wider, ranks=4, status=1, timeout=60, preexec_fn=limit)
    assert "cannot write 'eddywalk.h5'" in failed.stderr
    assert assert_begins_like("eddywalk.h5", "unbroken.h5") == 3
    assert "restart     from t = 0.14\n" in tiny(*wider, "-restart").stdout
    assert_identical("eddywalk.h5", "unbroken.h5")


@pytest.mark.parametrize("has_romio", [True, False])
def test_a_disk_that_fills_without_notice_is_caught(disk: Path, has_romio: bool) -> None:
    tiny(*WIDE, "-output", "unbroken.h5")
    options = (*WIDE, "-output", disk / "a.h5", "-restart")
    (disk / "ballast").write_bytes(bytes(15_000_000))
    settings = with_disk("blind") | ({} if has_romio else without_romio())
    failed = eddywalk(*TINY, *options, ranks=3, status=1, timeout=60, env=settings)
    assert "cannot write" in failed.stderr
    assert assert_begins_like(disk / "a.h5", "unbroken.h5") == 3
    (disk / "ballast").unlink()
    tiny(*options)
    assert_identical(disk / "a.h5", "unbroken.h5")
