#include <phistep/arrays/reading/rounding.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/problems/detail/file/initial_value.hpp>
#include <phistep/spectral/interpolation.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/vectors.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

namespace phistep::detail::file {
namespace {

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
  const bool limits = finest <= 2 * rounding->error && rounding->error > negligible_flaw * size;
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
    : start_(start), target_(std::move(target)) {
  GridData data = read_data_file(target_);

  rounding_ = remark_on_rounding(data);
  axes_ = data.grid.axes();
  remarks_ = data.remarks;
  digest_ = data.digest();
  real_ = !data.is_complex();
  if (target_.in_memory) return;
  path_ = std::filesystem::absolute(target_.file);
  target_.file = path_;
  // A run asks for the values several times, and a long record is slow to read through.
  const std::uintmax_t bytes = target_.ranks.from_leader(std::filesystem::file_size(path_));
  if (bytes > (1U << 24U) && bytes / 16 > data.grid.point_share().total * sizeof(Complex)) {
    kept_ = std::make_shared<const Vector>(std::move(data.values));
  }
}

std::string InitialValue::fingerprint() const {
  return formula() ? formula_.expression->text : fmt::format("values {:016x}", digest_);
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
  if (formula()) return formula_.values(grid, start_);
  if (shape_of(axes_) == grid.shape()) return file_values();
  return interpolate_values(file_values(), axes_, grid.axes(),
                            real_ ? grid.kind() : FieldKind::complex, grid.ranks());
}

std::vector<std::string> InitialValue::about_file(std::vector<std::string> remarks) const {
  const std::string name = path_.empty() ? target_.file : quote(path_.filename().string());
  for (std::string& line : remarks) line.insert(0, name + ' ');
  return remarks;
}

std::vector<std::string> InitialValue::file_notes() const {
  return about_file(remarks_.notes);
}

std::vector<std::string> InitialValue::file_warnings(const spectral::Grid& grid) const {
  std::vector<std::string> lines = remarks_.warnings;
  if (formula() || shape_of(axes_) == grid.shape()) return about_file(lines);
  lines.push_back(fmt::format("has {} points, and is Fourier-interpolated to {}",
                              shape_text(shape_of(axes_)), shape_text(grid.shape())));
  if (!std::ranges::equal(shape_of(axes_), grid.shape(), std::less_equal())) {
    const Ranks& ranks = grid.ranks();
    const Vector own = file_values();
    const double size = largest_size(own, ranks);
    const Vector there = interpolate_values(own, axes_, grid.axes(), FieldKind::complex, ranks);
    const double lost = largest_difference(
        own, interpolate_values(there, grid.axes(), axes_, FieldKind::complex, ranks), ranks);
    if (lost > negligible_flaw * size) {
      lines.back() += fmt::format(", which changes it by {:.2g} of its size", lost / size);
    }
  }
  return about_file(lines);
}

std::vector<std::string> InitialValue::time_warnings() const {
  const double time = remarks_.time.value_or(start_);
  if (std::abs(time - start_) <= negligible_flaw * std::abs(time)) return {};
  return about_file(
      {fmt::format("is of t = {}, but 'time' starts at {}, and the equation depends on t",
                   brief(time, 6), brief(start_, 6))});
}

}  // namespace phistep::detail::file
