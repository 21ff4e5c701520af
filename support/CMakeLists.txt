find_path(PHISTEP_FAST_FLOAT fast_float/fast_float.h REQUIRED)

phistep_add_library(support)
target_include_directories(phistep_support SYSTEM PRIVATE ${PHISTEP_FAST_FLOAT})
target_link_libraries(phistep_support PRIVATE fmt::fmt Threads::Threads)
