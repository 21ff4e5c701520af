#pragma once

#include <phistep/integrators/method.hpp>

#include <span>
#include <vector>

namespace phistep {

/// The growth per step of `method` on h y' = i k1 y + i k2 y, the first term being L, under
/// spectral repartitioning by the angle `rho`. For a multivalue method it is the spectral radius.
double amplification(const Method& method, double k1, double k2, double rho = 0);

/// The same for many values of k2 at once, which is much faster.
std::vector<double> amplification(const Method& method, double k1, std::span<const double> k2,
                                  double rho = 0);

}  // namespace phistep
