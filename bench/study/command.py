"""Prints a scaling study as Markdown, and draws it.

time: strong and weak scaling on the ranks that fit here.
simulate: the library's steps on up to 1,024 ranks of a simulated cluster. It needs SimGrid.
model: counts work and traffic on more ranks than fit, and fits a model up to 4,096.
table: reports the profiles that jobs/scaling.sbatch left.
"""

import os
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from eddywalk.commands.parser import Parser, positive
from eddywalk.errors import BadInput
from study import charts, tables
from study.measuring import program
from study.model import Machine, Model
from study.profile import read_profile
from study.simulation import CASES, CORES_PER_NODE, NODES, Simulator
from study.workloads import WORKLOADS, Runner, Series

MAX_RANKS_LOG2 = 12
WEAK_MODEL_SIZE = 1 / 16  # This fraction of the usual size keeps weak runs within one machine.


def positive_integer(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def rank_counts(text: str) -> list[int]:
    return sorted({positive_integer(item) for item in text.split(",")})


def workloads(text: str) -> list[str]:
    if not set(text.split(",")) <= {*WORKLOADS, *CASES}:
        raise ValueError(text)
    return text.split(",")


def chosen(arguments: Namespace, known: Iterable[str]) -> list[str]:
    if not set(arguments.only or ()) <= set(known):
        raise BadInput(f"-only takes {', '.join(known)} for `{arguments.study}`")
    return list(arguments.only or known)


def study_time(arguments: Namespace, picture: Path) -> None:
    runner = Runner(
        program("eddywalk"),
        arguments.ranks or [1, 2],
        arguments.steps,
        arguments.repeats or 3,
        False,
    )
    all_series = [
        runner.series(name, is_weak, arguments.size)
        for is_weak in (False, True)
        for name in chosen(arguments, WORKLOADS)
    ]
    print(f"Measured over {runner.steps} steps, without set-up and output:\n")
    print(tables.timings(all_series))
    charts.draw_timings(all_series, picture)


def study_model(arguments: Namespace, picture: Path) -> None:
    runner = Runner(
        program("eddywalk"), arguments.ranks or [4, 8, 16, 32, 64], arguments.steps, 1, True
    )
    if len(runner.ranks) < 3 or runner.ranks[0] < 2:
        raise BadInput("a model needs three or more -ranks, each at least 2")
    names = chosen(arguments, WORKLOADS)
    # A fixed number of replicas limits the ranks, so that workload has no strong scaling.
    strong = [name for name in names if name != "replicas"]
    all_series = [runner.series(name, False, arguments.size) for name in strong]
    weak_size = arguments.size * WEAK_MODEL_SIZE
    all_series += [runner.series(name, True, weak_size) for name in names]
    # In so short a run, measuring the first and last state would outweigh the steps.
    all_series = [series.without("measure") for series in all_series]
    print("Counted on the busiest rank, for each step, without measurements and output:\n")
    print(tables.counts(all_series, runner.steps))

    machine = Machine(arguments.tau, arguments.latency, arguments.bandwidth)
    models = [Model(series, machine, runner.steps) for series in all_series]
    all_ranks = [2**power for power in range(2, MAX_RANKS_LOG2 + 1)]
    print(f"A model, not a measurement. It assumes {machine}.")
    print(f"Efficiency is against {runner.ranks[0]} ranks.\n")
    print(tables.predictions(models, all_ranks[4::2]))
    charts.draw_models(models, all_ranks, picture)


def study_simulate(arguments: Namespace, picture: Path) -> None:
    cases = [CASES[name] for name in chosen(arguments, CASES)]
    if max(arguments.ranks or [0]) > CORES_PER_NODE * NODES:
        raise BadInput(
            f"the simulated cluster has {CORES_PER_NODE * NODES} cores; give fewer -ranks"
        )
    simulator = Simulator(arguments.repeats or 1)
    curves = {
        case: [simulator.point(case, p, arguments.size) for p in arguments.ranks or case.ranks]
        for case in cases
    }
    print("Simulated, not measured: the median of five steps.\n")
    print(tables.simulated(curves))
    charts.draw_simulated(curves, picture)


def study_table(arguments: Namespace, picture: Path) -> None:
    profiles = sorted(map(read_profile, arguments.profiles), key=lambda profile: profile.ranks)
    sweep = [Series("sweep", False, profiles)]
    print(tables.timings(sweep))
    charts.draw_timings(sweep, picture)


STUDIES = {
    "time": study_time,
    "simulate": study_simulate,
    "model": study_model,
    "table": study_table,
}


def study(arguments: Namespace) -> None:
    if bool(arguments.profiles) != (arguments.study == "table"):
        raise BadInput("`table` needs CSV files, and the other studies take none")
    picture = arguments.output or Path(f"scaling-{arguments.study}.png")
    if picture.suffix not in (".png", ".pdf", ".svg") or not os.access(picture.parent, os.W_OK):
        raise BadInput(f"-output {picture} must be a png, pdf or svg in a writable directory")
    STUDIES[arguments.study](arguments, picture)


def main() -> int:
    parser = Parser("bench/scaling", __doc__)
    parser.add_argument("study", choices=STUDIES)
    parser.add_argument("profiles", nargs="*", type=Path, help="CSV files, for `table`")
    parser.option("output", type=Path, help="the picture (scaling-STUDY.png)")
    parser.option("ranks", type=rank_counts, help="1,2 for `time`; 4,8,16,32,64 for `model`")
    parser.option("only", type=workloads, help=f"{','.join(WORKLOADS)}; or {','.join(CASES)}")
    parser.option("size", type=positive, default=1, help="multiplies the particle counts (1)")
    parser.option("steps", type=positive_integer, default=40, help="time steps a run (40)")
    parser.option(
        "repeats", type=positive_integer, help="time the best (3); simulate the median (1)"
    )
    parser.option("tau", type=positive, default=1.6e-10, help="seconds a bare pair (1.6e-10)")
    parser.option("latency", type=positive, default=2e-6, help="seconds a message (2e-6)")
    parser.option("bandwidth", type=positive, default=1e9, help="bytes a second a rank (1e9)")
    return parser.run(study)
