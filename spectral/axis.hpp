#pragma once

#include <cstddef>

namespace phistep {

/// A periodic direction: `points` equally spaced points in [lower, upper).
struct Axis {
  double lower = 0;
  double upper = 0;
  std::size_t points = 0;
};

enum class FieldKind { real, complex };

/// Mode m of an axis is kept when 3|m| < points, when 4|m| < points, or always.
enum class Dealias { two_thirds, half, none };

}  // namespace phistep
