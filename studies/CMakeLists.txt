find_package(ZLIB REQUIRED)
find_package(nlohmann_json REQUIRED)

phistep_add_library(studies parallel/mpi_executor.cpp)
target_link_libraries(phistep_studies
  PUBLIC phistep::problems fmt::fmt
  PRIVATE PkgConfig::PHISTEP_MINIZIP ZLIB::ZLIB $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> Threads::Threads)
set_source_files_properties(simulation/stats.cpp PROPERTIES COMPILE_DEFINITIONS PHISTEP_VERSION="${PROJECT_VERSION}")

option(PHISTEP_MPI "Build phistep-mpi, if MPI is found" ON)
if(PHISTEP_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(PHISTEP_MPI AND MPI_CXX_FOUND)
  add_library(phistep_mpi STATIC parallel/mpi_executor.cpp)
  add_library(phistep::mpi ALIAS phistep_mpi)
  phistep_configure(phistep_mpi)
  target_link_libraries(phistep_mpi PUBLIC phistep::studies PRIVATE MPI::MPI_CXX)
else()
  message(STATUS "phistep: without MPI, studies run on one machine")
endif()
