find_path(PHISTEP_FAST_FLOAT fast_float/fast_float.h REQUIRED)

include(${PROJECT_SOURCE_DIR}/cmake/phistepToml.cmake)
if(NOT TARGET tomlplusplus::tomlplusplus)
  message(FATAL_ERROR "phistep needs toml++ 3 (libtomlplusplus-dev), which neither CMake nor pkg-config finds")
endif()

phistep_add_library(support toml/source.cpp toml/toml.cpp)
phistep_add_cold_sources(support toml/source.cpp toml/toml.cpp)
target_link_libraries(phistep_support_cold PRIVATE tomlplusplus::tomlplusplus fmt::fmt)
target_include_directories(phistep_support SYSTEM PRIVATE ${PHISTEP_FAST_FLOAT})
target_link_libraries(phistep_support PRIVATE tomlplusplus::tomlplusplus fmt::fmt Threads::Threads ${CMAKE_DL_LIBS})
set_source_files_properties(hdf5.cpp PROPERTIES COMPILE_DEFINITIONS PHISTEP_HDF5_LIBRARY="${PHISTEP_HDF5_LIBRARY}")
