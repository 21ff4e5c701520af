#pragma once

#include <phistep/integrators/system.hpp>

#include <span>
#include <vector>

namespace phistep {

inline constexpr int max_phi_order = 8;

/// phi_0(z) = e^z and phi_{k+1}(z) = (phi_k(z) - 1/k!) / z, to a relative error of 1e-14 times
/// max(1, condition number).
Complex phi(int order, Complex z);

/// Fills `values` with phi_0(z), phi_1(z), ..., for about the cost of the last alone.
void phi_functions(Complex z, std::span<Complex> values);

/// phi_0(a) to phi_`order`(a) of any matrix: non-normal, singular and defective ones too.
std::vector<Matrix> phi_functions(const Matrix& a, int order);

}  // namespace phistep
