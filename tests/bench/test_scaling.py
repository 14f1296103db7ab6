"""The tables and the performance model of bench/scaling, and its runs of the solver."""

from pathlib import Path

import pytest
from support import ROOT, run

from study.model import Machine, Model, fit_scaling
from study.profile import read_profile
from study.workloads import Series

SCALING = ROOT / "bench" / "scaling"
RANKS = [4, 8, 16, 32, 64]


def write_profile(ranks: int, seconds: float = 1, work: float = 0, traffic: float = 0) -> Path:
    rows = ["rank,phase,steps,seconds,waiting,work,bytes,messages,collectives"]
    for rank in range(ranks):
        rows.append(f"{rank},setup,1,99,0,99,99,99,99")
        rows.append(f"{rank},velocity,1,{seconds},0,{work},{traffic},0,3")
    path = Path(f"ranks-{ranks}.csv")
    path.write_text("\n".join(rows))
    return path


def test_a_table_gives_efficiency_without_the_setup():
    table = run(SCALING, "table", write_profile(8, seconds=2.5), write_profile(2, seconds=8)).stdout
    assert "| 2 | 8 | 1.00 |" in table and "| 8 | 2.5 | 0.80 |" in table
    assert Path("scaling-table.png").exists()


def test_another_csv_is_refused():
    Path("other.csv").write_text("x1,x2\n1,2\n")
    assert "other.csv is not" in run(SCALING, "table", "other.csv", status=2).stderr


@pytest.mark.parametrize("count", [lambda p: 1e6 / p + 2e4, lambda p: 3.0 * p, lambda p: p**-0.5])
def test_a_scaling_law_is_recovered_and_extrapolated(count):
    assert fit_scaling(RANKS, [count(p) for p in RANKS])(4096) == pytest.approx(count(4096))


def test_the_model_costs_each_count_and_names_the_largest():
    profiles = [read_profile(write_profile(p, work=1e9 / p, traffic=1e6)) for p in RANKS]
    model = Model(Series("made up", False, profiles), Machine(1e-9, 1e-6, 1e9), steps=1)
    assert model.seconds(4096) == pytest.approx(1 / 4096 + 1e-3 + 3 * 12 * 1e-6)
    assert model.dominant(4) == ("velocity", "work")
    assert model.dominant(4096) == ("velocity", "bytes")


def test_the_studies_run_the_solver():
    tiny = ("-size", 0.01, "-steps", 2, "-repeats", 1)
    timings = run(SCALING, "time", "-only", "direct,replicas", *tiny).stdout
    assert timings.count("| direct, ") == timings.count("| replicas, ") == 4
    model = run(SCALING, "model", "-only", "mesh", "-ranks", "2,3,4", *tiny).stdout
    assert "A model, not a measurement" in model and "| mesh, weak | 4096 |" in model


@pytest.mark.long
def test_a_simulated_cluster_runs_the_library():
    table = run(SCALING, "simulate", "-ranks", 40, "-size", 0.02, timeout=1200).stdout
    rows = [row.split(" | ") for row in table.splitlines() if "| 40 |" in row]
    assert "Simulated" in table and Path("scaling-simulate.png").exists()
    particles = [8e4, 2e4, 8e4, 2e4, 8e4, 8e4]
    assert [float(row[1]) for row in rows] == pytest.approx(particles, rel=0.3)
