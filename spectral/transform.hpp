#pragma once

#include <phistep/spectral/grid.hpp>
#include <phistep/support/aligned.hpp>
#include <phistep/support/complex.hpp>

#include <memory>
#include <span>

namespace phistep::detail::spectral {

/// Grid::values() numbers: one a point for a real field, (re, im) for a complex one.
using Values = AlignedVector<double>;

/// Moves between the kept modes of a grid and its values: u(x) is the sum of the modes times
/// exp(i k (x - lower)). It goes axis by axis, skips the lines that dealiasing has emptied, and
/// gives the same bits on any number of threads. It has work arrays, so each caller needs its own.
class Transform {
 public:
  explicit Transform(const Grid& grid);
  Transform(const Transform& other);
  Transform(Transform&& other) noexcept;
  Transform& operator=(Transform other) noexcept;
  ~Transform();

  const Grid& grid() const;
  /// These two allocate nothing. `values` must be aligned as Values are.
  void to_grid(const Complex* modes, double* values);
  /// A `multiplier`, one number a mode, is applied in the same pass. It may be null.
  void to_modes(const double* values, const Complex* multiplier, Complex* modes);

  /// With one complex number a point, for real fields too.
  Vector field(std::span<const Complex> modes);
  /// The reverse of field(). On a real grid, imaginary parts are ignored.
  Vector modes(std::span<const Complex> field);

  /// The FFTW calls of to_grid() and to_modes(), and nothing else: the benchmarks' floor.
  void fftw_calls_alone(double* values);

  /// What one for this grid holds, on one thread.
  static double bytes(const Grid& grid);

 private:
  class Passes;
  std::unique_ptr<Passes> passes_;
};

/// FFTW's name for its version and instruction sets.
const char* fftw_version_text();

}  // namespace phistep::detail::spectral
