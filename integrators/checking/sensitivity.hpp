#pragma once

#include <phistep/integrators/checking/trial.hpp>

#include <optional>

namespace phistep::detail {

/// An error that no shorter step removes.
struct ErrorFloor {
  /// The worst over the run; 0 if it could not be measured.
  double error = 0;
  /// From when it spoils the solution, if it does.
  std::optional<double> spoiled_from{};
};

struct Sensitivity {
  ErrorFloor rounding;
  /// Not measured if rounding spoils the solution, as any two runs then differ.
  ErrorFloor grid;
};

/// Repeats a run with accurate equal steps, once with other rounding and once on a finer grid.
/// Returns nothing if the run blows up.
std::optional<Sensitivity> measure_sensitivity(Discretization& space, const RunOptions& options,
                                               const Heartbeat& heartbeat);

}  // namespace phistep::detail
