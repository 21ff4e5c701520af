#pragma once

#include <phistep/problems/grid.hpp>

#include <cstddef>

namespace phistep::detail {

/// The modes kept along one axis, in their order: 0, 1, ..., then the negative ones rising to -1.
/// The Nyquist mode, if kept, counts as positive.
///
/// On a 2-D grid the modes lie column by column: for each mode of y, the modes of x. A real field
/// keeps no negative modes of its last axis. Nor does it keep negative modes of x in a column whose
/// mode of y is its own mirror image, for stored twice they could drift apart and turn it complex.
struct AxisModes {
  AxisModes(std::size_t points, Dealias dealias, FieldKind kind);

  std::size_t count() const { return nonnegative + negative; }
  int number(std::size_t index) const {
    return static_cast<int>(index) - (index < nonnegative ? 0 : static_cast<int>(count()));
  }
  /// Whether m and -m are the same mode: 0 and Nyquist.
  bool self_conjugate(std::size_t index) const {
    return index == 0 || (index < nonnegative && 2 * index == points);
  }

  std::size_t points;
  std::size_t nonnegative;
  std::size_t negative;
};

}  // namespace phistep::detail
