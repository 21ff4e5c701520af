find_package(Eigen3 REQUIRED NO_MODULE)

phistep_add_library(integrators)
target_link_libraries(phistep_integrators PUBLIC phistep::support PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> Threads::Threads)
# Eigen picks its allocator from -march. Under a namespace of its own, our copy is never merged
# with that of a program compiled with other flags.
target_compile_definitions(phistep_integrators PRIVATE Eigen=PhistepEigen)
