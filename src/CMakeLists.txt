function(sources_of variable)
  list(TRANSFORM ARGN APPEND /*.c)
  file(GLOB found CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

# The numerical method.
sources_of(core_sources base random geometry flow particles grid velocity velocity/tree
           velocity/direct velocity/fmm velocity/mesh boundary boundary/flat
           boundary/surfaces scheme scheme/paper setup diagnostics simulation)
add_library(eddywalk_core STATIC ${core_sources})
target_include_directories(eddywalk_core PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_include_directories(eddywalk_core SYSTEM PUBLIC ${RANDOM123_INCLUDE_DIR})
target_link_libraries(eddywalk_core PUBLIC MPI::MPI_C PkgConfig::FFTW m
                                           $<$<BOOL:${RT_LIBRARY}>:rt>)
include(velocity/kernels.cmake)

# The public library, which exports only the functions of eddywalk.h.
sources_of(api_sources api)
add_library(eddywalk SHARED ${api_sources})
if(NOT EDDYWALK_SANITIZE)
  target_link_options(eddywalk PRIVATE LINKER:--no-undefined)
endif()
set_target_properties(eddywalk PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(eddywalk PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(eddywalk PUBLIC MPI::MPI_C PRIVATE eddywalk_core)

if(EDDYWALK_LIBRARY_ONLY)
  return()
endif()

# Input, output and the time loop.
sources_of(job_sources input input/formula input/table input/array input/outline
           store api driver ensemble options)
add_library(eddywalk_job STATIC ${job_sources})
target_include_directories(eddywalk_job SYSTEM PUBLIC ${HDF5_INCLUDE_DIRS})
target_link_libraries(eddywalk_job PUBLIC eddywalk_core ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES}
                                          PkgConfig::PETSC PkgConfig::MUPARSER)
if(EDDYWALK_NETCDF3 AND PNETCDF_FOUND)
  target_compile_definitions(eddywalk_job PRIVATE HAS_PNETCDF)
  target_link_libraries(eddywalk_job PUBLIC PkgConfig::PNETCDF)
endif()
if(EDDYWALK_SVG AND EXPAT_FOUND)
  target_compile_definitions(eddywalk_job PRIVATE HAS_EXPAT)
  target_link_libraries(eddywalk_job PUBLIC PkgConfig::EXPAT)
endif()

# The command. Its target has another name only because the library has this one.
sources_of(cli_sources cli)
add_executable(eddywalk_cli ${cli_sources})
set_target_properties(eddywalk_cli PROPERTIES OUTPUT_NAME eddywalk)
target_link_libraries(eddywalk_cli PRIVATE eddywalk_job)

# The package and its tools are scripts, so links to them are all there is to build.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python/eddywalk ${PROJECT_BINARY_DIR}/python/eddywalk
     SYMBOLIC)
foreach(tool plot compare merge converge stats)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python/eddywalk/launch.py
       ${PROJECT_BINARY_DIR}/eddywalk-${tool} SYMBOLIC)
endforeach()
