#pragma once

#include <phistep/spectral/axis_modes.hpp>
#include <phistep/support/arithmetic.hpp>

#include <cstddef>
#include <memory>

namespace phistep::detail::spectral {

/// FFTW's transform of one line of a grid, between its kept modes and its values.
class Line {
 public:
  virtual ~Line() = default;

  virtual void to_grid(const Complex* modes, double* values, const Multiplication& by) = 0;
  virtual void to_modes(const double* values, Complex* modes, const Multiplication& by) = 0;
};

/// For values that are `stride` complex numbers apart.
std::unique_ptr<Line> make_complex_line(const AxisModes& modes, std::size_t stride);

/// For real values and half a spectrum.
std::unique_ptr<Line> make_real_line(const AxisModes& modes);

/// Grid values seen in pairs.
inline Complex* as_complex(double* values) {
  return reinterpret_cast<Complex*>(values);
}
inline const Complex* as_complex(const double* values) {
  return reinterpret_cast<const Complex*>(values);
}

}  // namespace phistep::detail::spectral
