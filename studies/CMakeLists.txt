find_package(ZLIB REQUIRED)
find_package(nlohmann_json REQUIRED)
# It writes .npz files. cmake/phistepConfig.cmake repeats this for the installed library.
pkg_check_modules(PHISTEP_MINIZIP REQUIRED IMPORTED_TARGET GLOBAL minizip)
# minizip.pc names the folder minizip/ or its parent, by version. A bare <zip.h> could be libzip's.
cmake_path(GET PHISTEP_MINIZIP_INCLUDEDIR PARENT_PATH parent)
find_path(PHISTEP_MINIZIP_HEADERS minizip/zip.h HINTS ${PHISTEP_MINIZIP_INCLUDEDIR} ${parent} REQUIRED)
target_include_directories(PkgConfig::PHISTEP_MINIZIP INTERFACE ${PHISTEP_MINIZIP_HEADERS})

set(mpi_sources parallel/mpi_executor.cpp parallel/mpi_job.cpp)
phistep_add_library(studies ${mpi_sources})
target_link_libraries(phistep_studies
  PUBLIC phistep::problems fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
  PRIVATE PkgConfig::PHISTEP_MINIZIP ZLIB::ZLIB Threads::Threads)
set_source_files_properties(simulation/stats.cpp PROPERTIES COMPILE_DEFINITIONS PHISTEP_VERSION="${PROJECT_VERSION}")

option(PHISTEP_MPI "Build phistep-mpi, if MPI is found" ON)
if(PHISTEP_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  find_library(PHISTEP_FFTW_MPI fftw3_mpi HINTS ${PHISTEP_FFTW_LIBRARY_DIRS})
endif()
if(PHISTEP_MPI AND MPI_CXX_FOUND)
  add_library(phistep_mpi STATIC ${mpi_sources})
  add_library(phistep::mpi ALIAS phistep_mpi)
  phistep_configure(phistep_mpi)
  target_link_libraries(phistep_mpi PUBLIC phistep::studies PRIVATE MPI::MPI_CXX)
  if(PHISTEP_FFTW_MPI)
    target_link_libraries(phistep_mpi PRIVATE ${PHISTEP_FFTW_MPI} PkgConfig::PHISTEP_FFTW)
    target_compile_definitions(phistep_mpi PRIVATE PHISTEP_HAS_FFTW_MPI)
  endif()
else()
  message(STATUS "phistep: without MPI, everything runs on one machine")
endif()
