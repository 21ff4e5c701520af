// GCC 12 warns about its own AVX-512 intrinsics where Eigen inlines them.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

#include <phistep/integrators/detail/functions/linear_algebra.hpp>

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include <limits>
#include <stdexcept>

namespace phistep::detail {
namespace {

Eigen::Index rows_of(const Matrix& a) {
  return static_cast<Eigen::Index>(a.size());
}

Eigen::Map<Eigen::MatrixXcd> view(Matrix& a) {
  return {a.data(), rows_of(a), rows_of(a)};
}

Eigen::Map<const Eigen::MatrixXcd> view(const Matrix& a) {
  return {a.data(), rows_of(a), rows_of(a)};
}

using EigenSolver = Eigen::ComplexEigenSolver<Eigen::MatrixXcd>;

void decompose(EigenSolver& solver, const Matrix& a, bool with_vectors) {
  if (solver.compute(view(a), with_vectors).info() != Eigen::Success) {
    throw std::runtime_error("an eigenvalue iteration did not converge");
  }
}

}  // namespace

Matrix scaled(double factor, Matrix a) {
  view(a) *= factor;
  return a;
}

void add_scaled(Matrix& sum, double factor, const Matrix& term) {
  view(sum) += factor * view(term);
}

void add_dense_product(double factor, const Complex* a, std::size_t size, const Complex* x,
                       Complex* out) {
  const auto rows = static_cast<Eigen::Index>(size);
  Eigen::Map<Eigen::VectorXcd>(out, rows).noalias() +=
      Complex(factor) * Eigen::Map<const Eigen::MatrixXcd>(a, rows, rows) *
      Eigen::Map<const Eigen::VectorXcd>(x, rows);
}

Matrix product(const Matrix& a, const Matrix& b) {
  Matrix result(a.size());
  view(result).noalias() = view(a) * view(b);
  return result;
}

Matrix inverse(const Matrix& a) {
  Matrix result(a.size());
  view(result) = Eigen::PartialPivLU<Eigen::MatrixXcd>(view(a)).inverse();
  return result;
}

Matrix diagonal_matrix(const Vector& diagonal) {
  Matrix result(diagonal.size());
  for (std::size_t i = 0; i < diagonal.size(); ++i) result(i, i) = diagonal[i];
  return result;
}

double one_norm(const Matrix& a) {
  return a.size() == 0 ? 0 : view(a).cwiseAbs().colwise().sum().maxCoeff<Eigen::PropagateNaN>();
}

Eigensystem eigensystem(const Matrix& a) {
  EigenSolver solver;
  decompose(solver, a, true);
  const Complex* const values = solver.eigenvalues().data();
  return {Vector(values, values + a.size()), Matrix::from(solver.eigenvectors())};
}

double spectral_radius(const Matrix& a) {
  if (!view(a).allFinite()) return std::numeric_limits<double>::quiet_NaN();
  if (a.size() == 1) return std::abs(a(0, 0));
  thread_local EigenSolver solver;  // keeps its arrays over the many points of a map
  decompose(solver, a, false);
  return std::abs(solver.eigenvalues().tail(1).value());  // sorted by magnitude
}

}  // namespace phistep::detail
