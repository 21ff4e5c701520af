find_package(ZLIB REQUIRED)
# It writes .npz files. cmake/phistepConfig.cmake repeats this for the installed library.
pkg_check_modules(PHISTEP_MINIZIP REQUIRED IMPORTED_TARGET GLOBAL minizip)
# minizip.pc names the folder minizip/ or its parent, by version. A bare <zip.h> could be libzip's.
cmake_path(GET PHISTEP_MINIZIP_INCLUDEDIR PARENT_PATH parent)
find_path(PHISTEP_MINIZIP_HEADERS minizip/zip.h HINTS ${PHISTEP_MINIZIP_INCLUDEDIR} ${parent} REQUIRED)
target_include_directories(PkgConfig::PHISTEP_MINIZIP INTERFACE ${PHISTEP_MINIZIP_HEADERS})

phistep_add_library(array_writers)
target_link_libraries(phistep_array_writers PUBLIC phistep::support PRIVATE PkgConfig::PHISTEP_MINIZIP ZLIB::ZLIB fmt::fmt)
