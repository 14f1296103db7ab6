"""Each kind of boundary against an independent answer, with few particles.

Where there are replicas, the tolerance is three standard errors and a stated bias.
"""

import numpy as np
import pytest

from eddywalk.comparison import compare, drag_error
from support import CASES, eddywalk
from support.runs import datasets
from validation import exact
from validation.bodies import WINDOWS, force_against_impulse, mean_over, placed_ellipse
from validation.confined import (
    CAVITY_EXTREMES,
    cavity_extremes,
    channel_error,
    circular_couette_errors,
)
from validation.cylinder import Cylinder
from validation.runs import REFERENCE, read, solve
from validation.spectral import mul

CIRCLE = ("-body", "circle(0,0,1)", "-grid_x1", "-2,3,26", "-grid_x2", "-2,2,21")
FEW = ("-particles", 1e4)


def ensemble(*options, replicas=4):
    return solve(None, *options, "-replicas", replicas, "-velocity_tol", 3e-3)


def assert_close(values, stderr, truth, bias):
    known = np.isfinite(values + truth)
    distance, noise, size = (np.linalg.norm(v[known]) for v in (values - truth, stderr, truth))
    assert noise < 0.05 * size and distance < 3 * noise + bias * size


def assert_last_velocity(run, truth, bias):
    mean, stderr = np.array([run.u1[-1], run.u2[-1]]), np.array(
        [run.u1_stderr[-1], run.u2_stderr[-1]]
    )
    assert_close(mean, stderr, np.array(truth), bias)


@pytest.mark.quick
def test_the_start_is_potential_flow():
    run = solve(None, *CIRCLE, *FEW, "-nu", 0.01, "-stream", 0.6, "-stream_2", 0.8, "-t_end", 0.2)
    z, stream = run.x1 + 1j * run.x2[:, None] + 1e-99, 0.6 + 0.8j
    truth = np.conj(np.conj(stream) - stream / z**2)
    fluid = abs(z) > 1 - 1e-9
    assert np.array_equal(np.isfinite(run.omega[-1]), fluid)
    assert abs(run.u1[0] + 1j * run.u2[0] - truth)[abs(z) > 1.01].max() < 5e-3
    assert run.history.energy[0] == pytest.approx(np.pi / 2, rel=0.01)


def test_a_potential_flow_keeps_its_circulation_and_draws_no_warning():
    r2 = "(x^2+y^2)"
    start = (
        "-u0_1",
        f"1-(x^2-y^2)/{r2}^2-y/{r2}",
        "-u0_2",
        f"x/{r2}-2*x*y/{r2}^2",
        "-box",
        "-3,3,-3,3",
    )
    run = solve(None, *CIRCLE, *FEW, *start, "-nu", 0.02, "-t_end", 0.2)
    z = run.x1 + 1j * run.x2[:, None] + 1e-99
    truth = np.conj(1 - 1 / z**2 - 1j / z)
    assert (
        abs(run.u1[0] + 1j * run.u2[0] - truth)[abs(z) > 1.01].max() < 0.01 and run.warnings == ""
    )
    assert run.history.circulation[-1] == pytest.approx(2 * np.pi, rel=0.01)


@pytest.mark.quick
def test_a_started_cylinder_has_its_drag():
    run, reference = (
        solve("cylinder-550", "-t_end", 2, "-particles", 3e4),
        REFERENCE / "cylinder-550.h5",
    )
    assert max(frame.velocity for frame in compare(run.path, reference).frames) < 0.01
    assert drag_error(run.path, reference, *WINDOWS) < 0.025  # between seeds it is 1.3 ± 0.3 %
    assert run.warnings == ""


def test_a_change_of_mesh_is_no_force_even_across_a_restart():
    """The mesh coarsens near t = 0.35, where every step follows a restart. Counted as a force, that
    would put the drag 0.17 off."""
    case = ["-options_file", CASES / "cylinder-550.opts", "-dt", 0.025, "-blob", 0.05, "-restart"]
    case += ["-particles", 6e4, "-velocity_tol", 3e-3, "-output_every", 0.025]
    case += ["-history_every", 0.025, "-grid_x1", "2,3,2", "-grid_x2", "0,1,2"]
    meshes = []
    for t_end in (0.3, 0.325, 0.35, 0.375, 0.4, 0.5):
        eddywalk(*case, "-t_end", t_end)
        meshes.append(datasets("eddywalk.h5.checkpoint")["counters/slip_refinement"][0])
    assert meshes[0] > meshes[-2] > 0
    run, reference = read("eddywalk.h5").history, read(REFERENCE / "cylinder-550.h5").history
    error = run.force_1 - np.interp(run.time, reference.time, reference.force_1)
    assert abs(error[run.time > 0.2]).max() < 0.06  # a row's noise is 0.015


def test_the_integrators_agree_on_the_drag():
    """Heun's second stage must not count as transport along the surface, which would add 4 %."""
    for integrator in ("heun", "ab4"):
        run = solve("cylinder-550", "-t_end", 1.5, "-particles", 3e4, "-integrator", integrator)
        assert drag_error(run.path, REFERENCE / "cylinder-550.h5", 0.5, 1) < 0.015


def test_a_spinning_circle_in_a_varying_stream_beside_a_vortex():
    nu, steps = 0.02, 300
    reference = Cylinder(
        nu,
        8,
        128,
        56,
        1.5 / steps,
        lambda t: np.sin(t),
        lambda t: t * t / 2,
        lambda x, y: 6 * np.exp(-((x + 1.3) ** 2 + (y - 1.3) ** 2) / 0.09),
    )
    impulses = []
    for _ in range(steps):
        reference.step()
        impulses.append(complex(*reference.impulse()))
    run = ensemble(
        *CIRCLE,
        "-particles",
        15000,
        "-nu",
        nu,
        "-t_end",
        1.5,
        "-stream",
        "sin(t)",
        "-dt",
        0.025,
        "-blob",
        0.12,
        *("-wall_u1", "-y*t^2/2", "-wall_u2", "x*t^2/2", "-box", "-2.6,0,0,2.6"),
        *("-omega0", "6*exp(-((x+1.3)^2+(y-1.3)^2)/0.09)"),
        replicas=8,  # the standard error of ω is then 6 %
    )
    u1, u2, omega = reference.sample(*np.meshgrid(run.x1, run.x2))
    assert_last_velocity(run, (u1, u2), bias=0.003)
    assert exact.relative(*(np.nan_to_num(w * (u1 * 0 + 1)) for w in (run.omega[-1], omega))) < 0.1

    body, history = run.surfaces["bodies/0"], run.history
    turns = np.exp(1j * np.outer(np.arctan2(body.x2, body.x1), reference.k)) * np.where(
        reference.k, 2, 1
    )
    assert_close(body.theta[-1], body.theta_stderr[-1], (turns @ reference.omega[0]).real, 0.02)
    rise = nu * mul(reference.d, reference.omega)[0]
    pressure = (turns[:, 1:] @ (rise[1:] / (1j * reference.k[1:]))).real
    assert_close(
        body.pressure[-1] - body.pressure[-1].mean(), body.pressure_stderr[-1], pressure, 0.02
    )
    force = mean_over(history, history.force_1 + 1j * history.force_2, 1, 1.5)
    carried = -1j * 6 * np.pi * 0.09 * (np.cos(1) - np.cos(1.5))  # lift on the free vortex
    assert force == pytest.approx((impulses[199] - impulses[-1] + carried) / 0.5, rel=0.02)
    torque = 2 * np.pi * nu * (reference.omega[0, 0].real - 1.5**2)
    assert abs(history.torque[-1] - torque) < 3 * history.torque_stderr[-1] + 0.02 * abs(torque)


def test_the_pressure_is_zero_far_away():
    """At the front it is U²/2 - ∫(∂t u1 + ν ∂2 ω) dx1 along the axis, less the stream's part."""
    nu, dt, x1 = 0.02, 0.005, -1 - 7 * np.linspace(1, 0, 400) ** 2
    reference, u1 = Cylinder(nu, 8, 96, 48, dt, lambda t: 1 + t), []
    for step in range(201):
        reference.step()
        if step >= 198:
            u1.append(reference.sample(x1, 0 * x1 + 1e-4))
    rate = (u1[2][0] - u1[0][0]) / (2 * dt) - 1
    along_axis = (
        np.trapz(rate + nu * u1[1][2] / 1e-4, x1) + 8 * rate[0]
    )  # further out, it falls as 1/x1²
    run = ensemble(*CIRCLE, *FEW, "-nu", nu, "-stream", "1+t", "-t_end", 1, "-blob", 0.1)
    body = run.surfaces["bodies/0"]
    front = np.argmin(body.x1)
    assert (
        abs(body.pressure[-1, front] - (3 - along_axis))
        < 3 * body.pressure_stderr[-1, front] + 0.04
    )


@pytest.mark.parametrize(
    "bodies",
    [
        "polygon(0,0,1.5,-0.7,1.2,0.8); rectangle(1,2.5,1.3,1.302)",
        "naca(4412,0,0,2,12); circle(-1,0.6,0.5)",
    ],
)
def test_corners_and_thin_edges_feel_the_force_of_the_impulse(bodies):
    options = ("-nu", 0.01, "-stream", 1, "-t_end", 1.8, "-output_every", 0.6, "-output_particles")
    surfaces, impulse = force_against_impulse(
        solve(None, "-body", bodies, *options, "-particles", 3e4)
    )
    assert surfaces == pytest.approx(impulse, rel=0.025)


def test_turning_and_moving_changes_nothing():
    places = (0, 0, 0), (127, 30, -500)
    first, other = (placed_ellipse(*place, *FEW, "-replicas", 2) for place in places)
    assert other == pytest.approx(first, abs=0.01)  # one replica's lift varies by 0.004


def test_the_end_of_the_wake_does_not_disturb_the_forces():
    flow = ("-body", "ellipse(0,0,0.5,0.15,25)", "-nu", 0.01, "-stream", 1, "-t_end", 7, *FEW)
    short, long = (solve(None, *flow, "-wake", wake).history for wake in (2.5, 60))
    assert short.particles[-1] < 1.1e4 and abs(short.circulation).max() < 0.05
    for name in ("force_1", "force_2"):
        means = [mean_over(history, getattr(history, name), 4, 7) for history in (short, long)]
        assert means[0] == pytest.approx(means[1], rel=0.02)


def test_the_lift_of_a_cusped_wing_does_not_depend_on_how_its_file_is_rounded():
    """Panels that do not face each other across the cusp would change it by 14 %."""
    lifts = []
    for points, digits in ((81, 5), (801, 10)):
        angle = np.linspace(0, 2 * np.pi, points)
        x = (1 + np.cos(angle)) / 2
        y = (0.16 * x + 0.09 * np.sin(angle)) * (1 - x)
        np.savetxt(f"{points}.dat", np.column_stack([x, y]), f"%.{digits}f")
        flow = ("-body", f"airfoil({points}.dat,0,0,1,8)", "-stream", 1, "-nu", 0.002)
        run = solve(None, *flow, "-t_end", 0.4, "-dt", 0.005, "-blob", 0.024, "-particles", 3e4)
        lifts.append(mean_over(run.history, run.history.force_2, 0.2, 0.4))
    assert lifts[0] == pytest.approx(lifts[1], rel=0.03)


def test_the_edge_of_a_thin_plate_adds_no_force_of_its_own():
    options = ("-nu", 0.01, "-stream", 1, "-stream_2", 0.3, "-t_end", 1.2, "-output_every", 0.6)
    run = solve(None, "-body", "rectangle(1,2.5,0,0.002)", *options, "-output_particles", *FEW)
    surfaces, impulse = force_against_impulse(run)
    assert surfaces == pytest.approx(impulse, rel=0.05)


def test_a_row_turns_the_stream_by_its_force():
    row = ("-body", "ellipse(0.7,0,0.5,0.15,-60)", "-period", 1.5, "-stream_2", 1, "-wake", 3.5)
    grid = ("-grid_x1", "-0.75,0.7,30", "-grid_x2", "-2,2,2", "-output_every", 0.25)
    run = solve(None, *FEW, *row, *grid, "-nu", 0.02, "-t_end", 7)
    before, after = 1.5 * (run.u1 * run.u2)[-9:].mean(axis=(0, 2))  # the flux of momentum
    assert abs(before) < 0.015
    force = mean_over(run.history, run.history.force_1, 5, 7)
    assert force == pytest.approx(before - after, rel=0.04)


@pytest.mark.quick
@pytest.mark.parametrize("case", ["poiseuille", "couette"])
def test_a_channel_starts_from_rest(case):
    run = solve(case, *FEW, "-t_end", 3)
    assert channel_error(run, getattr(exact, case)) < 0.01 and run.warnings == ""


@pytest.mark.parametrize("start", [("-u0_1", "4*y*(1-y)"), ("-omega0", "8*y-4")])
def test_poiseuille_flow_stays_as_it_is(start):
    run = solve("poiseuille", *FEW, "-t_end", 1, *start)
    assert channel_error(run, lambda x2, t, nu: 4 * x2 * (1 - x2)) < 0.01 and run.warnings == ""
    assert run.history.enstrophy[-1] == pytest.approx(8 / 3, rel=0.03)


def test_a_body_and_the_walls_share_the_force_that_drives_a_channel():
    run = solve(
        "poiseuille",
        *FEW,
        "-period",
        2,
        "-body",
        "circle(0.9,0.45,0.25)",
        "-nu",
        0.1,
        "-t_end",
        2.4,
        "-dt",
        0.004,
    )
    history = run.history
    forces = [history.drag, history.force_1, run.surfaces["second_wall"].force_1]
    assert mean_over(history, sum(forces), 1.8, 2.4) == pytest.approx(
        0.8 * (2 - np.pi / 16), rel=0.02
    )


def test_a_circle_spins_in_a_round_enclosure():
    run = solve("circular-couette", *FEW, "-t_end", 7.5, "-dt", 0.04)
    assert np.abs(circular_couette_errors(run)).max() < 0.02


def test_the_lid_drives_a_cavity():
    run = solve("cavity-100", *FEW, "-t_end", 10, "-output_every", 0.25)
    assert cavity_extremes(run, 7.5) == pytest.approx(CAVITY_EXTREMES[100], rel=0.03)
    assert run.history.energy[-1] == pytest.approx(0.0344, rel=0.03)


def test_a_uniform_force_in_an_enclosure_only_buoys_a_body():
    shapes = ("-enclosure", "polygon(-2,-1,2,-1,0,3)", "-body", "rectangle(0,0.5,0,0.8)")
    run = solve(None, *shapes, *FEW, "-force_2", -10, "-nu", 0.01, "-t_end", 0.1)
    assert run.history.force_2[-1] == pytest.approx(4) and run.history.torque[-1] == pytest.approx(
        1
    )
    assert np.nanmax(np.hypot(run.u1, run.u2)) < 1e-9


def test_a_moving_ground_is_the_same_open_or_with_a_long_period():
    flow = (
        "-fluid",
        "above",
        "-body",
        "circle(0,1.6,1)",
        "-nu",
        0.02,
        "-stream",
        1,
        "-wall_u1",
        "y<0.1",
    )
    flow += (
        "-t_end",
        2,
        "-grid_x1",
        "-2,4,25",
        "-grid_x2",
        "0,3,13",
        "-particles",
        15000,
        "-blob",
        0.15,
    )
    periodic = solve(None, *flow, "-period", 60, "-particles", 6e4)
    run = ensemble(*flow)
    assert_last_velocity(run, (periodic.u1[-1], periodic.u2[-1]), bias=0.005)
    assert run.u1[-1, 0] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    "method", [FEW, ("-scheme", 1, "-lattice_h", "0.1,0.1,0.02", "-copies", 40)]
)
def test_a_wall_that_starts_to_slide(method):
    run = ensemble("-nu", 0.01, "-period", 1, "-wall_u1", 1, "-t_end", 1, *method, "-dt", 0.02)
    truth = 1 - exact.impulsive(run.x2[:, None] + 0 * run.x1, 1, 0.01)
    assert_last_velocity(run, (truth, 0 * truth), bias=0.01)


def test_a_wall_that_stretches_slowly_drives_stokes_flow():
    grid = ("-grid_x1", "-3,3,13", "-grid_x2", "-3,0,13")
    run = ensemble(
        "-nu",
        1,
        "-period",
        "2*pi",
        "-wall_u1",
        "0.01*sin(x)",
        "-t_end",
        4,
        *grid,
        *FEW,
        "-blob",
        0.4,
    )
    x1, x2 = np.meshgrid(run.x1, run.x2)
    assert_last_velocity(
        run, 0.01 * np.exp(x2) * np.array([(1 + x2) * np.sin(x1), -x2 * np.cos(x1)]), 0.02
    )


@pytest.mark.quick
def test_with_no_boundary_the_uniform_parts_carry_a_vortex():
    eddywalk(
        *(
            "-fluid",
            "everywhere",
            "-nu",
            0.01,
            "-t_end",
            1,
            *FEW,
            "-box",
            "-1,1,2,4",
            "-force_2",
            -1,
        ),
        *("-u0_1", "0.5-(y-3)*exp(-(x^2+(y-3)^2)/0.04)", "-u0_2", "x*exp(-(x^2+(y-3)^2)/0.04)"),
    )
    run = read("eddywalk.h5")
    x1, x2 = np.meshgrid(run.x1 - 0.5, run.x2 - 2.5)
    swirl = np.exp(-(x1**2 + x2**2) / 0.08) / 4
    assert exact.relative((run.u1[-1] - 0.5, run.u2[-1] + 1), (-x2 * swirl, x1 * swirl)) < 0.05
    assert (
        run.history.energy[0] == pytest.approx(np.pi * 0.04**2 / 8, rel=0.02)
        and run.warnings == ""
    )
