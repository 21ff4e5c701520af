phistep_add_library(arrays)
set_target_properties(phistep_arrays PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(phistep_arrays PUBLIC phistep::spectral fmt::fmt)
target_include_directories(phistep_arrays SYSTEM PRIVATE ${PHISTEP_MATIO_HEADERS} ${PHISTEP_ZLIB_HEADERS})
target_compile_definitions(phistep_arrays PRIVATE
  PHISTEP_MATIO_LIBRARY="${PHISTEP_MATIO_LIBRARY}" PHISTEP_ZLIB_LIBRARY="${PHISTEP_ZLIB_LIBRARY}")
target_compile_options(phistep_arrays PRIVATE $<$<CONFIG:Release>:-O1>)
