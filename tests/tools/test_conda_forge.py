"""Builds, installs and runs against conda-forge's stack, which is newer than Debian's."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from support import BUILD, ROOT, SMALL_BODIES, environment, run
from support.other_systems import with_disk
from support.runs import TINY, assert_identical, datasets, tiny

pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(not shutil.which("micromamba"), reason="micromamba is not on PATH"),
]


def activated(*command, **run_options):
    return run("micromamba", "run", "-p", Path("env").resolve(), *command, **run_options)


def install():
    """Follows docs/install.md. Random123's headers are those of this build."""
    prefix, packages = Path("env").resolve(), ROOT / "tools" / "package" / "environment.yml"
    channel = ("--override-channels", "-c", "conda-forge")
    run("micromamba", "create", "-y", "-p", prefix, *channel, "-f", packages, timeout=1800)
    headers = re.search("RANDOM123_INCLUDE_DIR:PATH=(.*)", (BUILD / "CMakeCache.txt").read_text())
    shutil.copytree(Path(headers[1], "Random123"), prefix / "include" / "Random123")
    options = (f"-DCMAKE_INSTALL_PREFIX={prefix}", "-DBUILD_TESTING=OFF", "-DEDDYWALK_WERROR=ON")
    activated("cmake", "-S", ROOT, "-B", "build", *options)
    activated("cmake", "--build", "build", "--parallel", 2, "--target", "install", timeout=1800)


def test_the_solver_and_the_package_on_conda_forge():
    install()
    libraries = activated("ldd", "env/bin/eddywalk").stdout
    assert re.search(r"libmpi\.so\S* => \S*/env/", libraries), libraries

    busy = (*SMALL_BODIES, "-checkpoint_every", 1e-6, "-output_particles")
    activated("eddywalk", *busy, "-output", "one.h5")
    disk = with_disk("no-locks")  # micromamba needs locks itself, so the mock starts within it.
    without_locks = ("env", *(f"{name}={disk[name]}" for name in ("LD_PRELOAD", "MOCK_DISK")))
    done = activated(*without_locks, "mpirun", "-n", 3, "eddywalk", *busy, "-output", "three.h5")
    assert "this disk has no locks" in done.stderr
    assert_identical("three.h5", "one.h5")

    activated("eddywalk", *TINY, "-particles", 2e4, "-output", "other.h5")
    tiny("-particles", 2e4, "-output", "own.h5")
    own, other = datasets("own.h5")["u1"], datasets("other.h5")["u1"]
    assert np.linalg.norm(other - own) < 0.03 * np.linalg.norm(own)

    # The package's own settings must let Open MPI 5 start more ranks than it has slots.
    bare = {name: value for name, value in environment().items() if "_MCA_" not in name}
    Path("hosts").write_text("localhost slots=1\n")
    bare["PRTE_MCA_prte_default_hostfile"] = str(Path("hosts").resolve())
    activated("eddywalk-converge", "-ranks", 2, "-version", env=bare)

    settings = environment() | {"EDDYWALK_BUILD": str(Path("build").resolve())}
    tests = (ROOT / "tests" / "python", "--basetemp", Path("nested").resolve())
    activated("python", "-m", "pytest", "-q", *tests, env=settings, timeout=1800)
    shutil.rmtree("env")  # It takes gigabytes, and pytest keeps the folders of its last runs.
