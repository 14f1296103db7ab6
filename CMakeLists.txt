cmake_minimum_required(VERSION 3.18)
project(eddywalk VERSION 1.1.0 LANGUAGES C
        DESCRIPTION "Monte-Carlo random vortex solver for 2D viscous flow over a wall")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(EDDYWALK_WERROR "Treat warnings as errors" OFF)
option(EDDYWALK_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(EDDYWALK_LIBRARY_ONLY "Leave out the command, and so HDF5, PETSc and muparser" OFF)
option(EDDYWALK_NETCDF3 "Read netCDF-3, where PnetCDF is found" ON)
option(EDDYWALK_SVG "Read SVG outlines, where Expat is found" ON)
option(BUILD_TESTING "Build the tests, where cmocka and pytest are found" ON)
option(EDDYWALK_REQUIRE_TESTS "Fail if cmocka or pytest is missing, rather than test less" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Sums must be taken as they are written. These flags follow a site's own, and so override them.
include(CheckCCompilerFlag)
foreach(flag -fno-fast-math -fno-associative-math -fno-reciprocal-math -fno-finite-math-only
             -fp-model=precise)
  string(MAKE_C_IDENTIFIER HAS${flag} known)
  check_c_compiler_flag(${flag} ${known})
  if(${known})
    add_compile_options(${flag})
    add_link_options(${flag})
  endif()
endforeach()

# Contraction stays off: a fused multiply-add in a loop's body but not in its remainder would make
# results depend on how the particles are cut between ranks.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno -fno-trapping-math
                    -fopenmp-simd)
if(CMAKE_C_COMPILER_ID MATCHES "Clang|IntelLLVM")
  # The overriding is meant, and a loop that is not vectorised is still right.
  add_compile_options(-Wno-unknown-warning-option -Wno-overriding-t-option -Wno-overriding-option
                      -Wno-pass-failed)
endif()
add_compile_definitions(_POSIX_C_SOURCE=200809L EDDYWALK_VERSION="${PROJECT_VERSION}")
if(EDDYWALK_WERROR)
  add_compile_options(-Werror)
endif()
if(EDDYWALK_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(MPI REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
find_library(RT_LIBRARY rt) # where shm_open is before glibc 2.34
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
if(NOT EDDYWALK_LIBRARY_ONLY)
  set(HDF5_PREFER_PARALLEL ON)
  # Where Debian keeps it. CMake would ask h5pcc, but that fails in a directory with a space in it.
  list(APPEND CMAKE_SYSTEM_PREFIX_PATH /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/hdf5/openmpi)
  find_package(HDF5 REQUIRED COMPONENTS C HL)
  # HDF5 2 has the second name.
  if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)
    message(FATAL_ERROR "This HDF5 is serial. Install a parallel one, or point HDF5_ROOT at it.")
  endif()
  pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc)
  pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
  find_package(Iconv REQUIRED)
  if(EDDYWALK_NETCDF3)
    pkg_check_modules(PNETCDF IMPORTED_TARGET pnetcdf)
  endif()
  if(EDDYWALK_SVG)
    pkg_check_modules(EXPAT IMPORTED_TARGET expat)
  endif()
endif()

add_subdirectory(src)
if(NOT EDDYWALK_LIBRARY_ONLY)
  target_link_libraries(eddywalk_job PUBLIC Iconv::Iconv) # It is not part of every C library.
endif()
add_subdirectory(bench)
add_subdirectory(tools/package)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
