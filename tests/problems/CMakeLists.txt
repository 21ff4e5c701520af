phistep_add_tests(problems phistep::problems)
