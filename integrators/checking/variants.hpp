#pragma once

// The runs that a run is compared with.

#include <phistep/integrators/checking/discretization.hpp>

#include <cstddef>
#include <memory>

namespace phistep::detail {

/// From this many unknowns on, weights and finer grids are too costly to make freely.
inline constexpr std::size_t large_unknowns = 20'000;
/// About how often a run is compared with its variants.
inline constexpr std::size_t samples_per_run = 48;

/// How to integrate in a run that checks another.
struct Variant {
  RunOptions options;
  /// The variant's step size divided by that of the checked run.
  double step_ratio = 1;
  /// Picks how it rounds its initial value and t.
  unsigned seed = 1;
};

/// With equal steps, the variants meet the run after every so many of its steps, and only then.
std::size_t common_period(const RunOptions& options);

/// Steps that are 1.4 to 2 times as long, for 2 to 15 times the error. A run of very few steps has
/// no such variant, and gets shorter ones.
Variant cheaper_steps(const RunOptions& options);
/// At least `factor` times the steps, and enough for a quarter of the error.
Variant shorter_steps(const RunOptions& options, double factor = 1.5);
/// Adaptive steps of a high order for an error well below `allowed`, whatever the run's own method
/// and stabilizer.
Variant careful_steps(const RunOptions& options, double allowed, std::size_t unknowns);

/// The rounding of t, if the run is so far from t = 0 that this outweighs other rounding; else 0.
double clock_tick(const RunOptions& options);

/// `system` and `initial` are those of `space`, perhaps changed.
std::unique_ptr<Run> start_variant(const Variant& variant, Discretization& space,
                                   SplitSystem system, Vector initial);

}  // namespace phistep::detail
