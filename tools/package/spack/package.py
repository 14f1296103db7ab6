"""A recipe for Spack 1, which has not been run under Spack. docs/install.md says how to use it."""

from spack.package import depends_on, variant, version  # type: ignore[import]
from spack_repo.builtin.build_systems.cmake import CMakePackage  # type: ignore[import]


class Eddywalk(CMakePackage):  # type: ignore[misc]
    """Two-dimensional viscous flow along walls and around bodies, by the random vortex method."""

    version("1.1.0")  # `spack dev-build` takes it from the source tree

    variant("solver", default=True, description="Build the command as well as the library")
    variant("tools", default=True, when="+solver", description="Provide for the Python package")

    depends_on("c", type="build")
    depends_on("cmake@3.18:", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("random123", type="build")
    depends_on("mpi@3:")
    depends_on("fftw@3: ~mpi precision=double")
    depends_on("hdf5@1.10: +mpi +hl", when="+solver")
    depends_on("petsc@3.18: +mpi ~complex", when="+solver")
    depends_on("muparser@2.3:", when="+solver")
    depends_on("parallel-netcdf", when="+solver")
    depends_on("expat@2.4:", when="+solver")
    depends_on("python@3.10:", when="+tools", type="run")
    depends_on("py-h5py", when="+tools", type="run")
    depends_on("py-matplotlib@3.6:", when="+tools", type="run")
    depends_on("py-pillow", when="+tools", type="run")
    depends_on("py-scipy", when="+tools", type="run")
    depends_on("py-xarray", when="+tools", type="run")

    def cmake_args(self) -> list[str]:
        return [
            self.define("BUILD_TESTING", False),
            self.define("EDDYWALK_LIBRARY_ONLY", self.spec.satisfies("~solver")),
            self.define("MPI_C_COMPILER", self.spec["mpi"].mpicc),
        ]
