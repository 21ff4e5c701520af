#pragma once

#include <phistep/integrators/checking/discretization.hpp>

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// A result whose relative error is above this counts as spoiled.
inline constexpr double spoiling_error = 1e-3;
/// Above this error a solution is lost: its error no longer follows the order of the method.
inline constexpr double lost_error = 0.1;
/// What rounding adds up to over a run, as a share of the largest size that the solution has had.
inline constexpr double rounding_error = 1e-14;

/// Whether a field of this size is zero or at rest. If it starts so, its errors are relative to a
/// peak that is yet to come.
inline bool is_yet_to_rise(const FieldSize& size) {
  return size.largest == 0 || size.is_at_rest();
}

/// A relative error.
struct Bound {
  /// max|u - u*| / max|u*|.
  double error = 0;
  /// The same for u - mean u, where that is small against u; else 0.
  double variation_error = 0;
  /// The field that has that `error`.
  std::size_t field = 0;

  /// The worse of the two, each over what is allowed.
  double excess(double allowed) const;
  void raise_to(const Bound& other);
};

/// The relative errors that a series of gaps stands for: those of the field that is worst off.
class Errors {
 public:
  Errors() = default;
  /// `gaps` are in order of time. `allowed` is the error above which a result is spoiled.
  Errors(std::span<const Gap> gaps, double allowed);

  Bound worst(double until = HUGE_VAL) const;
  double excess() const { return worst().excess(allowed_); }
  double last() const { return points_.empty() ? 0 : points_.back().bound.error; }
  /// Like last(), but a field that has decayed gets no allowance for the rounding of its peak.
  double last_by_own_size() const { return last_by_own_size_; }
  /// The fields that are not zero at the last time, and are judged there by their terms.
  const std::vector<std::size_t>& fields_at_rest() const { return fields_at_rest_; }

  /// The first time at which the excess is over `level`.
  std::optional<double> first_over(double level) const;
  std::optional<double> lost_from() const;
  /// Like first_over(1), but interpolated between the times.
  std::optional<double> spoiled_from() const;

 private:
  struct Point {
    double time;
    Bound bound;
  };
  void include_field(std::span<const Gap> gaps, std::size_t field);

  double allowed_ = spoiling_error;
  std::vector<Point> points_;
  double last_by_own_size_ = 0;
  std::vector<std::size_t> fields_at_rest_;
};

}  // namespace phistep::detail
