find_program(PHISTEP_VALGRIND valgrind REQUIRED)
execute_process(COMMAND ${PHISTEP_VALGRIND} --version OUTPUT_VARIABLE valgrind OUTPUT_STRIP_TRAILING_WHITESPACE)

set(allocations ${PROJECT_SOURCE_DIR}/tests/support/allocations.cpp)
add_executable(phistep_counted counted.cpp ${allocations})
set_source_files_properties(${allocations} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_executable(phistep_gate gate.cpp)
foreach(target phistep_counted phistep_gate)
  phistep_configure(${target})
  target_link_libraries(${target} PRIVATE phistep_workloads)
endforeach()
string(JOIN " " compiler ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} ${CMAKE_CXX_FLAGS})
target_compile_definitions(phistep_gate PRIVATE "PHISTEP_TOOLCHAIN=\"${compiler}, ${valgrind}\"")

set(profile ${CMAKE_CURRENT_BINARY_DIR}/callgrind.out)
foreach(action check update)
  add_custom_target(counts-${action}
    COMMAND ${CMAKE_COMMAND} -E env LD_BIND_NOW=1 ${PHISTEP_VALGRIND} --quiet --tool=callgrind
            --combine-dumps=yes --callgrind-out-file=${profile} $<TARGET_FILE:phistep_counted>
    COMMAND phistep_gate ${action} ${profile} ${CMAKE_CURRENT_SOURCE_DIR}/baseline.txt
    DEPENDS phistep_counted USES_TERMINAL VERBATIM)
endforeach()
