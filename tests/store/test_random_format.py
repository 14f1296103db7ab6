"""Stored runs with random inputs, which are format 8, still open, resume and merge.

A later release may draw other noise for a replica, but never other inputs: a stored ensemble's
Sobol points are only even together with those that extend it.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

import eddywalk as package
from support import eddywalk
from support.made_up import tool
from support.runs import assert_begins_like, assert_same_to_rounding, datasets

pytestmark = pytest.mark.quick

SAMPLE = Path(__file__).parent / "format-8"
CASE = ("-options_file", "case.opts")


@pytest.fixture(autouse=True)
def work_on_copies(work_in_an_empty_directory):
    shutil.copytree(SAMPLE, ".", dirs_exist_ok=True)


def test_an_extended_ensemble_is_the_stored_one_merged_with_the_new_replicas():
    eddywalk(*CASE, "-first_replica", 8, "-replicas", 8, "-output", "added.h5")
    tool("merge", "ensemble.h5", "added.h5")
    resumed = eddywalk(*CASE, "-restart", "-replicas", 16, "-output", "ensemble.h5")
    assert "with 8 replicas done" in resumed.stdout
    assert_same_to_rounding("merged.h5", "ensemble.h5")


def test_the_replicas_draw_the_stored_inputs():
    eddywalk(*CASE, "-replicas", 8, "-output", "again.h5")
    for name in ("samples/U", "samples/k"):
        assert datasets("again.h5")[name] == pytest.approx(datasets("ensemble.h5")[name], rel=1e-12)


def test_a_single_replica_resumes():
    resumed = eddywalk(*CASE, "-restart", "-t_end", 0.4, "-output", "single.h5")
    assert "restart     from t = 0.2\n" in resumed.stdout
    assert assert_begins_like(SAMPLE / "single.h5", "single.h5", is_old=True) == 2


def test_python_pairs_each_replicas_drag_with_its_inputs():
    """The drag of a Stokes layer is U √(ν/πt). Its noise here is far below the inputs' spread."""
    with package.open("ensemble.h5") as result:
        exact = result.samples.U * np.sqrt(result.samples.k / np.pi)
        exact *= 2 * (0.2**0.5 - 0.1**0.5) / 0.1
        assert result.distribution("drag", 0.1).values == pytest.approx(exact.values, rel=0.05)
        assert result.fields.u1_std.dims == ("time", "x2", "x1")
