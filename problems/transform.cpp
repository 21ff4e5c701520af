#include <phistep/problems/detail/fourier/line.hpp>
#include <phistep/problems/transform.hpp>

#include <string>
#include <utility>

namespace phistep {
namespace {

[[noreturn]] void reject_size(const char* what, std::size_t given, std::size_t wanted) {
  throw InputError("the transform needs " + std::to_string(wanted) + ' ' + what + ", not " +
                   std::to_string(given));
}

void require_size(const char* what, std::size_t given, std::size_t wanted) {
  if (given != wanted) reject_size(what, given, wanted);
}

}  // namespace

std::unique_ptr<detail::TransformEngine> detail::make_transform_engine(const Grid& grid) {
  return grid.axes().size() == 1 ? make_last_axis_line(grid) : make_plane(grid);
}

Transform::Transform(const Grid& grid)
    : grid_(grid),
      modes_(grid.modes()),
      values_(grid.points() * (grid.kind() == FieldKind::real ? 1 : 2)),
      engine_(detail::make_transform_engine(grid)) {}

Transform::Transform(const Transform& other) : Transform(other.grid_) {}
Transform::Transform(Transform&& other) noexcept = default;
Transform::~Transform() = default;

Transform& Transform::operator=(Transform other) noexcept {
  grid_ = std::move(other.grid_);
  modes_ = other.modes_;
  values_ = other.values_;
  engine_ = std::move(other.engine_);
  return *this;
}

GridValues Transform::make_values() const {
  return GridValues(values_);
}

void Transform::to_grid(std::span<const Complex> modes, GridValues& values) {
  require_size("modes", modes.size(), modes_);
  require_size("values", values.size(), values_);
  engine_->to_grid(modes.data(), values.data());
}

void Transform::to_modes(const GridValues& values, std::span<Complex> modes,
                         std::span<const Complex> multiplier) {
  require_size("modes", modes.size(), modes_);
  require_size("values", values.size(), values_);
  if (!multiplier.empty()) require_size("multipliers", multiplier.size(), modes_);
  engine_->to_modes(values.data(), multiplier.empty() ? nullptr : multiplier.data(), modes.data());
}

Vector Transform::field(std::span<const Complex> modes) {
  GridValues values = make_values();
  to_grid(modes, values);
  if (grid_.kind() == FieldKind::real) return {values.begin(), values.end()};
  const Complex* const first = detail::as_complex(values.data());
  return {first, first + grid_.points()};
}

Vector Transform::modes(std::span<const Complex> field) {
  require_size("points", field.size(), grid_.points());
  GridValues values;
  values.reserve(values_);
  for (const Complex value : field) {
    values.push_back(value.real());
    if (grid_.kind() == FieldKind::complex) values.push_back(value.imag());
  }
  Vector result(modes_);
  to_modes(values, result);
  return result;
}

}  // namespace phistep
