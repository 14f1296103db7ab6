"""The estimate of the total error: on synthetic samples, and in real refinement studies."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from support import BUILD, CASES, SMALL_RUN, start
from support.hosts import wait_until
from support.made_up import refusal, tool
from support.runs import assert_identical, attributes
from validation.whole_error import true_error

import eddywalk
from eddywalk.convergence.estimate import Estimator, LevelSample
from eddywalk.convergence.parameters import BLOB, POPULATION, STEP
from eddywalk.convergence.samples import Sample
from eddywalk.convergence.study import suspect_spread

POINTS = np.linspace(0, 1, 4000)
POOR = ("-options_file", CASES / "manufactured.opts", "-particles", 5000, "-blob", 1.2, "-dt", 0.05)


def synthetic_estimate(noise, step_bias, step_order, blob_bias):
    """Estimates the error of a flow of norm 1 with known noise and two orthogonal biases."""
    generator = np.random.default_rng(7)

    def sample(replicas, step=1, blob=1, population_ratio=1):
        truth = 1 + 2**0.5 * step_bias * step**step_order * np.sin(2 * np.pi * POINTS)
        truth += 2**0.5 * blob_bias * blob**3 * np.cos(2 * np.pi * POINTS)
        draws = truth + noise * population_ratio**0.75 / blob**0.5 * generator.normal(
            size=(replicas, len(POINTS))
        )
        variance = draws.var(axis=0, ddof=1).sum() if replicas > 1 else None
        return Sample(draws.mean(axis=0), replicas, variance)

    levels = [LevelSample(STEP, f, 1, sample(2 if f > 1 else 1, step=f)) for f in (2, 0.5)]
    levels += [LevelSample(BLOB, f, 1, sample(1, blob=f)) for f in (1.6, 1 / 1.6)]
    levels += [LevelSample(POPULATION, 4, 4, sample(2, population_ratio=4))]
    return Estimator(sample(2), levels, {"integrator": "ab2"}).estimate()


def test_noise_is_not_taken_for_bias():
    estimate = synthetic_estimate(0.01, 0, 2, 0)
    assert estimate.bias == 0
    # 8,000 degrees of freedom give the noise to 0.8 %.
    assert estimate.noise == pytest.approx(0.01 / 2**0.5, rel=0.03)


@pytest.mark.parametrize("order", [1, 2])
def test_biases_and_their_orders_are_found_under_the_noise(order):
    estimate = synthetic_estimate(0.01, 0.04, order, 0.03)
    assert estimate.bias == pytest.approx(0.05, rel=0.05)
    assert estimate.contributions["step"].order == pytest.approx(order, abs=0.1)
    assert estimate.contributions["blob"].bias == pytest.approx(0.03, rel=0.05)


def test_an_unstable_coarser_level_is_not_believed():
    """The finer level differs by its noise of 1.2 %, and the coarser one by 100 %."""
    assert 0.004 < synthetic_estimate(0.01, 0.004, 8, 0).bias < 0.02


def test_a_large_motion_that_the_replicas_missed_is_not_taken_for_a_low_order():
    """The finer level has drifted by three times its predicted noise, in a mode of its own."""
    bias, drift = (2**0.5 * wave(2 * np.pi * POINTS) for wave in (np.sin, np.cos))
    variance = 0.002**2 * len(POINTS)
    levels = [
        LevelSample(STEP, 2, 1, Sample(1 + 0.002 * 2**1.8 * bias, 2, variance)),
        LevelSample(STEP, 0.5, 2, Sample(1 + 0.002 / 2**1.8 * bias + 0.01 * drift, 1, None)),
    ]
    base = Sample(1 + 0.002 * bias, 2, variance)
    estimate = Estimator(base, levels, {"integrator": "ab2"}).estimate()
    assert estimate.bias == pytest.approx(0.002, rel=0.15)


def test_chaos_is_suspected_of_neither_noise_nor_an_unstable_level():
    assert suspect_spread(0.01, {STEP: 0.1, POPULATION: 0.12}, step_bias=0.1) == 0.1
    assert suspect_spread(0.01, {STEP: 0.1, POPULATION: 0.12}, step_bias=0.3) is None
    assert suspect_spread(0.04, {STEP: 0.04, POPULATION: 0.12}, step_bias=0.01) is None


def test_a_bias_that_does_not_fall_is_flagged():
    assert not synthetic_estimate(1e-4, 0.1, 0.1, 0).contributions["step"].converges


def test_a_poor_run_is_judged_and_then_refined():
    verdict = json.loads(tool("converge", "-json", *POOR, "-output", "flow.h5").stdout)
    assert 0.6 < verdict["error"] / true_error("flow.h5", "manufactured") < 2.5
    assert verdict["bias"] > verdict["noise"] and verdict["parameter"] == verdict["knob"] == "blob"
    assert attributes("flow.h5")["error"] == verdict["error"]
    assert Path("flow-convergence.png").exists() and not verdict["chaotic"]
    for figure, error, name in (
        ("profiles", verdict["error"], "last velocity"),
        ("drag", verdict["forces"]["error"], "forces"),
    ):
        title = " ".join(eddywalk.plot("flow.h5", figure).texts[0].get_text().split())
        ((shown, named),) = re.findall(r"error ([\d.]+) % in the (last velocity|forces)", title)
        assert named == name and float(shown) == pytest.approx(100 * error, rel=0.05)
    refined = tool("converge", "-to", "2%", *POOR, "-output", "flow.h5")
    assert refined.stderr.index("should cost") < refined.stderr.rindex("Running")
    assert true_error("flow.h5", "manufactured") < 0.02 < verdict["error"]


def test_a_time_mean_is_refined_for_one_draw_of_random_inputs():
    """The drag of a Stokes layer, from t = 1/4 to 1, has the mean (4/3) U √(ν/π)."""
    flow = ("-random", "U=normal(1,0.2)", "-nu", 0.01, "-period", 1, "-stream", "U", "-t_end", 1)
    flow += ("-particles", 1000, "-dt", 0.125, "-output_every", 1, "-grid_x1", "0,0,1")
    target = ("-target", "drag", "-from", 0.25, "-to", "1%", "-json")
    assert "add -draw" in refusal("converge", *flow, *target)
    printed = tool("converge", *flow, *target, "-draw", 3)
    found, speed = json.loads(printed.stdout)["target"], eddywalk.open("eddywalk.h5").samples.U[0]
    assert printed.stderr.count("Running") > 1 and found["error"] <= 0.01
    assert found["mean"] == pytest.approx(4 / 3 * speed.item() * np.sqrt(0.01 / np.pi), rel=0.02)


def test_a_killed_study_continues_from_its_levels():
    options = (*SMALL_RUN, "-replicas", 2)
    with start(BUILD / "eddywalk-converge", *options) as process:
        wait_until(lambda: list(Path().glob("*.ladder/*.json")), "the first level")
        process.kill()
    level = next(Path().glob("*.ladder/*.json")).with_suffix(".h5")
    made = level.stat().st_mtime_ns
    assert not Path("eddywalk.h5").exists()
    assert "go on" in tool("converge", *options, "-max_walltime", "1e-7*10", status=75).stderr
    assert "last velocity" in tool("converge", *options, "-ranks", 2).stdout
    assert level.stat().st_mtime_ns == made
    tool("merge", "eddywalk.h5")
    tool("merge", level, "-output", "level.h5")
    assert_identical("merged.h5", "level.h5")


@pytest.mark.filterwarnings("ignore::eddywalk.SolverWarning")
def test_an_options_file_may_give_the_output_and_the_time_limit():
    case = "".join(f"{name} {value}\n" for name, value in zip(SMALL_RUN[::2], SMALL_RUN[1::2]))
    Path("case.opts").write_text(case + "-output 'a, and b.h5'\n-overwrite\n")
    Path("brief.opts").write_text("-options_file case.opts\n-max_walltime 1e-6\n")
    Path("a, and b.h5").write_text("old")
    with pytest.raises(eddywalk.Stopped):
        eddywalk.converge("brief.opts", progress=False)
    verdict = eddywalk.converge("case.opts", progress=False)
    assert attributes("a, and b.h5")["error"] == verdict.error
    # The earlier names of these attributes still work.
    estimate = verdict.estimates[verdict.judged]
    assert verdict.knob == verdict.parameter and estimate.shares is estimate.contributions
    assert estimate.shares["blob"].rungs is estimate.contributions["blob"].levels


@pytest.mark.parametrize(
    "options, named",
    [
        (("-to", 5), "relative error"),
        (("-from", 0.01), "name that with -target"),
        (("-target", "lift"), "is no signal"),
        (("-ranks", "two"), "needs a number"),
        (("-nu", -1), "-nu: must be greater than 0"),
        (("-output", "mine.h5"), "give -overwrite"),
        (("-output", "mine.h5", "-dt", 1e-30), "-dt"),
        (("-report", "r.json"), "give -json"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(options, named):
    Path("mine.h5").write_text("mine")
    assert named in refusal("converge", *SMALL_RUN, *options)
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]


@pytest.mark.long
def test_a_shedding_cylinder_is_judged_by_its_averages():
    case = ("-options_file", CASES / "cylinder-100.opts", "-define", "Re=200", "-t_end", 160)
    coarse = ("-particles", 2e4, "-dt", 0.15, "-json", "-ranks", 2)
    stopped = tool("converge", *case, *coarse, "-to", 0.01, status=1, timeout=1200)
    assert json.loads(stopped.stdout)["chaotic"] and "give -average_from" in stopped.stderr
    averaged = tool("converge", *case, *coarse, "-average_from", 100, "-overwrite", timeout=1200)
    verdict = json.loads(averaged.stdout)
    assert verdict["chaotic"] and verdict["mean"]["error"] < verdict["error"] / 2
