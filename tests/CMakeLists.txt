# Tests are found by name. LAYER/test_NAME.c is a cmocka program, labelled "unit"; if NAME ends in
# _mpi it also runs on three ranks. test_NAME.py is a pytest module, labelled "python", and also
# "quick" or "sanitize" if it uses that marker of pytest.ini.
if(EDDYWALK_REQUIRE_TESTS)
  set(required REQUIRED)
endif()
file(STRINGS support/mpi.env mpi_environment REGEX "^[A-Z]")
if(EDDYWALK_SANITIZE)
  set(leak_environment
      "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/support/leaks/others.supp':print_suppressions=0")
  list(APPEND mpi_environment ${leak_environment})
  add_library(keep_plugins OBJECT support/leaks/keep_plugins.c)
  target_sources(eddywalk_cli PRIVATE $<TARGET_OBJECTS:keep_plugins>)
  link_libraries(keep_plugins)
endif()

function(add_unit_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS unit ENVIRONMENT "${mpi_environment}" TIMEOUT 600)
endfunction()

function(add_unit_program source)
  string(REGEX REPLACE "^(.*)/test_(.*)\\.c$" "\\1.\\2" name ${source})
  set(program test-${name})
  add_executable(${program} ${source} ${support_sources})
  set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_include_directories(${program} PRIVATE .)
  target_compile_definitions(${program} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${program} PRIVATE eddywalk_job PkgConfig::CMOCKA)
  add_unit_test(${name} ${program})
  if(name MATCHES "_mpi$")
    add_unit_test(${name}.3
                  ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3 $<TARGET_FILE:${program}>)
  endif()
endfunction()

function(add_python_module source)
  string(REGEX REPLACE "/test_" "." name ${source})
  add_test(NAME ${name} COMMAND ${PYTEST_PYTHON} -m pytest ${source}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(labels python)
  foreach(marker quick sanitize)
    file(STRINGS ${source} uses REGEX "pytest\\.mark\\.${marker}")
    if(uses)
      list(APPEND labels ${marker})
    endif()
  endforeach()
  # pytest exits with 5 when every test of the module is marked long.
  set_tests_properties(${name} PROPERTIES
    LABELS "${labels}" ENVIRONMENT "EDDYWALK_BUILD=${PROJECT_BINARY_DIR};${leak_environment}"
    SKIP_RETURN_CODE 5 TIMEOUT 1800)
  # The slowest start first, and the short C tests last, so that none runs alone at the end.
  if(source MATCHES "^(validation|scheme|jobs|boundary)/")
    set_tests_properties(${name} PROPERTIES COST 300)
  elseif(source MATCHES "^(setup|python|driver|bench)/")
    set_tests_properties(${name} PROPERTIES COST 200)
  else()
    set_tests_properties(${name} PROPERTIES COST 100)
  endif()
endfunction()

# The python3 first on PATH may not see the system's modules.
function(find_python_with_pytest)
  find_program(PYTHON_ON_PATH python3)
  foreach(python ${PYTHON_ON_PATH} /usr/bin/python3)
    execute_process(COMMAND ${python} -c "import pytest, h5py, matplotlib, scipy"
                    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(NOT failed)
      set(PYTEST_PYTHON ${python} CACHE FILEPATH "The Python that runs the tests" FORCE)
      return()
    endif()
  endforeach()
  if(required)
    message(FATAL_ERROR "No python3 has pytest, h5py, matplotlib and scipy.")
  endif()
endfunction()

pkg_check_modules(CMOCKA ${required} IMPORTED_TARGET cmocka)
if(CMOCKA_FOUND)
  sources_of(support_sources support)
  file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
  foreach(source IN LISTS programs)
    add_unit_program(${source})
  endforeach()
  target_compile_definitions(test-options.help PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_options(test-api.shortage_mpi PRIVATE LINKER:--wrap=calloc,--wrap=realloc)
  # The widest kernels, in a form that any processor can run.
  add_kernel_set(test-velocity.evaluators wide 64 -Wno-psabi)
endif()

add_library(other_disk MODULE support/mocks/other_disk.c)
set_target_properties(other_disk PROPERTIES C_VISIBILITY_PRESET default LINK_LIBRARIES dl)

# The command with more rows in its registry.
sources_of(command_sources ../src/cli)
add_executable(eddywalk-extended ${command_sources} support/mocks/extended_command.c)
set_target_properties(eddywalk-extended PROPERTIES OUTPUT_NAME eddywalk
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/extended)
target_link_libraries(eddywalk-extended PRIVATE eddywalk_job)
target_link_options(eddywalk-extended PRIVATE LINKER:--wrap=registry_tables,--wrap=plan_make)

if(NOT PYTEST_PYTHON)
  find_python_with_pytest()
endif()
if(PYTEST_PYTHON)
  file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
  foreach(source IN LISTS modules)
    add_python_module(${source})
  endforeach()
endif()
