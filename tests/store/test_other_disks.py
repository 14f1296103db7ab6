"""File systems without locks or with stale names, and an Open MPI without ROMIO."""

from pathlib import Path

import pytest

from support import eddywalk, environment
from support.other_systems import with_disk, without_romio
from support.runs import TINY, assert_identical, tiny

BUSY = (*TINY, "-checkpoint_every", 1e-6, "-output_particles")


@pytest.fixture(autouse=True)
def plain_run(work_in_an_empty_directory):
    tiny("-output_particles", "-output", "plain.h5")


def test_a_disk_without_locks_draws_only_a_warning():
    done = eddywalk(*BUSY, ranks=3, env=with_disk("no-locks"))
    assert "this disk has no locks" in done.stderr
    assert_identical("eddywalk.h5", "plain.h5")


def test_nfs_without_locks_is_refused_with_a_cure_that_works():
    settings = with_disk("no-lockd")
    refused = eddywalk(*BUSY, "-output", "plain.h5", "-overwrite", ranks=2, env=settings, status=2)
    assert "set OMPI_MCA_io=ompio" in refused.stderr
    eddywalk(*BUSY, ranks=2, env=settings | {"OMPI_MCA_io": "ompio"})
    assert_identical("eddywalk.h5", "plain.h5")


def test_an_input_opens_without_a_lock():
    flow = ("-nu", 0.1, "-t_end", 1, "-omega0_file", "plain.h5", "-dry_run")
    plans = eddywalk(*flow, env=with_disk("no-lockd")).stdout, eddywalk(*flow).stdout
    mocked, plain = (plan[plan.index("\n-nu ") :] for plan in plans)  # The memory is measured.
    assert mocked == plain


def test_no_other_rank_opens_a_name_twice():
    eddywalk(*BUSY, ranks=3, env=with_disk("nfs"))
    assert_identical("eddywalk.h5", "plain.h5")
    assert not list(Path().glob("*draft*"))


@pytest.mark.parametrize("has_romio", [True, False])
def test_either_layer_writes_any_name(has_romio):
    settings = environment() | ({} if has_romio else without_romio())
    eddywalk(*BUSY, "-output", "at 12:30.h5", ranks=3, env=settings)
    assert_identical("at 12:30.h5", "plain.h5")
    long_path = Path(*["folder" * 10] * 4, "a.h5")
    long_path.parent.mkdir(parents=True)
    eddywalk(*TINY, "-output", long_path, env=settings, status=0 if has_romio else 2)
