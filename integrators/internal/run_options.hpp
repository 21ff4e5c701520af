#pragma once

#include <phistep/integrators/solve.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <cstddef>
#include <string>

namespace phistep::detail {

/// The public Options, which document the members, with the method and the stabilizer resolved.
struct RunOptions {
  Method method = find_method("erk4");
  Stabilizer stabilizer{"auto"};
  double start = 0;
  double end = 1;
  std::size_t steps = 0;
  double step_size = 0;
  double tolerance = 0;
  std::size_t snapshots = 1;
  unsigned threads = 1;
  bool check = false;
};

RunOptions resolved(const Options& options);

/// Throws the InputError that solve() would throw for these options, without computing anything.
void validate(const RunOptions& options);

/// Says that a typed method lacks the order that it claims; empty if it does not.
std::string unmet_claim(const Method& method);

bool has_embedded_estimate(const Method& method);
inline bool can_adapt_steps(const Method& method) {
  return method.one_step && (method.exponential || has_embedded_estimate(method));
}
/// The q for which the estimated error of an adaptive step is O(h^(q + 1)).
int estimate_order(const Method& method);

inline bool is_automatic(const Stabilizer& stabilizer) {
  return stabilizer.kind() == Stabilizer::Kind::automatic;
}

/// The number of steps that valid options ask for; 0 if they are adaptive.
std::size_t fixed_step_count(const RunOptions& options);

/// How often a run should evaluate N; with adaptive steps, only a guess. Every estimate of a run's
/// time is this number times the modelled seconds of one evaluation.
double expected_evaluations(const RunOptions& options);

/// The time of the snapshot numbered `index`, from 0 to options.snapshots.
double snapshot_time(const RunOptions& options, std::size_t index);

}  // namespace phistep::detail
