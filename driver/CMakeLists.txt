phistep_add_library(driver)
target_link_libraries(phistep_driver PUBLIC phistep::studies)
# The computing is in the other libraries.
target_compile_options(phistep_driver PRIVATE $<$<CONFIG:Release>:-O1>)
