pkg_check_modules(PHISTEP_FFTW REQUIRED IMPORTED_TARGET GLOBAL fftw3)

phistep_add_library(problems)
target_link_libraries(phistep_problems PUBLIC phistep::integrators PRIVATE PkgConfig::PHISTEP_FFTW fmt::fmt)
