#pragma once

#include <phistep/integrators/checking/blind_spots.hpp>
#include <phistep/integrators/checking/verdict.hpp>

namespace phistep::detail {

/// Two solutions that differ by this much have parted ways: Richardson's rule no longer holds.
inline constexpr double parted = 0.1;
/// The defect of N and the loss to damping are known only to about this factor.
inline constexpr double roughness = 3;

/// A run that has ended, and all that its companion has seen of it.
struct Evidence {
  Discretization& space;
  RunOptions options;
  RunResult result;

  Record record;
  BlindSpots blind_spots;
  /// As in CheckSettings.
  double allowed;
  double cheap_seconds;
  /// Whether to compare even a costly run with a finer one.
  bool thorough = false;
  /// Modelled seconds that a trial with adaptive steps may always take.
  double trial_seconds = 2;

  bool has_failed() const { return result.outcome != Outcome::completed; }
};

/// From the evidence alone, with no further run. Its cause is `none` or `unexamined`.
Verdict estimate(const Evidence& evidence);

/// Sets the errors, the times and a cause of `none` or `unexamined`.
void judge(Verdict& verdict, std::span<const Gap> gaps, const Evidence& evidence);

/// Takes in an error that is known, to within `slack`, by other means than a second run.
void include(Verdict& verdict, const Bound& bound, double slack, const Evidence& evidence);

/// Takes in what no run with the same method and stabilizer and similar steps can show.
void include_common_errors(Verdict& verdict, const Evidence& evidence);

}  // namespace phistep::detail
