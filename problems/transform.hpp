#pragma once

#include <phistep/problems/grid.hpp>
#include <phistep/support/aligned.hpp>

#include <memory>
#include <span>

namespace phistep {
namespace detail::spectral {
class Transform;
}

/// Values on a grid: one number a point for a real field, (re, im) for a complex one.
using GridValues = detail::AlignedVector<double>;

/// Moves between the kept modes of a grid and its values: u(x) is the sum of the modes times
/// exp(i k (x - lower)). Dealiasing is built in. A transform has work arrays, so each thread needs
/// its own; a copy is independent.
class Transform {
 public:
  explicit Transform(const Grid& grid);
  Transform(const Transform& other);
  Transform(Transform&& other) noexcept;
  Transform& operator=(Transform other) noexcept;
  ~Transform();

  /// An array of the size that the next two functions take.
  GridValues make_values() const;
  /// Allocates nothing.
  void to_grid(std::span<const Complex> modes, GridValues& values);
  /// Allocates nothing. A `multiplier`, one number a mode, is applied in the same pass.
  void to_modes(const GridValues& values, std::span<Complex> modes,
                std::span<const Complex> multiplier = {});

  /// Like to_grid(), with one complex number a point for real fields too.
  Vector field(std::span<const Complex> modes);
  /// The reverse of field(). On a real grid, imaginary parts are ignored.
  Vector modes(std::span<const Complex> field);

 private:
  std::size_t points_;
  std::size_t modes_;
  std::size_t values_;
  std::unique_ptr<detail::spectral::Transform> engine_;
};

}  // namespace phistep
