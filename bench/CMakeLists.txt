# Each NAME.c here becomes bench-NAME in the build directory.
sources_of(support_sources support)
sources_of(benchmarks .)
foreach(source IN LISTS benchmarks)
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench-${name} ${source} ${support_sources})
  target_include_directories(bench-${name} PRIVATE .)
  target_link_libraries(bench-${name} PRIVATE eddywalk_core)
endforeach()

# The yardstick may fuse its multiplies and adds, as the loops that it judges do.
set_source_files_properties(support/yardstick.c PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

# For `bench/scaling simulate`, which compiles with SimGrid's smpicc.
if(CMAKE_C_COMPILER MATCHES "smpicc$")
  add_executable(simulated-control simulated/control.c)
  add_executable(simulated-steps simulated/steps.c simulated/heap.c
                 $<TARGET_PROPERTY:eddywalk,SOURCES>)
  target_link_options(simulated-steps PRIVATE LINKER:--wrap=calloc,--wrap=realloc,--wrap=free)
  foreach(program simulated-control simulated-steps)
    set_target_properties(${program} PROPERTIES C_VISIBILITY_PRESET default)
    target_include_directories(${program} PRIVATE .)
    target_link_libraries(${program} PRIVATE eddywalk_core)
  endforeach()
endif()
