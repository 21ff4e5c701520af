#pragma once

#include <phistep/integrators/checking/errors.hpp>
#include <phistep/problems/internal/on_grid.hpp>

#include <cstdint>
#include <vector>

namespace phistep::studies {

/// What a simulation may choose by itself.
struct Goal {
  /// The error to stay below; 0 if none was asked for.
  double accuracy = 0;
  /// Without an accuracy only the steps may be open, and are raised until the result is sound.
  bool steps_open = false;
  bool method_open = false;
  bool points_open = false;

  /// The estimate to stay below. It leaves a margin, as the estimate may be too low.
  double allowed() const { return accuracy > 0 ? accuracy / 2 : detail::spoiling_error; }
};

/// The settings that differ from one attempt to the next.
struct Attempt {
  std::vector<std::size_t> points;
  /// When read from a checkpoint, it has only its name until Search::restore().
  Method method;
  /// One of these three is set, as in detail::RunOptions.
  std::uint64_t steps = 0;
  double step_size = 0;
  double tolerance = 0;
  /// As in detail::CheckSettings.
  std::vector<std::size_t> companion_points{};

  detail::RunOptions applied_to(detail::RunOptions options) const {
    options.method = method;
    options.steps = steps;
    options.step_size = step_size;
    options.tolerance = tolerance;
    return options;
  }
};

}  // namespace phistep::studies
