"""eddywalk-plot draws the right things, for awkward results too."""

import csv
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from support.made_up import made_up_result, tool
from support.plots import assert_shows_data, data_artists, panels_of
from support.runs import datasets

import eddywalk
from eddywalk.commands.plot import main
from eddywalk.drawing.streamlines import stream_function
from eddywalk.result import Result


def drawn(panel: str, path, **choices):
    """Draws one panel of the last frame on new axes, and returns the axes."""
    return eddywalk.plot(path, panel, ax=Figure().subplots(), **choices)


@pytest.mark.parametrize(
    "contents",
    [
        {"replicas": range(3), "noise": 0.1, "plate": "0,0.5", "stream": "-1"},
        {"flow": lambda t, x2, x1: 0 * x1},
        {"flow": lambda t, x2, x1: np.where(t > 0.7, np.nan, x1)},
        {"time": (0,), "finished": 0},
        {"x1": (0, 0, 1)},
    ],
    ids=["ensemble on a plate", "at rest", "blown up", "unfinished", "one column"],
)
def test_a_bare_command_draws_an_overview_beside_the_result(contents):
    path = made_up_result("nu_0.001", **contents)
    assert tool("plot", path, "-dpi", 50).stderr == ""
    nan_frames = np.isnan(datasets(path)["omega"]).all(axis=(1, 2)).sum()  # Each has two maps.
    assert_shows_data("nu_0.001.png", path, dpi=50, blank_panels=2 * nan_frames)


@pytest.mark.parametrize("figure", ["vorticity", "streamlines", "profiles", "wall", "history"])
def test_each_figure_shows_the_values_of_the_file(figure):
    times = np.linspace(0, 1, 5)
    path = made_up_result("flow.h5", time=times, noise=0.1)
    eddywalk.plot(path, figure, times=times, x1=0, dpi=40, output="flow.png")
    shown = assert_shows_data("flow.png", path, figure, times=times, x1=0, dpi=40)
    stored = datasets(path)
    expected = {
        "vorticity": stored["omega"],
        "streamlines": np.hypot(stored["u1"], stored["u2"]),
        "profiles": [stored[name][:, :, 10] for name in ("u1", "u2", "omega")],
        "wall": stored["theta"],
        "history": [stored[f"history/{name}"] for name in ("energy", "enstrophy", "drag")],
    }
    values = [
        artist.get_data()[figure != "profiles"] if artist in axes.lines else artist.get_array()
        for axes in panels_of(shown)
        for artist in data_artists(axes)
    ]
    assert np.array_equal(np.ravel(values), np.ravel(expected[figure]))


def test_the_check_of_pictures_fails_on_empty_axes(monkeypatch):
    monkeypatch.setattr("eddywalk.drawing.histories.draw_curves", lambda *arguments: None)
    monkeypatch.setattr("eddywalk.drawing.histories.exclude_initial_spike", lambda axes: None)
    eddywalk.plot(made_up_result("flow.h5"), "history", dpi=40, output="empty.png")
    with pytest.raises(AssertionError, match="shows no data"):
        assert_shows_data("empty.png", "flow.h5", "history", dpi=40)


def test_a_frame_without_its_time_is_left_out():
    with h5py.File(made_up_result("killed.h5", finished=0), "r+") as file:
        del file["time"]
        file["time"] = [0, 0.5]
    with Result("killed.h5") as result:
        assert list(result.time) == [0, 0.5]


def test_a_profile_counts_a_periodic_end_once():
    path = made_up_result("flow.h5", flow=lambda t, x2, x1: x2 + np.cos(np.pi * x1))
    u1, x2 = drawn("u1", path).lines[0].get_data()
    np.testing.assert_allclose(u1, x2, atol=1e-14)
    u1, x2 = drawn("u1", path, x1=0).lines[0].get_data()
    np.testing.assert_allclose(u1, x2 + 1)


def test_a_band_is_students_95_percent_interval():
    path = made_up_result("flow.h5", range(4), noise=0.1)
    band = drawn("energy", path).collections[0].get_paths()[0].vertices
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


def test_several_results_share_a_figure_and_a_scale():
    paths = [made_up_result(f"{n}.h5", flow=lambda t, x2, x1, n=n: n + 0 * x1) for n in (1, 2)]
    axes = drawn("u1", paths, labels=["_one", "$two^$"])
    assert [line.get_xdata()[0] for line in axes.lines] == pytest.approx([1, 2])
    assert [text.get_text().strip() for text in axes.get_legend().texts] == ["_one", "$two^$"]
    figure = eddywalk.plot(paths, "vorticity", times=1, output="both.svg")
    assert len({panel.collections[0].get_clim() for panel in figure.axes[:2]}) == 1
    tool("plot", *paths, "-dpi", 40, "-label", "$x^$", "-label", "b")
    assert_shows_data("1-and-others.png", paths, labels=["$x^$", "b"], dpi=40)


def test_a_zoom_has_its_own_colours_and_a_stretch_is_marked():
    path = made_up_result("flow.h5", flow=lambda t, x2, x1: x1)
    axes = drawn("vorticity", path, zoom=(-0.2, 0.2, -0.9, -0.6))
    assert axes.get_xlim() == (-0.2, 0.2) and axes.collections[0].get_clim()[1] < 0.31
    assert axes.get_ylabel() == "$x_2$"
    axes = drawn("vorticity", path, zoom=(-1, 1, -0.2, 0), limits=(-1, 3))
    assert axes.collections[0].get_clim() == (-1, 3) and "stretched 4 times" in axes.get_ylabel()


def with_body(path, x1, x2):
    """Adds a body with those panel midpoints, whose pressure is x2."""
    with h5py.File(path, "r+") as file:
        body = {"x1": x1, "x2": x2, "pressure": np.tile(x2, (3, 1)), "theta": np.tile(x1, (3, 1))}
        body |= {"force_1": file["history/drag"][()], "force_2": file["history/energy"][()]}
        file.create_group("bodies/0").update(body)
    return path


ANGLES = np.linspace(0, 2 * np.pi, 40, endpoint=False)


@pytest.mark.parametrize("length", [2, 8, 30])
def test_a_circle_in_a_channel_is_round(length):
    path = made_up_result("flow.h5", x1=(0, length, 21), channel="1")
    figure = eddywalk.plot(with_body(path, 1 + 0.2 * np.cos(ANGLES), 0.2 * np.sin(ANGLES) - 0.5))
    figure.draw_without_rendering()
    for axes in figure.subfigs[0].axes[:6]:
        if axes in panels_of(figure):
            width, height = np.diff(axes.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
            assert width == pytest.approx(height, rel=1e-6) and height > 0.15 * figure.dpi


def test_a_square_is_unrolled_from_its_front_and_a_wing_is_drawn_along_its_chord():
    side, ones = np.linspace(-0.8, 0.8, 5), np.ones(5)
    x1, x2 = np.r_[side, ones, -side, -ones], np.r_[-ones, side, ones, -side]
    square = with_body(made_up_result("square.h5"), x1, x2)
    distance, height = drawn("pressure", square).lines[0].get_data()
    assert np.diff(distance).min() > 0.25
    np.testing.assert_allclose(height[:4], [0, 0.4, 0.8, 1], atol=1e-15)
    wing = with_body(made_up_result("wing.h5"), np.cos(ANGLES), 0.1 * np.sin(ANGLES))
    assert np.array_equal(drawn("pressure", wing).lines[0].get_xdata(), np.cos(ANGLES))
    assert all(line.get_xdata()[0] == 0 for line in drawn("pressure", [wing, square]).lines)


@pytest.mark.parametrize(
    "values, shown",
    [((1 / 30, 0.1 + 0.2), ["0.03333", "0.3"]), ((1 / 3, 0.33334444), ["0.33333", "0.33334"])],
)
def test_a_legend_has_only_the_digits_that_it_needs(values, shown):
    axes = drawn("energy", [made_up_result(f"nu={value!r}.h5") for value in values])
    assert [text.get_text() for text in axes.get_legend().texts] == [f"nu={x}" for x in shown]


def test_a_blank_first_frame_is_drawn_only_on_request():
    def titles(path, **choices):
        return [axes.get_title() for axes in panels_of(eddywalk.plot(path, "vorticity", **choices))]

    started = made_up_result("started.h5", flow=lambda t, x2, x1: t * x1)
    assert titles(started) == ["t = 0.5", "t = 1"] and titles(started, times=0) == ["t = 0"]
    assert titles(made_up_result("flow.h5"))[0] == "t = 0"


def test_a_title_keeps_the_warnings_of_each_result():
    warned = made_up_result("a.h5", warnings="it is noisy; cure\nit is not converging, so beware")
    lines = eddywalk.plot(warned, "energy").texts[0].get_text().splitlines()
    assert lines[1:] == ["warning: it is not converging", "warning: it is noisy"]
    both = eddywalk.plot([warned, made_up_result("b.h5")], "energy")
    assert both.texts[0].get_text().startswith("warning for a: it is not converging")


def test_a_profile_that_would_average_out_is_taken_at_a_station():
    path = made_up_result(
        "flow.h5", flow=lambda t, x2, x1: x1 * np.exp(-(x1**2) / 0.5) * (1 - x2)
    )
    assert abs(drawn("u1", path).lines[0].get_xdata()).max() == pytest.approx(np.exp(-0.5))


def test_a_spike_at_the_start_is_left_off_the_scale():
    with h5py.File(made_up_result("flow.h5"), "r+") as file:
        file["history/enstrophy"][1] = 1000
    assert drawn("enstrophy", "flow.h5").get_ylim()[1] < 3


def test_streamlines_follow_the_stream_function():
    x1, x2 = np.meshgrid(np.linspace(0, 3, 61), np.linspace(-2, 0, 51))
    psi = stream_function(x1[0], x2[:, 0], np.sin(x1) * np.cos(x2), -np.cos(x1) * np.sin(x2))
    assert np.ptp(psi - np.sin(x1) * np.sin(x2)) < 1e-3


def test_the_lifts_spectrum_peaks_at_its_frequency_and_amplitude():
    with h5py.File(made_up_result("flow.h5"), "r+") as file:
        del file["history"]
        file["history/time"] = time = np.cumsum(np.tile([0.1, 0.1, 0.05], 400))
        file["bodies/0/force_2"] = 3 + 0.4 * np.sin(2 * np.pi * 0.164 * time)
    frequency, amplitude = drawn("spectrum", "flow.h5").lines[0].get_data()
    assert (frequency[amplitude.argmax()], amplitude.max()) == pytest.approx((0.164, 0.4), rel=0.01)


def test_curves_go_to_csv_and_names_stay_text():
    path = made_up_result('=1+1,".h5', range(4), noise=0.1)
    tool("plot", path, "-figure", "history", "-output", "curves.csv")
    with open("curves.csv", newline="") as file, h5py.File(path) as result:
        rows = [row for row in csv.DictReader(file) if row["quantity"] == "energy"]
        assert [float(row["value"]) for row in rows] == list(result["history/energy"])
        half = float(rows[0]["high"]) - float(rows[0]["value"])
        assert half == pytest.approx(3.182 * result["history/energy_stderr"][0], rel=1e-3)
    assert rows[0]["result"] == "'=1+1,\".h5"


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
        (["flow.h5", "-zoom", "5,6,-1,0"], "outside the grid"),
        (["flow.h5", "-figure", "mean"], "-average_from"),
        (["flow.h5", "-figure", "vorticity", "-output", "a.csv"], "no curves"),
        (["flow.h5", "-times", "nan"], "-times"),
        (["flow.h5", "-x1", "-3e0"], "outside the grid"),
        (["flow.h5", "-output", "flow.h5"], "must end in"),
        (["flow.h5", "-output", "absent/flow.png"], "cannot write"),
        (["flow.h5", "-animate", "-figure", "wall"], "animated"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(arguments, named, monkeypatch, capsys):
    made_up_result("flow.h5")
    made_up_result("empty.h5", time=())
    Path("text.h5").write_text("nu = 0.1")
    h5py.File("other.h5", "w").close()
    monkeypatch.setattr("sys.argv", ["eddywalk-plot", *arguments])
    assert main() == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert named in line
    assert len(list(Path().iterdir())) == 4
