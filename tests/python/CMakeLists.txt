find_package(Python REQUIRED COMPONENTS Interpreter)
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
foreach(file IN LISTS files)
  add_test(NAME "python: ${file}" COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider
    ${CMAKE_CURRENT_SOURCE_DIR}/${file})
  set_tests_properties("python: ${file}" PROPERTIES LABELS slow ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PHISTEP_COMMAND=$<TARGET_FILE:phistep_command>")
endforeach()
