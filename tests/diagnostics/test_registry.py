"""A row that is added to the registry reaches every output, and older files still resume.

The extended command has the field flux = u1 u2 and the history value particle_time = particles t.
"""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

import eddywalk as package
from support import BUILD, ROOT, eddywalk, run
from support.extended import extended
from support.runs import AT_ONCE, TINY, attributes, datasets

pytestmark = pytest.mark.quick

CASE = [*TINY, "-probes", "0.3,-0.2; -0.5,-0.6", "-average_from", 0.07]
ADDED = {"flux", "probes/flux", "mean/flux", "history/particle_time"}


def assert_close(values, expected):
    assert np.abs(np.nan_to_num(expected)).max() > 0
    np.testing.assert_allclose(values, expected, rtol=1e-9, atol=1e-14)


def assert_others_are_identical(result, plain):
    added = (name.removeprefix("replicas/") for name in result.keys() - plain.keys())
    assert {name.removesuffix("_stderr").removesuffix("_std") for name in added} <= ADDED
    for name, values in plain.items():
        assert result[name].tobytes() == values.tobytes(), name


def assert_added_rows_are_right(result, frames=slice(None), rows=slice(None)):
    assert_close(result["flux"][frames], (result["u1"] * result["u2"])[frames])
    assert_close(result["probes/flux"][rows], (result["probes/u1"] * result["probes/u2"])[rows])
    expected = result["history/particles"] * result["history/time"]
    assert_close(result["history/particle_time"][rows], expected[rows])


def test_a_new_row_reaches_the_result_the_xdmf_file_and_python():
    above = ("-fluid", "above", "-grid_x2", "0,1,7", "-probes", "0.3,0.2; -0.5,0.6")
    eddywalk(*CASE, *above, "-output", "plain.h5")
    extended(*CASE, *above, ranks=3)
    result = datasets("eddywalk.h5")
    assert_others_are_identical(result, datasets("plain.h5"))
    assert_added_rows_are_right(result)
    assert_close(result["mean/flux"], result["mean/u1"] * result["mean/u2"] + result["mean/u1u2"])

    items = ElementTree.parse("eddywalk.xdmf").findall(".//Attribute[@Name='flux']/DataItem")
    for item, expected in zip(items, [*result["flux"], result["mean/flux"]], strict=True):
        name, dataset = item.text.split(":")
        with h5py.File(name) as views:
            assert np.array_equal(views[dataset], expected)

    with package.open("eddywalk.h5") as opened:
        assert opened.fields.flux.dims == ("time", "x2", "x1")
        assert opened.mean.flux.long_name == "time average of the momentum flux u1 u2"
        assert np.array_equal(opened.probes.flux, result["probes/flux"])
        assert np.array_equal(opened.history.particle_time, result["history/particle_time"])


def test_an_optional_row_is_stored_on_request():
    extended(*TINY, TEST_REQUEST="viscous_time")
    result = datasets("eddywalk.h5")
    assert_close(result["history/viscous_time"], 0.05 * result["history/time"])


def test_a_new_row_has_statistics_in_an_ensemble_and_after_merging():
    extended(*CASE, "-replicas", 2, ranks=2)
    for replica in range(2):
        extended(*CASE, "-first_replica", replica, "-output", f"{replica}.h5")
    run(BUILD / "eddywalk-merge", "0.h5", "1.h5", "-output", "merged.h5")
    first, second = datasets("0.h5"), datasets("1.h5")
    for result in datasets("eddywalk.h5"), datasets("merged.h5"):
        for name in ADDED:
            assert_close(result[name], (first[name] + second[name]) / 2)
        for name in "flux", "probes/flux", "mean/flux":
            assert_close(result[f"{name}_stderr"], abs(first[name] - second[name]) / 2)


@pytest.mark.parametrize("samples", ["format-4", "format-7"])
def test_a_stored_run_without_the_row_resumes(samples):
    """Stopping in between shows that the lost values survive the next checkpoint too."""
    shutil.copytree(ROOT / "tests" / "store" / samples, ".", dirs_exist_ok=True)
    for ending in "", ".checkpoint":
        shutil.copy(f"single.h5{ending}", f"plain.h5{ending}")
    stored, end = datasets("single.h5"), attributes("single.h5")["t_end"]
    restart = ("-options_file", "case.opts", "-restart", "-t_end", 2 * end)
    eddywalk(*restart, "-output", "plain.h5")
    stopped = extended(*restart, "-output", "single.h5", *AT_ONCE, status=75, ranks=2)
    assert f"restart     from t = {end:g}\n" in stopped.stdout
    assert "passing over" not in extended(*restart, "-output", "single.h5").stderr

    result, frames, rows = datasets("single.h5"), len(stored["time"]), len(stored["history/time"])
    assert_others_are_identical(result, datasets("plain.h5"))
    assert_added_rows_are_right(result, slice(frames, None), slice(rows, None))
    for name, lost in ("flux", frames), ("probes/flux", rows), ("history/particle_time", rows):
        assert np.isnan(result[name][:lost]).all(), name
    assert np.isnan(result["mean/flux"]).all()


def test_an_ensemble_without_the_row_resumes():
    """A replica that is under way loses its past. A finished one loses all its statistics."""
    eddywalk(*CASE, "-replicas", 3, "-output", "plain.h5")
    eddywalk(*CASE, "-replicas", 2, *AT_ONCE, status=75)
    extended(*CASE, "-replicas", 3, "-restart", ranks=2)
    result = datasets("eddywalk.h5")
    assert_others_are_identical(result, datasets("plain.h5"))
    for name in "flux", "flux_stderr":
        assert np.isnan(result[name][0]).all() and np.isfinite(result[name][1:]).all()
    assert np.isfinite(result["mean/flux"]).all()  # the averages begin after the stop

    eddywalk(*CASE, "-replicas", 2, "-output", "two.h5")
    assert (
        "with 2 replicas" in extended(*CASE, "-replicas", 3, "-restart", "-output", "two.h5").stdout
    )
    result = datasets("two.h5")
    assert_others_are_identical(result, datasets("plain.h5"))
    for name in ADDED:
        assert np.isnan(result[name]).all() and np.isnan(result[f"{name}_stderr"]).all(), name


def test_a_damaged_frame_of_the_new_row_is_detected():
    extended(*TINY, "-t_end", 0.1)
    Path("eddywalk.h5.checkpoint.previous").unlink(missing_ok=True)
    with h5py.File("eddywalk.h5", "r+") as file:
        file["flux"][1, 2, 3] += 1
    assert "has lost frames" in extended(*TINY, "-restart").stderr
