#pragma once

#include <phistep/integrators/detail/driving/step_control.hpp>

#include <limits>

namespace phistep::detail {

/// The estimated error of one step, in units of the tolerance. Infinite if the step overflowed.
struct LocalError {
  /// Relative to the solution.
  double relative = std::numeric_limits<double>::infinity();
  /// Relative to no less than 1e-3 of the initial value or, from rest, of the forcing's integral.
  double lenient = std::numeric_limits<double>::infinity();
  /// `lenient` times the tolerance.
  double unscaled = std::numeric_limits<double>::infinity();
  /// Whether the step began from zero, where there is no size to compare an error with.
  bool from_rest = false;
};

/// Estimates the error of a step as |y_halves - y_whole|, where the step is taken whole and in two
/// halves. It needs no embedded method, so it serves every one-step method. Of several fields,
/// the worst counts.
class StepDoubling {
 public:
  StepDoubling(const RunParts& parts, double tolerance);

  LocalError attempt(SchemeStepper& whole, SchemeStepper& halves, double time,
                     std::span<const Complex> state);
  /// y_halves of the last attempt. The caller may swap it away.
  Vector& result() { return result_; }

 private:
  struct FieldRange {
    std::size_t first;
    std::size_t count;
    double least_size;
    /// Whether it starts at rest while others do not.
    bool is_driven;
  };

  Ranks ranks_;
  double tolerance_;
  std::vector<FieldRange> fields_;
  Vector result_;
};

}  // namespace phistep::detail
