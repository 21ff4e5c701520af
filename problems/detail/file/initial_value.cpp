#include <phistep/equations/expressions/sample.hpp>
#include <phistep/integrators/checking/errors.hpp>
#include <phistep/problems/detail/file/grid_data.hpp>
#include <phistep/problems/detail/file/initial_value.hpp>
#include <phistep/problems/internal/definition.hpp>
#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/spectral/interpolation.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace phistep::detail::file {
namespace {

/// Flaws below this fraction of the largest value get no warning.
constexpr double negligible = 1e-6;

double largest_size(const Vector& values) {
  double largest = 0;
  for (const Complex value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

double largest_difference(const Vector& a, Vector b) {
  for (std::size_t index = 0; index < a.size(); ++index) b[index] -= a[index];
  return largest_size(b);
}

/// The jump across the boundary, if it is well above every step between neighbours inside.
double jump_in_data(const Grid& grid, const Vector& values, std::size_t axis) {
  const std::size_t count = grid.axes()[axis].points;
  const std::size_t stride = axis == 0 ? grid.points() / count : 1;
  double inside = 0;
  double across = 0;
  for (std::size_t index = 0; index < values.size(); ++index) {
    const bool first = index / stride % count == 0;
    const std::size_t before = first ? index + (count - 1) * stride : index - stride;
    double& largest = first ? across : inside;
    largest = std::max(largest, std::abs(values[index] - values[before]));
  }
  return across > 2 * inside ? across : 0;
}

double jump_in_formula(const equations::Expression& formula, const Grid& grid, double t,
                       std::size_t axis) {
  const Axis& ends = grid.axes()[axis];
  double jump = 0;
  for (const double other :
       grid.axes().size() > 1 ? grid.coordinates(1 - axis) : std::vector{0.0}) {
    const auto at = [&](double end) {
      return equations::value_at(formula, {axis == 0 ? end : other, axis == 0 ? other : end, t});
    };
    jump = std::max(jump, std::abs(at(ends.upper) - at(ends.lower)));
  }
  return jump;
}

}  // namespace

Vector FieldFormula::values(const Grid& grid, double t) const {
  return equations::sample(expression, to_spectral(grid), t, label);
}

InitialValue::InitialValue(FieldFormula formula, double start)
    : formula_(std::move(formula)), start_(start), real_(formula_.expression->real) {}

InitialValue::InitialValue(const std::filesystem::path& path, const std::vector<Axis>& axes,
                           double start)
    : start_(start), path_(std::filesystem::absolute(path)), axes_(axes) {
  GridData data(axes, false);
  read_data_file(path, data);
  digest_ = data.digest();
  real_ = !data.is_complex();
}

std::string InitialValue::fingerprint() const {
  return path_.empty() ? formula_.expression->text : fmt::format("values {:016x}", digest_);
}

Vector InitialValue::values(const Grid& grid) const {
  if (path_.empty()) return formula_.values(grid, start_);
  GridData data(axes_, true);
  read_data_file(path_, data);
  if (data.digest() != digest_) {
    throw std::runtime_error(quote(path_.string()) + " has changed since the problem was loaded");
  }
  const Grid own(axes_, grid.kind(), Dealias::none);
  if (points_of(own) == points_of(grid)) return data.take_values();
  const Grid other(grid.axes(), grid.kind(), Dealias::none);
  return Transform(other).field(transfer_modes(
      to_spectral(own), Transform(own).modes(data.take_values()), to_spectral(other)));
}

double InitialValue::jump(const Grid& grid, const Vector& values, std::size_t axis) const {
  return path_.empty() ? jump_in_formula(formula_.expression, grid, start_, axis)
                       : jump_in_data(grid, values, axis);
}

std::vector<std::string> InitialValue::warnings(const Grid& grid,
                                                const std::optional<FieldFormula>& exact) const {
  const Vector initial = values(grid);
  const double threshold = negligible * largest_size(initial);
  std::vector<std::string> lines;
  for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
    const double size = jump(grid, initial, axis);
    if (size <= threshold) continue;
    lines.push_back(
        fmt::format("the initial value is not periodic in {}: it jumps by {:.3g} "
                    "between the ends of the domain",
                    axis == 0 ? 'x' : 'y', size));
  }
  Transform transform(grid);
  const double lost = largest_difference(initial, transform.field(transform.modes(initial))) /
                      largest_size(initial);
  // More points would not mend a jump.
  if (lines.empty() && lost > spoiling_error) {
    lines.push_back(
        fmt::format("the initial value is not resolved: dealiasing changes it by {:.2g} of its "
                    "size; use more points",
                    lost));
  }
  if (!path_.empty() && points_of(Grid(axes_, grid.kind())) != points_of(grid)) {
    lines.push_back(quote(path_.filename().string()) +
                    " has another number of points, and is Fourier-interpolated");
  }
  if (exact) {
    const double gap = largest_difference(initial, exact->values(grid, start_));
    if (gap > threshold) {
      lines.push_back(
          fmt::format("'exact' differs from 'initial' by {:.3g} at the start time", gap));
    }
  }
  return lines;
}

}  // namespace phistep::detail::file
