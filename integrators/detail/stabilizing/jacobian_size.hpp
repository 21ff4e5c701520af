#pragma once

#include <phistep/integrators/detail/stabilizing/spectrum.hpp>

#include <span>
#include <vector>

namespace phistep::detail {

/// For each eigenvector of L, about how much the Jacobian of N at (t, y) stretches it. Modes of
/// like frequency are probed together, so it takes a dozen or so evaluations of N.
std::vector<double> jacobian_sizes(const Nonlinear& nonlinear, Spectrum& spectrum, double t,
                                   std::span<const Complex> y);

}  // namespace phistep::detail
