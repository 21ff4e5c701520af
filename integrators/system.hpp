#pragma once

#include <phistep/integrators/error.hpp>
#include <phistep/support/complex.hpp>  // Complex and Vector

#include <complex>
#include <cstddef>
#include <functional>
#include <span>
#include <variant>
#include <vector>

namespace phistep {

/// A square matrix, stored by columns.
class Matrix {
 public:
  /// A matrix of zeros.
  explicit Matrix(std::size_t size) : size_(size), entries_(size * size) {}

  /// Copies a real or complex matrix with rows(), cols() and (row, column), such as Eigen's.
  template <class Other>
  static Matrix from(const Other& other) {
    if (other.rows() != other.cols()) throw InputError("the matrix must be square");
    using Index = decltype(other.rows());
    Matrix matrix(static_cast<std::size_t>(other.rows()));
    Complex* entry = matrix.data();
    for (Index column = 0; column < other.cols(); ++column) {
      for (Index row = 0; row < other.rows(); ++row) *entry++ = other(row, column);
    }
    return matrix;
  }

  std::size_t size() const { return size_; }
  Complex* data() { return entries_.data(); }
  const Complex* data() const { return entries_.data(); }
  Complex& operator()(std::size_t row, std::size_t column) {
    return entries_[column * size_ + row];
  }
  Complex operator()(std::size_t row, std::size_t column) const {
    return entries_[column * size_ + row];
  }

 private:
  std::size_t size_;
  Vector entries_;
};

/// A linear operator: its diagonal, or a dense matrix.
using Operator = std::variant<Vector, Matrix>;

/// Writes N(t, y) to every entry of `out`, which never overlaps `y`.
using Nonlinear = std::function<void(double t, std::span<const Complex> y, std::span<Complex> out)>;

/// The equation y' = Ly + N(t, y).
struct System {
  Operator linear;
  Nonlinear nonlinear;
  /// |k|^2 of each unknown. Only the stabilizers `laplacian` and `hyperP` need it.
  std::vector<double> wavenumbers_squared{};
  /// The size of the coefficient of L's highest derivative, which scales `laplacian`.
  double leading_coefficient = 1;

  /// The number of unknowns.
  std::size_t size() const {
    return std::visit([](const auto& entries) { return entries.size(); }, linear);
  }
};

}  // namespace phistep
