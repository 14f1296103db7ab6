"""Builds with other compilers, libraries and processors."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from support import BUILD, CASES, ROOT, SMALL_BODIES, environment, run
from support.other_systems import path_with_foreign_mpirun
from support.runs import TINY, assert_identical, datasets, tiny

CHECK = """
#include "base/ieee_check.h"
#include <stdio.h>
int main(void) {
    Error error = {0};
    ieee_check(&error);
    return fputs(error.message, stderr) < 0 ? 9 : error.status;
}
"""
LIBRARY_ONLY = ("-DEDDYWALK_LIBRARY_ONLY=ON", "-DBUILD_TESTING=OFF", "-DEDDYWALK_WERROR=ON")


def configure(*options, status=0):
    return run("cmake", "-S", ROOT, "-B", "build", *options, status=status)


def build(*targets):
    run("cmake", "--build", "build", "--parallel", 2, "--target", *targets, timeout=1800)


def command_for(source, folder):
    entries = json.loads((folder / "compile_commands.json").read_text())
    return next(entry for entry in entries if entry["file"].endswith(source))


@pytest.mark.parametrize(
    "flags, status",
    [
        ("", 0),
        ("-fassociative-math -fno-signed-zeros -fno-trapping-math", 1),
        ("-ffinite-math-only", 1),
    ],
)
def test_loose_arithmetic_is_found_at_the_start(flags, status):
    Path("check.c").write_text(CHECK)
    sources = [ROOT / "src" / "base" / name for name in ("ieee_check.c", "error.c")]
    run("cc", "-O2", *flags.split(), "-I", ROOT / "src", "check.c", *sources, "-lm")
    assert ("-ffast-math" in run("./a.out", status=status).stderr) == bool(status)


def test_hdf5_2_and_a_sites_loose_flags_configure():
    """The mock of HDF5 2 renames the variable that says that it is parallel."""
    Path("FindHDF5.cmake").write_text(
        "include(${CMAKE_ROOT}/Modules/FindHDF5.cmake)\n"
        "set(HDF5_PROVIDES_PARALLEL ${HDF5_IS_PARALLEL})\n"
        "set(HDF5_IS_PARALLEL)\n"
        "unset(HDF5_IS_PARALLEL CACHE)\n"
    )
    configure(
        f"-DCMAKE_MODULE_PATH={Path.cwd()}", "-DCMAKE_C_FLAGS=-ffast-math", "-DBUILD_TESTING=0"
    )
    command = command_for("base/ieee_check.c", Path("build"))["command"]
    assert command.index("-ffast-math") < command.index("-fno-fast-math")


def test_hdf5_1_12_0_needs_no_call_that_it_lacks():
    Path("mock.h").write_text(
        "#include <hdf5.h>\n#undef H5_VERS_MINOR\n#undef H5_VERS_RELEASE\n"
        "#define H5_VERS_MINOR 12\n#define H5_VERS_RELEASE 0\n"
        "#pragma GCC poison H5Pset_file_locking\n"
    )
    entry = command_for("store/h5.c", BUILD)
    mocked = f'{entry["command"]} -fsyntax-only -include "$0"'
    run("sh", "-c", mocked, Path("mock.h").resolve(), cwd=entry["directory"])


def test_a_job_refuses_the_mpirun_of_another_mpi():
    job = {"SLURM_NTASKS": "2", "SLURM_JOB_NUM_NODES": "1", "PATH": path_with_foreign_mpirun()}
    job |= {"EDDYWALK_SCRIPTS": str(ROOT / "jobs"), "EDDYWALK_BIN": str(BUILD)}
    done = run("bash", ROOT / "jobs" / "single.sbatch", *TINY, env=environment() | job, status=2)
    assert "2 ranks were asked for, but the solver has 1" in done.stderr
    assert not list(Path().glob("*.h5"))


def assert_close_to_this_build(path):
    """Builds round differently, so their runs differ by the noise."""
    tiny("-particles", 2e4, "-output", "own.h5")
    own, other = datasets("own.h5"), datasets(path)
    assert np.linalg.norm(other["u1"] - own["u1"]) < 0.03 * np.linalg.norm(own["u1"])
    np.testing.assert_allclose(other["history/energy"], own["history/energy"], rtol=0.03)


@pytest.mark.long
@pytest.mark.parametrize(
    "compiler, flags", [("gcc-11", ""), ("clang", ""), ("clang", "-fassociative-math -ffast-math")]
)
def test_the_solver_with_another_compiler(compiler, flags):
    options = (f"-DCMAKE_C_COMPILER={compiler}", f"-DCMAKE_C_FLAGS={flags}")
    configure(
        *options,
        "-DEDDYWALK_WERROR=ON",
    )
    build("all")
    for name, flow in ("bodies", SMALL_BODIES), ("wall", (*TINY, "-particles", 2e4)):
        run("build/eddywalk", *flow, "-output", f"{name}.h5")
        run("mpirun", "-n", 3, "build/eddywalk", *flow, "-output", f"{name}-3.h5")
        assert_identical(f"{name}-3.h5", f"{name}.h5")
    assert_close_to_this_build("wall.h5")
    assert not run("build/eddywalk", "-options_file", CASES / "sine.opts").stderr


def build_stokes(compiler, *flags):
    """A program of the library's that checks itself against an exact solution."""
    source = Path(__file__).with_name("stokes.c")
    library = ("-I", ROOT / "include", "-Lbuild", "-leddywalk", "-Wl,-rpath,$ORIGIN/build")
    run(compiler, source, "-o", "stokes", *library, *flags, "-lm")


@pytest.mark.long
def test_the_library_with_mpich():
    assert "Open MPI" in run("mpirun", "--version").stdout, "MPICH has become the default"
    configure(*LIBRARY_ONLY, f"-DMPI_C_COMPILER={shutil.which('mpicc.mpich')}")
    build("eddywalk")
    build_stokes("mpicc.mpich")
    assert "libmpich" in run("ldd", "build/libeddywalk.so").stdout
    printed = [run("mpirun.mpich", "-n", ranks, "./stokes").stdout for ranks in (1, 2)]
    assert printed[0] == printed[1] != ""


@pytest.mark.long
def test_the_library_on_arm():
    root = Path("arm").resolve()
    run(ROOT / "tools" / "support" / "arm-root", root, timeout=1800)
    libraries = [root / "usr/lib/aarch64-linux-gnu", root / "lib/aarch64-linux-gnu"]
    search = ":".join(map(str, libraries))
    include = root / "usr/include/aarch64-linux-gnu/mpich"
    settings = environment() | {
        "PKG_CONFIG_LIBDIR": str(libraries[0] / "pkgconfig"),
        "PKG_CONFIG_SYSROOT_DIR": str(root),
    }
    cross = {
        "CMAKE_SYSTEM_NAME": "Linux",
        "CMAKE_SYSTEM_PROCESSOR": "aarch64",
        "CMAKE_C_COMPILER": "aarch64-linux-gnu-gcc",
        "CMAKE_EXE_LINKER_FLAGS": f"-Wl,-rpath-link,{search}",
        "CMAKE_LIBRARY_PATH": search.replace(":", ";"),
        "RANDOM123_INCLUDE_DIR": root / "usr/include",
        "MPI_C_HEADER_DIR": include,
        "MPI_C_LIB_NAMES": "mpich",
        "MPI_mpich_LIBRARY": libraries[0] / "libmpich.so",
        "MPI_SKIP_COMPILER_WRAPPER": "ON",
    }
    options = [f"-D{name}={value}" for name, value in cross.items()]
    run("cmake", "-S", ROOT, "-B", "build", *LIBRARY_ONLY, *options, env=settings)
    build("eddywalk")
    linking = (f"-L{libraries[0]}", "-lmpich", f"-Wl,-rpath-link,{search}")
    build_stokes("aarch64-linux-gnu-gcc", "-I", include, *linking)
    emulator = ("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "-E", f"LD_LIBRARY_PATH={search}")
    printed = [run("mpirun.mpich", "-n", n, *emulator, "./stokes").stdout for n in (1, 2)]
    assert printed[0] == printed[1] != ""
