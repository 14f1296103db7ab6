"""eddywalk-compare measures known errors."""

import json
import math
import sys

import h5py
import numpy as np
import pytest
from support import ROOT, environment, run
from support.made_up import made_up_result, refusal, tool, vortices

from eddywalk.comparison import compare, first_peak


def test_a_known_error_is_reported_at_the_common_times():
    made_up_result("a.h5", flow=lambda *at: 1.02 * vortices(*at), time=(0, 0.1 + 0.2, 0.4))
    made_up_result("b.h5", time=(0, 0.2, 0.3))
    frames = json.loads(tool("compare", "a.h5", "b.h5", "-json").stdout)["frames"]
    assert [frame["time"] for frame in frames] == [0, 0.3]
    assert [frames[1]["velocity"], frames[1]["omega"]] == pytest.approx([0.02, 0.02])
    _, row = tool("compare", "a.h5", "b.h5", "-times", 0.3).stdout.splitlines()
    assert row.split() == ["0.3", "2", "%", "2", "%"]


def test_the_module_is_also_post_compare():
    made_up_result("a.h5")
    script = "from post.compare import compare; print(compare('a.h5', 'a.h5').at(1).velocity)"
    settings = environment() | {"PYTHONPATH": str(ROOT / "src")}
    assert run(sys.executable, "-c", script, env=settings).stdout == "0.0\n"


def test_another_grid_is_interpolated_and_never_extrapolated():
    half = made_up_result("half.h5", x1=(0, 1, 28), x2=(0, -1, 30))
    comparison = compare(half, made_up_result("whole.h5"))
    assert comparison.interpolated and comparison.coverage == pytest.approx(11 / 21)
    assert 0 < comparison.at(1).velocity < 1e-5


def test_against_rest_the_error_is_zero_or_infinite():
    rest = made_up_result("rest.h5", flow=lambda t, x2, x1: 0 * x1)
    assert compare(rest, rest).at(1).velocity == 0
    assert compare(made_up_result("moving.h5"), rest).at(1).velocity == math.inf


@pytest.mark.parametrize("noise, samples", [(0, 60), (0.003, 1000)])
def test_the_first_peak_is_found_between_samples_and_through_noise(noise, samples):
    time = np.linspace(0, 1, samples)
    bumps = np.exp(-(((time - 0.371) / 0.06) ** 2)) + 3 * np.exp(-(((time - 0.8) / 0.05) ** 2))
    enstrophy = 1 + bumps + 2 * np.exp(-50 * time)
    enstrophy += noise * np.random.default_rng(1).normal(size=samples)
    peak = first_peak(time, enstrophy)
    assert (peak.time, peak.enstrophy) == pytest.approx((0.371, 2), abs=3e-3)


def test_decay_and_growth_have_no_peak():
    time = np.linspace(0, 1, 50)
    assert first_peak(time, 2 - time) is None and first_peak(time, time) is None


def test_results_with_nothing_in_common_are_refused():
    made_up_result("a.h5")
    assert "same time" in refusal("compare", "a.h5", made_up_result("b.h5", time=(0.1, 0.2)))
    assert "overlap" in refusal("compare", "a.h5", made_up_result("c.h5", x1=(2, 3, 5)))
    assert "t = 0.7" in refusal("compare", "a.h5", "a.h5", "-times", 0.7)


def test_a_file_that_the_caller_has_open_can_be_compared():
    path = ROOT / "tests" / "validation" / "reference" / "dipole-625.h5"
    with h5py.File(path):
        assert compare(path, path).frames[-1].velocity == 0


def test_a_history_is_compared_on_request_between_its_rows():
    with h5py.File(made_up_result("a.h5"), "r+") as file:
        del file["history"]
        file["history/time"] = time = np.linspace(0, 0.7, 12)
        file["history/energy"] = 1.03 * (1 - time)
    made_up_result("b.h5")
    printed = tool("compare", "a.h5", "b.h5", "-datasets", "/history/energy,theta").stdout
    assert printed.splitlines()[-2:] == ["/history/energy: 3 %", "/theta: 0 %"]
