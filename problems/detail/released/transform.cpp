#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/spectral/transform.hpp>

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

Transform::Transform(const Grid& grid)
    : points_(grid.points()),
      modes_(grid.modes()),
      values_(detail::to_spectral(grid).values()),
      engine_(std::make_unique<detail::spectral::Transform>(detail::to_spectral(grid))) {}

Transform::Transform(const Transform& other)
    : points_(other.points_),
      modes_(other.modes_),
      values_(other.values_),
      engine_(std::make_unique<detail::spectral::Transform>(*other.engine_)) {}
Transform::Transform(Transform&& other) noexcept = default;
Transform::~Transform() = default;

Transform& Transform::operator=(Transform other) noexcept {
  points_ = other.points_;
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
  engine_->to_modes(values.data(), modes.data(),
                    {1, multiplier.empty() ? nullptr : multiplier.data()});
}

Vector Transform::field(std::span<const Complex> modes) {
  require_size("modes", modes.size(), modes_);
  return engine_->field(modes);
}

Vector Transform::modes(std::span<const Complex> field) {
  require_size("points", field.size(), points_);
  return engine_->modes(field);
}

}  // namespace phistep
