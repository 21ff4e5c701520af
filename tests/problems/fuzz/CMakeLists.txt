# A fuzzer for each kind of file. docs/architecture.md shows how to run them.
find_package(ZLIB REQUIRED)

set(seeds ${PROJECT_BINARY_DIR}/seeds)
add_custom_command(OUTPUT ${seeds}/table.dict
  COMMAND ${PHISTEP_SYSTEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/write_seeds.py ${seeds}
  DEPENDS write_seeds.py VERBATIM)
add_custom_target(fuzzer_seeds DEPENDS ${seeds}/table.dict)

function(phistep_add_fuzzer kind)
  add_executable(${kind}_fuzzer ${kind}_fuzzer.cpp)
  phistep_configure(${kind}_fuzzer)
  target_compile_options(${kind}_fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${kind}_fuzzer PRIVATE -fsanitize=fuzzer ${ARGN})
  add_dependencies(${kind}_fuzzer fuzzer_seeds)
  add_test(NAME "problems: the ${kind} fuzzer gets through its seeds"
           COMMAND ${kind}_fuzzer -runs=0 -dict=${seeds}/${kind}.dict ${seeds}/${kind})
endfunction()

phistep_add_fuzzer(table phistep::arrays)
phistep_add_fuzzer(numpy phistep::arrays ZLIB::ZLIB)
phistep_add_fuzzer(method phistep::integrators)
phistep_add_fuzzer(problem phistep::problems)
