#include <phistep/integrators/checking/blind_spots.hpp>
#include <phistep/integrators/checking/sensitivity.hpp>
#include <phistep/integrators/checking/trial.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {
namespace {

/// How often the runs are compared. Each time holds a solution, so large grids get few.
constexpr std::size_t comparisons = 32;
constexpr std::size_t large_comparisons = 4;
/// The finer grid has this many times the points along each axis.
constexpr double finer_points = 1.5;
/// It may need shorter steps to be stable: finer_points^4 covers an N of fourth order.
constexpr std::size_t stabilizing_steps = 6;

ErrorFloor floor_of(std::span<const Gap> gaps) {
  const Errors errors(gaps, spoiling_error);
  return {std::min(errors.worst().error, 1.0), errors.spoiled_from()};
}

}  // namespace

std::optional<Sensitivity> measure_sensitivity(Discretization& space, const RunOptions& options,
                                               const Heartbeat& heartbeat) {
  // Runs that have parted may end in the same wrong state, so they are compared along the way.
  const std::size_t count =
      space.whole_unknowns() < large_unknowns ? comparisons : large_comparisons;
  Variant variant{options};
  variant.options.steps = (options.steps + count - 1) / count * count;
  variant.options.snapshots = count;
  std::vector<double> times;
  for (std::size_t i = 0; i <= count; ++i) times.push_back(snapshot_time(variant.options, i));
  std::uint64_t evaluations = 0;
  const auto run_on = [&](Discretization& grid) {
    ++variant.seed;
    return run_trial(grid, variant, times, HUGE_VAL, heartbeat, evaluations);
  };

  const Trial base = run_on(space);
  if (base.failed_at) return {};
  Record record{gaps_between(base, run_on(space), times)};
  Sensitivity found{floor_of(record.gaps), {}};
  const auto finer = found.rounding.spoiled_from ? nullptr : space.refined(finer_points, options);
  if (!finer) return found;
  try {
    Trial fine = run_on(*finer);
    if (fine.failed_at) {
      variant.options.steps *= stabilizing_steps;
      fine = run_on(*finer);
    }
    if (!fine.failed_at) found.grid = floor_of(gaps_between(fine, base, times));
  } catch (const InputError&) {
    // A formula is not finite at a point of the finer grid.
    return found;
  }
  if (found.grid.spoiled_from) return found;
  // Harmonics may skip the modes of both grids.
  for (std::size_t i = 1; i <= count; ++i) record.kept.push_back({times[i], base.states[i]});
  Truncation left = measure_truncation(*finer, space, options, record);
  left.evolution.raise_to(left.direct);
  if (left.excess(spoiling_error) > 1) found.grid = {left.evolution.error, options.start};
  return found;
}

}  // namespace phistep::detail
