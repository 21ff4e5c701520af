# Defines tomlplusplus::tomlplusplus if toml++ is there. Depending on how it was installed, it has a
# CMake package or a file for pkg-config. The installed library looks for it in the same way.

if(NOT TARGET tomlplusplus::tomlplusplus)
  find_package(tomlplusplus 3 CONFIG QUIET)
endif()
if(NOT TARGET tomlplusplus::tomlplusplus)
  pkg_check_modules(PHISTEP_TOML QUIET IMPORTED_TARGET GLOBAL tomlplusplus>=3)
  if(PHISTEP_TOML_FOUND)
    add_library(tomlplusplus::tomlplusplus INTERFACE IMPORTED)
    target_link_libraries(tomlplusplus::tomlplusplus INTERFACE PkgConfig::PHISTEP_TOML)
  endif()
endif()
