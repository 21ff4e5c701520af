#pragma once

#include <phistep/problems/internal/model.hpp>

#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// The unknown fields of a problem, then its derived ones.
std::vector<Field> output_fields(const Model& model);

/// Computes the values of the output_fields() at the grid points.
class OutputFields {
 public:
  explicit OutputFields(const Model& model);

  /// At the user's t: one number a point for a real field, (re, im) for a complex one. They last
  /// until the next call.
  std::span<const double> parts(double t, std::span<const Complex> solution, std::size_t field);
  /// For each derived field, the first t at which it was not finite though the solution was.
  const std::vector<std::optional<double>>& undefined_at() const { return undefined_at_; }

 private:
  Ranks ranks_;
  std::size_t unknown_fields_;
  FieldTransform transform_;
  std::vector<Sampler<std::vector<double>>> derived_;
  std::vector<double> values_;
  std::vector<std::optional<double>> undefined_at_;
};

}  // namespace phistep::detail
