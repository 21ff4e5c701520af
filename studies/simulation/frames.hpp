#pragma once

#include <phistep/integrators/solve.hpp>
#include <phistep/studies/plot/plots.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace phistep::studies {

/// Picks the solutions that a plot shows: the first one offered at or after each of a few equally
/// spaced times. They are the run's own steps and snapshots, so plotting changes no number.
class Frames {
 public:
  Frames(const detail::Layout& layout, const Options& options)
      : intervals_(static_cast<double>(std::max<std::size_t>(snapshots_to_plot(layout), 2) - 1)),
        start_(options.start),
        length_(options.end - options.start) {}

  /// The fraction of the run from which on the next is wanted.
  double next_fraction() const { return (next_ - slack) / intervals_; }

  /// Returns whether it was kept.
  bool offer(double time, std::span<const Complex> modes) {
    const double fraction = (time - start_) / length_;
    const auto finite = [](Complex mode) { return std::isfinite(std::norm(mode)); };
    if (fraction < next_fraction() || !std::all_of(modes.begin(), modes.end(), finite)) {
      return false;
    }
    kept_.push_back({time, Vector(modes.begin(), modes.end())});
    next_ = std::floor(fraction * intervals_ + 2 * slack) + 1;
    return true;
  }

  std::span<const Snapshot> kept() const { return kept_; }

 private:
  /// Round-off must not make a step that falls on one of the times miss it.
  static constexpr double slack = 1e-6;

  double intervals_;
  double start_;
  double length_;
  double next_ = 0;
  std::vector<Snapshot> kept_;
};

}  // namespace phistep::studies
