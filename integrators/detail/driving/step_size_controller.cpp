#include <phistep/integrators/detail/driving/step_size_controller.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {
namespace {

/// A step shrinks if its error is above the first fraction of the tolerance, and grows only if it
/// would stay below the second. The gap keeps it from flipping between two rungs.
constexpr double shrinking_error = 0.9;
constexpr double growing_error = 0.5;
/// By a factor of 8, and of 2.
constexpr double most_rungs_down = 6;
constexpr double most_rungs_up = 2;
/// Across a jump of N the error falls only like h, and may not reach a tight tolerance. The
/// shortest step is accepted with this error, which it soon exceeds at a singularity.
constexpr double jump_error = 1e-8;
/// From rest, a step of 2^-36 of the interval is accepted whatever its relative error.
constexpr StepLadder::Rung waking_rung = 72;

}  // namespace

StepSizeController::Decision StepSizeController::decide(Rung rung, const LocalError& error,
                                                        bool shortest) {
  const Rung next = std::max(rung + rungs_to_move(error.relative), StepLadder::top);
  if (error.relative <= 1) return {true, next};
  if (shortest && error.unscaled < jump_error) return {true, rung};
  if (is_good_enough(rung, error)) return {true, std::max(rejected_rung_ - 1, StepLadder::top)};
  rejected_rung_ = rung;
  rejected_error_ = error;
  return {false, next};
}

/// A solution that has only become small may recover, so a large relative error is accepted only on
/// evidence that shorter steps are of no use: it has not even fallen like h^1.5 since the attempt
/// before. That is so when a forcing sets in near zero, or when N has decayed to its own rounding.
bool StepSizeController::is_good_enough(Rung rung, const LocalError& error) const {
  if (!std::isfinite(error.relative)) return false;
  if (rung >= waking_rung && error.from_rest) return true;
  const double shrinkage = StepLadder().fraction(rung) / StepLadder().fraction(rejected_rung_);
  return error.lenient <= 1 && error.relative > rejected_error_.relative * std::pow(shrinkage, 1.5);
}

/// The error of a step goes like h^(order + 1).
StepSizeController::Rung StepSizeController::rungs_to_move(double error) const {
  const double rungs_per_bit = StepLadder::rungs_per_halving / (order_ + 1.0);
  if (error > shrinking_error) {
    const double needed = std::ceil(rungs_per_bit * std::log2(error / shrinking_error));
    return static_cast<Rung>(std::min(needed, most_rungs_down));
  }
  const double spare = rungs_per_bit * std::log2(growing_error / error);
  return -static_cast<Rung>(std::clamp(spare, 0.0, most_rungs_up));
}

}  // namespace phistep::detail
