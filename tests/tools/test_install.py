"""An installation from a clone or from the Debian package works without the source tree."""

import re
import shutil
import sys
from pathlib import Path

import h5py
import pytest
from support import ROOT, environment, run
from support.pages import run_page

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def installed(tmp_path_factory) -> Path:
    """A directory with the package, its unpacked files in deb/, and an installation in moved/."""
    top = tmp_path_factory.mktemp("installed")
    source, build = top / "source", top / "source" / "build"
    run("git", "clone", ROOT.as_uri(), source)
    run("cmake", "-S", source, "-B", build, "-DBUILD_TESTING=OFF")
    run("cmake", "--build", build, "--parallel", 2, timeout=1200)
    run("cmake", "--install", build, "--prefix", top / "prefix")
    run("cpack", cwd=build)
    (package,) = build.glob("*.deb")
    package.rename(top / "eddywalk.deb")
    shutil.rmtree(source)
    run("dpkg-deb", "--extract", top / "eddywalk.deb", top / "deb")
    (top / "prefix").rename(top / "moved")
    return top


@pytest.fixture(params=["moved", "deb/usr"])
def prefix(installed, request) -> Path:
    return installed / request.param


def test_the_solver_and_the_tools_run_the_papers_case(prefix):
    case = prefix / "share/eddywalk/jobs/cases/paper.opts"
    run("mpirun", "-n", 2, prefix / "bin/eddywalk", "-options_file", case, "-output", "paper.h5")
    with h5py.File("paper.h5") as result:
        assert result.attrs["finished"] == 1
    run(prefix / "bin/eddywalk-plot", "paper.h5")
    assert Path("paper.png").read_bytes().startswith(b"\x89PNG")
    run(prefix / "bin/eddywalk-merge", "paper.h5")
    assert " 0 %" in run(prefix / "bin/eddywalk-compare", "merged.h5", "paper.h5").stdout


@pytest.mark.parametrize("source", ["deb", "git"])
def test_the_guides_own_cases_run_to_their_end(installed, source):
    """It runs from the Debian package, and from the clone's solver with a pip installation."""
    if source == "deb":
        prefix = installed / "deb/usr"
        places = (prefix / "bin", prefix / "lib/python3/dist-packages")
    else:
        prefix = installed / "moved"
        run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "own")
        python = Path("own/bin/python").absolute()
        offline = ("--no-index", "--no-deps", "--no-build-isolation")
        run(python, "-m", "pip", "install", *offline, f"git+{ROOT.as_uri()}")
        places = (f"{python.parent}:{prefix / 'bin'}", None, python)
    for page in ("3-your-own-case.md", "4-results.md"):
        run_page(prefix / "share/doc/eddywalk/docs/guide" / page, *places)
    assert Path("wing-figure.png").exists()


def test_outside_builds_of_the_example_run_two_simulations_at_once(prefix):
    example = Path(shutil.copytree(prefix / "share/doc/eddywalk/docs/example", "example"))
    (source,) = example.glob("*.c")
    run("cmake", "-S", example, "-B", "outside", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "outside")
    report = run("mpirun", "-n", 4, f"outside/{source.stem}").stdout.splitlines()
    speeds = sorted(
        [float(x) for x in re.findall(r"(?:=|exact) ([\d.]+)", line)] for line in report
    )
    assert [stream for stream, _, _ in speeds] == [1, 2]
    assert all(computed == pytest.approx(exact, rel=0.05) for _, computed, exact in speeds)

    (description,) = prefix.rglob("eddywalk.pc")
    paths = {"PKG_CONFIG_PATH": description.parent, "LD_LIBRARY_PATH": description.parents[1]}
    flags = run("pkg-config", "--cflags", "--libs", "eddywalk", env=environment() | paths).stdout
    run("mpicc", source, *flags.split(), "-lm", "-o", "by-hand")
    again = run("mpirun", "-n", 2, "./by-hand", env=environment() | paths).stdout.splitlines()
    assert sorted(again) == sorted(report)


def test_the_library_exports_only_its_interface(prefix):
    (library,) = prefix.rglob("libeddywalk.so")
    symbols = run("nm", "--dynamic", "--defined-only", "--just-symbols", library).stdout.split()
    assert symbols and all(symbol.startswith("eddywalk_") for symbol in symbols)


def test_the_package_depends_on_what_it_runs(installed):
    depends = run("dpkg-deb", "--field", installed / "eddywalk.deb", "Depends").stdout
    for name in (
        "libhdf5-openmpi",
        "libpetsc",
        "libfftw3",
        "libmuparser",
        "openmpi-bin",
        "h5py",
        "xarray",
    ):
        assert name in depends
