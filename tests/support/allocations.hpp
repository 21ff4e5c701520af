#pragma once

#include <cstddef>

namespace phistep::test {

/// How often the program has called malloc or one of its kin; operator new, Eigen and FFTW all do.
/// Linking allocations.cpp turns the counting on.
std::size_t allocation_count();

}  // namespace phistep::test
