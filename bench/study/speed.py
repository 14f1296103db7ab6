"""Prints speed and memory as Markdown, and fails if a target is missed. Run nothing beside it.

targets: the time to a given accuracy, and the kernels, each against its target.
halving: the same, and each case's error again with half the step.
scatter: the dipole's error and that ratio over 48 seeds, with their standard errors.
kernels: the sums and a whole step alone.
growth: time and memory for each particle, from 1e5 to 1e7.
auto: the evaluator that -velocity auto chooses, against the best.
memory: a run of 1e8 particles, against what -dry_run predicts.
random: 10,000 tiny replicas on two ranks, with random inputs and without.
"""

import json
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from eddywalk.commands.parser import Parser
from study.accuracy import study_accuracy, study_scatter
from study.kernels import study_kernels
from study.measuring import ROOT, program, time_sum, usage_of
from study.random_inputs import study_random_inputs
from study.tables import MISSED, checked, markdown

DIPOLE = ("-options_file", ROOT / "jobs" / "cases" / "dipole-625.opts")


def study_growth(scratch: Path) -> str:
    rows = []
    for evaluator, particles in (("fmm", "uniform"), ("fmm", "layer"), ("mesh", "dense")):
        sums = [time_sum(evaluator, particles, count) for count in (1e5, 1e6, 1e7)]
        costs = [checked(each.cost, 1.5 * sums[0].cost, ",.0f") for each in sums]
        sizes = [checked(each.bytes, 1.5 * sums[0].bytes, ".0f") for each in sums]
        rows.append([f"`{evaluator}`, {particles}", ", ".join(costs), ", ".join(sizes)])
    return markdown(["At 1e5, 1e6 and 1e7 particles", "τ a particle", "Bytes a particle"], rows)


def study_auto(scratch: Path) -> str:
    """Compares -velocity auto with the best evaluator. Quadratic ones get only small sets."""
    cases = [
        (name, count) for name in ("uniform", "layer", "dense") for count in (1e3, 1e5, 1e6, 1e7)
    ]
    rows = []
    for particles, count in [*cases, ("copies", 1790), ("copies", 1790e3)]:
        candidates = ["direct"] * (count < 1e4) + ["fmm"] * (particles != "copies" or count < 1e4)
        sums = [time_sum(name, particles, count) for name in (*candidates, "mesh")]
        auto, best = time_sum("auto", particles, count), min(sums, key=lambda each: each.cost)
        ratio = checked(auto.cost / best.cost, 1.5, ".2f")
        rows.append([particles, f"{count:,.0f}", auto.used, best.used, ratio])
    return markdown(["Set", "Particles", "Chosen", "Best", "Time over the best"], rows)


def study_memory(scratch: Path) -> str:
    particles = 1e8
    rows = []
    for integrator in ("ab2", "ab4", "heun"):
        run = [*DIPOLE, "-particles", particles, "-integrator", integrator, "-blob", 0.006]
        run += ["-dt", 1e-4, "-t_end", 3e-4, "-output", scratch / "large.h5", "-overwrite"]
        report = scratch / "large.json"
        peak = usage_of(program("eddywalk"), *run, "-report", report).peak_bytes
        predicted = json.loads(report.read_bytes())["plan"]["memory_bytes"]
        miss = checked(abs(predicted / peak - 1), 0.2, ".0%")
        rows.append(
            [
                integrator,
                checked(peak / particles, 100, ".0f"),
                f"{predicted / particles:.0f}",
                miss,
            ]
        )
    return markdown(["Integrator", "Bytes a particle", "Predicted", "Off by"], rows)


STUDIES: dict[str, list[Callable[[Path], str]]] = {
    "targets": [study_accuracy, study_kernels],
    "halving": [lambda scratch: study_accuracy(scratch, halves=True), study_kernels],
    "scatter": [study_scatter],
    "kernels": [study_kernels],
    "growth": [study_growth],
    "auto": [study_auto],
    "memory": [study_memory],
    "random": [study_random_inputs],
}


def study(arguments: Namespace) -> None:
    tables = []
    with TemporaryDirectory(dir=".") as scratch:
        for make_table in STUDIES[arguments.study]:
            tables.append(make_table(Path(scratch)))
            print(tables[-1], flush=True)
    if any(MISSED in table for table in tables):
        raise OSError("a target was missed")


def main() -> int:
    parser = Parser("bench/speed", __doc__)
    parser.add_argument("study", nargs="?", choices=STUDIES, default="targets")
    return parser.run(study)
