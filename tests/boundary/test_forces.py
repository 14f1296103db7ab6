"""Forces with unusual input: a stream of 0, a short last step, a short or returning wake."""

import numpy as np
import pytest

from support import eddywalk
from validation.bodies import mean_over
from validation.runs import solve

SMALL_GRID = ("-grid_x1", "-1,1,3", "-grid_x2", "-1,1,3")


@pytest.mark.parametrize("axis, stream", [(1, "-stream"), (2, "-stream_2")])
def test_a_stream_of_zero_holds_the_fluid_against_a_force(axis, stream):
    """The pressure then balances the force, and buoys the body up by its area."""
    flow = ("-body", "circle(0,0,1)", "-box", "-3,3,-3,3", "-nu", 0.02, "-t_end", 0.1)
    run = solve(None, *flow, stream, 0, f"-force_{axis}", -1, "-particles", 500, *SMALL_GRID)
    assert getattr(run.history, f"force_{axis}")[-1] == pytest.approx(np.pi, rel=2e-3)
    assert f"and {stream} holds" in run.warnings


def test_a_conservative_force_leaves_the_fluid_at_rest_in_silence():
    shapes = ("-enclosure", "circle(0,0,2)", "-body", "circle(.5,0,.5)")
    force = ("-force_1", "x", "-force_2", "y")
    run = solve(None, *shapes, *force, "-nu", 0.01, "-t_end", 0.5, "-particles", 3000)
    assert run.warnings == "" and np.nanmax(np.hypot(run.u1, run.u2)) < 1e-12
    # The force on the body is minus the body force over its area.
    assert run.history.force_1[-1] == pytest.approx(-0.5 * np.pi / 4, rel=2e-3)


@pytest.mark.parametrize("extra", [1e-8, 1e-3, 6e-3])
def test_a_short_last_step_leaves_the_force_as_it_was(extra):
    """In so short a time the force changes by under 1 %, and the noise in θ by 0.7 %."""
    flow = ("-body", "ellipse(0,0,1,.5,20)", "-stream", 1, "-nu", 0.02, "-particles", 1.2e4)
    times = ("-dt", 0.025, "-output_every", 0.5, "-t_end", 0.5 + extra)
    history = solve(None, *flow, *times, *SMALL_GRID).history
    assert history.time[-2] == 0.5
    force = history.force_1 + 1j * history.force_2
    assert abs(force[-1] - force[-2]) < 0.03 * abs(force[-2])


CIRCLE = ("-body", "circle(0,0,0.5)", "-nu", "1/30", *SMALL_GRID)
REVERSAL = (*CIRCLE, "-stream", "-tanh(t-22)", "-t_end", 44)


def test_the_default_wake_covers_what_the_stream_brings_back():
    assert "\n-wake 33\n" in eddywalk(*REVERSAL, "-dry_run").stdout  # 12, and ∫tanh = 21.3
    assert "\n-wake 12\n" in eddywalk(*CIRCLE, "-stream", 1, "-t_end", 44, "-dry_run").stdout


def test_a_wake_that_returns_draws_a_warning():
    flow = (*CIRCLE, "-stream", "-tanh(4*(t-4))", "-t_end", 8, "-dt", 0.05, "-particles", 1000)
    assert "returns to the bodies" in solve(None, *flow, "-wake", 2).warnings
    assert "returns to the bodies" not in solve(None, *flow).warnings


@pytest.mark.long
def test_a_reversed_stream_has_the_drag_of_a_whole_wake():
    runs = [solve(None, *REVERSAL, "-particles", 2e4, *wake) for wake in ((), ("-wake", 60))]
    default, whole = (mean_over(run.history, run.history.force_1, 34, 44) for run in runs)
    assert default == pytest.approx(whole, rel=0.02)


def test_a_wake_shorter_than_the_body_draws_a_warning():
    flow = ("-body", "ellipse(0,0,1,.5,20)", "-stream", 1, "-nu", 0.02, "-t_end", 2, *SMALL_GRID)
    assert "use -wake 4 or more" in eddywalk(*flow, "-wake", 0.3, "-dry_run").stderr
    assert eddywalk(*flow, "-wake", 4, "-dry_run").stderr == ""


def test_a_circle_far_above_an_endless_moving_floor_has_nearly_its_free_drag():
    """The wall's panels reach beyond the end of the wake. Its blockage adds about 1 %."""
    flow = ("-body", "circle(0,10,1)", "-stream", 1, "-nu", 0.02, "-t_end", 1.2, "-particles", 1e4)
    free, above = solve(None, *flow), solve(None, *flow, "-fluid", "above", "-wall_u1", "y<1")
    drags = [mean_over(run.history, run.history.force_1, 0.6, 1.2) for run in (free, above)]
    assert above.warnings == "" and drags[1] == pytest.approx(drags[0], rel=0.025)
