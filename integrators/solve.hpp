#pragma once

#include <phistep/integrators/system.hpp>

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace phistep {

/// How to integrate. Give exactly one of `steps`, `step_size` and `tolerance`.
struct Options {
  std::string method = "erk4";
  std::string stabilize = "auto";
  double start = 0;
  double end = 1;
  std::size_t steps = 0;
  /// Shortened, if need be, so that equal steps reach `end`.
  double step_size = 0;
  /// Adaptive steps, each with an estimated error below this fraction of the solution's size.
  double tolerance = 0;
  /// The observer sees the start and this many equally spaced times, the last being `end`.
  /// They need not fall on steps, and do not change the steps taken.
  std::size_t snapshots = 1;
  /// Threads for the transforms and stage updates of large systems. They do not change the result.
  unsigned threads = 1;
  /// Estimates the error by further runs, and warns if it is above 1e-3. They call copies of N on
  /// the caller's thread, and do not change the result.
  bool check = false;
};

enum class Outcome { completed, overflowed, step_collapsed };

struct Result {
  Outcome outcome = Outcome::completed;
  /// `end`, or the time of the failure.
  double time = 0;
  /// The solution at `time`. After an overflow it is of no use.
  Vector state;
  /// The stabilizer used, `auto` resolved. If it changed on the way, the strongest.
  std::string stabilize;
  /// Why `auto` chose it; empty for other stabilizers.
  std::string stabilize_reason;
  /// One line each, such as that the method's instability has shown itself.
  std::vector<std::string> warnings;
  /// With adaptive steps, the mean.
  double step_size = 0;
  std::size_t steps = 0;
  std::size_t rejected_steps = 0;
  /// Evaluations of N by the method: in steps, start-up and snapshots between steps.
  std::size_t evaluations = 0;
  /// How many times weights were computed.
  std::size_t precomputations = 0;
  /// Choosing the stabilizer.
  double choice_seconds = 0;
  double precompute_seconds = 0;
  double stepping_seconds = 0;
  /// With Options::check, of a completed run: max|y - y*| / max|y*|, the worst over the run.
  std::optional<double> error_estimate{};
};

using Observer = std::function<void(double t, std::span<const Complex> y)>;

/// Integrates from y(`options.start`) = `initial`. Throws InputError before any step is taken if
/// the input cannot be used; a run that fails on the way says so in its outcome.
Result solve(const System& system, std::span<const Complex> initial, const Options& options,
             const Observer& observer = {});

}  // namespace phistep
