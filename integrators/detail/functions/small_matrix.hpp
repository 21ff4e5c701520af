#pragma once

#include <phistep/support/arithmetic.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace phistep::detail {

/// A Matrix of fixed size with the operations of linear_algebra.hpp. A block is needed for every
/// mode, and on the heap a product of 2 x 2 ones would take ten times as long.
template <std::size_t Size>
struct SmallMatrix {
  std::array<Complex, Size * Size> entries{};

  static constexpr std::size_t size() { return Size; }
  const Complex* data() const { return entries.data(); }
  Complex& operator()(std::size_t row, std::size_t column) { return entries[column * Size + row]; }
  Complex operator()(std::size_t row, std::size_t column) const {
    return entries[column * Size + row];
  }

  friend SmallMatrix scaled(double factor, SmallMatrix a) {
    for (Complex& entry : a.entries) entry *= factor;
    return a;
  }
  friend void add_scaled(SmallMatrix& sum, double factor, const SmallMatrix& term) {
    for (std::size_t i = 0; i < Size * Size; ++i) sum.entries[i] += factor * term.entries[i];
  }
  friend SmallMatrix product(const SmallMatrix& a, const SmallMatrix& b) {
    SmallMatrix result;
    for (std::size_t j = 0; j < Size; ++j) {
      for (std::size_t k = 0; k < Size; ++k) {
        for (std::size_t i = 0; i < Size; ++i) result(i, j) += times(a(i, k), b(k, j));
      }
    }
    return result;
  }
  /// An upper bound on it, which takes no roots.
  friend double one_norm(const SmallMatrix& a) {
    double largest = 0;
    for (std::size_t j = 0; j < Size; ++j) {
      double sum = 0;
      for (std::size_t i = 0; i < Size; ++i) {
        sum += std::abs(a(i, j).real()) + std::abs(a(i, j).imag());
      }
      largest = std::isnan(sum) ? HUGE_VAL : std::max(largest, sum);
    }
    return largest;
  }
};

}  // namespace phistep::detail
