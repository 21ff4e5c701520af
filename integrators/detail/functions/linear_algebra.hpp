#pragma once

// What the rest of the library needs of Eigen, which is slow to compile.

#include <phistep/integrators/system.hpp>

namespace phistep::detail {

Matrix scaled(double factor, Matrix a);
/// sum += factor * term.
void add_scaled(Matrix& sum, double factor, const Matrix& term);
/// out += factor * a * x, for a matrix of this size that is stored by columns.
void add_dense_product(double factor, const Complex* a, std::size_t size, const Complex* x,
                       Complex* out);
Matrix product(const Matrix& a, const Matrix& b);
Matrix inverse(const Matrix& a);
Matrix diagonal_matrix(const Vector& diagonal);
/// The largest sum of magnitudes in a column.
double one_norm(const Matrix& a);

struct Eigensystem {
  Vector values;
  /// Columns of length one.
  Matrix vectors;
};

Eigensystem eigensystem(const Matrix& a);
/// NaN if `a` is not finite.
double spectral_radius(const Matrix& a);

}  // namespace phistep::detail
