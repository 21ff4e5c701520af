#pragma once

#include <phistep/integrators/detail/methods/scheme.hpp>
#include <phistep/integrators/system.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace phistep::detail {

/// The subtraction that a DampedNonlinear has left undone: slope -= damping * value.
struct PendingDamping {
  const Complex* damping = nullptr;
  const Complex* value = nullptr;
};

/// A scheme's weight tables, evaluated for one L and one step size.
class Weights {
 public:
  virtual ~Weights() = default;

  /// targets = table times sources. A target may be a source. The arrays are padded with zeros to
  /// whole packs.
  /// A `pending` damping is first applied to the last source but one. It is given only with a
  /// diagonal L and one target.
  virtual void combine(std::size_t table, Complex* const* sources, Complex* const* targets,
                       PendingDamping pending) = 0;
};

std::unique_ptr<Weights> make_weights(const Scheme& scheme, const Vector& diagonal, double h);
std::unique_ptr<Weights> make_weights(const Scheme& scheme, const Matrix& matrix, double h);

/// Says how to get a scheme's weights with the least work: which basis functions to evaluate, and
/// how to combine them.
struct WeightRecipe {
  struct Part {
    /// The place of the function in the list of all orders of all `groups`.
    std::size_t function;
    double coefficient;
  };

  WeightRecipe(const Scheme& scheme, double h);

  /// The highest order needed of each kind and scale. The lower orders come with it.
  std::vector<BasisFunction> groups;
  std::size_t functions = 0;
  /// For each table, its weights row by row, with the factor h of slopes.
  std::vector<std::vector<std::vector<Part>>> tables;
};

}  // namespace phistep::detail
