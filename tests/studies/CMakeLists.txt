phistep_add_tests(studies phistep::studies)
