"""Forces on corners, thin parts and notches, and on boundaries whose speed jumps."""

import numpy as np
import pytest

from support import eddywalk
from validation import corners
from validation.corners import LITTLE_OUTPUT, MAX_ERROR, mean_force, try_flow
from validation.runs import solve


def default_resolution(*flow):
    """The step and the blob that the default number of particles would get."""
    lines = eddywalk(*flow, "-dry_run").stdout.splitlines()
    return [word for line in lines if line.startswith(("-dt ", "-blob ")) for word in line.split()]


def polygon(points):
    return f"polygon({','.join(f'{z.real:.9f},{z.imag:.9f}' for z in points)})"


def test_the_started_square_has_its_force():
    """With a fifth of the particles, this mean varies by 0.3 %."""
    flow = corners.STARTED_SQUARE
    run = solve(None, *flow, *default_resolution(*flow), "-particles", 2e4, *LITTLE_OUTPUT)
    assert mean_force(run, 2, 4).real == pytest.approx(corners.STARTED_FORCE, rel=0.02)


@pytest.mark.long
def test_the_shedding_square_has_its_drag():
    run = solve(None, *corners.SHEDDING_SQUARE, *LITTLE_OUTPUT)
    assert 2 * mean_force(run, 50, 85).real == pytest.approx(corners.SHEDDING_DRAG, rel=0.03)


def test_a_square_has_no_lift_in_any_step():
    """If a corner's particles all went to one of its panels, the first step's would be 0.16."""
    times = ("-dt", 0.036, "-blob", 0.084, "-t_end", 0.144, "-output_every", 0.144)
    ensemble = ("-particles", 5000, "-replicas", 32, *LITTLE_OUTPUT, "-history_every", 0.036)
    history = solve(None, *corners.SQUARE, *times, *ensemble).history
    assert len(history.time) == 5 and history.force_2_stderr.max() < 0.03
    assert np.all(abs(history.force_2) <= 4 * history.force_2_stderr)


@pytest.mark.parametrize("apex", [0.1, 0.01])
def test_an_arrowhead_with_thin_arms_is_stable(apex):
    """Finer runs give 2.35 to 2.37."""
    flow = ("-body", f"polygon(0,0,2,1,{apex},0,2,-1)", "-stream", 1, "-nu", 0.02, "-t_end", 1)
    resolution = (*default_resolution(*flow), "-particles", 3e4)
    run = solve(None, *flow, *resolution, *LITTLE_OUTPUT, "-history_every", 0.1)
    assert mean_force(run, 0.8, 1).real == pytest.approx(2.35, rel=MAX_ERROR)


def test_a_circle_with_small_teeth_has_the_drag_of_a_smooth_one():
    """The teeth are 2 % of the diameter, and act as a smooth wall between their tips and roots."""
    k = np.arange(100)
    teeth = polygon((0.5 + 0.01 * (-1) ** k) * np.exp(2j * np.pi * k / len(k)))
    flow = ("-stream", 1, "-nu", 0.01, "-t_end", 1.5, "-particles", 1e4)
    rough, smooth = (try_flow("-body", body, *flow) for body in (teeth, "circle(0,0,0.505)"))
    assert rough.force == pytest.approx(smooth.force, rel=MAX_ERROR)


# A notch, a thin plate and a cup in CI, and the first of every kind in the long tests.
@pytest.mark.parametrize("number", [14, 15, 22])
def test_a_generated_shape_has_the_force_of_its_impulse(number):
    outcome = corners.try_shape(number, "-particles", 2e4)
    assert outcome.impulse_error < MAX_ERROR and not outcome.warnings


@pytest.mark.long
@pytest.mark.parametrize("number", range(len(corners.KINDS)))
def test_a_generated_shape_has_the_force_of_a_finer_run(number):
    outcome = corners.try_shape(number)
    finer = corners.try_shape(number, *corners.refined(outcome))
    assert outcome.force == pytest.approx(finer.force, rel=MAX_ERROR) and not outcome.warnings


SPEED_JUMPS = {
    "lid": ("-enclosure", "rectangle(0,1,0,1)", "-wall_u1", "y>.999"),
    "half": ("-enclosure", "circle(0,0,.5)", "-wall_u1", "-2*y*(y>0)", "-wall_u2", "2*x*(y>0)"),
}


@pytest.mark.parametrize("integrator", ["ab2", "heun"])
@pytest.mark.parametrize("walls", SPEED_JUMPS)
def test_a_closed_box_feels_no_net_force(walls, integrator):
    """The fluid has no momentum, whereas the pressure's term V²/2 alone would give 0.5."""
    flow = (*SPEED_JUMPS[walls], "-nu", 0.01, "-t_end", 0.6, "-dt", 0.018, "-blob", 0.08)
    options = ("-particles", 5000, "-integrator", integrator, *LITTLE_OUTPUT, "-history_every", 0.3)
    assert abs(mean_force(solve(None, *flow, *options), 0.3, 0.6)) < 0.01


def test_on_a_smooth_body_the_pressure_and_the_shear_make_up_the_force():
    flow = ("-body", "circle(0,0,1)", "-stream", 1, "-nu", 0.02, "-t_end", 0.2, "-dt", 0.05)
    body = solve(None, *flow, "-particles", 2000, *LITTLE_OUTPUT).surfaces["bodies/0"]
    middles = body.x1 + 1j * body.x2
    normals = middles / abs(middles)
    length = 2 * abs(middles).mean() * np.tan(np.pi / len(middles))
    force = length * np.sum((0.02j * body.theta[-1] - body.pressure[-1]) * normals)
    assert force == pytest.approx(body.force_1[-1] + 1j * body.force_2[-1], rel=1e-4)


@pytest.mark.parametrize("stream, is_shortened", [(1, False), (-1, True)])
def test_the_step_follows_a_sharp_edge_unless_it_trails(stream, is_shortened):
    def step(body):
        return float(default_resolution("-body", body, "-stream", stream, *flow)[1])

    flow = ("-nu", 0.002, "-t_end", 20)
    ratio = step("naca(0024,0,0,1,0)") / step("ellipse(0.5,0,0.5,0.12,0)")
    assert (ratio < 0.6) == is_shortened


def test_a_long_thin_part_gets_a_tighter_sum():
    flow = ("-stream", 1, "-nu", 0.02, "-t_end", 1, "-blob", 0.05, "-dry_run")
    for body, tolerance in ("polygon(0,0,2,1,.1,0,2,-1)", 1e-4), ("naca(0012,0,0,2,5)", 1e-3):
        assert f"\n-velocity_tol {tolerance:g}\n" in eddywalk("-body", body, *flow).stdout
