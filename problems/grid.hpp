#pragma once

#include <phistep/integrators/system.hpp>
#include <phistep/spectral/axis.hpp>  // Axis, FieldKind and Dealias

#include <array>
#include <cstddef>
#include <vector>

namespace phistep {

/// How often a term is differentiated in x and in y.
using DerivativeOrder = std::array<int, 2>;

/// A periodic grid in one or two dimensions, and the Fourier modes kept on it. It holds no arrays.
/// Grid values are ordered with the last axis running fastest. Of the conjugate pairs of modes of
/// a real field only one is kept.
class Grid {
 public:
  Grid(std::vector<Axis> axes, FieldKind kind, Dealias dealias = Dealias::two_thirds);

  const std::vector<Axis>& axes() const { return axes_; }
  FieldKind kind() const { return kind_; }
  Dealias dealias() const { return dealias_; }
  /// The number of grid points.
  std::size_t points() const;
  /// The number of modes kept: the unknowns of the system.
  std::size_t modes() const;

  std::vector<double> coordinates(std::size_t axis) const;
  /// The signed index m along `axis` of each kept mode.
  std::vector<int> mode_numbers(std::size_t axis) const;
  /// The wavenumber 2 pi m / length along `axis` of each kept mode.
  std::vector<double> wavenumbers(std::size_t axis) const;
  /// What a derivative multiplies each mode by. An odd one removes the Nyquist mode.
  Vector derivative(DerivativeOrder order) const;

 private:
  std::vector<Axis> axes_;
  FieldKind kind_;
  Dealias dealias_;
};

}  // namespace phistep
