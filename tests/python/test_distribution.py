"""Distributions over replicas: their figures against exact ones, and their error bars' coverage."""

import csv

import numpy as np
import pytest
from scipy.stats import norm, qmc, t as student
from support.made_up import refusal, tool

import eddywalk
from eddywalk.distribution import Distribution

pytestmark = pytest.mark.quick


def uniforms(generator, count, width, is_sobol):
    """Points as the solver draws them, but by SciPy, with each point's batch."""
    if not is_sobol:
        return generator.random((count, width)), None
    batches = [qmc.Sobol(width, seed=generator).random(count // 8) for _ in range(8)]
    return np.stack(batches, axis=1).reshape(count, width), np.arange(count) % 8


@pytest.mark.parametrize("is_sobol", [True, False])
def test_the_intervals_hold_the_exact_figures(is_sobol):
    generator, trials, held = np.random.default_rng(1), 120, []
    edges = np.array([-1, 0, 2])
    exact = [0, 1, *norm.ppf([0.1, 0.5]), *(np.diff(norm.cdf(edges)) / np.diff(edges))]
    for _ in range(trials):
        points, batches = uniforms(generator, 128, 2, is_sobol)
        found = Distribution(norm.ppf(points) @ [0.8, 0.6], {}, batches)
        figures = found.mean, found.std, found.quantiles([0.1, 0.5]), found.histogram(edges).density
        value, stderr = (np.hstack(each) for each in zip(*figures))
        held.append(abs(value - exact) < student.ppf(0.975, 127) * stderr)
    assert np.mean(held, axis=0) == pytest.approx(0.95, abs=3.3 * np.sqrt(0.95 * 0.05 / trials))
    assert np.mean(held) < 0.985


def test_the_sobol_indices_of_the_ishigami_function():
    generator = np.random.default_rng(2)
    points, batches = uniforms(generator, 1024, 3, True)
    x, y, z = 2 * np.pi * points.T - np.pi
    values = np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2 + 0.5 * generator.normal(size=1024)
    found = Distribution(values, {"x": x, "y": y, "z": z}, batches)
    indices = np.array(list(found.sobol_indices().values()))
    exact = [[0.3139, 0.5576], [0.4424, 0.4424], [0, 0.2437]]
    assert np.all(abs(indices[..., 0] - exact) < 3.3 * indices[..., 1] + 1e-3)
    assert indices[..., 1].max() < 0.015
    spread = found.spread()
    assert abs(spread.noise.value - 0.5) < 3.3 * spread.noise.stderr < 0.1
    assert abs(spread.inputs.value - 13.8446**0.5) < 3.3 * spread.inputs.stderr < 0.4


def test_what_a_fit_cannot_tell_is_refused_or_draws_a_warning():
    x, y, noise = np.random.default_rng(3).normal(size=(3, 100))
    with pytest.raises(eddywalk.BadInput, match="correlated"):
        Distribution(x, {"x": x, "y": x + y}).sobol_indices()
    with pytest.raises(eddywalk.BadInput, match="too few"):
        Distribution(x[:5], {"x": x[:5], "y": y[:5]}).sobol_indices()
    with pytest.raises(eddywalk.BadInput, match="-draw"):
        Distribution(x, {"x": x}, has_fields=True).spread()
    with pytest.warns(eddywalk.SolverWarning, match="explain only"):
        Distribution(x + noise, {"x": x}).spread()


@pytest.mark.filterwarnings("ignore::eddywalk.SolverWarning")
def test_the_drag_of_a_stokes_layer_has_its_exact_distribution():
    """Its mean from t = 1/4 to 1 is (4/3) U √(ν/π), a product of two independent factors."""
    flow = dict(random={"U": "uniform(0.5,1.5)", "k": "lognormal(-4,0.5)"}, nu="k", stream="U")
    flow |= dict(period=1, t_end=1, dt=0.05, particles=200, output_every=1, progress=False)
    flow |= dict(grid_x1=(0, 0, 1), grid_x2=(-1, 0, 2), probes=[(0, -2)], history_every=0.25)
    run = eddywalk.run(**flow, replicas=128)
    drag = run.distribution("drag", 0.25)
    exact = 4 / 3 * run.samples.U * np.sqrt(run.samples.k / np.pi)
    assert np.std(drag.values / exact) < 0.03 and run.replicas.history.drag.dims[0] == "replica"
    of_u, of_k = 1 / 12, np.exp(0.25**2) - 1
    first, total = drag.sobol_indices()["U"]
    whole = of_u + of_k + of_u * of_k
    assert (first.value, total.value) == pytest.approx((of_u / whole, 1 - of_k / whole), abs=0.02)
    noise = eddywalk.run(**flow, replicas=32, draw=1).distribution("drag", 0.25)
    fitted, measured = drag.spread(), drag.spread(noise)
    assert 0.4 < fitted.noise.value / measured.noise.value < 2.5
    assert abs(fitted.inputs.value - exact.mean() * whole**0.5) < 3.3 * fitted.inputs.stderr

    # Far from the wall the velocity is the stream, so the solver's error bar is Python's.
    far = run.distribution("u1", at=1, probe=0)
    np.testing.assert_allclose(far.values, run.samples.U, 1e-3)
    assert far.mean.stderr == pytest.approx(run.probes.u1_stderr[-1, 0].item(), rel=1e-9)
    assert far.mean.stderr < far.std.value / np.sqrt(128) / 5

    figure = eddywalk.plot(run, "sensitivity", start=0.25)
    assert [bar.get_height() for bar in figure.axes[0].patches[::2]] == [first.value, total.value]
    bars = eddywalk.plot(run, "distribution", start=0.25, signals="drag").axes[0].lines[0]
    np.testing.assert_allclose(bars.get_ydata(), drag.histogram().density.value)
    tool("plot", run.path, "-figure", "bands", "-signals", "probes/u1/0", "-output", "bands.csv")
    with open("bands.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["part"] == "quantile 0.95"]
    assert float(rows[-1]["value"]) == pytest.approx(1.45, abs=0.02)
    assert "/history/lift" in refusal("plot", run.path, "-figure", "bands", "-signals", "lift")
