#include <phistep/integrators/detail/stabilizing/spectrum.hpp>
#include <phistep/integrators/detail/text.hpp>

#include <cmath>
#include <utility>

namespace phistep::detail {

const Spectrum::Decomposition& Spectrum::decomposition() {
  if (!decomposition_) {
    Eigensystem eigen = eigensystem(std::get<Matrix>(linear_));
    Matrix inverse_vectors = inverse(eigen.vectors);
    // The 1-norms of a unitary matrix and its inverse reach the square root of its size.
    const double condition = one_norm(eigen.vectors) * one_norm(inverse_vectors) /
                             static_cast<double>(eigen.values.size());
    decomposition_ = Decomposition{std::move(eigen), std::move(inverse_vectors), condition};
  }
  return *decomposition_;
}

const Vector& Spectrum::values() {
  return dense() ? decomposition().eigen.values : std::get<Vector>(linear_);
}

Vector Spectrum::superpose(Vector coefficients) {
  if (!dense()) return coefficients;
  Vector sum(coefficients.size());
  add_product(decomposition().eigen.vectors, coefficients.data(), sum.data());
  return sum;
}

Vector Spectrum::resolve(std::span<const Complex> sum) {
  if (!dense()) return {sum.begin(), sum.end()};
  Vector coefficients(sum.size());
  add_product(decomposition().inverse_vectors, sum.data(), coefficients.data());
  return coefficients;
}

bool Spectrum::well_conditioned() {
  // Rounding splits a defective pair of eigenvectors to a condition near 1e8; stay well below.
  return !dense() || decomposition().condition < 1e6;
}

Operator Spectrum::magnitude(double factor) {
  Vector sizes = values();
  for (Complex& value : sizes) value = factor * std::abs(value);
  if (!dense()) return sizes;
  const Decomposition& parts = decomposition();
  if (!well_conditioned()) {
    throw InputError(
        "spectral repartitioning needs L's eigenvectors, but they are ill-conditioned" +
        (std::isfinite(parts.condition) ? " (" + brief(parts.condition, 2) + ')' : "") +
        "; use shift:EPS, or repartition() with a damping of your own");
  }
  return product(product(parts.eigen.vectors, diagonal_matrix(sizes)), parts.inverse_vectors);
}

}  // namespace phistep::detail
