find_package(ZLIB REQUIRED)
find_package(nlohmann_json REQUIRED)

set(mpi_sources parallel/mpi_executor.cpp parallel/mpi_job.cpp)
phistep_add_library(studies ${mpi_sources})
target_link_libraries(phistep_studies
  PUBLIC phistep::problems fmt::fmt
  PRIVATE PkgConfig::PHISTEP_MINIZIP ZLIB::ZLIB $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> Threads::Threads)
set_source_files_properties(simulation/stats.cpp PROPERTIES COMPILE_DEFINITIONS PHISTEP_VERSION="${PROJECT_VERSION}")

option(PHISTEP_MPI "Build phistep-mpi, if MPI and FFTW's MPI library are found" ON)
if(PHISTEP_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  find_library(PHISTEP_FFTW_MPI fftw3_mpi HINTS ${PHISTEP_FFTW_LIBRARY_DIRS})
endif()
if(PHISTEP_MPI AND MPI_CXX_FOUND AND PHISTEP_FFTW_MPI)
  add_library(phistep_mpi STATIC ${mpi_sources})
  add_library(phistep::mpi ALIAS phistep_mpi)
  phistep_configure(phistep_mpi)
  target_link_libraries(phistep_mpi PUBLIC phistep::studies PRIVATE ${PHISTEP_FFTW_MPI} PkgConfig::PHISTEP_FFTW MPI::MPI_CXX)
else()
  message(STATUS "phistep: without MPI and FFTW's MPI library, everything runs on one machine")
endif()
