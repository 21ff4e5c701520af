#include <phistep/equations/expressions/sample.hpp>
#include <phistep/integrators/checking/errors.hpp>
#include <phistep/problems/detail/file/initial_value.hpp>
#include <phistep/spectral/interpolation.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/vectors.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

namespace phistep::detail::file {
namespace {

/// Flaws below this fraction of the largest value get no warning.
constexpr double negligible = 1e-6;

/// The jump across the boundary, if it is well above every step between neighbours inside.
double jump_in_data(const spectral::Grid& grid, const Vector& values, std::size_t axis) {
  const std::size_t count = grid.axes()[axis].points;
  std::size_t stride = 1;
  for (std::size_t later = axis + 1; later < grid.axes().size(); ++later) {
    stride *= grid.axes()[later].points;
  }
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

}  // namespace

double largest_difference(const Vector& a, Vector b) {
  for (std::size_t index = 0; index < a.size(); ++index) b[index] -= a[index];
  return largest_size(b);
}

Vector FieldFormula::values(const spectral::Grid& grid, double t) const {
  return equations::sample(expression, grid, t, label);
}

InitialValue::InitialValue(FieldFormula formula, double start)
    : formula_(std::move(formula)), start_(start), real_(formula_.expression->real) {}

InitialValue::InitialValue(const std::filesystem::path& path, DataRequest request,
                           const std::vector<Axis>& axes, double start)
    : start_(start),
      path_(std::filesystem::absolute(path)),
      request_(std::move(request)),
      axes_(axes) {
  GridData data(request_, axes, false);
  read_data_file(path, data);
  digest_ = data.digest();
  real_ = !data.is_complex();
}

std::string InitialValue::fingerprint() const {
  return path_.empty() ? formula_.expression->text : fmt::format("values {:016x}", digest_);
}

Vector InitialValue::values(const spectral::Grid& grid) const {
  if (path_.empty()) return formula_.values(grid, start_);
  GridData data(request_, axes_, true);
  read_data_file(path_, data);
  if (data.digest() != digest_) {
    throw std::runtime_error(quote(path_.string()) + " has changed since the problem was loaded");
  }
  const FieldKind kind = real_ ? grid.kind() : FieldKind::complex;
  const spectral::Grid own(axes_, kind, Dealias::none);
  if (own.shape() == grid.shape()) return data.take_values();
  const spectral::Grid other(grid.axes(), kind, Dealias::none);
  return spectral::Transform(other).field(
      transfer_modes(own, spectral::Transform(own).modes(data.take_values()), other));
}

double InitialValue::jump(const spectral::Grid& grid, const Vector& values,
                          std::size_t axis) const {
  return path_.empty() && !equations::depends_on(formula_.expression, equations::var_grid)
             ? jump_in_formula(formula_.expression, grid, start_, axis)
             : jump_in_data(grid, values, axis);
}

std::vector<std::string> InitialValue::warnings(const spectral::Grid& grid,
                                                const FieldFormula* exact, const std::string& whose,
                                                double noise) const {
  const Vector initial = values(grid);
  const double threshold = std::max(negligible * largest_size(initial), noise);
  std::vector<std::string> lines;
  for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
    const double size = jump(grid, initial, axis);
    if (size <= threshold) continue;
    lines.push_back(
        fmt::format("the initial value{} is not periodic in {}: it jumps by {:.3g} between the "
                    "ends of the domain",
                    whose, spectral::axis_names[axis], size));
  }
  spectral::Transform transform(grid);
  const double lost = largest_difference(initial, transform.field(transform.modes(initial)));
  // More points would not mend a jump.
  if (lines.empty() && lost > std::max(spoiling_error * largest_size(initial), noise)) {
    lines.push_back(
        fmt::format("the initial value{} is not resolved: dealiasing changes it by {:.2g} of its "
                    "size; use more points",
                    whose, lost / largest_size(initial)));
  }
  if (!path_.empty() && spectral::Grid(axes_, grid.kind()).shape() != grid.shape()) {
    lines.push_back(quote(path_.filename().string()) +
                    " has another number of points, and is Fourier-interpolated");
  }
  if (exact != nullptr) {
    const double gap = largest_difference(initial, exact->values(grid, start_));
    if (gap > threshold) {
      lines.push_back(
          fmt::format("'exact' differs from 'initial'{} by {:.3g} at the start time", whose, gap));
    }
  }
  return lines;
}

std::vector<std::string> doubts_about_start(std::span<const InitialValue> initial,
                                            std::span<const FieldFormula> exact,
                                            const Layout& layout) {
  const bool is_system = initial.size() > 1;
  // A field that is 0 may hold the rounding errors of the others, as after a restart.
  double noise = 0;
  for (const InitialValue& one : initial.first(is_system ? initial.size() : 0)) {
    noise = std::max(noise, 1e-14 * largest_size(one.values(layout.grid)));
  }
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < initial.size(); ++i) {
    const Field& field = layout.fields[i];
    const std::vector<std::string> own = initial[i].warnings(
        {layout.grid.axes(), field.kind, layout.grid.dealias()},
        exact.empty() ? nullptr : &exact[i], is_system ? " of " + field.name : "", noise);
    lines.insert(lines.end(), own.begin(), own.end());
  }
  return lines;
}

}  // namespace phistep::detail::file
