cmake_minimum_required(VERSION 3.22)
project(soliton LANGUAGES CXX)

find_package(phistep 0.1 REQUIRED)
add_executable(soliton soliton.cpp)
target_link_libraries(soliton PRIVATE phistep::phistep)
