cmake_minimum_required(VERSION 3.22)
project(with_eigen LANGUAGES CXX)

find_package(phistep REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
add_executable(with_eigen with_eigen.cpp)
target_link_libraries(with_eigen PRIVATE phistep::integrators phistep::problems Eigen3::Eigen)
