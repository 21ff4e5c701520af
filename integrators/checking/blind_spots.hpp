#pragma once

// Errors that two similar runs have in common, so that their difference cannot show them. Each is
// measured or predicted directly, more roughly than a second run would.

#include <phistep/integrators/checking/companion.hpp>

#include <algorithm>

namespace phistep::detail {

/// What a grid loses or misplaces.
struct Truncation {
  /// Of the initial value and of the formulas of derived fields. It is measured, not modelled.
  Bound direct;
  /// The error that comes from the equation: its harmonics, coefficients and forcing.
  Bound evolution;

  double excess(double allowed) const {
    return std::max(direct.excess(allowed), evolution.excess(allowed));
  }
};

struct BlindSpots {
  Truncation truncation;
  /// What the method and the stabilizer damp away of the initial value's waves.
  Bound damping;
  /// The start of the first of the equal steps that does not resolve the forcing.
  std::optional<double> forcing_missed;
  /// Whether the forcing has a jump or a kink, across which equal steps lose their order.
  bool forcing_is_rough = false;
};

/// The `record` is of a run of `space` with `options`, which ended with `result`.
BlindSpots find_blind_spots(Discretization& space, const RunOptions& options,
                            const RunResult& result, const Record& record);

/// The memory that find_blind_spots() takes for an undealiased() system of this shape, not counting
/// the work arrays of N.
double probe_bytes(const SystemShape& shape);

/// A bump in a formula may lie between the points of two coarse grids, so the formulas are also
/// seen on this many points. They are 1e-4 of a 1-D domain apart.
inline constexpr std::size_t least_probed_points = 12'000;

/// The truncation of `grid`, along a run that was made on `space`. With an empty `record`, it is
/// that of the start alone.
Truncation measure_truncation(Discretization& grid, const Discretization& space,
                              const RunOptions& options, const Record& record,
                              std::size_t points = least_probed_points);

/// The start of the first of the equal steps that fails the test.
std::optional<double> first_unresolved_step(const ForcingTest& resolves, const RunOptions& options,
                                            bool smooth);

}  // namespace phistep::detail
