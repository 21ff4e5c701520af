#pragma once

// Whether a method and a stabilizer suit each other, and the L of a system.

#include <phistep/integrators/detail/stabilizing/damping_loss.hpp>

#include <string>
#include <vector>

namespace phistep::detail {

/// Throws InputError if `method` steps backward in time under an L that is diffusive over a run of
/// this duration.
void require_forward_steps(const Method& method, Spectrum& spectrum, double duration,
                           const Ranks& ranks);

/// `stabilizer`, or none if it repartitions and the method is a splitting.
Stabilizer usable_stabilizer(const Method& method, const Stabilizer& stabilizer);

/// Warnings that hold whatever the error of the run: that a typed method lacks the order that it
/// claims, and that the given `stabilizer` is left out or makes the method unstable.
std::vector<std::string> cautions(const SplitSystem& system, Spectrum& spectrum,
                                  const Method& method, const Stabilizer& stabilizer,
                                  const EqualSteps& steps);

}  // namespace phistep::detail
