#pragma once

#include <phistep/spectral/grid.hpp>
#include <phistep/support/aligned.hpp>
#include <phistep/support/arithmetic.hpp>

#include <memory>
#include <span>

namespace phistep::detail::spectral {

/// Grid::values() numbers: one a point for a real field, (re, im) for a complex one.
using Values = AlignedVector<double>;

/// Moves between the kept modes of a grid and its values: u(x) is the sum of the modes times
/// exp(i k (x - lower)). FFTW takes it axis by axis. It skips the lines that dealiasing has
/// emptied, and gives the same bits on any number of threads. It has work arrays, so each caller
/// needs its own. On a grid that ranks share, the transforms are collective.
class Transform {
 public:
  explicit Transform(const Grid& grid);
  Transform(const Transform& other);
  Transform(Transform&& other) noexcept;
  Transform& operator=(Transform other) noexcept;
  ~Transform();

  const Grid& grid() const;
  /// These two allocate nothing. `values` must be aligned as Values are. The modes are multiplied
  /// `by` on the way.
  void to_grid(const Complex* modes, double* values, const Multiplication& by = {});
  void to_modes(const double* values, Complex* modes, const Multiplication& by = {});

  /// With one complex number a point, for real fields too.
  Vector field(std::span<const Complex> modes);
  /// The reverse of field(). On a real grid, imaginary parts are ignored.
  Vector modes(std::span<const Complex> field);

  /// What one for this grid holds, on one thread.
  static double bytes(const Grid& grid);

 private:
  class Passes;
  std::unique_ptr<Passes> passes_;
};

/// FFTW's name for its version and instruction sets.
const char* fftw_version_text();

}  // namespace phistep::detail::spectral
