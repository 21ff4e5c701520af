#pragma once

#include <phistep/integrators/checking/companion.hpp>

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// A run as seen at a list of times.
struct Trial {
  Discretization* space = nullptr;
  /// The solution at each of the times that the run has reached.
  std::vector<Vector> states;
  /// When it blew up or its step collapsed. A trial that was given up has not failed.
  std::optional<double> failed_at;
  std::optional<Fault> fault;
};

/// Is called between steps about once a millisecond. It may throw to stop a trial.
using Heartbeat = std::function<void()>;

inline std::size_t steps_per_heartbeat(const Discretization& space) {
  return static_cast<std::size_t>(1 + 1e-4 / space.evaluation_seconds());
}

/// Runs `variant` through `times`, or until it has cost `budget` modelled seconds. Adds what it has
/// cost to `evaluations`.
Trial run_trial(Discretization& space, const Variant& variant, std::span<const double> times,
                double budget, const Heartbeat& heartbeat, std::uint64_t& evaluations);

/// A gap for each time that both trials have reached. If only one has failed, an infinite gap
/// follows. `trusted` must be on the same grid or a finer one.
std::vector<Gap> gaps_between(const Trial& trusted, const Trial& other,
                              std::span<const double> times);

}  // namespace phistep::detail
