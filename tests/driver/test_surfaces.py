"""Ranks, restarts, ensembles, files and pictures, with bodies and above the wall."""

from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import xarray

from eddywalk.comparison import compare
from support import SMALL_BODIES, SMALL_RUN, eddywalk
from support.made_up import tool
from support.plots import assert_shows_data
from support.runs import AT_ONCE, SCHEMES, assert_identical, attributes, datasets

CHANNEL = [
    *SMALL_RUN,
    "-channel",
    1.5,
    "-body",
    "circle(1,-0.9,0.3)",
    "-force_1",
    "1+y",
    "-wall_u1",
    "y<-1.4",
]
OPEN_WALL = [
    *SMALL_BODIES,
    "-fluid",
    "below",
    "-body",
    "circle(0.3,-0.8,0.25)",
    "-stream_2",
    0,
    "-plate",
    "-1,1",
]
OPEN_WALL += ["-wall_u1", 0, "-wall_u2", 0]


@pytest.mark.parametrize(
    "options",
    [
        *([*SMALL_BODIES, "-velocity", evaluator] for evaluator in ("direct", "fmm")),
        pytest.param([*SMALL_BODIES, "-velocity", "mesh"], marks=pytest.mark.quick),
        pytest.param([*CHANNEL, "-integrator", "heun"], marks=pytest.mark.quick),
        OPEN_WALL,
    ],
    ids=["direct", "fmm", "mesh", "channel", "plate"],
)
def test_the_bits_depend_on_neither_ranks_nor_restarts(options):
    t_end = options[options.index("-t_end") + 1]
    options = [*options, "-output_particles", "-history_every", t_end / 5]
    eddywalk(*options, "-t_end", 2 * t_end, "-output", "whole.h5")
    eddywalk(*options, "-restart", *AT_ONCE, status=75)
    eddywalk(*options, "-restart", ranks=3)
    assert "restart     from" in eddywalk(*options, "-restart", "-t_end", 2 * t_end, ranks=2).stdout
    assert_identical("eddywalk.h5", "whole.h5")
    differences = [attributes(path).get("force_difference") for path in ("eddywalk.h5", "whole.h5")]
    assert differences[0] == differences[1]


def test_the_evaluators_agree():
    for evaluator in ("direct", "fmm", "mesh"):
        eddywalk(
            *SMALL_BODIES, "-t_end", 0.03, "-velocity", evaluator, "-output", f"{evaluator}.h5"
        )
        assert compare(f"{evaluator}.h5", "direct.h5").frames[-1].velocity < 2e-3


@pytest.fixture
def merged():
    eddywalk(*SMALL_BODIES, "-replicas", 3, "-output", "whole.h5", ranks=2)
    eddywalk(*SMALL_BODIES, "-replicas", 2, "-output", "a.h5")
    eddywalk(*SMALL_BODIES, "-first_replica", 2, "-output", "b.h5")
    tool("merge", "a.h5", "b.h5")


@pytest.mark.quick
def test_a_merged_result_is_the_whole_ensemble_in_every_tool(merged):
    found = datasets("merged.h5")
    for name, values in datasets("whole.h5").items():
        np.testing.assert_allclose(found[name], values, atol=1e-10, err_msg=name)
    assert found["bodies/1/pressure_stderr"][-1].min() > 0
    for stem in ("whole", "merged"):
        assert attributes(f"{stem}.h5")["format_version"] == 3
        with xarray.open_dataset(f"{stem}.h5", group="bodies/1", engine="h5netcdf") as body:
            assert body.pressure.dims == ("time", "point") and body.torque_stderr.dims == (
                "history_time",
            )
            assert np.array_equal(body.history_time, found["history/time"])
        last = ElementTree.parse(f"{stem}.xdmf").findall("Domain/Grid[@Name='bodies/1']/Grid")[-1]
        with h5py.File(f"{stem}.xdmf.views") as views:
            points, pressure = (
                views[last.find(f"{element}/DataItem").text.split(":")[1]][()]
                for element in ("Geometry", "Attribute[@Name='pressure']")
            )
        assert np.array_equal(points.T, [found["bodies/1/x1"], found["bodies/1/x2"]])
        assert pressure == pytest.approx(found["bodies/1/pressure"][-1])
    for figure in ("overview", "forces", "surface"):
        assert (
            tool("plot", "merged.h5", "-figure", figure, "-o", "drawn.png", "-dpi", 40).stderr == ""
        )
        assert_shows_data("drawn.png", "merged.h5", figure, dpi=40)


def test_a_result_with_a_body_starts_another_run_and_is_compared_on_any_grid():
    flow = (
        "-nu",
        0.05,
        "-body",
        "circle(0,0,0.5)",
        "-stream",
        1,
        "-particles",
        2e4,
        "-dt",
        0.02,
        "-blob",
        0.08,
    )
    eddywalk(
        *flow,
        "-t_end",
        0.4,
        "-grid_x1",
        "-1.3,1.7,121",
        "-grid_x2",
        "-1.3,1.3,105",
        "-output",
        "first.h5",
    )
    grid = ("-grid_x1", "-1.2,1.5,50", "-grid_x2", "-1.2,1.2,40")
    eddywalk(*flow, "-t_end", 0.6, *grid, "-output_every", 0.2, "-output", "whole.h5")
    eddywalk(*flow, "-t_end", 0.2, *grid, "-omega0_file", "first.h5")
    assert compare("first.h5", "whole.h5").at(0.4).velocity < 0.01
    ours, theirs = (datasets(path)["u1"][-1] for path in ("eddywalk.h5", "whole.h5"))
    assert np.nanmax(abs(ours - theirs)) < 0.04


ODD = ("x2", "u2", "omega", "theta", "circulation", "force_2", "torque")
ODD += ("force_2_mean", "torque_mean")


def assert_mirror_images(below, above):
    eddywalk(*below, "-grid_x2", "-1,0,5", "-output_particles", "-output", "below.h5")
    eddywalk(*below, *above, "-fluid", "above", "-grid_x2", "0,1,5", "-output_particles")
    mirrored = datasets("eddywalk.h5")
    for path, values in datasets("below.h5").items():
        group, _, name = path.rpartition("/")
        if values.ndim == 3 or path == "x2":
            values = np.flip(values, axis=max(values.ndim - 2, 0))
        elif group.startswith(("bodies", "second")) and name in ("x1", "x2", "theta", "pressure"):
            values = values[..., ::-1]
        assert np.array_equal(
            mirrored[path], -values if name in ODD else values, equal_nan=True
        ), path


@pytest.mark.quick
@pytest.mark.parametrize("scheme", SCHEMES)
def test_above_the_wall_is_the_mirror_image(scheme):
    assert_mirror_images(
        SCHEMES[scheme], ("-omega0", "sin(pi*x1)*x2-cos(3*x2)", "-source", "-0.5*sin(pi*x1)")
    )


def test_so_are_bodies_vortices_and_channels():
    Path("below.csv").write_text("x,y,gamma\n0.1,-0.3,0.5\n")
    Path("above.csv").write_text("x,y,gamma\n0.1,0.3,-0.5\n")
    flow = [
        "-nu",
        0.05,
        "-period",
        2,
        "-channel",
        1.5,
        "-t_end",
        0.04,
        "-dt",
        0.01,
        "-blob",
        0.2,
        "-particles",
        500,
    ]
    assert_mirror_images(
        [
            *flow,
            "-fluid",
            "below",
            "-body",
            "polygon(0,-0.6,0.5,-0.6,0,-1)",
            "-omega0_file",
            "below.csv",
        ],
        ("-body", "polygon(0,0.6,0.5,0.6,0,1)", "-omega0_file", "above.csv"),
    )
