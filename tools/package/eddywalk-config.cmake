# Defines eddywalk::eddywalk, which brings MPI with it.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS C)
include("${CMAKE_CURRENT_LIST_DIR}/eddywalk-targets.cmake")
