"""The warning of noise where the flow amplifies it, or leaves little else."""

import numpy as np
import pytest

from validation.exact import error_against
from validation.generated import try_flow
from validation.runs import REFERENCE, read, solve


def dipoles(reynolds, particles, seeds):
    """Returns the runs, and the root mean square of their errors against the spectral solver."""
    case = f"dipole-{reynolds}"
    reference = read(REFERENCE / f"{case}.h5")
    runs = [solve(case, "-particles", particles, "-seed", seed) for seed in seeds]
    return runs, np.sqrt(np.mean([error_against(run, reference, 0.4) ** 2 for run in runs]))


@pytest.mark.long
def test_a_dipole_that_noise_has_led_astray_warns():
    runs, error = dipoles(1250, 1e5, range(1, 5))
    assert error > 0.025 and all("noise is about" in run.warnings for run in runs)


@pytest.mark.long
@pytest.mark.parametrize("reynolds, particles", [(625, 1.9e5), (1250, 5e5)])
def test_a_right_dipole_is_silent(reynolds, particles):
    (run,), error = dipoles(reynolds, particles, [1])
    assert error < 0.02 and run.warnings == ""


def test_a_brief_pulse_does_not_hide_the_noise_that_it_leaves():
    outcome = try_flow(91, "-particles", 2e4)
    assert outcome.error > 0.03 and "noise is about" in outcome.warnings
