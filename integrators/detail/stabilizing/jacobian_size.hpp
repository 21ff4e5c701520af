#pragma once

#include <phistep/integrators/detail/stabilizing/spectrum.hpp>

#include <span>
#include <vector>

namespace phistep::detail {

/// How strongly N responds to a change v of the solution: by A v + B conj(v), per unit of v.
struct JacobianSize {
  double total = 0;
  /// The size of B alone.
  double conjugate = 0;
  /// The part that acts on the changed mode itself.
  double diagonal = 0;
};

/// The size of N's Jacobian at (t, y) on each eigenvector of L. Modes of like frequency are probed
/// together, so it takes a few dozen evaluations of N.
std::vector<JacobianSize> jacobian_sizes(const Nonlinear& nonlinear, Spectrum& spectrum, double t,
                                         std::span<const Complex> y);

}  // namespace phistep::detail
