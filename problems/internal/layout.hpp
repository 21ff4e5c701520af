#pragma once

#include <phistep/spectral/transform.hpp>

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace phistep::detail {

struct Field {
  std::string name;
  FieldKind kind;
};

/// Where the fields are in a solution: one after another, each as its kept modes. On a real grid a
/// complex field is two components, its real and its imaginary part.
struct Layout {
  spectral::Grid grid;
  std::vector<Field> fields;

  std::size_t components_of(std::size_t field) const {
    return fields[field].kind == grid.kind() ? 1 : 2;
  }
  /// Of the fields before `field`, which may be their number.
  std::size_t components_before(std::size_t field) const;
  std::size_t components() const { return components_before(fields.size()); }
  /// Those that this rank holds.
  std::size_t unknowns() const { return components() * grid.modes(); }
  Share share() const {
    return {grid.ranks(), grid.mode_share().own, grid.mode_share().total, components()};
  }
  /// The unknown after the last of each field.
  std::vector<std::size_t> field_ends() const;
  /// The mean of each field. It is collective.
  Vector means(std::span<const Complex> solution) const;
};

/// The values at the grid points of each field.
using FieldValues = std::vector<Vector>;

/// Moves between a solution and the values of its fields.
class FieldTransform {
 public:
  explicit FieldTransform(Layout layout) : layout_(std::move(layout)), transform_(layout_.grid) {}

  /// One number a point for a real field, (re, im) for a complex one. They last until the next
  /// call.
  std::span<const double> parts(std::span<const Complex> solution, std::size_t field);
  Vector values(std::span<const Complex> solution, std::size_t field);
  FieldValues values(std::span<const Complex> solution);
  Vector solution(const FieldValues& values);

 private:
  Layout layout_;
  spectral::Transform transform_;
  spectral::Values component_;
  std::vector<double> interleaved_;
};

}  // namespace phistep::detail
