#include <phistep/arrays/reading/rounding.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/integrators/checking/errors.hpp>
#include <phistep/problems/detail/building/initial_value.hpp>
#include <phistep/spectral/interpolation.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/vectors.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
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

/// The values at the points `to` of the trigonometric polynomial through those at `from`.
Vector interpolate_values(const Vector& values, const std::vector<Axis>& from,
                          const std::vector<Axis>& to, FieldKind kind, const Ranks& ranks) {
  const spectral::Grid own(from, kind, Dealias::none, ranks);
  const spectral::Grid other(to, kind, Dealias::none, ranks);
  return spectral::Transform(other).field(
      transfer_modes(own, spectral::Transform(own).modes(values), other));
}

/// Says how the values are rounded. Returns the error if it limits what more points can gain.
double remark_on_rounding(GridData& data) {
  const Ranks& ranks = data.grid.ranks();
  const std::optional<Rounding> rounding = rounding_of(data.values, ranks);
  // A few short numbers are more likely typed than rounded.
  if (!rounding || data.grid.point_share().total < 8) return 0;
  spectral::Transform transform(data.grid.with(FieldKind::complex, Dealias::two_thirds));
  const double finest =
      largest_difference(data.values, transform.field(transform.modes(data.values)), ranks);
  const double size = largest_size(data.values, ranks);
  if (finest <= 1e-14 * size) return 0;
  const bool limits = finest <= 2 * rounding->error && rounding->error > negligible * size;
  if (!limits) {
    data.remarks.notes.push_back("has values of no more than " + rounding->name);
    return 0;
  }
  data.remarks.warnings.push_back(
      fmt::format("is rounded to {}, which leaves noise of {:.1g} of its size in the finest modes; "
                  "more points cannot mend that, so save more digits",
                  rounding->name, finest / size));
  return 2 * rounding->error;
}

}  // namespace

Vector FieldFormula::values(const spectral::Grid& grid, double t) const {
  return equations::sample(expression, grid, t, label);
}

InitialValue::InitialValue(FieldFormula formula, double start)
    : formula_(std::move(formula)), start_(start), real_(formula_.expression->real) {}

InitialValue::InitialValue(DataTarget target, double start)
    : start_(start), path_(std::filesystem::absolute(target.file)), target_(std::move(target)) {
  GridData data = read_data_file(target_);
  target_.file = path_;
  rounding_ = remark_on_rounding(data);
  axes_ = data.grid.axes();
  remarks_ = data.remarks;
  digest_ = data.digest();
  real_ = !data.is_complex();
  // A run asks for the values several times, and a long record is slow to read through.
  const std::uintmax_t bytes = target_.ranks.from_leader(std::filesystem::file_size(path_));
  if (bytes > (1U << 24U) && bytes / 16 > data.grid.point_share().total * sizeof(Complex)) {
    kept_ = std::make_shared<const Vector>(std::move(data.values));
  }
}

std::string InitialValue::fingerprint() const {
  return path_.empty() ? formula_.expression->text : fmt::format("values {:016x}", digest_);
}

Vector InitialValue::file_values() const {
  if (kept_) return *kept_;
  GridData data = read_data_file(target_);
  if (data.digest() != digest_ || data.grid.shape() != shape_of(axes_)) {
    throw std::runtime_error(quote(path_.string()) + " has changed since the problem was loaded");
  }
  return std::move(data.values);
}

Vector InitialValue::values(const spectral::Grid& grid) const {
  if (path_.empty()) return formula_.values(grid, start_);
  if (shape_of(axes_) == grid.shape()) return file_values();
  return interpolate_values(file_values(), axes_, grid.axes(),
                            real_ ? grid.kind() : FieldKind::complex, grid.ranks());
}

std::vector<std::string> InitialValue::about_file(std::vector<std::string> remarks) const {
  for (std::string& line : remarks) line.insert(0, quote(path_.filename().string()) + ' ');
  return remarks;
}

std::vector<std::string> InitialValue::file_notes() const {
  return about_file(remarks_.notes);
}

std::vector<std::string> InitialValue::file_warnings(const spectral::Grid& grid) const {
  std::vector<std::string> lines = remarks_.warnings;
  if (path_.empty() || shape_of(axes_) == grid.shape()) return about_file(lines);
  lines.push_back(fmt::format("has {} points, and is Fourier-interpolated to {}",
                              shape_text(shape_of(axes_)), shape_text(grid.shape())));
  if (!std::ranges::equal(shape_of(axes_), grid.shape(), std::less_equal())) {
    const Ranks& ranks = grid.ranks();
    const Vector own = file_values();
    const double size = largest_size(own, ranks);
    const Vector there = interpolate_values(own, axes_, grid.axes(), FieldKind::complex, ranks);
    const double lost = largest_difference(
        own, interpolate_values(there, grid.axes(), axes_, FieldKind::complex, ranks), ranks);
    if (lost > negligible * size) {
      lines.back() += fmt::format(", which changes it by {:.2g} of its size", lost / size);
    }
  }
  return about_file(lines);
}

std::vector<std::string> InitialValue::time_warnings() const {
  const double time = remarks_.time.value_or(start_);
  if (std::abs(time - start_) <= negligible * std::abs(time)) return {};
  return about_file(
      {fmt::format("is of t = {}, but 'time' starts at {}, and the equation depends on t",
                   brief(time, 6), brief(start_, 6))});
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
  const double largest = largest_size(initial, grid.ranks());
  const double threshold = std::max(negligible * largest, noise);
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
  const double lost =
      largest_difference(initial, transform.field(transform.modes(initial)), grid.ranks());
  // More points would not mend a jump.
  if (lines.empty() && lost > std::max({spoiling_error * largest, noise, rounding_})) {
    lines.push_back(
        fmt::format("the initial value{} is not resolved: dealiasing changes it by {:.2g} of its "
                    "size; use more points",
                    whose, lost / largest));
  }
  for (std::string& line : file_warnings(grid)) lines.push_back(std::move(line));
  if (exact != nullptr) {
    const double gap = largest_difference(initial, exact->values(grid, start_), grid.ranks());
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
    noise = std::max(noise, 1e-14 * largest_size(one.values(layout.grid), layout.grid.ranks()));
  }
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < initial.size(); ++i) {
    const Field& field = layout.fields[i];
    const std::vector<std::string> own = initial[i].warnings(
        layout.grid.with(field.kind, layout.grid.dealias()), exact.empty() ? nullptr : &exact[i],
        is_system ? " of " + field.name : "", noise);
    lines.insert(lines.end(), own.begin(), own.end());
  }
  return lines;
}

}  // namespace phistep::detail::file
