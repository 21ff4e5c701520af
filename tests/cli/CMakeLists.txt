find_package(nlohmann_json REQUIRED)

phistep_add_tests(cli phistep::cli nlohmann_json::nlohmann_json)
add_dependencies(cli_tests phistep_command)
target_compile_definitions(cli_tests PRIVATE
  PHISTEP_COMMAND="$<TARGET_FILE:phistep_command>" PHISTEP_VERSION="${PROJECT_VERSION}")

if(TARGET phistep::mpi AND MPIEXEC_EXECUTABLE)
  target_compile_definitions(cli_tests PRIVATE PHISTEP_MPIEXEC="${MPIEXEC_EXECUTABLE}")
else()
  message(STATUS "phistep: the tests of MPI are left out")
endif()
