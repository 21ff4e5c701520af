#pragma once

#include <phistep/integrators/checking/discretization.hpp>

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// A result whose relative error is above this counts as spoiled.
inline constexpr double spoiling_error = 1e-3;

/// An error, relative to the solution and to its variation.
struct Bound {
  double error = 0;
  double variation_error = 0;

  /// The worse of the two, each over what is allowed.
  double excess(double allowed) const;
};

/// `trusted` and `other` are both solutions of `space`.
Gap gap_between(Discretization& space, double time, std::span<const Complex> trusted, Vector other);

/// A field that stays below this fraction of another may hold nothing but that one's rounding
/// errors.
inline constexpr double noise_share = 1e-12;

/// The relative errors that a series of gaps stands for: those of the field that is worst off.
class Errors {
 public:
  Errors() = default;
  /// `gaps` are in order of time. `allowed` is the error above which a result is spoiled.
  Errors(std::span<const Gap> gaps, double allowed);

  /// max|u - u*| / max|u*|, at its worst and at the last time.
  double worst() const;
  double last() const { return points_.empty() ? 0 : points_.back().error; }
  /// The same for u - mean u, where that is small against u; else 0.
  double worst_in_variation() const;

  /// Bound::excess() at its greatest: up to `time`, and at any time.
  double excess_until(double time) const;
  double excess() const;
  /// When the excess is greatest.
  double worst_time() const;
  /// The first time at which the excess is over `level`.
  std::optional<double> first_over(double level) const;
  /// Like first_over(1), but interpolated between the times.
  std::optional<double> spoiled_from() const;

 private:
  struct Point {
    double time;
    double error;
    double variation_error;
    double excess;
  };
  /// Raises the points to the errors of one field. `least_size` is the size that it counts as.
  void include_field(std::span<const Gap> gaps, std::size_t field, double least_size,
                     double allowed);

  std::vector<Point> points_;
};

}  // namespace phistep::detail
