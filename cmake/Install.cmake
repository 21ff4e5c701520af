# The target phistep::phistep, installation, and packages.

add_library(phistep_library INTERFACE)
add_library(phistep::phistep ALIAS phistep_library)
set_target_properties(phistep_library PROPERTIES EXPORT_NAME phistep)
target_link_libraries(phistep_library INTERFACE phistep::integrators phistep::problems)

if(NOT PHISTEP_INSTALL)
  return()
endif()

install(TARGETS phistep_library phistep_support phistep_integrators phistep_spectral phistep_arrays
                phistep_equations phistep_problems
        EXPORT phistep INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
set(public_folders integrators problems)
if(TARGET phistep_driver)
  install(TARGETS phistep_array_writers phistep_studies phistep_driver
          EXPORT phistep INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  list(APPEND public_folders driver)
endif()
foreach(folder IN LISTS public_folders)
  file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.hpp)
  install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/phistep/${folder})
endforeach()
# What the public headers include.
install(FILES support/aligned.hpp support/complex.hpp support/error.hpp
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/phistep/support)
install(FILES spectral/axis.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/phistep/spectral)

foreach(program phistep_command phistep_mpi_command)
  if(TARGET ${program})
    install(TARGETS ${program})
  endif()
endforeach()
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs examples TYPE DOC PATTERN "build*" EXCLUDE)
install(DIRECTORY problems/catalogue problems/gallery DESTINATION ${CMAKE_INSTALL_DOCDIR}/problems)

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/phistep)
write_basic_package_version_file(phistepConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT phistep NAMESPACE phistep:: FILE phistepTargets.cmake DESTINATION ${package_dir})
install(FILES cmake/phistepConfig.cmake cmake/phistepToml.cmake
              ${PROJECT_BINARY_DIR}/phistepConfigVersion.cmake
        DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  include(${CMAKE_CURRENT_LIST_DIR}/Packages.cmake)
endif()
