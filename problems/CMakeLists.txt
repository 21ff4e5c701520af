# cmake/phistepConfig.cmake repeats this for the installed library.
pkg_check_modules(PHISTEP_READERS REQUIRED IMPORTED_TARGET GLOBAL tomlplusplus minizip)

file(GLOB reading CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} detail/file/*.cpp)
phistep_add_library(problems ${reading})
phistep_add_cold_sources(problems ${reading})
target_link_libraries(phistep_problems_cold PRIVATE PkgConfig::PHISTEP_READERS fmt::fmt)
target_link_libraries(phistep_problems PUBLIC phistep::integrators phistep::equations
  PRIVATE PkgConfig::PHISTEP_READERS fmt::fmt)

file(GLOB catalogue CONFIGURE_DEPENDS catalogue/*.toml)
phistep_embed(phistep_problems catalogue_files ${catalogue})
