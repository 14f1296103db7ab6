"""Files of every format stay readable and resumable. add-samples made them."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import eddywalk as package
from support import eddywalk
from support.runs import assert_begins_like, attributes, datasets

CASE = ("-options_file", "case.opts", "-restart")


@pytest.fixture(autouse=True, params=[f"format-{number}" for number in range(1, 7)])
def samples(request, work_in_an_empty_directory):
    folder = Path(__file__).with_name(request.param)
    shutil.copytree(folder, ".", dirs_exist_ok=True)
    return folder


def test_a_single_run_resumes(samples):
    resumed = eddywalk(*CASE, "-output", "single.h5", "-t_end", 0.1)
    assert "restart     from t = 0.05\n" in resumed.stdout
    assert assert_begins_like(samples / "single.h5", "single.h5") == 2
    assert package.open(samples / "ensemble.h5").fields.u1_stderr.dims == ("time", "x2", "x1")
    stored = datasets("single.h5")
    assert list(stored["time"]) == [0, 0.05, 0.1] and np.isfinite(stored["omega"][0]).any()
    assert np.array_equal(np.isfinite(stored["omega"][-1]), np.isfinite(stored["omega"][0]))


def test_a_later_format_is_refused():
    with h5py.File("single.h5", "r+") as file:
        file.attrs["format_version"] = 99
    assert "later eddywalk" in eddywalk(*CASE, "-output", "single.h5", status=2).stderr


def test_an_ensemble_resumes():
    resumed = eddywalk(*CASE, "-output", "ensemble.h5", "-replicas", 3)
    assert "with 2 replicas done" in resumed.stdout and "passing over" not in resumed.stderr
    assert attributes("ensemble.h5")["replicas"] == 3
