"""Shapes as users type them, and geometry that cannot be solved."""

import re
from pathlib import Path

import numpy as np
import pytest

from support import eddywalk
from support.memory import measured_run
from validation.runs import read

FLOW = ("-nu", 0.01, "-t_end", 1)
BRIEF = ("-nu", 0.01, "-t_end", 0.01, "-dt", 0.01, "-blob", 0.05, "-particles", 100, "-overwrite")
CIRCLE = "-body circle(0,0,1)"

REFUSALS = {
    "-body polygon(0,0,1,1,1,0,0,1)": "crosses itself at (0.5, 0.5)",
    "-body polygon(0,0,1,0,2,0)": "thicken it",
    "-body ellipse(1e9,0,1,0.5,0)": "move the origin nearer",
    "-body circle(0,0,1);circle(1.5,0,1)": "body 0 and body 1 overlap",
    "-body rectangle(0,1,0,1);rectangle(1,2,0,1)": "overlap or touch",
    "-body circle(0,0,1);circle(0,0,0.5)": "body 1 lies inside another",
    f"{CIRCLE} -period 1.5": "periodic image",
    f"{CIRCLE} -enclosure circle(5,0,2)": "outside the enclosure",
    "-body circle(0,-1,1) -fluid below": "touches or lies beyond the wall at x2 = 0",
    "-body circle(0,2,1) -fluid above -channel 2.5 -period 9": "wall at x2 = 2.5",
    "-body circle(0,0,1);circle(2.001,0,1) -stream 1": "gap of 0.001 between body 0 and body 1",
    "-body circle(0,1.05,1) -fluid above -blob 0.1": "and the wall near",
    f"{CIRCLE} -wall_u1 1": "not tangent to body 0",
    "-body ellipse(0,0,1,0.9,0) -wall_u1 -y -wall_u2 x": "not tangent",
    "-enclosure rectangle(0,1,0,1) -wall_u1 y>0.5": "not tangent to the enclosure",
    "-period 1 -wall_u2 abs(t-0.3)<1e-3": "not tangent to the wall",
    "-wall_u1 1": "endless vorticity",
    "-body circle(0,-2,1) -fluid below -stream 1": "endless vorticity",
    f"{CIRCLE} -scheme 1": "use -scheme stratified",
    f"{CIRCLE} -wall none": "use -wall noslip",
    f"{CIRCLE} -kernel paper": "leave -kernel out",
    f"{CIRCLE} -stream 1 -blob 1e-4": "limit of 16384 panels",
    f"{CIRCLE} -omega0 1": "give -box x1min,x1max,x2min,x2max",
    f"{CIRCLE} -omega0 1 -box 0,1,1": "no flat wall for a DEPTH",
    "-omega0 1 -box 0,1,1,2": "holds no fluid",
    "-channel 1": "give -period",
    "-channel 1 -period 1 -stream 1": "drive it with -force_1",
    "-enclosure circle(0,0,1) -period 3": "bounds the fluid by itself",
    "-enclosure circle(0,0,1);circle(0,0,2)": "takes one shape",
    "-period 1 -stream_2 1": "would cross the flat wall",
    "-body sphere(0,0,1)": "is not a shape",
    "-body circle(0,0,1": "closing bracket",
    "-body circle(0,1)": "write circle(x, y, r)",
    "-body circle(0,0,-1)": "radius must be greater than 0",
    "-body naca(23012,0,0,1,0)": "four-digit",
    "-body airfoil(none.dat,0,0,1,0)": "none.dat",
}


@pytest.mark.parametrize("options", REFUSALS)
def test_what_cannot_be_solved_gets_one_line(options):
    (line,) = eddywalk(*FLOW, *options.split(), status=2).stderr.splitlines()
    assert REFUSALS[options] in line and not Path("eddywalk.h5").exists()


@pytest.mark.parametrize(
    "options, words",
    [
        (f"{CIRCLE} -omega0 exp(-20*((x-1.1)^2+y^2)) -box -1,3,-2,2", "lies in a solid"),
        ("-enclosure rectangle(0,1,0,1) -omega0 exp(-99*(x^2+(y-0.5)^2))", "lies in a solid"),
        (f"{CIRCLE} -stream 1 -wake 2 -grid_x1 0,9,10", "beyond the wake"),
        (f"{CIRCLE} -stream 1 -blob 0.9", "unresolved"),
        (f"{CIRCLE} -stream 1 -dt 0.5", "too long"),
        (f"{CIRCLE} -body circle(5,0,1)", "replaces an earlier one"),
    ],
)
def test_what_is_doubtful_gets_a_warning(options, words):
    assert words in eddywalk(*FLOW, *options.split(), "-dry_run").stderr


def test_a_noisy_run_says_so():
    assert (
        "noise"
        in eddywalk(*FLOW, *CIRCLE.split(), "-stream", 1, "-particles", 60, "-blob", 0.1).stderr
    )


def outlines(*options):
    eddywalk(*BRIEF, *options)
    return [surface.x1 + 1j * surface.x2 for surface in read("eddywalk.h5").surfaces.values()]


@pytest.mark.quick
def test_shapes_lie_where_they_are_put():
    wing = "naca(0012, -4, 0, 2, max(20, 1))"
    ellipse, box, wing = outlines(
        *(
            "-define",
            "a=2",
            "-body",
            "Ellipse (1, 5, a, a/4, 30) ; rectangle(0, 1, -3, -2);" + wing,
        ),
    )
    own = (ellipse - (1 + 5j)) * np.exp(1j * np.radians(30))
    assert np.hypot(own.real / 2, own.imag * 2) == pytest.approx(1, abs=1e-3)
    assert box.mean() == pytest.approx(0.5 - 2.5j)
    assert wing[0] == pytest.approx(-4 + 2 * np.exp(-1j * np.radians(20)), abs=0.02)


def test_files_are_found_beside_a_case_and_a_change_in_them_is_noticed():
    Path("case").mkdir()
    Path("case/a, (b).dat").write_text("Diamond\n100 0\n50 10\n0 0\n50 -10\n100 0\n")
    Path("case/square.csv").write_text("x,y\n0,2\n0,3\n1,3\n1,2\n")
    Path("case/c.opts").write_text('-body "airfoil(a, (b).dat, 1, 0, 2, 0); outline(square.csv)"\n')
    case = ("-options_file", "case/c.opts")
    wing, square = outlines(*case)
    assert (wing.real.min(), wing.real.max()) == pytest.approx((1, 3), abs=0.02)
    assert square.mean() == pytest.approx(0.5 + 2.5j)
    Path("case/square.csv").write_text("x,y\n0,2\n0,3\n1,3.1\n1,2\n")
    assert (
        "shapes_checksum" in eddywalk(*BRIEF[:-1], *case, "-restart", "-t_end", 1, status=2).stderr
    )


@pytest.mark.quick
def test_the_settings_of_a_dry_run_can_be_typed_again():
    flow = (
        *FLOW,
        "-fluid",
        "above",
        "-period",
        8,
        "-body",
        "circle( 0, 2, 1 )",
        "-stream",
        1,
        "-box",
        "2,4,1,3",
        "-dry_run",
    )
    settings = re.findall(r"^-.*", eddywalk(*flow).stdout, re.MULTILINE)
    Path("again.opts").write_text("\n".join(settings))
    assert (
        re.findall(
            r"^-.*", eddywalk("-options_file", "again.opts", "-dry_run").stdout, re.MULTILINE
        )
        == settings
    )
    assert {"-box 2,4,1,3", "-body circle(0,2,1)"} <= set(settings)


def test_a_dry_run_foresees_the_memory():
    assert (
        abs(
            measured_run(
                *CIRCLE.split(), "-nu", "2/550", "-stream", 1, "-t_end", 0.5, "-dt", 0.025
            ).miss
        )
        < 0.3
    )
