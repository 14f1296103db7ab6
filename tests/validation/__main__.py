"""Runs the studies named, or else all of them, and rewrites their parts of docs/validation.md."""

import sys

from eddywalk.drawing.style import styled
from support import ROOT
from validation import against_exact, against_reference, bodies, confined, convergence
from validation import corners, generated, long_runs, uncertain, whole_error
from validation.report import Report

STUDIES = [
    against_exact.profiles,
    against_exact.lattice_schemes,
    against_exact.paper_closures,
    against_exact.layers,
    against_reference.dipole,
    against_reference.dipole_2500,
    against_reference.open_wall,
    against_reference.other_flows,
    convergence.orders,
    convergence.variance,
    long_runs.plate,
    long_runs.forcing,
    long_runs.error_bars,
    uncertain.random_inputs,
    uncertain.sensitivities,
    uncertain.random_field,
    uncertain.signal_statistics,
    whole_error.whole_error,
    whole_error.refining,
    generated.generated_flows,
    bodies.started_cylinder,
    bodies.steady_cylinder,
    bodies.shedding_cylinder,
    bodies.airfoil,
    bodies.two_bodies,
    corners.square,
    corners.generated_shapes,
    confined.cavity,
    confined.dipole_in_a_box,
    confined.channels,
]

INTRODUCTION = """
    # Validation

    `tools/validate` runs everything on this page and writes it. It takes about two hours on two
    cores, and fails if a figure misses the bound given beside it. `tools/validate airfoil` runs one
    study alone, and an unknown name lists them. `tools/check` runs quick versions.

    Errors are relative L2 norms of the velocity over the case's output grid. The scheme is the
    stratified one, with the time step and blob that the program chooses, unless the text says
    otherwise.
"""


def main(names):
    unknown = set(names) - {study.__name__ for study in STUDIES}
    if unknown:
        print(f"the studies are {', '.join(study.__name__ for study in STUDIES)}", file=sys.stderr)
        return 2
    report = Report(ROOT / "docs")
    with styled():
        for study in STUDIES:
            if study.__name__ in names or not names:
                report.begin(study.__name__)
                study(report)
                report.write(INTRODUCTION, [study.__name__ for study in STUDIES])
    print(f"{report.checks - len(report.failures)} passed, {len(report.failures)} failed")
    return bool(report.failures)


sys.exit(main(sys.argv[1:]))
