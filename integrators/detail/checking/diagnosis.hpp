#pragma once

#include <phistep/integrators/detail/checking/blind_spots.hpp>
#include <phistep/integrators/detail/checking/trial.hpp>
#include <phistep/integrators/detail/checking/verdict.hpp>

namespace phistep::detail {

/// A run that has ended, and all that its companion has seen of it.
struct Evidence {
  Discretization& space;
  Options options;
  Result result;
  std::optional<Fault> fault;
  Record record;
  BlindSpots blind_spots;
  /// As in CheckSettings.
  double allowed;
  double cheap_seconds;
};

/// From the evidence alone, with no further run. Its cause is `none` or `unexamined`.
Verdict estimate(const Evidence& evidence);

/// The same, made sure of. A cheap run is compared with a finer one. Of a run that failed or seems
/// spoiled the cause is measured, by runs that each change one thing: the steps, the rounding, the
/// grid or the stabilizer. They go no further than is needed, and may find the run sound after all.
Verdict diagnose(const Evidence& evidence, const Heartbeat& heartbeat);

}  // namespace phistep::detail
