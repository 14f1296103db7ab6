"""Ensembles whose replicas draw their own inputs, against exact solutions and plain runs."""

import time
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.special import erf

from support import eddywalk
from support.made_up import refusal, tool
from support.runs import AT_ONCE, assert_identical, assert_same_to_rounding, attributes, datasets
from support.runs import kill, start_until

FLOW = "-period 1 -stream U -nu k -grid_x1 -0.5,0.25,4 -grid_x2 -0.4,0,9".split()
LAWS = ("-random", "U=normal(1,0.1); k=lognormal(-4,0.5)")
TINY = (*FLOW, *LAWS, "-t_end", 0.2, "-output_every", 0.1, "-particles", 100, "-dt", 0.05)

# A tilted triangle and a circle above a wall. One probe is in the circle in only some replicas.
SHAPES = [
    *("-random", "r=uniform(0.3,0.6), a=normal(0,0.1)", "-nu", 0.05, "-fluid", "above"),
    *("-body", "circle(0,2,r); polygon(2,2,3,2.3+a,2.8,1.5)", "-stream", 1, "-wall_u1", "y<0.5"),
    *("-t_end", 0.06, "-output_every", 0.03, "-dt", 0.03, "-blob", "r/2", "-particles", 300),
    *("-grid_x1", "0.1,0.7,7", "-grid_x2", "2,2.2,2", "-probes", "0.45,2; 1,1"),
    *("-average_from", 0.02),
]


@pytest.mark.quick
def test_the_statistics_are_those_of_the_stokes_layers():
    viscosities, t = np.array([0.002, 0.03, 0.3]), 0.2
    np.savetxt("table.txt", viscosities, header="k")
    case = (*FLOW, "-define", "U=1", "-samples_file", "table.txt", "-t_end", t)
    case += ("-output_every", 0.1, "-particles", 2000)
    eddywalk(*case, "-output", "unbroken.h5")
    result = datasets("unbroken.h5")
    assert np.array_equal(result["samples/k"], viscosities)
    assert np.all(np.diff(result["replicas/history/blob"][:, 0]) > 0)
    profiles = erf(-result["x2"] / np.sqrt(4 * viscosities[:, None] * t))
    assert result["u1"][-1].mean(axis=1) == pytest.approx(profiles.mean(axis=0), abs=0.006)
    std = profiles.std(axis=0, ddof=1)
    assert result["u1_std"][-1].mean(axis=1) == pytest.approx(std, abs=0.01)
    assert result["u1_stderr"][-1].mean(axis=1) == pytest.approx(std / np.sqrt(3), abs=0.006)

    eddywalk(*case, *AT_ONCE, ranks=3, status=75)
    eddywalk(*case, "-restart", *AT_ONCE, status=75)
    eddywalk(*case, "-restart", ranks=3)
    assert_identical("eddywalk.h5", "unbroken.h5")
    assert "has 3 rows" in eddywalk(*case, "-restart", "-replicas", 4, status=2).stderr
    np.savetxt("table.txt", 2 * viscosities, header="k")
    assert "cannot restart" in eddywalk(*case, "-restart", status=2).stderr


def test_a_replica_with_a_shorter_step_runs_as_it_would_alone():
    """Each frame is one step of the schedule, so both runs cut it into the same steps."""
    vortex = ("-box", "-0.5,0.5,1", "-omega0", "3000*(x^2+(y+0.4)^2<0.002)")
    case = (*FLOW, *vortex, "-t_end", 0.1, "-output_every", 0.002, "-particles", 200)
    Path("table.csv").write_text("U,k\n1,0.02\n1,0.3\n")
    eddywalk(*case, "-samples_file", "table.csv")
    for replica, nu in enumerate([0.02, 0.3]):
        own = ("-define", f"U=1,k={nu}", "-first_replica", replica)
        eddywalk(*case, *own, "-output", f"{replica}.h5")
    assert attributes("0.h5")["dt"] < 0.002 <= attributes("1.h5")["dt"]
    result, first, second = (datasets(f"{name}.h5") for name in ("eddywalk", 0, 1))
    for name in "u1", "u2", "omega", "theta":
        mean = (first[name] + second[name]) / 2
        np.testing.assert_allclose(result[name], mean, 1e-9, 1e-9, err_msg=name)


@pytest.mark.parametrize("sampling", ["sobol", "independent"])
def test_the_names_follow_their_laws(sampling):
    """A later definition wins, and a law may use other names. The flow takes one step."""
    laws = "k=uniform(0.01,0.03); U=normal(1,0.1); s=lognormal(-1,0.5); c=choice(1,2,2,5)"
    derived = ("-define", "k=7,z=3,half=U/2", "-random", f"{laws}; z=normal(half,0)")
    one_step = ("-t_end", 0.01, "-dt", 0.01, "-output_every", 0.01, "-particles", 10)
    flow = (*FLOW, *derived, "-stream", "z*c*s", *one_step, "-sampling", sampling)
    flow += ("-fluid", "everywhere")
    eddywalk(*flow, "-replicas", 256)
    result = datasets("eddywalk.h5")
    k, u, s, c, z = (result[f"samples/{name}"] for name in "kUscz")
    for values, law in ((k, stats.uniform(0.01, 0.02)), (u, stats.norm(1, 0.1))):
        distance = stats.kstest(values, law.cdf).statistic
        assert distance <= (1 / 32 if sampling == "sobol" else 1.95 / 16)
    assert stats.kstest(np.log(s), stats.norm(-1, 0.5).cdf).pvalue > 1e-3
    assert set(c) == {1, 2, 5} and abs(np.mean(c == 2) - 0.5) < 3.3 * 0.5 / 16
    assert np.array_equal(z, u / 2) and abs(np.corrcoef(k, u)[0, 1]) < 3.3 / 16
    np.testing.assert_allclose(result["u1"][0, 0, 0], np.mean(z * c * s), 1e-12)
    np.testing.assert_allclose(result["u1_std"][0, 0, 0], np.std(z * c * s, ddof=1), 1e-12)


@pytest.mark.quick
def test_parts_merge_into_the_whole_and_a_restart_extends_it():
    eddywalk(*TINY, "-replicas", 19, "-output", "whole.h5", ranks=3)
    parts = {0: 11, 11: 1, 12: 7}
    for first, count in parts.items():
        eddywalk(*TINY, "-first_replica", first, "-replicas", count, "-output", f"{first}.h5")
    assert not tool("merge", "11.h5", "12.h5", "-output", "later.h5").stderr
    tool("merge", "later.h5", "0.h5")
    assert_same_to_rounding("merged.h5", "whole.h5")
    eddywalk(*TINY, "-restart", "-replicas", 19, "-output", "0.h5")
    assert_identical("0.h5", "whole.h5")
    blob = ("-blob", attributes("0.h5")["blob"])
    eddywalk(*TINY, *blob, "-first_replica", 19, "-output", "fixed.h5")
    assert "-blob" in refusal("merge", "0.h5", "fixed.h5", "-overwrite")


def test_signals_outlast_a_kill_and_a_lost_segment():
    """With this many probes, a segment of the signals holds 13 replicas for each rank."""
    probes = ";".join(f"{x:.3f},-0.1" for x in np.linspace(-0.5, 0.5, 1000))
    case = (*TINY, "-probes", probes, "-replicas", 60)
    eddywalk(*case, "-output", "unbroken.h5")
    whole = datasets("unbroken.h5")
    for name in "probes/u1", "history/drag":
        np.testing.assert_allclose(whole[f"replicas/{name}"].mean(axis=0), whole[name], 0, 1e-13)
    process = start_until("memory", *case, "-checkpoint_every", 1e-3, ranks=2)
    while not Path("eddywalk.h5.checkpoint.signals-0").exists():
        assert process.poll() is None
        time.sleep(0.002)
    kill(process)
    assert attributes("eddywalk.h5")["finished"] == 0
    eddywalk(*case, "-restart", "-replicas", 60, ranks=3)
    assert_identical("eddywalk.h5", "unbroken.h5")
    Path("eddywalk.h5.checkpoint.signals-0").unlink()
    assert "signals-0' are lost" in eddywalk(*case, "-restart", "-replicas", 61).stderr
    assert np.array_equal(
        datasets("eddywalk.h5")["replicas/probes/u1"][:60], whole["replicas/probes/u1"]
    )
    eddywalk(*case, "-replicas", 2, "-output_replicas", "off", "-overwrite")
    assert "replicas/time" not in datasets("eddywalk.h5")
    assert not list(Path().glob("eddywalk.h5.checkpoint.signals*"))


def test_where_shapes_differ_a_point_counts_the_replicas_with_fluid():
    count = 5
    eddywalk(*SHAPES, "-replicas", count, "-output", "whole.h5", ranks=2)
    for replica in range(count):
        eddywalk(*SHAPES, "-first_replica", replica, "-output", f"{replica}.h5")
    whole, alone = datasets("whole.h5"), [datasets(f"{replica}.h5") for replica in range(count)]
    radii = whole["samples/r"]
    is_fluid = np.hypot(whole["x1"], whole["x2"][:, None] - 2) > radii[:, None, None]
    assert {0, 1} < set(is_fluid.mean(axis=0).flat)
    np.testing.assert_allclose(whole["fluid_fraction"][-1], is_fluid.mean(axis=0), 0, 1e-15)
    for name in "u1", "probes/u2", "mean/u1u1", "bodies/1/pressure":
        values = np.ma.masked_invalid([own[name] for own in alone])
        np.testing.assert_allclose(whole[name], values.mean(axis=0).filled(np.nan), 1e-12, 1e-13)
        std = values.std(axis=0, ddof=1).filled(np.nan)
        np.testing.assert_allclose(whole[f"{name}_std"], std, 1e-9, 1e-13)
    tool("merge", *(f"{replica}.h5" for replica in range(count)))
    assert_same_to_rounding("merged.h5", "whole.h5")

    # A point keeps its angle on the circle, and its fraction of an edge of the triangle.
    def points(group, x1, x2):
        return own[f"bodies/{group}/{x1}"] + 1j * own[f"bodies/{group}/{x2}"]

    for own, radius, shift in zip(alone, radii, whole["samples/a"]):
        circle, triangle = (points(body, "position_1", "position_2")[0] for body in (0, 1))
        np.testing.assert_allclose(circle - 2j, (points(0, "x1", "x2") - 2j) * radius / 0.45, 3e-3)
        first, moving, last = 2 + 2j, 3 + 2.3j, 2.8 + 1.5j
        height = ((points(1, "x1", "x2") - first) / (last - first)).imag
        weight = height / ((moving - first) / (last - first)).imag
        np.testing.assert_allclose(triangle, points(1, "x1", "x2") + 1j * shift * weight, 0, 4e-3)


def test_a_single_replica_keeps_its_own_resolution_when_it_is_extended():
    case = (*FLOW, *LAWS, "-first_replica", 3, "-particles", 300, "-output_every", 0.1)
    eddywalk(*case, "-t_end", 0.1)
    assert "from t = 0.1" in eddywalk(*case, "-t_end", 1, "-restart").stdout
    result = datasets("eddywalk.h5")
    assert np.ptp(result["history/blob"]) == 0 and result["time"][-1] == 1
    assert "-dt was" in eddywalk(*case, "-t_end", 2, "-restart", "-dt", 0.1, status=2).stderr


def test_a_fixed_draw_is_the_plain_run_with_those_values():
    eddywalk(*TINY, "-draw", 5, "-replicas", 2, "-output", "fixed.h5")
    eddywalk(*TINY, "-first_replica", 5, "-output", "fifth.h5")
    fixed, fifth = datasets("fixed.h5"), datasets("fifth.h5")
    assert np.all(fixed["samples/k"] == fifth["samples/k"])
    values = ",".join(f"{name}={float(fifth[f'samples/{name}'][0])!r}" for name in "Uk")
    eddywalk(*TINY, "-define", values, "-replicas", 2, "-output", "plain.h5")
    plain = datasets("plain.h5")
    assert fixed.keys() - plain.keys() == {"samples/U", "samples/k"}
    assert all(np.array_equal(fixed[name], plain[name]) for name in plain)


@pytest.mark.long
def test_a_random_field_is_drawn_for_each_call_and_each_replica():
    """Each field in the stream function gives each component the variance 2/L². A name stands for
    one field, so it cancels against itself."""
    flow = ("-nu", 0.1, "-fluid", "everywhere", "-period", 3, "-box", "-1.5,1.5,-3,3")
    flow += ("-t_end", 1e-4, "-dt", 1e-4, "-output_every", 1, "-particles", 4000, "-blob", 0.15)
    flow += ("-grid_x1", "-1.5,1,6", "-grid_x2", "0,0,1", "-define", "f=random_field(1)")
    psi = "(random_field(1) - random_field(1) + 9*(f - f)) * sech(y*y)"
    eddywalk(*flow, "-psi0", psi, "-replicas", 24, ranks=2)
    result = datasets("eddywalk.h5")
    # The line y = 0 holds about three independent values of each component.
    variance = np.mean([result[f"{name}_std"][0] ** 2 for name in ("u1", "u2")])
    assert variance == pytest.approx(2 * 2, rel=3.3 * np.sqrt(2 / (23 * 6)))


def test_a_random_field_does_not_depend_on_the_ranks_or_a_restart():
    case = (*TINY, "-box", "-0.5,0.5,1", "-omega0", "random_field(U/2)", "-replicas", 2)
    eddywalk(*case, "-output", "unbroken.h5")
    eddywalk(*case, *AT_ONCE, ranks=3, status=75)
    eddywalk(*case, "-restart")
    assert_identical("eddywalk.h5", "unbroken.h5")


def test_small_replicas_find_a_vortex_of_a_thousandth_of_the_box():
    """A coarse search for features, which small replicas may take, would see only the large one."""
    vortices = "exp(-(x^2+(y+1)^2)/0.04) + A*4e4*exp(-((x-0.513)^2+(y+0.77)^2)/1e-6)"
    flow = ("-random", "A=uniform(1,2)", "-nu", 0.1, "-fluid", "everywhere", "-box", "-1,1,-2,0")
    flow += ("-t_end", 1e-7, "-dt", 1e-7, "-output_every", 1, "-particles", 1000, "-blob", 0.2)
    eddywalk(*flow, "-omega0", vortices, "-replicas", 2)
    result = datasets("eddywalk.h5")
    exact = 0.04 * np.pi * (1 + result["samples/A"])
    np.testing.assert_allclose(result["replicas/history/circulation"][:, 0], exact, 0.01)


def test_each_kind_of_set_up_warning_names_its_first_replica_and_outlasts_a_restart():
    Path("table.csv").write_text("U,k\n1,1\n1,1\n1,1e-4\n1,2e-4\n")
    case = (*FLOW, "-samples_file", "table.csv", "-t_end", 0.1, "-blob", 0.1, "-particles", 200)
    printed = eddywalk(*case, "-replicas", 3, ranks=2).stderr
    eddywalk(*case, "-restart", "-replicas", 4)
    (line,) = [w for w in attributes("eddywalk.h5")["warnings"].split("\n") if "unresolved" in w]
    assert line.startswith("replica 2: ") and line in printed


@pytest.mark.quick
def test_a_replica_whose_flow_is_invalid_is_refused_before_the_run():
    Path("table.csv").write_text("U,k\n" + "1,0.03\n" * 500 + "2,-1\n3,-1\n")
    (line,) = eddywalk(*TINY, "-samples_file", "table.csv", ranks=3, status=2).stderr.splitlines()[
        :1
    ]
    assert "replica 500 (U = 2, k = -1): -nu: must be greater than 0" in line
    assert [path.name for path in Path().iterdir()] == ["table.csv"]


def test_a_draw_that_only_the_run_can_refuse_loses_no_other_replica():
    Path("table.csv").write_text("U,k\n" + "1,0.03\n" * 70 + "0.1,0.03\n1,0.03\n")
    case = (*TINY, "-samples_file", "table.csv", "-stream", "sqrt(U-t)")
    assert "replica 70 (U = 0.1, k = 0.03): " in eddywalk(*case, status=2).stderr
    assert attributes("eddywalk.h5")["replicas"] == 70


@pytest.mark.parametrize(
    "options, named",
    [
        (("-random", "k=uniform(-2,-1)", "-first_replica", 7), "replica 7 (U = "),
        (("-random", "k=gamma(1,2)"), "is not a law"),
        (("-random", "k=normal(0,02,0,001)"), "write normal(mean,sd)"),
        (("-random", "k=normal(1,-1)"), "standard deviation"),
        (("-t_end", "1/nu"), "all replicas must share it"),
        (("-stream", "random_field(1)"), "cannot depend on x1"),
        (("-box", "0,1,1", "-omega0", "random_field(x)"), "the length of random_field"),
        (("-define", "U=1,k=1", "-draw", 1), "no random input"),
    ],
)
def test_bad_input_gets_one_line(options, named):
    (line,) = eddywalk(*TINY, *options, status=2).stderr.splitlines()
    assert named in line
