# Defines phistep::phistep, and its parts phistep::integrators and phistep::problems; and phistep::driver.
# They are static libraries, so what they link to must be found too.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(ZLIB)
find_dependency(PkgConfig)

pkg_check_modules(PHISTEP_FFTW QUIET IMPORTED_TARGET GLOBAL fftw3)
pkg_check_modules(PHISTEP_MINIZIP QUIET IMPORTED_TARGET GLOBAL minizip)
include(${CMAKE_CURRENT_LIST_DIR}/phistepToml.cmake)
if(NOT PHISTEP_FFTW_FOUND OR NOT PHISTEP_MINIZIP_FOUND OR NOT TARGET tomlplusplus::tomlplusplus)
  set(phistep_FOUND FALSE)
  set(phistep_NOT_FOUND_MESSAGE
      "phistep needs FFTW, toml++ and minizip (libfftw3-dev libtomlplusplus-dev libminizip-dev)")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/phistepTargets.cmake)
