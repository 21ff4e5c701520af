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

/// A payload begins with this many numbers. The stabilizer's letters and the snapshots' modes
/// follow.
constexpr std::size_t heading_size = 7;

double thread_seconds() {
  timespec clock{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &clock);
  return static_cast<double>(clock.tv_sec) + 1e-9 * static_cast<double>(clock.tv_nsec);
}

}  // namespace

Trajectory trace(const detail::Model& problem, const detail::RunOptions& options,
                 const detail::Heartbeat& heartbeat) {
  std::vector<Vector> snapshots;
  const double began = thread_seconds();
  const auto space = detail::discretize(problem);
  detail::CheckedRun run(*space, options, [&](double, std::span<const Complex> y) {
    snapshots.emplace_back(y.begin(), y.end());
  });
  while (run.advance(detail::steps_per_heartbeat(*space))) {
    if (heartbeat) heartbeat();
  }
  const Result result = run.result();
  double seconds = result.choice_seconds + result.precompute_seconds + result.stepping_seconds;
  // Time spent waiting for a core is not the method's cost. A coarse clock may read 0.
  if (const double busy = thread_seconds() - began; busy > 0) seconds = std::min(seconds, busy);
  return {result.outcome == Outcome::completed,
          result.time,
          std::move(snapshots),
          result.stabilize,
          result.steps,
          result.evaluations,
          seconds};
}

double estimated_seconds(const detail::Model& problem, const detail::RunOptions& options) {
  return expected_evaluations(options) * detail::evaluation_seconds(problem);
}

Task solve_task(const detail::Model& problem, const detail::RunOptions& options) {
  return {estimated_seconds(problem, options),
          [problem, options] { return to_payload(trace(problem, options)); }};
}

Payload to_payload(const Trajectory& run) {
  const auto number = [](std::size_t count) { return static_cast<double>(count); };
  const std::size_t modes = run.snapshots.empty() ? 0 : run.snapshots[0].size();
  Payload payload{number(run.completed ? 1 : 0), run.time,    number(run.steps),
                  number(run.evaluations),       run.seconds, number(modes),
                  number(run.stabilize.size())};
  payload.reserve(heading_size + run.stabilize.size() + 2 * modes * run.snapshots.size());
  payload.insert(payload.end(), run.stabilize.begin(), run.stabilize.end());
  for (const Vector& snapshot : run.snapshots) {
    for (const Complex mode : snapshot) payload.insert(payload.end(), {mode.real(), mode.imag()});
  }
  return payload;
}

Trajectory to_trajectory(const Payload& payload) {
  std::size_t next = 0;
  const auto number = [&] { return payload.at(next++); };
  const auto count = [&] { return static_cast<std::size_t>(number()); };
  Trajectory run{.completed = count() != 0,
                 .time = number(),
                 .steps = count(),
                 .evaluations = count(),
                 .seconds = number()};
  const std::size_t modes = count();
  run.stabilize.resize(count());
  for (char& letter : run.stabilize) letter = static_cast<char>(number());
  while (next < payload.size() && modes > 0) {
    for (Complex& mode : run.snapshots.emplace_back(modes)) mode = {number(), number()};
  }
  return run;
}

// The stored format has these four numbers in the place of a snapshot with two modes.
Payload to_payload(const detail::Sensitivity& sensitivity) {
  const auto as_mode = [](const detail::ErrorFloor& floor) {
    return Complex(floor.error, floor.spoiled_from.value_or(NAN));
  };
  return to_payload(
      Trajectory{.snapshots = {{as_mode(sensitivity.rounding), as_mode(sensitivity.grid)}}});
}

detail::Sensitivity to_sensitivity(const Payload& payload) {
  const auto floor_at = [&](std::size_t place) {
    const double time = payload.at(place + 1);
    return detail::ErrorFloor{payload.at(place),
                              std::isnan(time) ? std::nullopt : std::optional(time)};
  };
  return {floor_at(heading_size), floor_at(heading_size + 2)};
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
