#pragma once

#include <phistep/integrators/detail/linear_algebra.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <optional>

namespace phistep::detail {

/// The eigensystem of L. That of a dense L is computed once, when first needed.
class Spectrum {
 public:
  /// `linear` must outlive this.
  explicit Spectrum(const Operator& linear) : linear_(linear) {}

  const Vector& values();
  /// The sum of the eigenvectors with these coefficients.
  Vector superpose(Vector coefficients);
  /// The reverse of superpose().
  Vector resolve(std::span<const Complex> sum);
  /// Whether the eigenvectors are independent enough for magnitude().
  bool well_conditioned();
  /// `factor` U |Lambda| U^-1. Throws InputError unless well_conditioned().
  Operator magnitude(double factor);

 private:
  struct Decomposition {
    Eigensystem eigen;
    Matrix inverse_vectors;
    double condition;
  };

  bool dense() const { return std::holds_alternative<Matrix>(linear_); }
  const Decomposition& decomposition();

  const Operator& linear_;
  std::optional<Decomposition> decomposition_;
};

/// stabilize(), for callers that keep the spectrum of `system` over several calls.
System stabilize(System system, Spectrum& spectrum, const Stabilizer& stabilizer,
                 const Method& method, double step_size);

}  // namespace phistep::detail
