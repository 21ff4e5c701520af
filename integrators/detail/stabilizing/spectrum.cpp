#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/functions/linear_algebra.hpp>
#include <phistep/integrators/detail/stabilizing/spectrum.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/text.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::detail {
namespace {

/// Rounding splits a defective pair of eigenvectors to a condition near 1e8; this stays well below.
constexpr double worst_condition = 1e6;

struct BlockEigensystem {
  Eigensystem eigen;
  Matrix inverse_vectors;
  double condition;
};

BlockEigensystem decompose_block(const Matrix& block) {
  Eigensystem eigen = eigensystem(block);
  Matrix inverse_vectors = inverse(eigen.vectors);
  // The 1-norms of a unitary matrix and its inverse reach the square root of its size.
  const double condition =
      one_norm(eigen.vectors) * one_norm(inverse_vectors) / static_cast<double>(block.size());
  return {std::move(eigen), std::move(inverse_vectors), condition};
}

/// The fields of a block may have any units, so its condition is judged after balancing.
BlockEigensystem decompose_small_block(Matrix block) {
  const std::size_t width = block.size();
  const Matrix identity = diagonal_matrix(Vector(width, 1.0));
  if (width == 1) return {{{block(0, 0)}, identity}, identity, 1};
  std::vector<double> scales(width);
  balance(block, scales);
  BlockEigensystem found = decompose_block(block);
  if (!(found.condition < worst_condition)) {
    // Only a multiple of the identity is sure to commute with a defective block.
    const Complex slowest =
        std::ranges::min(found.eigen.values, {}, [](Complex z) { return std::abs(z); });
    return {{Vector(width, slowest), identity}, identity, 1};
  }
  for (std::size_t j = 0; j < width; ++j) {
    double length = 0;
    for (std::size_t i = 0; i < width; ++i) {
      length += squared_size(scales[i] * found.eigen.vectors(i, j));
    }
    length = std::sqrt(length);
    for (std::size_t i = 0; i < width; ++i) {
      found.eigen.vectors(i, j) *= scales[i] / length;
      found.inverse_vectors(j, i) *= length / scales[i];
    }
  }
  return found;
}

}  // namespace

const Spectrum::Decomposition& Spectrum::decomposition() {
  if (decomposition_) return *decomposition_;
  const BlockOperator zeros(linear_.width(), linear_.blocks());
  Decomposition all{Vector(linear_.size()), zeros, zeros};
  for (const FieldGroup& fields : coupled_groups(linear_)) {
    Matrix block(fields.size());
    for (std::size_t index = 0; index < linear_.blocks(); ++index) {
      get_block(linear_, index, fields, block);
      const BlockEigensystem found =
          is_dense(linear_) ? decompose_block(block) : decompose_small_block(block);
      set_block(all.vectors, index, fields, found.eigen.vectors);
      set_block(all.inverse_vectors, index, fields, found.inverse_vectors);
      for (std::size_t i = 0; i < fields.size(); ++i) {
        all.values[fields[i] * linear_.blocks() + index] = found.eigen.values[i];
      }
      if (is_dense(linear_)) all.condition = found.condition;
    }
  }
  return decomposition_.emplace(std::move(all));
}

std::span<const Complex> Spectrum::values() {
  return is_diagonal() ? linear_.entries() : decomposition().values;
}

Vector Spectrum::superpose(Vector coefficients) {
  if (is_diagonal()) return coefficients;
  Vector sum(coefficients.size());
  add_product(1, decomposition().vectors, coefficients.data(), sum.data());
  return sum;
}

Vector Spectrum::resolve(std::span<const Complex> sum) {
  if (is_diagonal()) return {sum.begin(), sum.end()};
  Vector coefficients(sum.size());
  add_product(1, decomposition().inverse_vectors, sum.data(), coefficients.data());
  return coefficients;
}

bool Spectrum::well_conditioned() {
  return is_diagonal() || decomposition().condition < worst_condition;
}

BlockOperator Spectrum::magnitude(double factor) {
  Vector sizes(values().begin(), values().end());
  for (Complex& value : sizes) value = factor * std::abs(value);
  if (is_diagonal()) return BlockOperator(std::move(sizes));
  const Decomposition& parts = decomposition();
  if (!well_conditioned()) {
    throw InputError(
        "spectral repartitioning needs L's eigenvectors, but they are ill-conditioned" +
        (std::isfinite(parts.condition) ? " (" + brief(parts.condition, 2) + ')' : "") +
        "; use shift:EPS, or for a System repartition() with a damping of your own");
  }

  const std::size_t blocks = linear_.blocks();
  BlockOperator result(linear_.width(), blocks);
  // In waves, the eigenvalues of a block are equally large, and the result is diagonal.
  bool diagonal = true;
  for (const FieldGroup& fields : coupled_groups(linear_)) {
    Matrix left(fields.size());
    Matrix right(fields.size());
    for (std::size_t index = 0; index < blocks; ++index) {
      const auto size_at = [&](std::size_t field) { return sizes[field * blocks + index].real(); };
      const auto [least, most] = std::ranges::minmax(fields, {}, size_at);
      if (size_at(most) - size_at(least) <= 1e-12 * std::abs(size_at(most))) {
        for (const std::size_t field : fields) result(index, field, field) = size_at(field);
        continue;
      }
      diagonal = false;
      get_block(linear_, index, fields, left);
      const bool real = std::all_of(left.data(), left.data() + fields.size() * fields.size(),
                                    [](Complex entry) { return entry.imag() == 0; });
      get_block(parts.vectors, index, fields, left);
      get_block(parts.inverse_vectors, index, fields, right);
      for (std::size_t j = 0; j < fields.size(); ++j) {
        for (std::size_t i = 0; i < fields.size(); ++i) left(i, j) *= size_at(fields[j]);
      }
      Matrix block = product(left, right);
      // The mean of a real field must stay real to the last bit.
      for (std::size_t i = 0; real && i < fields.size() * fields.size(); ++i) {
        block.data()[i].imag(0);
      }
      set_block(result, index, fields, block);
    }
  }
  return diagonal ? BlockOperator(std::move(sizes)) : std::move(result);
}

}  // namespace phistep::detail
