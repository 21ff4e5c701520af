#include <phistep/integrators/internal/run_options.hpp>
#include <phistep/integrators/methods/order_conditions.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::detail {
namespace {

constexpr double most_steps = 1e12;
constexpr double most_snapshots = 1e9;
constexpr unsigned most_threads = 4096;
/// Rounding alone makes the error estimate a few times 1e-16.
constexpr double least_tolerance = 1e-14;

void validate_tolerance(const RunOptions& options) {
  if (!(options.tolerance >= least_tolerance && options.tolerance < 1)) {
    throw InputError("the tolerance must be below 1 and at least " + brief(least_tolerance) +
                     ", the limit of double precision, not " + brief(options.tolerance));
  }
  if (!can_adapt_steps(options.method)) {
    throw InputError(
        "adaptive steps need a one-step exponential method such as erk4 or esdc6, or an embedded "
        "estimate, not " +
        options.method.name);
  }
}

}  // namespace

std::string unmet_claim(const Method& method) {
  const Scheme& scheme = *method.scheme;
  if (method.order >= scheme.claimed_order || scheme.failed_condition.empty()) return "";
  return fmt::format("{} has order {}, not the {} that it claims: {}", method.name, method.order,
                     scheme.claimed_order, scheme.failed_condition);
}

bool has_embedded_estimate(const Method& method) {
  return !method.scheme->estimating_step.empty();
}

int estimate_order(const Method& method) {
  return has_embedded_estimate(method) ? method.scheme->estimate_order : method.order;
}

std::size_t fixed_step_count(const RunOptions& options) {
  if (options.step_size == 0) return options.steps;
  // A step that divides the interval but for rounding gets no extra step.
  const double steps = (options.end - options.start) / options.step_size * (1 - 1e-13);
  return static_cast<std::size_t>(std::clamp(std::ceil(steps), 1.0, 2 * most_steps));
}

double expected_evaluations(const RunOptions& options) {
  // Adaptive steps are at least 64, and each takes three steps of the method.
  constexpr std::size_t usual_adaptive_steps = 1000;
  return static_cast<double>(options.method.evaluations(
      options.tolerance > 0 ? usual_adaptive_steps : fixed_step_count(options)));
}

RunOptions resolved(const Options& options) {
  return {find_method(options.method),
          Stabilizer(options.stabilize),
          options.start,
          options.end,
          options.steps,
          options.step_size,
          options.tolerance,
          options.snapshots,
          options.threads,
          options.check};
}

void validate(const RunOptions& options) {
  if (options.method.order == 0) {
    throw InputError("the method " + quote(options.method.name) +
                     " does not converge: " + options.method.scheme->failed_condition);
  }
  if (!options.method.scheme->is_built_in && !is_zero_stable(*options.method.scheme)) {
    throw InputError("the method " + quote(options.method.name) +
                     " does not converge: it is not zero-stable, so its errors grow however short "
                     "the steps are");
  }
  if (!(options.start < options.end) || !std::isfinite(options.end - options.start)) {
    throw InputError("the end time (" + brief(options.end) +
                     ") must be finite and after the start time (" + brief(options.start) + ')');
  }
  const int given = static_cast<int>(options.steps != 0) +
                    static_cast<int>(options.step_size != 0) +
                    static_cast<int>(options.tolerance != 0);
  if (given != 1) {
    throw InputError("give exactly one of a positive number of steps, step size and tolerance");
  }
  if (!(options.step_size >= 0) || !std::isfinite(options.step_size)) {
    throw InputError("the step size must be positive and finite, not " + brief(options.step_size));
  }
  if (options.tolerance != 0) validate_tolerance(options);
  if (static_cast<double>(fixed_step_count(options)) > most_steps) {
    throw InputError("the run would take more than " + brief(most_steps) + " steps");
  }
  if (options.snapshots == 0 || static_cast<double>(options.snapshots) > most_snapshots) {
    throw InputError("the number of snapshots must be from 1 to " + brief(most_snapshots));
  }
  if (options.threads == 0 || options.threads > most_threads) {
    throw InputError("the number of threads must be from 1 to " + std::to_string(most_threads));
  }
}

double snapshot_time(const RunOptions& options, std::size_t index) {
  if (index == options.snapshots) return options.end;
  return options.start + (options.end - options.start) * static_cast<double>(index) /
                             static_cast<double>(options.snapshots);
}

}  // namespace phistep::detail
