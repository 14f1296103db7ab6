"""Seeded random flows that have an independent answer, run with eddywalk's defaults.

Two in three are unidirectional, and obey the heat equation. The others are sets of vortices, whose
circulation and impulse are known. All have random units and lie at a random place along the wall.
"""

from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from scipy.special import erf, erfc

from support.memory import measured_run
from validation.exact import relative
from validation.report import each, percent
from validation.runs import read

MAX_ERROR = 0.03


def log_uniform(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


@dataclass
class Shape:
    """A profile, the formula of its vorticity if that is finite, and the diffused profile."""

    formula: str
    curl: str
    diffused: object  # of x2 and of 4νt, with the wall's image


def random_shape(random, depth):
    kind = random.choice(["gaussian", "top hat", "uniform", "deep"], p=[0.4, 0.35, 0.1, 0.15])
    width = depth * log_uniform(random, 2e-3, 0.08)
    centre = -random.uniform(4 * width, depth - 4 * width)

    def with_image(free):
        return lambda x2, spread: free(x2, spread) - free(-x2, spread)

    def step(x2, edge, spread):
        return erfc((x2 - edge) / np.sqrt(spread)) / 2

    if kind == "gaussian":
        bell = f"exp(-((y-({centre!r}))/{width!r})^2)"
        return Shape(
            bell,
            f"2*(y-({centre!r}))/{width!r}^2*{bell}",
            with_image(
                lambda x2, s: np.exp(-((x2 - centre) ** 2) / (width**2 + s))
                * width
                / np.sqrt(width**2 + s)
            ),
        )
    if kind == "top hat":
        high, low = centre + width, centre - width
        diffused = with_image(lambda x2, s: step(x2, high, s) - step(x2, low, s))
        return Shape(f"(abs(y-({centre!r}))<{width!r})", "", diffused)
    if kind == "deep":
        return Shape(f"(y<({centre!r}))", "", with_image(lambda x2, s: step(x2, centre, s)))
    return Shape("1", "", lambda x2, s: erf(-x2 / np.sqrt(s)))


@dataclass
class Signal:
    """A function of time whose integral swings by about 1, and times that resolve it."""

    formula: str
    values: object
    times: np.ndarray
    peak: float


def random_signal(random, t_end):
    kind = random.choice(["steady", "top hat", "gaussian", "wave", "ripple", "switch"])
    width = t_end * log_uniform(random, 1.5e-5, 0.05)
    start = t_end * random.uniform(0.05, 0.75)
    rate, phase = log_uniform(random, 2, 30) / t_end, random.uniform(0, 2 * np.pi)
    even = t_end * (1 - np.linspace(1, 0, 3001) ** 2)  # closer towards the end
    times = np.unique(np.clip(np.r_[even, start + width * np.linspace(-5, 5, 401)], 0, t_end))
    wave = f"cos({rate!r}*t+{phase!r})"
    formula, values, peak = {
        "steady": ("1", np.ones_like, 1 / t_end),
        "top hat": (
            f"(t>{start!r} && t<{start + width!r})",
            lambda t: 1.0 * (t > start) * (t < start + width),
            1 / width,
        ),
        "gaussian": (
            f"exp(-((t-{start!r})/{width!r})^2)",
            lambda t: np.exp(-(((t - start) / width) ** 2)),
            0.5 / width,
        ),
        "wave": (wave, lambda t: np.cos(rate * t + phase), rate / 2),
        "ripple": (f"(1+0.3*{wave})", lambda t: 1 + 0.3 * np.cos(rate * t + phase), 1 / t_end),
        "switch": (f"(t>{start!r})", lambda t: 1.0 * (t > start), 1 / t_end),
    }[kind]
    return Signal(formula, values, times, peak)


class Unidirectional:
    """An initial velocity, a force and a stream, or some of them."""

    def __init__(self, random, size, t_end):
        self.t_end, depth = t_end, size
        self.nu = (depth * log_uniform(random, 0.01, 0.12)) ** 2 / t_end
        self.speed = log_uniform(random, 0.01, 2) * size / t_end * random.choice([-1, 1])
        period, left = size * log_uniform(random, 0.2, 2), size * random.uniform(-3, 3)
        self.options = ["-nu", self.nu, "-t_end", t_end, "-period", period]
        self.options += ["-box", f"{left!r},{left + period!r},{depth!r}"]
        parts = random.choice(["u", "f", "f", "s", "uf", "us", "fs"])
        self.initial = random_shape(random, depth) if "u" in parts else None
        self.force = random_shape(random, depth) if "f" in parts else None
        self.timing, self.stream = random_signal(random, t_end), random_signal(random, t_end)
        # A stream that is given stands for all of the uniform part, so it goes with jets only.
        jets = all(s is None or "exp" in s.formula or "abs" in s.formula for s in self.shapes())
        if not ("s" in parts and jets):
            self.stream = None
        self.add_formulas(as_curl=random.random() < 0.4)

    def shapes(self):
        return self.initial, self.force

    def add_formulas(self, as_curl):
        rate = f"{self.speed * self.timing.peak!r}*{self.timing.formula}"
        names = (("-omega0", "-u0_1"), ("-source", "-force_1"))
        for shape, factor, (curl, vector) in zip(self.shapes(), (repr(self.speed), rate), names):
            if shape and as_curl and shape.curl:
                self.options += [curl, f"{factor}*{shape.curl}"]
            elif shape:
                self.options += [vector, f"{factor}*{shape.formula}"]
        if self.stream:
            self.options += ["-stream", f"{self.speed!r}*{self.stream.formula}"]

    def velocity(self, x2):
        def spread(t):
            return 4 * self.nu * (self.t_end - t)

        u1 = self.initial.diffused(x2, spread(0)) if self.initial else 0 * x2
        if self.force:
            times = self.timing.times
            middles = (times[1:] + times[:-1]) / 2
            weights = self.timing.peak * self.timing.values(middles) * np.diff(times)
            u1 = u1 + self.force.diffused(x2[:, None], spread(middles)) @ weights
        if self.stream:  # as a sum of impulsive starts
            times = self.stream.times
            values = self.stream.values(np.r_[(times[1:] + times[:-1]) / 2])
            starts = erf(-x2[:, None] / np.sqrt(spread(times[:-1])))
            u1 = u1 + starts @ np.diff(values, prepend=0)
        return self.speed * u1

    def error(self, run):
        u1 = self.velocity(run.x2)[:, None] + 0 * run.x1
        return relative((run.u1[-1], run.u2[-1]), (u1, 0 * u1))


class Vortices:
    """Vortices that start clear of the wall, given as a formula or as a table of points."""

    def __init__(self, random, size, t_end, name):
        count = random.integers(1, 6)
        self.t_end, self.nu = t_end, (size * log_uniform(random, 0.01, 0.04)) ** 2 / t_end
        left, period = size * random.uniform(-3, 3), size * random.choice([0, 1, 1, 2])
        x1 = left + size * random.uniform(0.25, 0.75, count)
        self.x2 = -size * random.uniform(0.3, 0.75, count)
        self.gamma = self.nu * log_uniform(random, 1, 60) * random.uniform(-1, 1, count)
        self.options = ["-nu", self.nu, "-t_end", t_end, "-period", period, "-output_particles"]
        rows = list(zip(x1.tolist(), self.x2.tolist(), self.gamma.tolist()))
        if random.random() < 0.25:
            Path(f"{name}.csv").write_text("".join(f"{x!r},{y!r},{g!r}\n" for x, y, g in rows))
            self.options += ["-omega0_file", f"{name}.csv"]
            return
        radii = [size * log_uniform(random, 2e-4, 0.06) for _ in rows]
        bells = [
            f"({g / np.pi / r**2!r})*exp(-((x-({x!r}))^2+(y-({y!r}))^2)/{r!r}^2)"
            for (x, y, g), r in zip(rows, radii)
        ]
        self.options += ["-omega0", "+".join(bells), "-box", f"{left!r},{left + size!r},{size!r}"]

    def error(self, run):
        """The wall's layer holds -ΣΓ, at a mean depth of 2√(νt/π)."""
        with h5py.File(run.path) as file:
            last = file[f"particles/{len(run.time) - 1:06d}"]
            impulse = last["circulation"][()] @ last["x2"][()]
        net, layer = self.gamma.sum(), 2 * np.sqrt(self.nu * self.t_end / np.pi)
        circulation = run.history.circulation
        return max(
            abs(circulation[0] - net) / abs(self.gamma).sum(),
            abs(circulation[-1]) / abs(self.gamma).sum(),
            abs(impulse - self.gamma @ self.x2 - net * layer) / abs(self.gamma * self.x2).sum(),
        )


@dataclass
class Outcome:
    error: float
    warnings: str
    memory_miss: float  # the relative error of the predicted peak memory


def flow_number(number):
    random = np.random.default_rng([2024, number])
    size, t_end = log_uniform(random, 1e-2, 1e2), log_uniform(random, 1e-2, 1e2)
    if number % 3 == 2:
        return Vortices(random, size, t_end, f"generated-{number}")
    return Unidirectional(random, size, t_end)


def try_flow(number, *options):
    flow, output = flow_number(number), Path(f"generated-{number}.h5")
    usage = measured_run(*flow.options, *options, "-output", output, "-overwrite")
    run = read(output)
    outcome = Outcome(flow.error(run), run.warnings, usage.miss)
    for path in Path().glob(f"generated-{number}.*"):
        path.unlink()
    return outcome


def generated_flows(report):
    outcomes = each(try_flow, range(300)).values()
    good = [outcome for outcome in outcomes if outcome.error <= MAX_ERROR]
    silent = [o for o in outcomes if o.error > MAX_ERROR and not o.warnings]
    alarms = sum(bool(outcome.warnings) for outcome in good)
    misses = np.abs([outcome.memory_miss for outcome in outcomes])
    report.text(
        """
        ## Generated flows

        `tests/validation/generated.py` makes 300 flows from a seed, in random units, and runs them
        with the defaults. Two hundred are unidirectional, with jets, jumps, pulses down to 1.5e-5
        of the run, waves and streams; their last velocity is held against the heat equation. A
        hundred are sets of vortices, down to 2e-4 of the box or as points; their circulation and
        impulse are held against the exact ones. A flow is good if it is within 3 %.
        """
    )
    report.table(
        ["", "Found", "Bound"],
        [
            ["Good flows", len(good), ""],
            ["Median error", percent(np.median([outcome.error for outcome in outcomes])), ""],
            ["Wrong, with no warning", report.check(len(silent), not silent), 0],
            ["Good, with a warning", report.check(alarms, alarms <= 15), 15],
            ["Peak memory against `-dry_run`: median miss", percent(np.median(misses), 0), ""],
            ["Flows that it foresees within 30 %", np.sum(misses < 0.3), ""],
            ["The worst miss", report.check(percent(misses.max(), 0), misses.max() < 0.3), "30 %"],
        ],
    )
