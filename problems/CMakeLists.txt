# cmake/phistepConfig.cmake repeats these two for the installed library.
pkg_check_modules(PHISTEP_FFTW REQUIRED IMPORTED_TARGET GLOBAL fftw3)
pkg_check_modules(PHISTEP_READERS REQUIRED IMPORTED_TARGET GLOBAL tomlplusplus minizip)
find_package(pegtl REQUIRED)

# What runs once, when a problem file is read. In one piece and lightly optimized, it compiles
# several times faster.
file(GLOB reading CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     detail/equation/*.cpp detail/file/*.cpp)
list(FILTER reading EXCLUDE REGEX "/(evaluator|kernels|pointwise|sample)\\.cpp$")
add_library(phistep_reading OBJECT ${reading})
phistep_configure(phistep_reading)
set_target_properties(phistep_reading PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 POSITION_INDEPENDENT_CODE ON)
target_compile_options(phistep_reading PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(phistep_reading PRIVATE PkgConfig::PHISTEP_READERS taocpp::pegtl fmt::fmt)

phistep_add_library(problems ${reading})
target_sources(phistep_problems PRIVATE $<TARGET_OBJECTS:phistep_reading>)
target_link_libraries(phistep_problems PUBLIC phistep::integrators
  PRIVATE PkgConfig::PHISTEP_FFTW PkgConfig::PHISTEP_READERS fmt::fmt)

file(GLOB catalogue CONFIGURE_DEPENDS catalogue/*.toml)
phistep_embed(phistep_problems catalogue_files ${catalogue})
