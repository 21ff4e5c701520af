find_package(pegtl REQUIRED)

file(GLOB_RECURSE reading CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER reading EXCLUDE REGEX "/(evaluator|kernels|pointwise|sample)\\.cpp$")
phistep_add_library(equations ${reading})
phistep_add_cold_sources(equations ${reading})
target_link_libraries(phistep_equations_cold PRIVATE taocpp::pegtl fmt::fmt)
target_link_libraries(phistep_equations PUBLIC phistep::spectral PRIVATE fmt::fmt)
