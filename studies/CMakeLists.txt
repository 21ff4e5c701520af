find_package(ZLIB REQUIRED)
pkg_check_modules(PHISTEP_MINIZIP REQUIRED IMPORTED_TARGET minizip)

phistep_add_library(studies)
target_link_libraries(phistep_studies
  PUBLIC phistep::problems fmt::fmt
  PRIVATE PkgConfig::PHISTEP_MINIZIP ZLIB::ZLIB Threads::Threads)
