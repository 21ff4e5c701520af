#pragma once

// Errors that two similar runs have in common, so that their difference cannot show them. Each is
// measured or predicted directly, more roughly than a second run would.

#include <phistep/integrators/checking/companion.hpp>

namespace phistep::detail {

struct BlindSpots {
  /// What the grid loses or misplaces of the initial value.
  Bound initial;
  /// The error from what the grid loses or misplaces of N: harmonics, coefficients and forcing.
  Bound truncation;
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

/// BlindSpots::initial and truncation together, on a grid `finer` than that of the record.
Bound truncation_left(Discretization& finer, const Discretization& space, const RunOptions& options,
                      const Record& record);

/// Those two errors before any run: from the initial value alone, as seen on at least `points`
/// points.
Bound truncation_at_start(Discretization& space, const RunOptions& options, std::size_t points);

/// The start of the first of the equal steps that fails the test.
std::optional<double> first_unresolved_step(const ForcingTest& resolves, const RunOptions& options,
                                            bool smooth);

}  // namespace phistep::detail
