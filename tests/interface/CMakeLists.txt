phistep_add_tests(interface phistep::phistep phistep::driver)
# A new enumerator would break users' exhaustive switches, so it must break these.
target_compile_options(interface_tests PRIVATE -Werror=switch)
