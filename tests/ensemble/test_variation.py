"""Ensembles whose viscosity depends on the replica's number, through Job.variation."""

import numpy as np
import pytest
from scipy.special import erf

from support import eddywalk
from support.extended import extended
from support.runs import AT_ONCE, assert_identical, attributes, datasets

pytestmark = pytest.mark.quick

FLOW = "-period 1 -stream 1 -grid_x1 -0.5,0.25,4 -grid_x2 -0.4,0,9".split()


def varied(viscosities, *options, **run_options):
    listed = " ".join(map(str, viscosities))
    return extended(*options, "-replicas", len(viscosities), TEST_VISCOSITIES=listed, **run_options)


def test_the_statistics_are_those_of_the_stokes_layers():
    viscosities, t = np.array([0.002, 0.03, 0.3]), 0.2
    case = (*FLOW, "-nu", 0.03, "-t_end", t, "-output_every", 0.1, "-particles", 2000)
    varied(viscosities, *case, "-output", "unbroken.h5")
    result = datasets("unbroken.h5")
    profiles = erf(-result["x2"] / np.sqrt(4 * viscosities[:, None] * t))
    assert result["u1"][-1].mean(axis=1) == pytest.approx(profiles.mean(axis=0), abs=0.006)
    stderr = profiles.std(axis=0, ddof=1) / np.sqrt(len(viscosities))
    assert result["u1_stderr"][-1].mean(axis=1) == pytest.approx(stderr, abs=0.006)

    varied(viscosities, *case, *AT_ONCE, ranks=3, status=75)
    varied(viscosities, *case, "-restart", *AT_ONCE, status=75)
    varied(viscosities, *case, "-restart", ranks=3)
    assert_identical("eddywalk.h5", "unbroken.h5")


def test_a_replica_with_a_shorter_step_runs_as_it_would_alone():
    """Each frame is one step of the schedule, so both runs cut it into the same steps."""
    vortex = ("-box", "-0.5,0.5,1", "-omega0", "3000*exp(-(x^2+(y+0.4)^2)/0.002)")
    case = (*FLOW, *vortex, "-t_end", 0.1, "-output_every", 0.002, "-particles", 200)
    viscosities = [0.02, 0.3]
    varied(viscosities, *case, "-nu", 0.3)
    for replica, nu in enumerate(viscosities):
        eddywalk(*case, "-nu", nu, "-first_replica", replica, "-output", f"{replica}.h5")
    assert attributes("0.h5")["dt"] < 0.002 <= attributes("eddywalk.h5")["dt"]
    result, first, second = (datasets(f"{name}.h5") for name in ("eddywalk", 0, 1))
    for name in "u1", "u2", "omega", "theta":
        mean = (first[name] + second[name]) / 2
        np.testing.assert_allclose(result[name], mean, 1e-12, 1e-12, err_msg=name)


def test_a_replica_whose_flow_is_invalid_stops_the_ensemble():
    case = (*FLOW, "-nu", 0.03, "-t_end", 0.02, "-dt", 0.01, "-particles", 200)
    assert "replica 1: " in varied([0.03, -1, 0.03], *case, ranks=3, status=2).stderr
