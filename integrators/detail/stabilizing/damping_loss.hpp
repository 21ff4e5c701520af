#pragma once

#include <phistep/integrators/detail/stabilizing/spectrum.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <span>

namespace phistep::detail {

struct EqualSteps {
  double start = 0;
  double end = 0;
  double size = 0;
};

/// The factors by which a step multiplies these eigenvectors of L, if N = 0.
Vector free_factors(const SplitSystem& system, std::span<const Complex> eigenvalues,
                    const std::vector<std::size_t>& modes, const Method& method,
                    const Stabilizer& stabilizer, double step_size);

/// What the method and the stabilizer together damp away of the free waves in y(start) = `initial`,
/// at its largest over the run. A second run cannot show this, for it may erase the same waves.
///
/// Mode k is a free wave if L moves it, |N_k| < |L_k y_k| / 2. In a mode that is bound to slower
/// ones the two terms nearly cancel, and repartitioning takes nothing. With R_k the factor of a
/// step on y' = L_k y, the loss after n steps is y_k (|exp(n h L_k)| - |R_k|^n).
Vector damping_loss(const SplitSystem& system, Spectrum& spectrum, const Method& method,
                    const Stabilizer& stabilizer, std::span<const Complex> initial,
                    const EqualSteps& steps);

/// `choice`, marked as not sufficient if it takes more than 1e-3 of the solution. A smaller angle
/// would not be safe and a larger one takes more, so then only shorter steps help.
StabilizerChoice with_damping_loss(StabilizerChoice choice, const SplitSystem& system,
                                   Spectrum& spectrum, const Method& method,
                                   std::span<const Complex> initial, const EqualSteps& steps);

}  // namespace phistep::detail
