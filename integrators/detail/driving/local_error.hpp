#pragma once

#include <phistep/integrators/detail/driving/step_control.hpp>

#include <limits>

namespace phistep::detail {

/// The estimated error of one step, in units of the tolerance. Infinite if the step overflowed.
struct LocalError {
  /// Relative to the solution.
  double relative = std::numeric_limits<double>::infinity();
  /// Relative to no less than 1e-3 of the initial value or, from rest, of what drives it.
  double lenient = std::numeric_limits<double>::infinity();
  /// `lenient` times the tolerance.
  double unscaled = std::numeric_limits<double>::infinity();
  /// Whether all fields above the tolerance began at zero, where they have no size of their own.
  bool from_rest = false;
};

/// Takes a step and estimates its error. Of several fields, the worst counts.
class ErrorEstimator {
 public:
  ErrorEstimator(const RunParts& parts, double tolerance);

  /// The estimate is |y_halves - y_whole|, where the step is taken whole and in two halves. That
  /// serves every one-step method, and the result is y_halves.
  LocalError by_doubling(SchemeStepper& whole, SchemeStepper& halves, double time,
                         std::span<const Complex> state);
  LocalError by_embedded_method(SchemeStepper& stepper, double time,
                                std::span<const Complex> state);
  /// Of the last step. The caller may swap it away.
  Vector& result() { return result_; }

 private:
  LocalError measure(std::span<const Complex> state, std::span<const Complex> after,
                     std::span<const Complex> error);

  Ranks ranks_;
  double tolerance_;
  const Fields& fields_;
  FieldSizes typical_sizes_;
  Vector result_;
};

}  // namespace phistep::detail
