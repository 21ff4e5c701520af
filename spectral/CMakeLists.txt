# cmake/phistepConfig.cmake repeats this for the installed library.
pkg_check_modules(PHISTEP_FFTW REQUIRED IMPORTED_TARGET GLOBAL fftw3)

phistep_add_library(spectral)
target_link_libraries(phistep_spectral PUBLIC phistep::support PRIVATE PkgConfig::PHISTEP_FFTW)
