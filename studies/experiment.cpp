#include <phistep/integrators/checking/checked_run.hpp>
#include <phistep/problems/internal/on_grid.hpp>
#include <phistep/studies/experiment.hpp>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <limits>
#include <stdexcept>

namespace phistep::studies {
namespace {

/// A payload holds these numbers, the stabilizer's letters, and then the snapshots' modes.
enum Slot : std::size_t {
  completed_slot,
  time_slot,
  steps_slot,
  evaluations_slot,
  seconds_slot,
  modes_slot,
  letters_slot,
  slot_count
};

double thread_seconds() {
  timespec clock{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &clock);
  return static_cast<double>(clock.tv_sec) + 1e-9 * static_cast<double>(clock.tv_nsec);
}

}  // namespace

Trajectory trace(const detail::Model& problem, const detail::RunOptions& options,
                 const detail::Heartbeat& heartbeat) {
  Trajectory trajectory;
  const double began = thread_seconds();
  const auto space = detail::discretize(problem);
  detail::CheckedRun run(*space, options, [&](double, std::span<const Complex> y) {
    trajectory.snapshots.emplace_back(y.begin(), y.end());
  });
  while (run.advance(detail::steps_per_heartbeat(*space))) {
    if (heartbeat) heartbeat();
  }
  const Result result = run.result();
  trajectory.completed = result.outcome == Outcome::completed;
  trajectory.time = result.time;
  trajectory.stabilize = result.stabilize;
  trajectory.steps = result.steps;
  trajectory.evaluations = result.evaluations;
  trajectory.seconds = result.choice_seconds + result.precompute_seconds + result.stepping_seconds;
  // Time spent waiting for a core is not the method's cost. A coarse clock may read 0.
  if (const double busy = thread_seconds() - began; busy > 0) {
    trajectory.seconds = std::min(trajectory.seconds, busy);
  }
  return trajectory;
}

double estimated_seconds(const detail::Model& problem, const detail::RunOptions& options) {
  return expected_evaluations(options) * detail::evaluation_seconds(problem);
}

Task solve_task(const detail::Model& problem, const detail::RunOptions& options) {
  return {estimated_seconds(problem, options),
          [problem, options] { return to_payload(trace(problem, options)); }};
}

Payload to_payload(const Trajectory& trajectory) {
  const std::size_t modes = trajectory.snapshots.empty() ? 0 : trajectory.snapshots[0].size();
  Payload payload(slot_count);
  payload[completed_slot] = trajectory.completed ? 1 : 0;
  payload[time_slot] = trajectory.time;
  payload[steps_slot] = static_cast<double>(trajectory.steps);
  payload[evaluations_slot] = static_cast<double>(trajectory.evaluations);
  payload[seconds_slot] = trajectory.seconds;
  payload[modes_slot] = static_cast<double>(modes);
  payload[letters_slot] = static_cast<double>(trajectory.stabilize.size());
  payload.reserve(slot_count + trajectory.stabilize.size() +
                  2 * modes * trajectory.snapshots.size());
  for (const char letter : trajectory.stabilize) payload.push_back(letter);
  for (const Vector& snapshot : trajectory.snapshots) {
    for (const Complex mode : snapshot) {
      payload.push_back(mode.real());
      payload.push_back(mode.imag());
    }
  }
  return payload;
}

Trajectory to_trajectory(const Payload& payload) {
  const auto count = [&](Slot slot) { return static_cast<std::size_t>(payload.at(slot)); };
  Trajectory trajectory;
  trajectory.completed = count(completed_slot) != 0;
  trajectory.time = payload.at(time_slot);
  trajectory.steps = count(steps_slot);
  trajectory.evaluations = count(evaluations_slot);
  trajectory.seconds = payload.at(seconds_slot);
  std::size_t next = slot_count;
  while (trajectory.stabilize.size() < count(letters_slot)) {
    trajectory.stabilize += static_cast<char>(payload.at(next++));
  }
  while (next < payload.size() && count(modes_slot) > 0) {
    for (Complex& mode : trajectory.snapshots.emplace_back(count(modes_slot))) {
      mode = {payload.at(next), payload.at(next + 1)};
      next += 2;
    }
  }
  return trajectory;
}

// The stored format has these four numbers in the place of a snapshot with two modes.
Payload to_payload(const detail::Sensitivity& sensitivity) {
  Payload payload(slot_count);
  payload[modes_slot] = 2;
  for (const detail::ErrorFloor& floor : {sensitivity.rounding, sensitivity.grid}) {
    payload.insert(payload.end(), {floor.error, floor.spoiled_from.value_or(NAN)});
  }
  return payload;
}

detail::Sensitivity to_sensitivity(const Payload& payload) {
  const auto floor_at = [&](std::size_t place) {
    const double time = payload.at(place + 1);
    return detail::ErrorFloor{payload.at(place),
                              std::isnan(time) ? std::nullopt : std::optional(time)};
  };
  return {floor_at(slot_count), floor_at(slot_count + 2)};
}

double relative_error(std::span<const Complex> field, std::span<const Complex> reference) {
  if (field.size() != reference.size()) throw std::logic_error("the fields differ in size");
  double difference = 0;
  double size = 0;
  for (std::size_t i = 0; i < field.size(); ++i) {
    const double distance = std::abs(field[i] - reference[i]);
    if (!std::isfinite(distance)) return std::numeric_limits<double>::quiet_NaN();
    difference = std::max(difference, distance);
    size = std::max(size, std::abs(reference[i]));
  }
  // Against a reference of zero, only the absolute error means anything.
  return size > 0 ? difference / size : difference;
}

}  // namespace phistep::studies
