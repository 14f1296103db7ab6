"""Quick versions of the studies. Seeds are fixed, and bounds come from the standard errors."""

import numpy as np
import pytest

from validation import closures, exact
from validation.against_exact import LATTICES, layer_error
from validation.against_reference import peak_of
from validation.convergence import WALL_STEPS, early_dipole, noise_variance, wall_step_error
from validation.flows import FLOWS
from validation.generated import MAX_ERROR, try_flow
from validation.long_runs import covered, drag_coefficient, small_ensemble
from validation.runs import REFERENCE, read, solve

SPARSE_HISTORY = ("-history_every", 1)


def assert_within_noise(run, truth, bias):
    """The mean's distance from the truth is what its standard errors and `bias` account for."""
    distance = np.linalg.norm(np.subtract((run.u1[-1], run.u2[-1]), truth))
    noise = np.linalg.norm((run.u1_stderr[-1], run.u2_stderr[-1]))
    assert noise < 0.05 * np.linalg.norm(truth)
    assert distance < 2 * noise + bias * np.linalg.norm(truth)


def at_the_end(run, solution):
    return solution(*np.meshgrid(run.x1, run.x2), run.time[-1], run.nu)


@pytest.mark.parametrize("case", exact.PROFILES)
@pytest.mark.parametrize(
    "method",
    [
        pytest.param(("-particles", 5000), marks=pytest.mark.quick),
        ("-scheme", 1, "-copies", 30),
        ("-scheme", 2, "-copies", 100),
    ],
    ids=["stratified", "1", "2"],
)
def test_parallel_flows(case, method):
    lattice = LATTICES[case] if "-scheme" in method else ()
    run = solve(case, *lattice, *method, *SPARSE_HISTORY, "-replicas", 5, "-velocity_tol", 0.01)
    truth = at_the_end(run, lambda x1, x2, t, nu: (exact.PROFILES[case](x2, t, nu), 0 * x1))
    assert_within_noise(run, truth, bias=0.005)


COARSE = ("-scheme", 1, "-lattice_h", "0.2,0.2,0.1", "-copies", 4, "-dt", 0.025)


@pytest.mark.parametrize(
    "method",
    [
        ("-particles", 1e4),
        ("-particles", 1e4, "-integrator", "heun", "-noise", "independent"),
        ("-particles", 1e4, "-wall", "given", "-kernel", "image", "-blob", 0.15),
        COARSE,
        (*COARSE, "-scheme", 2, "-copies", 40, "-dt", 0.05, "-replicas", 8),
        (*COARSE, "-dt", 0.05, "-integrator", "heun"),
        (*COARSE, "-noise", "stratified"),
        (*COARSE, "-wall", "given", "-layer", 2, "-copies", 8),
    ],
    ids=lambda method: " ".join(map(str, method[-4:])),
)
def test_manufactured_source(method):
    run = solve("manufactured", "-replicas", 4, *method, *SPARSE_HISTORY, "-velocity_tol", 0.01)
    assert_within_noise(run, at_the_end(run, exact.manufactured), bias=0.02)


@pytest.mark.quick
@pytest.mark.parametrize(
    "method",
    [
        ("-particles", 3000),
        ("-scheme", 1, "-lattice_h", "0.05,0.05,0.05", "-wall", "none", "-copies", 4),
        ("-scheme", 2, "-lattice_h", "0.05,0.05,0.05", "-wall", "none", "-copies", 20),
    ],
    ids=["stratified", "1", "2"],
)
def test_lamb_oseen_far_from_the_wall(method):
    """Without a wall term the image kernel is exact here. The paper's is off by the slip."""
    compact = "(x1^2+(x2+depth)^2 < 0.4) * exp(-(x1^2+(x2+depth)^2)/r0^2) / (pi*r0^2)"
    options = ("-kernel", "image") if "none" in method else ()
    options += ("-omega0", compact, "-dt", 0.05, *SPARSE_HISTORY, "-velocity_tol", 0.01)
    run = solve("lamb-oseen", *method, *options, "-replicas", 6)
    assert_within_noise(run, at_the_end(run, exact.lamb_oseen), bias=0.005)


@pytest.mark.parametrize("wall", ["none", "printed", "given"])
@pytest.mark.parametrize("scheme", [1, 2])
def test_the_table_of_closures(scheme, wall):
    ratio, error = closures.ratio(scheme, wall, 0.05, 1e-3, copies=100, replicas=12)
    assert error < 0.02
    assert abs(ratio - closures.TABLE[0.05, 1e-3][wall]) < 4 * error + closures.BIAS


@pytest.mark.parametrize("scheme", [1, 2])
def test_noise_falls_as_the_root_of_the_copies(scheme):
    replicas = 60

    def noise(copies):
        lattice = ("-lattice_h", "0.4,0.4,0.2", "-scheme", scheme, "-copies", copies)
        options = ("-wall", "none", "-define", "U0=1", "-dt", 0.05, *SPARSE_HISTORY)
        return np.linalg.norm(
            solve("sine", *lattice, *options, "-replicas", replicas).u1_stderr[-1]
        )

    # A deviation from R samples is uncertain by 1/√(2R), even if all its points move together.
    slope = np.log(noise(64) / noise(1)) / np.log(64)
    assert abs(slope + 0.5) < 3 / np.sqrt(replicas) / np.log(64)


@pytest.mark.quick
def test_the_dipole_hits_the_wall():
    run, reference = solve("dipole-625", "-particles", 6e4), read(REFERENCE / "dipole-625.h5")
    ours, theirs = peak_of(run), peak_of(reference)
    # Between seeds, at this size, the error is 2.5 ± 1 % and the peak varies by 1 %.
    assert exact.error_against(run, reference, 0.4) < 0.06
    assert abs(ours.enstrophy / theirs.enstrophy - 1) < 0.04
    assert abs(ours.time - theirs.time) < 0.004
    assert exact.relative(run.theta[-1], reference.theta[-1]) < 0.15
    assert abs(run.history.energy[-1] / reference.history.energy[400] - 1) < 0.02


def test_stratified_noise_is_quieter():
    def variance(noise):
        options = ("-particles", 4e4, "-noise", noise, "-t_end", 0.02, "-blob", 0.04)
        return noise_variance([early_dipole(*options, "-seed", seed) for seed in range(5)])

    assert variance("stratified") < variance("independent") / 4


@pytest.mark.quick
def test_forcing_from_rest_against_the_reference_solver():
    jet = FLOWS["jet"]
    run = jet.solve("-particles", 1e4, "-replicas", 4, *SPARSE_HISTORY)
    reference = jet.reference(96, 64, 300)
    assert_within_noise(run, (reference.u1[0], reference.u2[0]), bias=0.015)
    assert abs(run.history.particles[-1] / 1e4 - 1) < 0.15


@pytest.mark.parametrize("epsilon", [0.6, "inf"])
def test_a_layer_changes_nothing(epsilon):
    assert layer_error("sine", epsilon, "-particles", 3e4, *SPARSE_HISTORY) < 0.04


def test_the_plate_has_its_drag_and_a_bounded_wake():
    run = solve("plate", "-particles", 6000, "-t_end", 3, "-wake", 1, "-grid_x1", "0,3,4")
    assert 0.047 < drag_coefficient(run) < 0.052
    assert abs(run.omega[-1, :, -1]).max() < 1e-6


@pytest.mark.parametrize("case", WALL_STEPS)
def test_an_active_wall_is_better_than_first_order(case):
    long, _, short, _ = WALL_STEPS[case]
    assert wall_step_error(case, long, 5e4) / wall_step_error(case, short, 5e4) > 4**1.5


@pytest.mark.parametrize("number", range(3, 8))
def test_a_generated_flow_is_right_and_quiet(number):
    outcome = try_flow(number)
    assert outcome.error < MAX_ERROR and outcome.warnings == ""
    assert abs(outcome.memory_miss) < 0.3


def test_error_bars_cover_the_truth():
    hits = covered(small_ensemble("impulsive", 0, 40), "impulsive")
    # Points a blob apart are nearly independent; allow for half of them not being so.
    assert abs(hits.mean() - 0.95) < 3 * np.sqrt(0.95 * 0.05 / (hits.size / 2))
