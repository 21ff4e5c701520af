#pragma once

#include <phistep/integrators/detail/aligned.hpp>
#include <phistep/integrators/system.hpp>

#include <span>

namespace phistep::detail {

/// N - diag(damping) y for a real damping, which is what every built-in repartitioning makes of N.
/// A stepper that finds this type inside a Nonlinear subtracts within its next sum, saving a pass.
struct DampedNonlinear {
  DampedNonlinear(Nonlinear nonlinear, const Vector& real_damping);

  void operator()(double t, std::span<const Complex> y, std::span<Complex> out) const;

  Nonlinear undamped;
  /// Each entry in both parts, to multiply lane by lane; padded with zeros to whole packs.
  AlignedVector<Complex> damping;
};

}  // namespace phistep::detail
