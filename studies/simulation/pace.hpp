#pragma once

#include <phistep/integrators/internal/run_options.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace phistep::studies {

/// Picks the first solution offered at or after each of some equally spaced times. Those are the
/// run's own steps and snapshots, so recording them changes no number.
class Pace {
 public:
  Pace(std::size_t intervals, const detail::RunOptions& options)
      : intervals_(static_cast<double>(std::max<std::size_t>(intervals, 1))),
        start_(options.start),
        length_(options.end - options.start) {}

  /// The fraction of the run from which on the next solution is wanted.
  double next_fraction() const { return (next_ - slack) / intervals_; }
  bool wants(double time) const { return (time - start_) / length_ >= next_fraction(); }
  void take(double time) {
    next_ = std::floor((time - start_) / length_ * intervals_ + 2 * slack) + 1;
  }

 private:
  /// Round-off must not make a step that falls on one of the times miss it.
  static constexpr double slack = 1e-6;

  double intervals_;
  double start_;
  double length_;
  double next_ = 0;
};

}  // namespace phistep::studies
