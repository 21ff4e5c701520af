find_package(Eigen3 REQUIRED NO_MODULE)

file(GLOB reading CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} methods/typed/*.cpp)
phistep_add_library(integrators ${reading})
phistep_add_cold_sources(integrators ${reading})
target_link_libraries(phistep_integrators_cold PRIVATE fmt::fmt)
file(GLOB method_files CONFIGURE_DEPENDS methods/files/*.toml)
phistep_embed(phistep_integrators method_files ${method_files})
target_link_libraries(phistep_integrators PUBLIC phistep::support PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> fmt::fmt Threads::Threads)
# Eigen picks its allocator from -march. Under a namespace of its own, our copy is never merged
# with that of a program compiled with other flags.
target_compile_definitions(phistep_integrators PRIVATE Eigen=PhistepEigen)
