"""Files of format 1 stay readable and resumable. format-1/regenerate made them."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from support import eddywalk
from support.runs import assert_begins_like, attributes, datasets

SAMPLES = Path(__file__).with_name("format-1")
CASE = ("-options_file", SAMPLES / "case.opts", "-restart")


@pytest.fixture(autouse=True)
def copy_the_samples(work_in_an_empty_directory: None) -> None:
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)


def test_a_single_run_resumes() -> None:
    resumed = eddywalk(*CASE, "-output", "single.h5", "-t_end", 0.1)
    assert "restart     from t = 0.05\n" in resumed.stdout
    assert assert_begins_like(SAMPLES / "single.h5", "single.h5") == 2
    stored = datasets("single.h5")
    assert list(stored["time"]) == [0, 0.05, 0.1] and np.isfinite(stored["omega"]).all()


def test_a_later_format_is_refused() -> None:
    with h5py.File("single.h5", "r+") as file:
        file.attrs["format_version"] = 2
    assert "later eddywalk" in eddywalk(*CASE, "-output", "single.h5", status=2).stderr


def test_an_ensemble_resumes() -> None:
    resumed = eddywalk(*CASE, "-output", "ensemble.h5", "-replicas", 3)
    assert "with 2 replicas done" in resumed.stdout and "passing over" not in resumed.stderr
    assert attributes("ensemble.h5")["replicas"] == 3
