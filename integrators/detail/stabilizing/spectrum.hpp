#pragma once

#include <phistep/integrators/internal/split_system.hpp>

#include <optional>
#include <span>

namespace phistep::detail {

/// The eigensystem L = U Lambda U^-1, block by block. It is computed once, when first needed.
/// Where one of many blocks is defective, its unit vectors stand in for its eigenvectors.
class Spectrum {
 public:
  /// `linear` must outlive this.
  explicit Spectrum(const BlockOperator& linear) : linear_(linear) {}

  /// In the shape of the unknowns.
  std::span<const Complex> values();
  /// U c: the sum of the eigenvectors with these coefficients.
  Vector superpose(Vector coefficients);
  /// U^-1 y.
  Vector resolve(std::span<const Complex> sum);
  /// Whether the eigenvectors are independent enough for magnitude().
  bool well_conditioned();
  /// `factor` U |Lambda| U^-1. Throws InputError unless well_conditioned().
  BlockOperator magnitude(double factor);

  static double bytes(const SystemShape& shape) {
    return shape.width == 1 ? 0 : 2 * shape.operator_bytes() + shape.vector_bytes();
  }

 private:
  struct Decomposition {
    Vector values;
    BlockOperator vectors;
    BlockOperator inverse_vectors;
    /// That of a dense L's eigenvectors.
    double condition = 1;
  };

  bool is_diagonal() const { return linear_.width() == 1; }
  const Decomposition& decomposition();

  const BlockOperator& linear_;
  std::optional<Decomposition> decomposition_;
};

/// stabilized(), for callers that keep the spectrum of `system` over several calls.
SplitSystem stabilized(SplitSystem system, Spectrum& spectrum, const Stabilizer& stabilizer,
                       const Method& method, double step_size);

}  // namespace phistep::detail
