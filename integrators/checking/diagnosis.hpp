#pragma once

#include <phistep/integrators/checking/blind_spots.hpp>
#include <phistep/integrators/checking/trial.hpp>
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

/// Measures the error and its cause by trials, which each change one thing: the steps, the grid,
/// the tables, the rounding or the stabilizer. They go no further in time than is needed, and may
/// find the run sound after all.
Verdict diagnose(const Evidence& evidence, const Heartbeat& heartbeat = {});

/// estimate(), and diagnose() if that raises an alarm.
Verdict judge(const Evidence& evidence, const Heartbeat& heartbeat = {});

}  // namespace phistep::detail
