#pragma once

#include <complex>
#include <vector>

namespace phistep {

using Complex = std::complex<double>;
using Vector = std::vector<Complex>;

}  // namespace phistep
