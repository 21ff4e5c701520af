file(GLOB reading CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} detail/file/*.cpp detail/building/*.cpp detail/checks/*.cpp)
phistep_add_library(problems ${reading})
phistep_add_cold_sources(problems ${reading})
target_link_libraries(phistep_problems_cold PRIVATE fmt::fmt)
target_link_libraries(phistep_problems PUBLIC phistep::integrators phistep::equations phistep::arrays
  PRIVATE fmt::fmt)

file(GLOB catalogue CONFIGURE_DEPENDS catalogue/*.toml)
phistep_embed(phistep_problems catalogue_files ${catalogue})
file(GLOB gallery CONFIGURE_DEPENDS gallery/*.toml)
phistep_embed(phistep_problems gallery_files ${gallery})
