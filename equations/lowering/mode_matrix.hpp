#pragma once

#include <phistep/support/complex.hpp>

#include <cstddef>

namespace phistep::detail::equations {

/// A small rectangular matrix of the values of symbols at one wavevector. Its operations write to
/// matrices that the caller keeps from one wavevector to the next, and so allocate nothing. Terms
/// that cancel to rounding give exactly 0, so that fields which are not coupled stay so.
class ModeMatrix {
 public:
  ModeMatrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), entries_(rows * columns) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  Complex& operator()(std::size_t row, std::size_t column) {
    return entries_[row * columns_ + column];
  }
  Complex operator()(std::size_t row, std::size_t column) const {
    return entries_[row * columns_ + column];
  }

  /// this = a b.
  void set_product(const ModeMatrix& a, const ModeMatrix& b);
  /// this += factor * term.
  void add(Complex factor, const ModeMatrix& term);
  /// this = I - this.
  void complement();
  /// this = a^-1, and `a` is destroyed. If it is singular, the unknowns that it leaves open are 0
  /// and the equations that it cannot meet are dropped. Returns its rank.
  std::size_t set_inverse(ModeMatrix& a);

 private:
  std::size_t rows_;
  std::size_t columns_;
  Vector entries_;
};

}  // namespace phistep::detail::equations
