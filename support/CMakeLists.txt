find_path(PHISTEP_FAST_FLOAT fast_float/fast_float.h REQUIRED)

phistep_add_library(support)
target_include_directories(phistep_support SYSTEM PRIVATE ${PHISTEP_FAST_FLOAT})
target_link_libraries(phistep_support PRIVATE fmt::fmt Threads::Threads ${CMAKE_DL_LIBS})
set_source_files_properties(hdf5.cpp PROPERTIES COMPILE_DEFINITIONS PHISTEP_HDF5_LIBRARY="${PHISTEP_HDF5_LIBRARY}")
