"""The JSON report that the command writes with -report."""

import os
import re
import resource
from pathlib import Path

import h5py
import pytest

from support import SMALL_BODIES, SMALL_RUN, eddywalk, environment
from support.json_report import read_report, report_of
from support.runs import AT_ONCE, QUICK_EXIT, assert_identical, attributes, kill, start_until

WARNING_PREFIX = "eddywalk: warning: "


def printed_warnings(stderr: str) -> list[str]:
    lines = stderr.splitlines()
    return [line.removeprefix(WARNING_PREFIX) for line in lines if line.startswith(WARNING_PREFIX)]


def folder_content() -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_a_report_agrees_with_the_result_and_leaves_no_trace_in_it() -> None:
    stderr = eddywalk(*SMALL_RUN, "-report", "r.json").stderr
    report, stored = read_report("r.json"), attributes("eddywalk.h5")
    assert (report["report_version"], report["version"]) == (1, stored["version"])
    assert (report["status"], report["outcome"], report["message"]) == (0, "finished", "")
    assert (report["ranks"], report["output"]) == (1, "eddywalk.h5")
    assert report["warnings"] == printed_warnings(stderr) == stored["warnings"].splitlines() != []
    shaping = f"{stored['physics_options']} {stored['extent_options']}".split()
    settings = report["settings"]
    assert {name for name in settings if settings[name]["role"] != "control"} == set(shaping)
    assert all(
        stored[name] in (settings[name]["value"], settings[name]["text"]) for name in shaping
    )
    with h5py.File("eddywalk.h5") as file:
        sizes = 4, len(file["time"]), len(file["history/time"])
    assert tuple(report["plan"][key] for key in ("steps", "frames", "history_rows")) == sizes

    Path("eddywalk.h5").rename("reported.h5")
    eddywalk(*SMALL_RUN)
    assert_identical("eddywalk.h5", "reported.h5")
    assert attributes("eddywalk.h5").keys() == stored.keys()


def test_settings_have_typed_values() -> None:
    options = ("-define", "a=2,r=max(x,y)", "-probes", "0,-0.5;0.25,-1", "-seed", 2**63 - 1)
    settings = report_of(*SMALL_RUN, *options, "-max_walltime", "0:01:30", "-dry_run")["settings"]
    expected = {
        "nu": 0.05,
        "period": 2.0,
        "seed": 2**63 - 1,
        "box": [-1.0, 1.0, 1.0],
        "grid_x1": [-1.0, 1.0, 9],
        "probes": [[0.0, -0.5], [0.25, -1.0]],
        "define": {"a": 2.0, "r": "max(x,y)"},
        "scheme": "stratified",
        "max_walltime": 90.0,
        "dry_run": True,
        "overwrite": False,
    }
    # Comparing the representations tells an integer from a real.
    assert repr({name: settings[name]["value"] for name in expected}) == repr(expected)
    assert settings["t_end"] == {"value": 0.04, "text": "0.04", "role": "extent", "given": True}
    assert settings["report"]["role"] == "control" and not settings["integrator"]["given"]


def test_an_infinite_value_is_null() -> None:
    lattice = ("-scheme", 1, "-lattice_h", "0.25,0.25,0.1", "-lattice_n", "4,4,2")
    flow = ("-nu", 0.1, "-t_end", 0.1, "-omega0", "x2", "-wall", "given", "-theta", 0)
    settings = report_of(*flow, *lattice, "-layer", "inf", "-dry_run")["settings"]
    assert (settings["layer"]["value"], settings["layer"]["text"]) == (None, "inf")


def test_a_dry_run_reports_the_plan_that_it_prints() -> None:
    stdout = eddywalk(*SMALL_BODIES, "-replicas", 3, "-dry_run", "-report", "r", ranks=2).stdout
    report = read_report("r")
    plan = report["plan"]
    assert (report["outcome"], report["ranks"], plan["concurrent_replicas"]) == ("dry_run", 2, 2)
    assert f"about {plan['particles']:.0f}," in stdout and f"in {plan['panels']} panels" in stdout
    sizes = re.findall(r"([\d.]+) ([kMG])B", stdout)
    printed = [float(size) * {"k": 1e3, "M": 1e6, "G": 1e9}[unit] for size, unit in sizes]
    keys = ("memory_bytes", "memory_bytes_per_rank", "result_bytes", "checkpoint_bytes")
    assert [plan[key] for key in keys] == pytest.approx(printed, rel=0.005)
    assert os.listdir() == ["r"]


def test_every_way_of_ending_replaces_the_report() -> None:
    Path("bad.yaml").write_text("mu: 1\nreport: r\n")
    endings = [
        ((*SMALL_RUN, *AT_ONCE, "-report", "r"), 75, "stopped"),
        ((*SMALL_RUN, "-restart", "-report", "r"), 0, "finished"),
        ((*SMALL_RUN, "-restart", "-report", "r"), 0, "finished_already"),
        ((*SMALL_RUN, "-report", "r"), 2, "refused"),
        (("-version", "-bogus", "-report", "r"), 0, "version"),
        (("-partcles", 5, "-options_file", "absent", "-report", "r"), 2, "refused"),
        (("-help", "-report", "r"), 0, "help"),
        (("-options_file_yaml", "bad.yaml"), 2, "refused"),
    ]
    for options, status, outcome in endings:
        ended, report = eddywalk(*options, status=status), read_report("r")
        assert (report["status"], report["outcome"]) == (status, outcome)
        assert not status or ended.stderr.splitlines()[-1] == f"eddywalk: {report['message']}"


def test_a_failure_is_reported() -> None:
    Path("eddywalk.xdmf.views.draft").mkdir()
    Path("eddywalk.xdmf.draft").mkdir()
    report = report_of(*SMALL_RUN, status=1)
    assert (report["status"], report["outcome"]) == (1, "failed")
    assert "cannot write" in report["message"] and report["plan"]["steps"] == 4


def test_an_abort_inside_a_collective_write_is_reported() -> None:
    def limit_file_size() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (8_000_000, 8_000_000))

    large = ("-grid_x1", "-1,1,1000", "-grid_x2", "-1,0,200")
    report = report_of(*SMALL_RUN, *large, status=1, preexec_fn=limit_file_size)
    assert report["outcome"] == "failed" and "cannot write 'eddywalk.h5' (" in report["message"]


def test_a_refusal_on_several_ranks_is_reported() -> None:
    report = report_of(*SMALL_RUN, "-nu", -1, ranks=3, status=2, env=environment() | QUICK_EXIT)
    assert report["message"].startswith("-nu: must be greater than 0")
    assert (report["ranks"], report["settings"], report["plan"]) == (3, {}, None)


def test_warnings_of_other_ranks_are_gathered() -> None:
    """Each of the two replicas has its own rank, which checks its own velocity sum."""
    check = ("-velocity", "mesh", "-velocity_tol", 1e-16, "-velocity_check", 4)
    stderr = eddywalk(*SMALL_RUN, *check, "-replicas", 2, "-report", "r", ranks=2).stderr
    warnings = read_report("r")["warnings"]
    assert sorted(warnings) == sorted(printed_warnings(stderr))
    assert sum("above -velocity_tol" in line for line in warnings) == 2


def test_a_killed_run_leaves_no_earlier_report() -> None:
    eddywalk("-version", "-report", "r")
    kill(start_until("file size", *SMALL_RUN, "-t_end", 1e3, "-output_every", 1e3, "-report", "r"))
    assert not Path("r").exists()


@pytest.mark.parametrize(
    "name",
    [
        b'a "b" \\c\\u0041\t\n\x01\x7f',
        "écoulement 渦 🌀".encode(),
        b"caf\xe9 \xc0\xaf \xed\xa0\x80 \xf4\x90\x80\x80 \xff \xe2\x82",
    ],
)
def test_any_bytes_give_valid_json(name: bytes) -> None:
    text, path = os.fsdecode(name), os.fsdecode(name + b".json")
    eddywalk(*SMALL_RUN, "-dry_run", "-output", text, "-report", path, errors="replace")
    report = read_report(path)
    assert bytes.fromhex(report["output_hex"]) == name
    assert report["output"] == re.sub("[\udc80-\udcff]", "\ufffd", text)
    refused = report_of(*SMALL_RUN, "-omega0", text, status=2, errors="replace")
    assert refused["message"].startswith("-omega0")


@pytest.mark.parametrize(
    "path, options, named",
    [
        ("absent/r", (), "cannot be written"),
        ("folder", (), "not a plain file"),
        ("folder/../new.h5", ("-output", "new.h5"), "the file of -output"),
        ("link", ("-output", "old.h5", "-overwrite"), "the file of -output"),
        ("new", ("-output", "new.draft"), "the file of -output"),
        ("eddywalk.h5.lock", (), "companion"),
        ("p.csv", ("-profile", "./p.csv"), "the file of -profile"),
        ("empty.opts", ("-options_file", "empty.opts"), "an input"),
        ("empty.opts", ("-bogus", "-options_file", "empty.opts"), "-bogus: unknown"),
        ("points.csv", ("-body", "outline(points.csv)"), "not a report"),
        ("old.h5", ("-options_file", "broken.opts"), "quotation mark"),
    ],
)
def test_a_bad_path_is_refused_and_nothing_is_lost(
    path: str, options: tuple[str, ...], named: str
) -> None:
    Path("folder").mkdir()
    Path("old.h5").write_text("mine")
    Path("link").symlink_to("old.h5")
    Path("empty.opts").touch()
    Path("points.csv").write_text("0,-1\n1,-1\n0,-2\n")
    Path("broken.opts").write_text("-output old.h5\n-omega0 'x\n")
    before = folder_content()
    (line,) = eddywalk(*SMALL_RUN, "-report", path, *options, status=2).stderr.splitlines()
    assert named in line and folder_content() == before


def test_every_file_that_a_run_makes_is_refused_in_advance() -> None:
    run = (*SMALL_RUN, "-output", "a:b.h5", "-replicas", 2)
    eddywalk(*run, *AT_ONCE, status=75)
    names = set(os.listdir())
    eddywalk(*run, "-restart", "-report", "a:b.h5.json")
    names = (names | set(os.listdir())) - {"a:b.h5.json"}
    for path in Path().iterdir():
        path.unlink()
    assert len(names) >= 5
    for name in names:
        assert "of -output" in eddywalk(*run, "-report", name, status=2).stderr
    assert not os.listdir()
