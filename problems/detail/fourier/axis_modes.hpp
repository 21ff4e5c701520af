#pragma once

#include <phistep/problems/grid.hpp>

#include <cstddef>
#include <cstdlib>
#include <optional>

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
  /// The reverse of number(), if that mode is kept. The Nyquist mode has either sign.
  std::optional<std::size_t> index_of(int mode) const {
    const auto size = static_cast<std::size_t>(std::abs(mode));
    if (mode >= 0 || 2 * size == points)
      return size < nonnegative ? std::optional(size) : std::nullopt;
    return size <= negative ? std::optional(count() - size) : std::nullopt;
  }
  /// Whether m and -m are the same mode: 0 and Nyquist.
  bool self_conjugate(std::size_t index) const {
    return index == 0 || (index < nonnegative && 2 * index == points);
  }

  std::size_t points;
  std::size_t nonnegative;
  std::size_t negative;
};

/// Calls `visit(number along the last axis, modes of x in that column)` for each column.
template <class Visit>
void for_columns(const Grid& grid, const Visit& visit) {
  const AxisModes last(grid.axes().back().points, grid.dealias(), grid.kind());
  for (std::size_t column = 0; column < last.count(); ++column) {
    const bool halved = grid.kind() == FieldKind::real && last.self_conjugate(column);
    visit(last.number(column),
          AxisModes(grid.axes().size() == 2 ? grid.axes()[0].points : 1, grid.dealias(),
                    halved ? FieldKind::real : FieldKind::complex));
  }
}

}  // namespace phistep::detail
