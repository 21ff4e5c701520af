cmake_minimum_required(VERSION 3.22)
project(decay LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(phistep URL ${ARCHIVE})
FetchContent_MakeAvailable(phistep)
if(NOT TARGET phistep::phistep OR TARGET phistep_test_support OR TARGET phistep_command)
  message(FATAL_ERROR "An embedded phistep must give its library and nothing else")
endif()

add_executable(decay decay.cpp)
target_link_libraries(decay PRIVATE phistep::integrators)
