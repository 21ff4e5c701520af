if(TARGET phistep_bench)
  phistep_add_tests(benchmarks phistep_yardsticks phistep_exact_cases)

  add_test(NAME "benchmarks: a slice of the study of the check meets its bounds"
    COMMAND phistep_bench check ${CMAKE_CURRENT_BINARY_DIR}/check 3000 60)
  set_tests_properties("benchmarks: a slice of the study of the check meets its bounds" PROPERTIES LABELS slow)

  # Nothing is asserted of the times: only that the harness runs, and reads what it wrote.
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/timings)
  add_test(NAME "benchmarks: the harness runs" COMMAND phistep_bench time ${folder} --benchmark_repetitions=2
    --benchmark_min_time=0.0001 "--benchmark_filter=zds.*/128/erk4|dense/16/|kuznetsov/256|phi/.*/left/1")
  add_test(NAME "benchmarks: timings compare equal to themselves"
    COMMAND phistep_bench compare ${folder}/timings.json ${folder}/timings.json)
  set_tests_properties("benchmarks: the harness runs" PROPERTIES FIXTURES_SETUP timings)
  set_tests_properties("benchmarks: timings compare equal to themselves" PROPERTIES
    FIXTURES_REQUIRED timings PASS_REGULAR_EXPRESSION "[1-9][0-9] of [1-9][0-9] within")
endif()
