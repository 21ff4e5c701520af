#include <phistep/equations/expressions/sample.hpp>
#include <phistep/integrators/checking/errors.hpp>
#include <phistep/problems/detail/checks/start_checks.hpp>
#include <phistep/support/vectors.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace phistep::detail::file {
namespace {

/// The jump across the boundary, if it is well above every step between neighbours inside.
double jump_in_data(const spectral::Grid& grid, const Vector& values, std::size_t axis) {
  const std::size_t count = grid.axes()[axis].points;
  std::size_t stride = 1;
  for (std::size_t later = axis + 1; later < grid.axes().size(); ++later) {
    stride *= grid.axes()[later].points;
  }
  // Along x, the plane before this rank's first is another's.
  const Stretch last_plane{(grid.planes().first + count - 1) % count * stride,
                           axis == 0 ? stride : 0};
  const Vector plane_before = fetch(grid.ranks(), values, {&last_plane, 1});
  double inside = 0;
  double across = 0;
  for (std::size_t index = 0; index < values.size(); ++index) {
    const bool first = grid.point_share().whole_index(index) / stride % count == 0;
    const Complex before = index < plane_before.size()
                               ? plane_before[index]
                               : values[first ? index + (count - 1) * stride : index - stride];
    double& largest = first ? across : inside;
    largest = std::max(largest, std::abs(values[index] - before));
  }
  inside = grid.ranks().max(inside);
  across = grid.ranks().max(across);
  return across > 2 * inside ? across : 0;
}

double jump_in_formula(const equations::Expression& formula, const spectral::Grid& grid, double t,
                       std::size_t axis) {
  const std::size_t second = (axis + 1) % spectral::max_axes;
  const std::size_t third = (axis + 2) % spectral::max_axes;
  const auto along = [&](std::size_t other) {
    return other < grid.axes().size() ? grid.coordinates(other) : std::vector{0.0};
  };
  std::array<double, spectral::max_axes> place{};
  const auto at = [&](double end) {
    place[axis] = end;
    return equations::value_at(formula, {place[0], place[1], place[2], t});
  };
  const std::vector<double> along_third = along(third);
  double jump = 0;
  for (const double a : along(second)) {
    for (const double b : along_third) {
      place[second] = a;
      place[third] = b;
      const Complex upper = at(grid.axes()[axis].upper);
      jump = std::max(jump, std::abs(upper - at(grid.axes()[axis].lower)));
    }
  }
  return jump;
}

/// `exact` may be null. `whose` is like " of u", or empty. Flaws below `noise` get no warning.
std::vector<std::string> doubts_about_field(const InitialValue& given, const spectral::Grid& grid,
                                            const FieldFormula* exact, const std::string& whose,
                                            double noise) {
  const equations::Expression& formula = given.formula();
  const bool is_pointwise = formula && !equations::depends_on(formula, equations::var_grid);
  const Vector initial = given.values(grid);
  const double largest = largest_size(initial, grid.ranks());
  const double threshold = std::max(negligible_flaw * largest, noise);
  std::vector<std::string> lines;
  for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
    const double size = is_pointwise ? jump_in_formula(formula, grid, given.start(), axis)
                                     : jump_in_data(grid, initial, axis);
    if (size <= threshold) continue;
    lines.push_back(
        fmt::format("the initial value{} is not periodic in {}: it jumps by {:.3g} between the "
                    "ends of the domain",
                    whose, spectral::axis_names[axis], size));
  }
  spectral::Transform transform(grid);
  const double lost =
      largest_difference(initial, transform.field(transform.modes(initial)), grid.ranks());
  // More points would not mend a jump.
  if (lines.empty() && lost > std::max({spoiling_error * largest, noise, given.rounding_noise()})) {
    lines.push_back(
        fmt::format("the initial value{} is not resolved: dealiasing changes it by {:.2g} of its "
                    "size; use more points",
                    whose, lost / largest));
  }
  for (std::string& line : given.file_warnings(grid)) lines.push_back(std::move(line));
  if (exact != nullptr) {
    const double gap =
        largest_difference(initial, exact->values(grid, given.start()), grid.ranks());
    if (gap > threshold) {
      lines.push_back(
          fmt::format("'exact' differs from 'initial'{} by {:.3g} at the start time", whose, gap));
    }
  }
  return lines;
}

}  // namespace

std::vector<std::string> doubts_about_start(std::span<const InitialValue> initial,
                                            std::span<const FieldFormula> exact,
                                            const Layout& layout) {
  const bool is_system = initial.size() > 1;
  // A field that is 0 may hold the rounding errors of the others, as after a restart.
  double noise = 0;
  for (const InitialValue& one : initial.first(is_system ? initial.size() : 0)) {
    noise = std::max(noise, 1e-14 * largest_size(one.values(layout.grid), layout.grid.ranks()));
  }
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < initial.size(); ++i) {
    const Field& field = layout.fields[i];
    const std::vector<std::string> own = doubts_about_field(
        initial[i], layout.grid.with(field.kind, layout.grid.dealias()),
        exact.empty() ? nullptr : &exact[i], is_system ? " of " + field.name : "", noise);
    lines.insert(lines.end(), own.begin(), own.end());
  }
  return lines;
}

}  // namespace phistep::detail::file
