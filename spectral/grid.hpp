#pragma once

#include <phistep/spectral/axis_modes.hpp>

#include <array>
#include <cstddef>
#include <vector>

namespace phistep::detail::spectral {

inline constexpr std::size_t max_axes = 3;
inline constexpr std::array<char, max_axes> axis_names{'x', 'y', 'z'};

/// The signed index m of a mode along each axis; 0 along those that the grid does not have.
using ModeNumbers = std::array<int, max_axes>;

/// A periodic grid of one to three axes, and the Fourier modes kept on it. It holds no arrays.
///
/// Values have the shape (x, y, z), so the last axis runs fastest. Modes have the shape (z, y, x),
/// each axis in the order of AxisModes. A real field keeps one of each conjugate pair, for stored
/// twice they could drift apart and turn it complex. So it has no negative modes of the last axis;
/// and where the mode of that axis is its own mirror image, the same rule holds for the axis
/// before.
class Grid {
 public:
  Grid(std::vector<Axis> axes, FieldKind kind, Dealias dealias = Dealias::two_thirds);

  const std::vector<Axis>& axes() const { return axes_; }
  FieldKind kind() const { return kind_; }
  Dealias dealias() const { return dealias_; }
  std::size_t points() const;
  std::size_t modes() const { return modes_below(axes_.size(), kind_); }
  /// The real numbers that the values take.
  std::size_t values() const { return points() * (kind_ == FieldKind::real ? 1 : 2); }
  /// The points along each axis.
  std::vector<std::size_t> shape() const;

  /// Along `axis`, if no conjugate pair is halved there, or if it is.
  AxisModes axis_modes(std::size_t axis, FieldKind kind = FieldKind::complex) const {
    return {axes_.at(axis).points, dealias_, kind};
  }
  std::vector<double> coordinates(std::size_t axis) const;
  /// 2 pi / length: the wavenumber of mode 1.
  double unit_wavenumber(std::size_t axis) const;
  /// Along `axis`, for each kept mode.
  std::vector<int> mode_numbers(std::size_t axis) const;
  std::vector<double> wavenumbers(std::size_t axis) const;

  /// Calls `visit(ModeNumbers)` for each kept mode in its order.
  template <class Visit>
  void for_each_mode(Visit&& visit) const {
    ModeNumbers numbers{};
    visit_modes(axes_.size() - 1, kind_, numbers, visit);
  }

  /// Where a mode is kept, if it is.
  struct Place {
    std::size_t index;
    /// Whether what is kept there is its conjugate, mode -m of a real field.
    bool conjugate;
  };
  std::optional<Place> find(ModeNumbers numbers) const;

 private:
  /// The modes of the first `count` axes.
  std::size_t modes_below(std::size_t count, FieldKind kind) const;

  template <class Visit>
  void visit_modes(std::size_t axis, FieldKind kind, ModeNumbers& numbers, Visit& visit) const {
    const AxisModes along = axis_modes(axis, kind);
    for (std::size_t i = 0; i < along.count(); ++i) {
      numbers[axis] = along.number(i);
      if (axis == 0) {
        visit(static_cast<const ModeNumbers&>(numbers));
      } else {
        visit_modes(axis - 1, along.self_conjugate(i) ? kind : FieldKind::complex, numbers, visit);
      }
    }
  }

  std::vector<Axis> axes_;
  FieldKind kind_;
  Dealias dealias_;
};

}  // namespace phistep::detail::spectral
