phistep_add_tests(problems phistep::problems)
set_target_properties(problems_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

find_program(PHISTEP_SYSTEM_PYTHON python3 HINTS /usr/bin)
execute_process(COMMAND ${PHISTEP_SYSTEM_PYTHON} -c "import numpy" RESULT_VARIABLE no_numpy ERROR_QUIET)
if(no_numpy)
  message(STATUS "phistep: reading NumPy's files is not tested without python3-numpy")
else()
  target_compile_definitions(problems_tests PRIVATE PHISTEP_NUMPY_PYTHON="${PHISTEP_SYSTEM_PYTHON}")
endif()

# docs/problem-files.md shows how to run it.
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  add_executable(problem_fuzzer EXCLUDE_FROM_ALL fuzz/fuzzer.cpp)
  phistep_configure(problem_fuzzer)
  target_link_libraries(problem_fuzzer PRIVATE phistep::problems)
  target_link_options(problem_fuzzer PRIVATE -fsanitize=fuzzer)
endif()
