# Each check is the function of that name in checks.cmake. None rebuilds the library optimized.
function(phistep_add_install_check check)
  add_test(NAME "install: ${check}" COMMAND ${CMAKE_COMMAND} -DCHECK=${check}
    -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/work
    -DGENERATOR=${CMAKE_GENERATOR} -DCOMPILER=${CMAKE_CXX_COMPILER} -DNATIVE=${PHISTEP_NATIVE}
    -DNM=${CMAKE_NM} -DPYTHON=${Python_EXECUTABLE}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/checks.cmake)
  set_tests_properties("install: ${check}" PROPERTIES LABELS slow ${ARGN})
endfunction()

if(NOT PHISTEP_INSTALL)
  return()
endif()
phistep_add_install_check(prefix FIXTURES_SETUP installed)
foreach(check command example with_eigen)
  phistep_add_install_check(${check} FIXTURES_REQUIRED installed)
endforeach()
phistep_add_install_check(source_archive)
if(PHISTEP_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  phistep_add_install_check(wheel)
endif()
find_program(PHISTEP_DPKG_SHLIBDEPS dpkg-shlibdeps)
if(PHISTEP_DPKG_SHLIBDEPS)
  # Installing writes a manifest into the build folder, so the two must not overlap.
  phistep_add_install_check(debian_package FIXTURES_REQUIRED installed)
endif()
