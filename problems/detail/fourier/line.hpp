#pragma once

#include <phistep/problems/detail/fourier/axis_modes.hpp>
#include <phistep/problems/detail/transform_engine.hpp>

#include <cstddef>
#include <memory>

namespace phistep::detail {

/// Transforms along one axis, whose values are `stride` complex numbers apart.
std::unique_ptr<TransformEngine> make_complex_line(const AxisModes& modes, std::size_t stride = 1);

/// Transforms real values along one axis to and from a half spectrum.
std::unique_ptr<TransformEngine> make_real_line(const AxisModes& modes);

/// Transforms on a 2-D grid, built from lines.
std::unique_ptr<TransformEngine> make_plane(const Grid& grid);

inline std::unique_ptr<TransformEngine> make_last_axis_line(const Grid& grid) {
  const AxisModes modes(grid.axes().back().points, grid.dealias(), grid.kind());
  return grid.kind() == FieldKind::real ? make_real_line(modes) : make_complex_line(modes);
}

/// Grid values seen in pairs.
inline Complex* as_complex(double* values) {
  return reinterpret_cast<Complex*>(values);
}
inline const Complex* as_complex(const double* values) {
  return reinterpret_cast<const Complex*>(values);
}

}  // namespace phistep::detail
