#pragma once

#include <phistep/integrators/checking/blind_spots.hpp>
#include <phistep/integrators/checking/verdict.hpp>

namespace phistep::detail {

/// A run that has ended, and all that its companion and the probes have seen of it.
struct Evidence {
  Discretization& space;
  RunOptions options;
  RunResult result;
  Record record;
  /// As in CheckSettings.
  double allowed;
  /// Whether the run was stopped at the last of the record's gaps.
  bool is_abandoned = false;
  BlindSpots blind_spots{};
  /// Modelled seconds that a trial with adaptive steps may always take.
  double trial_seconds = 2;

  bool has_failed() const { return result.outcome != Outcome::completed; }
};

/// From the evidence alone, with no further run. Its cause is `none` or `unexamined`.
Verdict estimate(const Evidence& evidence);

/// Sets the errors, the times and a cause of `none` or `unexamined`.
void take_errors(Verdict& verdict, std::span<const Gap> gaps, const Evidence& evidence);

/// The probes of N and of damping tend to overestimate by this factor.
inline constexpr double probe_excess = 3;

/// Takes in an error that the gaps do not show, and that may be too large by `factor`.
void include(Verdict& verdict, const Bound& bound, double factor, const Evidence& evidence);

}  // namespace phistep::detail
