"""The cost of random inputs in ensembles of tiny replicas, where the set-up weighs most."""

import time
from pathlib import Path
from statistics import median

from eddywalk.solver import Solver
from study.measuring import program
from study.tables import checked, markdown

REPLICAS, RANKS, PAIRS = 10_000, 2, 3
RANDOM = ["-random", "U=normal(1,0.1); k=lognormal(-4,0.5)"]
FIXED = ["-define", "U=1,k=exp(-4)"]
TINY = "-nu k -period 2 -dt 0.01 -t_end 0.04 -output_every 0.04 -grid_x1 0,0,1 -grid_x2 -0.4,0,5"
FLOWS = {
    "A Stokes layer": "-particles 100 -stream U",
    "An oscillating stream": "-particles 500 -stream U*cos(30*t)",
    "A vortex": "-particles 200 -blob 0.2 -box -1,1,1 -omega0 10*U*exp(-20*(x^2+(y+0.4)^2))",
}


def study_random_inputs(scratch: Path) -> str:
    solver = Solver(RANKS, program("eddywalk"))

    def seconds(flow: str, names: list[str]) -> float:
        output = ["-output", str(scratch / "tiny.h5"), "-overwrite"]
        started = time.monotonic()
        solver.run([*f"{TINY} {flow} -replicas {REPLICAS}".split(), *names, *output])
        return time.monotonic() - started

    rows = []
    for name, flow in FLOWS.items():
        pairs = [(seconds(flow, FIXED), seconds(flow, RANDOM)) for _ in range(PAIRS)]
        each = RANKS * median(fixed for fixed, _ in pairs) / REPLICAS
        ratio = median(random / fixed for fixed, random in pairs)
        rows.append([name, f"{1e3 * each:.2g} ms", checked(ratio, 1.3, ".2f")])
    return markdown(["Flow", "A replica with fixed inputs", "Random over fixed"], rows)
