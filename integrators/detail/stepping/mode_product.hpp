#pragma once

#include <phistep/support/complex.hpp>

#include <cstddef>
#include <cstdint>

namespace phistep::detail {

/// A subtraction that is left to the next sum: source -= damping * value.
struct PendingDamping {
  /// Null if there is none; else Damping::diagonal().
  const double* damping = nullptr;
  const Complex* value = nullptr;
};

/// Where Runge-Kutta and ESDC stages have the slope that was just evaluated.
constexpr std::size_t newest_slope(std::size_t sources) {
  return sources - 2;
}

/// For each mode, targets = matrix times sources. A target may be a source.
struct ModeProduct {
  std::size_t rows;
  std::size_t columns;
  /// Without `matrix_of`, packs in the shape (pack of modes, row, column). With it, numbers in the
  /// shape (matrix, row, column).
  const double* matrices;
  /// Null, or for each mode the number of its matrix.
  const std::uint32_t* matrix_of;
  Complex* const* sources;
  Complex* const* targets;
  /// Applied first, to the newest slope.
  PendingDamping pending;
};

/// It covers the modes from `begin` up to `end`, rounded up to a whole pack.
using ProductKernel = void (*)(const ModeProduct& product, std::size_t begin, std::size_t end);
ProductKernel product_kernel(std::size_t columns, bool shared);

}  // namespace phistep::detail
