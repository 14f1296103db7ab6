"""Prints speed and memory as Markdown, and fails if a target is missed. Run nothing beside it.

targets: the sums, a whole step and the time to accuracy, each against its target.
growth: time and memory for each particle, from 1e5 to 1e7.
auto: the evaluator that -velocity auto chooses, against the best.
memory: a run of 1e8 particles, against what -dry_run predicts.
"""

import math
import re
from argparse import Namespace
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from eddywalk.commands.parser import Parser
from eddywalk.comparison import compare
from study import workloads
from study.measuring import ROOT, one_sum, quick_sum, sum_with_error, tau, usage_of
from study.profile import read_profile
from study.tables import markdown

DIPOLE = ("-options_file", ROOT / "jobs" / "cases" / "dipole-625.opts")
REFERENCE = ROOT / "tests" / "validation" / "reference" / "dipole-625.h5"
MISSED = " (missed)"


def against(value: float, most: float, shown: str) -> str:
    return format(value, shown) + ("" if value <= most else MISSED)


def step_cost(scratch: Path, particles: float = 1e7, steps: int = 80) -> float:
    """With the wall at work, and with the history that a run of this size records by default."""
    profile, dt = scratch / "profile.csv", workloads.DT / 2
    times = ("-dt", dt, "-t_end", steps * dt, "-output_every", 1, "-blob", 0.008)
    output = ("-output", scratch / "step.h5", "-profile", profile)
    usage_of("eddywalk", *workloads.FLOW, "-particles", particles, *times, *output)
    return read_profile(profile).seconds / (steps * particles * tau())


def time_to_accuracy(scratch: Path) -> tuple[float, float, float]:
    """The whole process's cost in τ and in seconds, and the root mean square error."""
    costs, seconds, squares = [], [], []
    for seed in (1, 2, 3, 4):
        output = scratch / f"dipole-{seed}.h5"
        seconds.append(usage_of("eddywalk", *DIPOLE, "-seed", seed, "-output", output).seconds)
        costs.append(seconds[-1] / tau())
        squares.append(compare(output, REFERENCE).at(0.4).velocity ** 2)
    return fmean(costs), fmean(seconds), math.sqrt(fmean(squares))


def study_targets(scratch: Path) -> str:
    direct = one_sum("direct", "uniform", 4e4, 1e-4)
    rows = [
        [
            "Direct sum, a pair",
            f"{direct.error:.0e}",
            against(direct.cost / 8e4, 1.33, ".2f"),
            "1.33",
        ]
    ]
    for evaluator, particles, count, target in (
        ("fmm", "uniform", 1e6, 2200),
        ("fmm", "layer", 1e6, 2200),
        ("fmm", "sparse", 1e6, 2200),
        ("mesh", "dense", 1e7, 200),
    ):
        found = sum_with_error(evaluator, particles, count, 1e-4)
        error, cost = against(found.error, 1e-4, ".1e"), against(found.cost, target, ",.0f")
        rows.append(
            [f"`{evaluator}`, a particle of {count:.0e}, {particles}", error, cost, f"{target:,}"]
        )
    rows.append(
        ["A whole step, a particle of 1e+07", "", against(step_cost(scratch), 700, ".0f"), "700"]
    )
    in_tau, seconds, rms = time_to_accuracy(scratch)
    title = f"The dipole to t = 0.4, in {seconds:.0f} s"
    rows.append([title, against(rms, 0.01, ".2%"), against(in_tau, 9e11, ".2e"), "9e+11"])
    heading = f"1/τ = {1 / direct.tau:.2e} a second, with the {direct.kernels} kernels.\n\n"
    return heading + markdown(["Work", "Measured error", "Cost in τ", "Target"], rows)


def study_growth(scratch: Path) -> str:
    rows = []
    for evaluator, particles in (("fmm", "uniform"), ("fmm", "layer"), ("mesh", "dense")):
        sums = [quick_sum(evaluator, particles, count) for count in (1e5, 1e6, 1e7)]
        costs = [against(each.cost, 1.5 * sums[0].cost, ",.0f") for each in sums]
        sizes = [against(each.bytes, 1.5 * sums[0].bytes, ".0f") for each in sums]
        rows.append([f"`{evaluator}`, {particles}", ", ".join(costs), ", ".join(sizes)])
    return markdown(["At 1e5, 1e6 and 1e7 particles", "τ a particle", "Bytes a particle"], rows)


def study_auto(scratch: Path) -> str:
    """An evaluator whose cost is quadratic in a set is tried only while the set is small."""
    cases = [
        (name, count) for name in ("uniform", "layer", "dense") for count in (1e3, 1e5, 1e6, 1e7)
    ]
    rows = []
    for particles, count in [*cases, ("copies", 1790), ("copies", 1790e3)]:
        rivals = ["direct"] * (count < 1e4) + ["fmm"] * (particles != "copies" or count < 1e4)
        sums = [quick_sum(name, particles, count) for name in (*rivals, "mesh")]
        auto, best = quick_sum("auto", particles, count), min(sums, key=lambda each: each.cost)
        ratio = against(auto.cost / best.cost, 1.5, ".2f")
        rows.append([particles, f"{count:,.0f}", auto.used, best.used, ratio])
    return markdown(["Set", "Particles", "Chosen", "Best", "Time over the best"], rows)


def study_memory(scratch: Path) -> str:
    particles = 1e8
    rows = []
    for integrator in ("ab2", "heun"):
        run = [*DIPOLE, "-particles", particles, "-integrator", integrator, "-blob", 0.006]
        run += ["-dt", 1e-4, "-t_end", 3e-4, "-output", scratch / "large.h5", "-overwrite"]
        said = re.search(
            r"memory +([\d.]+) GB in all", usage_of("eddywalk", *run, "-dry_run").output
        )
        if not said:
            raise OSError("-dry_run did not give the memory")
        predicted, peak = 1e9 * float(said[1]), usage_of("eddywalk", *run).peak_bytes
        miss = against(abs(predicted / peak - 1), 0.2, ".0%")
        rows.append(
            [
                integrator,
                against(peak / particles, 100, ".0f"),
                f"{predicted / particles:.0f}",
                miss,
            ]
        )
    return markdown(["Integrator", "Bytes a particle", "Predicted", "Off by"], rows)


STUDIES = {
    "targets": study_targets,
    "growth": study_growth,
    "auto": study_auto,
    "memory": study_memory,
}


def study(arguments: Namespace) -> None:
    with TemporaryDirectory(dir=".") as scratch:
        table = STUDIES[arguments.study](Path(scratch))
    print(table)
    if MISSED in table:
        raise OSError("a target was missed")


def main() -> int:
    parser = Parser("bench/speed", __doc__)
    parser.add_argument("study", nargs="?", choices=STUDIES, default="targets")
    return parser.run(study)
