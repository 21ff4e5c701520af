// The members of Search that choose the points of an open grid.

#include <phistep/studies/simulation/search.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace phistep::studies {
namespace {

/// The first grid should use up no more than this share of the allowed error.
constexpr double first_grid_share = 0.1;
/// By the number of axes: the most points along one that the search chooses, and from how many on
/// it gives up if more points gain little.
constexpr std::array<std::size_t, 3> most_open_points{65536, 2048, 256};
constexpr std::array<std::size_t, 3> most_stalled_points{4096, 384, 96};
/// Nobody has said how narrow the features are, so an open grid is probed on this many points.
constexpr std::size_t searched_points = 150'000;
/// More points have helped if they have cut the error by this factor.
constexpr double least_grid_gain = 8;
/// Within this factor of the allowed error, even slow gains will soon get there.
constexpr double near_excess = 30;
/// An axis is refined if the tail along it is at least this share of the worst.
constexpr double refined_tail_share = 1e-3;

/// Refines the axes along which any field of `solution` is least resolved, or all if it is empty.
std::vector<std::size_t> finer_points(const detail::Layout& layout,
                                      std::span<const Complex> solution, double factor) {
  const detail::spectral::Grid& grid = layout.grid;
  std::vector<std::size_t> points = grid.shape();
  std::vector<bool> refined(points.size());
  for (std::size_t component = 0; component < layout.components(); ++component) {
    // For each axis, the largest of the upper half of the modes along it.
    std::vector<double> tails(points.size());
    for (std::size_t axis = 0; axis < tails.size() && !solution.empty(); ++axis) {
      const std::vector<int> numbers = grid.mode_numbers(axis);
      const int top = static_cast<int>(grid.axis_modes(axis).nonnegative) - 1;
      for (std::size_t mode = 0; mode < numbers.size(); ++mode) {
        if (2 * std::abs(numbers[mode]) < top) continue;
        tails[axis] = std::fmax(tails[axis], std::abs(solution[component * numbers.size() + mode]));
      }
    }
    grid.ranks().max_each(tails);
    for (std::size_t axis = 0; axis < tails.size(); ++axis) {
      if (tails[axis] > refined_tail_share * std::ranges::max(tails)) refined[axis] = true;
    }
  }
  if (std::ranges::count(refined, true) == 0) refined.flip();
  for (std::size_t axis = 0; axis < points.size(); ++axis) {
    if (refined[axis]) {
      points[axis] = detail::fast_points(factor * static_cast<double>(points[axis]));
    }
  }
  return points;
}

}  // namespace

/// The initial value and the N of it set the least grid.
void Search::choose_first_grid() {
  for (std::size_t probed = 0;;) {
    const auto space = detail::discretize(model_.with_points(state_.attempt.points));
    const double excess = measure_truncation(*space, *space, request_, {}, probed)
                              .excess(std::max(goal_.allowed(), 100 * detail::rounding_error));
    if (excess < first_grid_share) {
      if (std::exchange(probed, searched_points) > 0) break;
    } else if (const auto finer = with_finer_grid(excess, *space, space->initial())) {
      state_.attempt = *finer;
    } else {
      return;
    }
  }
  state_.last_grid_excess = HUGE_VAL;
  state_.grid_stalls = 0;
}

/// `excess` is that of the present grid, which `space` has. The steps stay as they are.
std::optional<Attempt> Search::with_finer_grid(double excess, detail::Discretization& space,
                                               std::span<const Complex> solution) {
  // A smooth solution soon gains more from each refinement than from the one before. One with a
  // kink or a shock never does, but neither does a steep front until the grid is near its width.
  const bool gained = excess < std::exchange(state_.last_grid_excess, excess) / least_grid_gain;
  state_.grid_stalls = gained ? 0 : state_.grid_stalls + 1;
  Attempt next = state_.attempt;
  const std::size_t axes = next.points.size() - 1;
  const std::size_t points = std::ranges::max(next.points);
  const bool is_near = excess < near_excess;
  if (state_.grid_stalls >= 2 && !is_near &&
      ((state_.grid_stalls >= 3 && points >= most_stalled_points.at(axes)) ||
       !space.jump_above(std::min(excess * goal_.allowed(), 1.0) / near_excess).what.empty())) {
    state_.obstacle = "finer grids gain little, as if the solution were not smooth";
    return {};
  }
  next.points = finer_points(model_.with_points(next.points).layout(),
                             state_.grid_stalls < 2 ? solution : std::span<const Complex>(),
                             gained && excess * goal_.allowed() < detail::spoiling_error ? 1.5 : 2);
  if (std::ranges::max(next.points) > most_open_points.at(axes)) {
    state_.obstacle =
        fmt::format("it chooses at most {} points along an axis", most_open_points.at(axes));
    return {};
  }
  try {
    if (model_.has_approximate_operators) model_.with_points(next.points).check_start();
  } catch (const InputError&) {
    state_.obstacle = "a finer grid would have wavenumbers beyond the table of an operator";
    return {};
  }
  return is_affordable(next) ? std::optional(next) : std::nullopt;
}

}  // namespace phistep::studies
