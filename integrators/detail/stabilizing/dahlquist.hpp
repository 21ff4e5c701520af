#pragma once

#include <phistep/integrators/stabilizer.hpp>
#include <phistep/integrators/stepper.hpp>

namespace phistep::detail {

/// A stepper with h = 1 for the independent equations y' = linear[i] y + explicit_part[i] y,
/// spectrally repartitioned by the angle `rho`. Stability is measured by running it.
Stepper dahlquist_stepper(const Method& method, Vector linear, Vector explicit_part, double rho);

/// The factor by which a step of `method` multiplies each unknown of independent linear equations.
Vector dominant_factors(Stepper stepper, const Method& method);

}  // namespace phistep::detail
