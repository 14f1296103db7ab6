"""The plan's memory is within 30 % of the peak, for each kind of run."""

import pytest

from support import CASES
from support.memory import measured_run
from validation.generated import try_flow

ONE_STEP = "-dt 0.02 -t_end 0.02 -output_every 0.02 -particles 2e4"
CIRCLE = f"-body circle(0,0,1) -stream 1 -nu 0.02 -blob 0.055 {ONE_STEP}"
FINE_GRID = "-grid_x1 -2,4,1001 -grid_x2 -3,3,1001"
SHORT = "-t_end 0.1 -output_every 0.05 -particles 2e4"

LONG_RUNS = {
    "mesh alone": (None, f"{CIRCLE} {FINE_GRID} -velocity mesh", 1),
    "averages": (None, f"{CIRCLE} {FINE_GRID} -average_from 0", 1),
    "two ranks": (None, f"{CIRCLE} {FINE_GRID}", 2),
    "ensemble": (None, f"{CIRCLE} {FINE_GRID} -replicas 3", 1),
    "replica on each rank": (None, f"{CIRCLE} {FINE_GRID} -replicas 2", 2),
    "replicas in turn": (None, f"{CIRCLE} {FINE_GRID} -replicas 4", 2),
    "cavity's grid": ("cavity-100", f"{SHORT} -grid_x1 0,1,1001 -grid_x2 0,1,1001", 1),
    "plate's grid": ("plate", f"{SHORT} -grid_x1 -0.2,1.5,1001 -grid_x2 0,0.3,501", 1),
    "sliding lid": ("cavity-100", "-t_end 0.5", 1),
    "spinning circle": ("circular-couette", "-t_end 0.3", 1),
    "young wake": ("naca0012", "-t_end 0.05", 1),
}


def test_a_grid_of_many_more_points_than_particles():
    """Its first frame is summed by the tree, and the next by a mesh."""
    assert abs(measured_run(*CIRCLE.split(), *FINE_GRID.split()).miss) < 0.3


@pytest.mark.long
@pytest.mark.parametrize("name", LONG_RUNS)
def test_other_kinds_of_run(name):
    case, options, ranks = LONG_RUNS[name]
    file = ("-options_file", CASES / f"{case}.opts") if case else ()
    assert abs(measured_run(*file, *options.split(), ranks=ranks).miss) < 0.3


@pytest.mark.long
@pytest.mark.parametrize("number", [67, 75, 174, 227])
def test_generated_flows_whose_mesh_is_hard_to_foresee(number):
    """They have a stream that reverses, a pulse, a wall that emits nothing, and tiny vortices."""
    assert abs(try_flow(number).memory_miss) < 0.3
