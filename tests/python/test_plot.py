"""eddywalk-plot draws the right things, for awkward results too."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image
from support.made_up import made_up_result, refusal, tool

from eddywalk.figures import FIGURES, View
from eddywalk.result import Result


def drawn(figure: str, path: Path, station: float | None = None):
    """The first panel of a figure of the last frame."""
    with Result(path) as result:
        return FIGURES[figure](View(result, [len(result.time) - 1], "", station)).axes[0]


def assert_is_a_picture(path: str) -> None:
    with Image.open(path) as image:
        assert np.asarray(image.convert("L")).std() > 5


@pytest.mark.parametrize(
    "contents",
    [
        {"replicas": range(3), "noise": 0.1, "plate": "0,0.5", "stream": "1"},
        {"flow": lambda t, x2, x1: 0 * x1},
        {"flow": lambda t, x2, x1: np.where(t > 0.7, np.nan, x1)},
        {"time": (0,), "finished": 0},
        {"x1": (0, 0, 1)},
    ],
    ids=["ensemble on a plate", "at rest", "blown up", "unfinished", "one column"],
)
def test_a_bare_command_draws_an_overview_beside_the_result(contents):
    assert tool("plot", made_up_result("flow.h5", **contents)).stderr == ""
    assert_is_a_picture("flow.png")


@pytest.mark.parametrize("figure", ["vorticity", "streamlines", "profiles", "wall", "history"])
def test_each_figure_is_drawn(figure):
    path = made_up_result("flow.h5", time=np.linspace(0, 1, 5))
    tool("plot", path, "-figure", figure, "-times", "0,0.25,0.5,0.75,1", "-dpi", 40)
    assert_is_a_picture(f"flow-{figure}.png")


def test_a_frame_without_its_time_is_left_out():
    with h5py.File(made_up_result("killed.h5", finished=0), "r+") as file:
        del file["time"]
        file["time"] = [0, 0.5]
    with Result("killed.h5") as result:
        assert list(result.time) == [0, 0.5]


def test_a_profile_counts_a_periodic_end_once():
    path = made_up_result("flow.h5", flow=lambda t, x2, x1: x2 + np.cos(np.pi * x1))
    u1, x2 = drawn("profiles", path).lines[0].get_data()
    np.testing.assert_allclose(u1, x2, atol=1e-14)
    u1, x2 = drawn("profiles", path, station=0).lines[0].get_data()
    np.testing.assert_allclose(u1, x2 + 1)


def test_a_band_is_students_95_percent_interval():
    path = made_up_result("flow.h5", range(4), noise=0.1)
    band = drawn("history", path).collections[0].get_paths()[0].vertices
    with h5py.File(path) as file:
        expected = 2 * 3.182 * file["history/energy_stderr"][0]
    assert np.ptp(band[band[:, 0] == 0, 1]) == pytest.approx(expected, rel=1e-3)


def test_a_plate_shows_skin_friction_beside_blasius():
    path = made_up_result("plate.h5", flow=lambda t, x2, x1: 5 + 0 * x1, plate="0,1", stream="2")
    friction, blasius = (line.get_ydata()[-1] for line in drawn("wall", path).lines)
    assert (friction, blasius) == pytest.approx((2 * 0.1 * 5 / 2**2, 0.664 / np.sqrt(2 / 0.1)))


def test_names_and_titles_stay_text():
    path = made_up_result(r"é $\nonsense{$ & 5%.h5")
    tool("plot", path, "-figure", "wall", "-output", "name.svg")
    assert r"é $\nonsense{$ &amp; 5%.h5" in Path("name.svg").read_text()
    assert tool("plot", path, "-figure", "wall", "-title", "$x^$", "-o", "title.pdf").stderr == ""


def test_an_animation_has_every_frame():
    tool("plot", made_up_result("flow.h5", time=np.linspace(0, 1, 6)), "-animate", "-dpi", 40)
    with Image.open("flow.gif") as movie:
        assert movie.n_frames == 6


@pytest.mark.parametrize(
    "arguments, named",
    [
        (["absent.h5"], "absent.h5"),
        (["text.h5"], "not HDF5"),
        (["other.h5"], "not a result"),
        (["empty.h5"], "no frame"),
        (["flow.h5", "-times", "7"], "-times"),
        (["flow.h5", "-times", "nan"], "-times"),
        (["flow.h5", "-x1", "-3e0"], "outside the grid"),
        (["flow.h5", "-output", "flow.h5"], "must end in"),
        (["flow.h5", "-output", "absent/flow.png"], "cannot write"),
        (["flow.h5", "-animate", "-figure", "wall"], "animated"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(arguments, named):
    made_up_result("flow.h5")
    made_up_result("empty.h5", time=())
    Path("text.h5").write_text("nu = 0.1")
    h5py.File("other.h5", "w").close()
    assert named in refusal("plot", *arguments)
    assert len(list(Path().iterdir())) == 4
