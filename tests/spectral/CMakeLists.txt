phistep_add_tests(spectral phistep::spectral)
