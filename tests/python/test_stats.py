"""eddywalk-stats and the statistics of time series, on signals whose figures are known."""

import json

import h5py
import numpy as np
import pytest
from scipy.signal import lfilter
from support import CASES, eddywalk as solve
from support.made_up import made_up_result, refusal, tool

import eddywalk
from eddywalk.time_series import analyse

pytestmark = pytest.mark.quick


def red_noise(generator, count, memory):
    """An autoregressive process of variance 1."""
    noise = lfilter([np.sqrt(1 - memory**2)], [1, -memory], generator.normal(size=count + 200))
    return noise[200:]


@pytest.mark.parametrize("noise", ["white", "differenced"])
def test_the_rms_is_that_of_the_signal_under_the_noise(noise):
    """The noise is half as strong as the signal, and alone would add 12 % to the rms."""
    generator, errors = np.random.default_rng(1), []
    for _ in range(30):
        frequency, steps = generator.uniform(0.01, 0.05), np.arange(400)
        signal = (
            3 + np.sin(2 * np.pi * frequency * steps) + 0.3 * np.cos(4 * np.pi * frequency * steps)
        )
        white = generator.normal(size=401)
        added = white[1:] if noise == "white" else np.diff(white) / 2**0.5
        found = analyse(signal + 0.5 * signal.std() * added)
        errors.append([found.variance**0.5 / signal.std() - 1, found.frequency / frequency - 1])
    bias, scatter = np.mean(errors, axis=0), np.std(errors, axis=0)
    assert np.all(abs(bias) < 3.3 * scatter / 30**0.5) and np.all(scatter < [0.04, 0.005])


@pytest.mark.parametrize("memory, amplitude", [(0, 0), (0.9, 0), (0.7, 5)])
def test_the_error_of_the_mean_allows_for_correlation(memory, amplitude):
    generator, trials = np.random.default_rng(2), 150
    ratios, peaks, drifts = [], 0, 0
    for _ in range(trials):
        phases = generator.uniform(0.1, 0.3) * np.arange(400) + generator.uniform(0, 7)
        series = red_noise(generator, 400, memory) + amplitude * np.sin(phases)
        found = analyse(series)
        ratios.append(series.mean() / found.stderr)
        peaks += found.frequency > 0
        drifts += abs(found.drift.value) > 4 * found.drift.stderr
    assert np.std(ratios) == pytest.approx(1, abs=3.3 / np.sqrt(2 * trials))
    assert peaks == trials if amplitude else peaks <= 3
    assert drifts <= 3


def result_with_drag(drag, time=np.linspace(0, 100, 401)):
    made_up_result("flow.h5")
    with h5py.File("flow.h5", "r+") as file:
        del file["history"]
        for name, values in {"time": time, "drag": drag(time), "energy": 1 + 0 * time}.items():
            file[f"history/{name}"] = values
    return "flow.h5"


@pytest.mark.parametrize(
    "drag, named",
    [
        (lambda t: 1 + 0.3 * np.sin(t) + np.exp(-t / 5), None),
        (lambda t: 1 + 0.3 * np.sin(t) + np.exp(-t / 30), "drag drifts"),
        (lambda t: 1 + 0.3 * np.sin(t) * np.exp((t - 100) / 50), "drag changes its amplitude"),
        (lambda t: 1 + 1 / np.sqrt(t + 1), "drag drifts"),
    ],
)
def test_a_transient_draws_a_warning(drag, named):
    noise = 0.01 * np.random.default_rng(3).normal(size=401)
    printed = tool("stats", result_with_drag(lambda t: drag(t) + noise)).stderr
    assert f"the transient has not ended: {named}" in printed if named else not printed


def test_an_oscillating_stream_has_its_exact_drag_and_friction():
    """The drag is √(νΩ) cos(Ωt + π/4), and here the fluid is above the wall."""
    case = ("-options_file", CASES / "oscillating.opts", "-particles", 5000, "-t_end", 4)
    mirrored = ("-fluid", "above", "-u0_1", "1 - exp(-kappa*y) * cos(kappa*y)", "-blob", 0.03)
    grid = ("-grid_x1", "-0.5,0.4,10", "-grid_x2", "0,0.3,2", "-probes", "0,0.6")
    solve(*case, *mirrored, *grid, "-replicas", 2)
    printed = tool("stats", "eddywalk.h5", "-from", 1, "-json", "-length", 4, "-speed", 2)
    found, amplitude = json.loads(printed.stdout), np.sqrt(0.02 * np.pi)
    assert not printed.stderr and {"energy", "slip", "drag_mean"} < found.keys()
    assert found["drag"]["rms"] == pytest.approx(amplitude / 2**0.5, rel=0.02)
    assert found["drag"]["frequency"] == pytest.approx(1, rel=0.005)
    assert abs(found["drag"]["mean"]) < 4 * found["drag"]["stderr"] < 0.01 * amplitude
    assert found["probes"][0]["u1"]["rms"] == pytest.approx(0.5**0.5, rel=0.005)
    assert found["C_D"]["rms"] == pytest.approx(found["drag"]["rms"] / 8)
    assert found["St"] == pytest.approx(2, rel=0.005)
    with pytest.warns(eddywalk.SolverWarning, match="transient"):
        instant = eddywalk.stats("eddywalk.h5", 3.8, 3.9, length=4, speed=2)
    assert np.mean(instant.surfaces["wall"]["C_f"]) == pytest.approx(amplitude / 2, rel=0.1)
    assert "C_D" in str(instant)


def test_the_coefficients_of_a_circle_agree_with_each_other():
    """Pressure and friction add up to the drag, and the pressure peaks at the front."""
    flow = dict(nu=0.1, body="circle(0,0,1)", stream=2, t_end=0.6, output_every=0.02)
    flow |= dict(particles=3000, grid_x1=(2, 3, 2), grid_x2=(2, 3, 2), history_every=0.001)
    with pytest.warns(eddywalk.SolverWarning, match="transient"):
        run = eddywalk.run(**flow, progress=False)
        found = eddywalk.stats(run, 0.3, length=2, speed=2)
    body, drag = found.surfaces["bodies/0"], found.coefficients["history"]["C_D"].mean
    assert drag == pytest.approx(run.average("force_1", 0.3) / 4) and drag > 1
    angles = np.arctan2(body["x2"], body["x1"])
    stress = -body["C_p"] * np.cos(angles) - body["C_f"] * np.sin(angles)
    assert np.pi * stress.mean() == pytest.approx(drag, rel=0.02)
    assert body["x1"][np.argmax(body["C_p"])] < -0.95
    scales = dict(start=0.3, length=2, speed=2)
    pressure = eddywalk.plot(run, "surface", **scales).axes[0]
    assert pressure.get_ylabel().startswith("$C_p$, mean")
    assert pressure.lines[0].get_ydata().max() == body["C_p"].max()
    forces = eddywalk.plot(run, "forces", **scales).axes[0]
    assert forces.get_ylabel() == "$C_D$"
    assert forces.lines[0].get_ydata()[-1] == run.history.force_1_mean[-1] / 4


def test_the_friction_of_an_ensemble_has_each_replicas_own_viscosity():
    """A Stokes layer has C_f = 2 √(ν/πt). The mean θ times either ν would be 25 % off or more."""
    flow = dict(random="k=choice(0.01,0.04)", nu="k", stream=1, period=1, t_end=0.5, replicas=16)
    flow |= dict(particles=2000, output_every=0.5, grid_x1=(-0.5, 0.25, 4), grid_x2=(0, 0, 1))
    with pytest.warns(eddywalk.SolverWarning, match="transient"):
        found = eddywalk.stats(eddywalk.run(**flow, progress=False), length=1, speed=1)
    exact = 2 * np.mean(np.sqrt([0.01, 0.04])) / np.sqrt(np.pi * 0.5)
    assert found.surfaces["wall"]["C_f"].mean() == pytest.approx(exact, rel=0.05)


@pytest.mark.parametrize(
    "options, named", [(("-from", 100), "give a start before"), (("-length", 1), "both -length")]
)
def test_bad_input_gets_one_line(options, named):
    assert named in refusal("stats", result_with_drag(np.cos), *options)
