#pragma once

#include <phistep/spectral/axis.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <optional>

namespace phistep::detail::spectral {

/// The modes kept along one axis, in their order: 0, 1, ..., then the negative ones rising to -1.
/// The Nyquist mode, if kept, counts as positive. A real kind keeps no negative ones.
struct AxisModes {
  AxisModes(std::size_t axis_points, Dealias dealias, FieldKind kind)
      : points(axis_points),
        nonnegative(1 + (dealias == Dealias::none
                             ? points / 2
                             : (points - 1) / (dealias == Dealias::two_thirds ? 3 : 4))),
        negative(kind == FieldKind::real ? 0 : std::min(nonnegative - 1, (points - 1) / 2)) {}

  std::size_t count() const { return nonnegative + negative; }
  int number(std::size_t index) const {
    return static_cast<int>(index) - (index < nonnegative ? 0 : static_cast<int>(count()));
  }
  bool is_nyquist(int mode) const { return 2 * static_cast<std::size_t>(std::abs(mode)) == points; }
  /// The reverse of number(), if that mode is kept. The Nyquist mode has either sign.
  std::optional<std::size_t> index_of(int mode) const {
    const auto size = static_cast<std::size_t>(std::abs(mode));
    if (mode >= 0 || is_nyquist(mode)) {
      return size < nonnegative ? std::optional(size) : std::nullopt;
    }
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

}  // namespace phistep::detail::spectral
