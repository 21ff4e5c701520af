#pragma once

#include <phistep/support/complex.hpp>

#include <cmath>
#include <cstddef>

namespace phistep::detail {

/// The complex product, without the library call that recovers infinities.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// |z|^2; std::norm may go through a square root.
inline double squared_size(Complex z) {
  return z.real() * z.real() + z.imag() * z.imag();
}

inline bool is_finite(Complex value) {
  return std::isfinite(value.real()) && std::isfinite(value.imag());
}

/// Multiplies an array by `factor`, and entry by entry by `multiplier` unless that is null.
struct Multiplication {
  Complex factor = 1;
  const Complex* multiplier = nullptr;

  /// For the entries from `first` on.
  Multiplication from(std::size_t first) const {
    return {factor, multiplier == nullptr ? nullptr : multiplier + first};
  }
  Multiplication scaled(double scale) const { return {scale * factor, multiplier}; }
  Complex at(std::size_t index) const {
    return multiplier == nullptr ? factor : times(factor, multiplier[index]);
  }
};

}  // namespace phistep::detail
