#pragma once

#include <phistep/integrators/checking/sensitivity.hpp>
#include <phistep/problems/internal/model.hpp>
#include <phistep/studies/parallel/executor.hpp>

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace phistep::studies {

/// Thrown through work that its caller has asked to stop.
struct Interrupted {};

/// What one run of a problem leaves.
struct Trajectory {
  bool completed = false;
  /// The end, or the time of the failure.
  double time = 0;
  /// The modes at each snapshot reached, the start included.
  std::vector<Vector> snapshots;
  /// The stabilizer used, `auto` resolved.
  std::string stabilize;
  std::size_t steps = 0;
  std::size_t evaluations = 0;
  double seconds = 0;
};

Trajectory trace(const detail::Model& problem, const detail::RunOptions& options,
                 const detail::Heartbeat& heartbeat = {});
/// trace() as a task.
Task solve_task(const detail::Model& problem, const detail::RunOptions& options);

/// The results of tasks as they cross processes and rest on disk. docs/long-runs.md gives the
/// format.
Payload to_payload(const Trajectory& run);
Payload to_payload(const detail::Sensitivity& sensitivity);
Trajectory to_trajectory(const Payload& payload);
detail::Sensitivity to_sensitivity(const Payload& payload);

/// max|field - reference| / max|reference|, or NaN if the field is not finite.
double relative_error(std::span<const Complex> field, std::span<const Complex> reference);

/// A Task's cost for one run.
double estimated_seconds(const detail::Model& problem, const detail::RunOptions& options);

}  // namespace phistep::studies
