#pragma once

#include <phistep/spectral/axis_modes.hpp>
#include <phistep/support/shares.hpp>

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
///
/// Ranks can share a grid of more than one axis. Each then holds a block of the planes, which are
/// the values at one x, and a block of the slabs, which are the modes with one number along the
/// last axis. Both are stretches of the orders above. Arrays and their sizes are this rank's.
class Grid {
 public:
  Grid(std::vector<Axis> axes, FieldKind kind, Dealias dealias = Dealias::two_thirds,
       const Ranks& ranks = {});
  /// The same points on the same ranks.
  Grid with(FieldKind kind, Dealias dealias) const {
    Grid grid(axes_, kind, dealias, ranks());
    grid.roughening = roughening;
    return grid;
  }

  /// For the error check: operators that are only approximated on a grid, which are kernels and
  /// tables, move by this many times their estimated error.
  double roughening = 0;

  const std::vector<Axis>& axes() const { return axes_; }
  FieldKind kind() const { return kind_; }
  Dealias dealias() const { return dealias_; }
  const Ranks& ranks() const { return points_.ranks; }
  const Share& point_share() const { return points_; }
  const Share& mode_share() const { return modes_; }
  std::size_t points() const { return points_.own.count; }
  std::size_t modes() const { return modes_.own.count; }
  Stretch planes() const { return own_block(axes_[0].points, ranks()); }
  Stretch slabs() const { return own_block(last_modes().count(), ranks()); }
  /// Where some slabs lie among the modes of all ranks.
  Stretch modes_in(Stretch slabs) const;
  /// The real numbers that the values take.
  std::size_t values() const { return points() * (kind_ == FieldKind::real ? 1 : 2); }
  /// The points along each axis.
  std::vector<std::size_t> shape() const;

  /// Along `axis`, if no conjugate pair is halved there, or if it is.
  AxisModes axis_modes(std::size_t axis, FieldKind kind = FieldKind::complex) const {
    return {axes_.at(axis).points, dealias_, kind};
  }
  AxisModes last_modes() const { return axis_modes(axes_.size() - 1, kind_); }
  /// Of all ranks.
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

  /// Where a mode is kept among those of all ranks, if it is.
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
    const Stretch own = axis + 1 == axes_.size() ? slabs() : Stretch{0, along.count()};
    for (std::size_t i = own.first; i < own.end(); ++i) {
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
  Share points_;
  Share modes_;
};

}  // namespace phistep::detail::spectral
