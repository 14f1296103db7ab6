"""The number of collectives in a step, and bitwise reproducibility on many ranks."""

import csv

import pytest

from support import SMALL_BODIES, SMALL_RUN, eddywalk
from support.runs import TINY, assert_identical


def collectives(steps):
    end = ("-t_end", 0.01 * steps, "-output_every", 0.01 * steps, "-history_every", 1)
    options = (*SMALL_RUN, "-particles", 2e4, "-velocity", "mesh", *end, "-profile", "ranks.csv")
    eddywalk(*options, "-overwrite", ranks=3)
    with open("ranks.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["rank"] == "0"]
    return sum(float(row["collectives"]) for row in rows if row["phase"] != "measure")


def test_a_step_takes_about_a_dozen_collectives():
    assert 8 < (collectives(30) - collectives(10)) / 20 < 14.5


# From 16 ranks on, groups of ranks combine their parts of the mesh before they send them.
@pytest.mark.parametrize(
    "options",
    [
        (*TINY, "-particles", 5000, "-velocity", "mesh", "-t_end", 0.05),
        (*SMALL_BODIES, "-velocity", "fmm", "-t_end", 0.12),
    ],
    ids=["mesh", "fmm"],
)
def test_nineteen_ranks_give_the_bits_of_one(options):
    eddywalk(*options, "-output", "alone.h5")
    eddywalk(*options, ranks=19)
    assert_identical("eddywalk.h5", "alone.h5")
