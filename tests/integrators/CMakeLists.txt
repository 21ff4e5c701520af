phistep_add_tests(integrators phistep::problems ${PHISTEP_MPC} ${PHISTEP_MPFR})
target_sources(integrators_tests PRIVATE ../support/allocations.cpp)
set_source_files_properties(../support/allocations.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
