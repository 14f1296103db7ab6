# What `cmake --install` and `cpack` deliver. Every path within is relative, so the tree can move.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(data_dir ${CMAKE_INSTALL_DATADIR}/eddywalk)
set(cmake_dir ${CMAKE_INSTALL_LIBDIR}/cmake/eddywalk)

# The solver and the library remember where their dependencies are, as modules put them anywhere.
set_target_properties(eddywalk PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS eddywalk EXPORT eddywalk-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${PROJECT_SOURCE_DIR}/include/eddywalk.h TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC OPTIONAL)

# For find_package(eddywalk).
install(EXPORT eddywalk-targets NAMESPACE eddywalk:: DESTINATION ${cmake_dir})
write_basic_package_version_file(eddywalk-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES eddywalk-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/eddywalk-config-version.cmake
        DESTINATION ${cmake_dir})

# For pkg-config.
file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(eddywalk.pc.in eddywalk.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/eddywalk.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(EDDYWALK_LIBRARY_ONLY)
  return()
endif()

set_target_properties(eddywalk_cli PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS eddywalk_cli)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/src/python ${PROJECT_SOURCE_DIR}/src/post
                  ${PROJECT_SOURCE_DIR}/jobs
        DESTINATION ${data_dir} USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
file(RELATIVE_PATH launcher ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/eddywalk/python/eddywalk/launch.py)
foreach(tool plot compare merge converge stats)
  file(CREATE_LINK ${launcher} ${CMAKE_CURRENT_BINARY_DIR}/eddywalk-${tool} SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/eddywalk-${tool} TYPE BIN)
endforeach()

find_package(Python3 QUIET COMPONENTS Interpreter)
if(Python3_FOUND)
  install(CODE "set(python_version ${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR})")
  install(CODE "set(data_dir \"${data_dir}\")")
  install(SCRIPT link-python.cmake)
endif()

# The Debian package. dpkg-shlibdeps adds the shared libraries to what is listed here.
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The eddywalk developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
string(CONCAT CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "The MPI solver, its C library, example cases, Slurm scripts, a Python package,\n"
    "and tools that converge, plot, compare, merge and average results.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(CONCAT CPACK_DEBIAN_PACKAGE_DEPENDS
    "openmpi-bin, python3 (>= 3.10), python3-h5py, python3-h5netcdf, python3-matplotlib, "
    "python3-pil, python3-scipy, python3-xarray")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libopenmpi-dev) # for programs that use the library
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, paraview")
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
