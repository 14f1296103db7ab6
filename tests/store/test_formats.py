"""Results and checkpoints of every format still open, and resume to the right flow.

add-samples made the files in format-N. Their runs have few particles, and earlier releases drew
other random paths, so a continuation is compared with an independent ensemble that has the same
settings and starts at t = 0. Tolerances are multiples of that ensemble's standard deviation.
"""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.integrate import quad_vec
from scipy.special import erfc

import eddywalk as package
from support import eddywalk
from support.runs import assert_begins_like, assert_identical, attributes, datasets

pytestmark = pytest.mark.quick

# test_random_format.py has the format of random inputs.
SAMPLES = sorted(path for path in Path(__file__).parent.glob("format-*") if path.name != "format-8")
RESTART = ("-options_file", "case.opts", "-restart")
REFERENCE_REPLICAS = 48

# In standard deviations: of each value of a time series, and of a field in the L2 norm.
SERIES_TOLERANCE, FIELD_TOLERANCE = 4.5, 2.5


@pytest.fixture(scope="module", params=SAMPLES, ids=lambda folder: folder.name)
def samples(request):
    return request.param


@pytest.fixture(autouse=True)
def work_on_copies(samples, work_in_an_empty_directory):
    shutil.copytree(samples, ".", dirs_exist_ok=True)


def end_time(samples):
    return attributes(samples / "single.h5")["t_end"]


def stored_options(path):
    """The options of a stored run, with the defaults that its release chose."""
    stored = {"corner_refinement": 1} | attributes(path)
    names = {*stored["physics_options"].split(), "corner_refinement", "t_end"}
    return [word for name in sorted(names) for word in (f"-{name}", stored[name])]


@pytest.fixture(scope="module")
def reference(samples, tmp_path_factory):
    """An ensemble with another seed, from t = 0 to twice the samples' end."""
    path = tmp_path_factory.mktemp("reference") / "reference.h5"
    options = ("-t_end", 2 * end_time(samples), "-seed", 1000, "-replicas", REFERENCE_REPLICAS)
    eddywalk(*stored_options(samples / "single.h5"), *options, "-output", path)
    return datasets(path)


def standard_deviation(reference, name, replicas=1):
    """That of the difference between the reference's mean and a mean of other replicas."""
    return reference[f"{name}_stderr"] * np.sqrt(1 + REFERENCE_REPLICAS / replicas)


def assert_field_agrees(values, expected, deviation, name):
    assert np.array_equal(np.isfinite(values), np.isfinite(expected)), name
    error, noise = (np.linalg.norm(np.nan_to_num(v)) for v in (values - expected, deviation))
    assert error <= FIELD_TOLERANCE * noise, name


def assert_agrees(result, reference, after, replicas=1):
    """Compares the last frame of each field, and each time series beyond the time `after`."""
    frame, rows = len(result["time"]) - 1, np.flatnonzero(result["history/time"] > after)
    assert result["time"][frame] == reference["time"][frame]
    assert len(rows) and result["history/time"][rows] == pytest.approx(
        reference["history/time"][rows]
    )
    names = [name.removesuffix("_stderr") for name in reference if name.endswith("_stderr")]
    assert {"u1", "u2", "omega", "theta", "history/drag"} <= set(names)
    for name in result.keys() & names:
        values, expected = result[name], reference[name]
        deviation = standard_deviation(reference, name, replicas)
        if name == "history/circulation":  # it changes by whole particles, so rarely in some rows
            deviation = np.maximum(deviation, np.sqrt(np.mean(deviation**2)))
        if values.ndim == 1:
            bound = SERIES_TOLERANCE * deviation[rows] + 1e-9  # some have no noise but rounding
            assert np.all(abs(values[rows] - expected[rows]) <= bound), name
        elif name.startswith("mean/"):
            if result["time"][-1] == reference["time"][-1]:  # else they span other times
                assert_field_agrees(values, expected, deviation, name)
        else:
            at = rows if name.startswith("probes/") else frame
            assert_field_agrees(values[at], expected[at], deviation[at], name)


def stokes_layer(x2, t, nu):
    """u1 under the stream cos(t), started impulsively, by Duhamel's integral."""

    def deficit(age):
        return erfc(-x2 / (2 * np.sqrt(nu * age)))

    return np.cos(t) - deficit(t) + quad_vec(lambda s: np.sin(s) * deficit(t - s), 0, t)[0]


EXACT_PROFILES = {"format-4": stokes_layer}


def assert_has_the_exact_profile(samples, result, reference, replicas=1):
    """Does nothing for a case that has no exact solution."""
    if samples.name in EXACT_PROFILES:
        nu, frame = attributes(samples / "single.h5")["nu"], len(result["time"]) - 1
        profile = EXACT_PROFILES[samples.name](result["x2"], result["time"][frame], nu)
        deviation = standard_deviation(reference, "u1", replicas)[frame]
        assert_field_agrees(result["u1"][frame], profile[:, None] + 0 * deviation, deviation, "u1")


def test_a_single_run_resumes(samples, reference):
    end, stored = end_time(samples), datasets(samples / "single.h5")
    resumed = eddywalk(*RESTART, "-output", "single.h5", "-t_end", 2 * end)
    assert f"restart     from t = {end:g}\n" in resumed.stdout
    assert assert_begins_like(samples / "single.h5", "single.h5", is_old=True) == len(
        stored["time"]
    )
    result = datasets("single.h5")
    assert np.array_equal(result["time"], reference["time"])
    assert_agrees(result, reference, after=end)
    assert_has_the_exact_profile(samples, result, reference)


def test_a_reproducible_run_resumes_to_the_bit(samples):
    longer = ("-t_end", 2 * end_time(samples))
    eddywalk(*stored_options("single.h5"), *longer, "-output", "unbroken.h5")
    stored = datasets("single.h5")["u1"]
    if datasets("unbroken.h5")["u1"][: len(stored)].tobytes() != stored.tobytes():
        pytest.skip("this solver, on this processor, does not reproduce the stored run's bits")
    eddywalk(*RESTART, "-output", "single.h5", *longer)
    # The stored rows of a history that the sample lacks are NaN.
    stored = datasets(samples / "single.h5")
    with h5py.File("unbroken.h5", "r+") as file:
        for name in datasets("single.h5").keys() - stored.keys():
            if not name.startswith("particles/"):
                file[name][: len(stored["history/time"])] = np.nan
    assert_identical("single.h5", "unbroken.h5")


def test_the_wall_vorticity_is_restored(samples):
    """A very short step leaves θ as it was, so its frame shows the θ that was read."""
    if samples.name == "format-1":
        pytest.skip("format 1 lacks the last sheet, so the next step finds θ anew")
    eddywalk(*RESTART, "-output", "single.h5", "-t_end", end_time(samples) + 1e-8)
    stored, result = datasets(samples / "single.h5"), datasets("single.h5")
    assert len(result["time"]) == len(stored["time"]) + 1
    names = [name for name in stored if Path(name).name == "theta"]
    assert any(np.nan_to_num(stored[name][-1]).any() for name in names)
    for name in names:
        np.testing.assert_array_equal(result[name][-1], stored[name][-1], name)


def test_an_ensemble_resumes(samples, reference):
    """Its statistics are those of the stored replicas together with new ones run apart."""
    stored, old, new = datasets("ensemble.h5"), attributes("ensemble.h5")["replicas"], 2
    added = ("-first_replica", old, "-replicas", new, "-output", "added.h5")
    eddywalk(*stored_options("ensemble.h5"), *added)
    resumed = eddywalk(*RESTART, "-output", "ensemble.h5", "-replicas", old + new)
    assert f"with {old} replicas done" in resumed.stdout and "passing over" not in resumed.stderr
    assert attributes("ensemble.h5")["replicas"] == (total := old + new)

    result, parts = datasets("ensemble.h5"), ((old, stored), (new, datasets("added.h5")))
    for name in (name for name in stored if f"{name}_stderr" in stored):
        mean = sum(count * part[name] for count, part in parts) / total
        squares = sum(
            count * ((count - 1) * part[f"{name}_stderr"] ** 2 + (part[name] - mean) ** 2)
            for count, part in parts
        )
        stderr = np.sqrt(squares / (total * (total - 1)))
        np.testing.assert_allclose(result[name], mean, 1e-10, 1e-12, err_msg=name)
        np.testing.assert_allclose(result[f"{name}_stderr"], stderr, 1e-10, 1e-12, err_msg=name)
    for name in result.keys() - stored.keys() - {"replicas/time", "replicas/probe"}:
        if name.startswith("replicas/"):  # only the new replicas have their own signals
            assert np.isnan(result[name][:old]).all(), name
            np.testing.assert_array_equal(result[name][old:], parts[1][1][name], name)
        elif name.endswith("_std"):
            stderr = result[name.removesuffix("_std") + "_stderr"]
            np.testing.assert_allclose(result[name], stderr * np.sqrt(total), 1e-14, err_msg=name)
        else:
            assert np.isnan(result[name]).all(), name
    assert_agrees({name: result[name] for name in stored}, reference, after=0, replicas=total)
    assert_has_the_exact_profile(samples, result, reference, replicas=total)


@pytest.mark.parametrize("file", ["single.h5", "ensemble.h5"])
def test_python_opens_every_dataset(file):
    with package.open(file) as result:
        assert result.finished and result.options.keys() >= attributes(file).keys()
        assert result.fields.u1.dims == ("time", "x2", "x1")
        assert file == "single.h5" or result.fields.u1_stderr.dims == ("time", "x2", "x1")
        for path, values in datasets(file).items():
            match path.split("/"):
                case [name]:
                    opened = result.fields[name]
                case ["bodies", number, name]:
                    opened = result.bodies[int(number)][name]
                case ["particles", frame, name]:
                    opened = result.particles(int(frame))[name]
                case [group, name]:
                    opened = getattr(result, group)[name]
                case _:
                    pytest.fail(f"Python has no place for /{path}")
            np.testing.assert_array_equal(opened, values, path)


def test_a_later_format_is_refused():
    with h5py.File("single.h5", "r+") as file:
        file.attrs["format_version"] = 99
    assert "later eddywalk" in eddywalk(*RESTART, "-output", "single.h5", status=2).stderr
