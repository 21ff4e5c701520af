#pragma once

#include <phistep/integrators/blocks.hpp>
#include <phistep/integrators/methods/scheme.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

namespace phistep::detail {

/// A subtraction that is left to the next sum: source -= damping * value.
struct PendingDamping {
  /// Null if there is none; else Damping::real_diagonal().
  const Complex* damping = nullptr;
  const Complex* value = nullptr;
};

/// A scheme's weight tables, evaluated for one L and one step size.
class Weights {
 public:
  virtual ~Weights() = default;

  /// targets = table times sources. A target may be a source. The arrays are padded with zeros to
  /// whole packs.
  /// A `pending` damping is first applied to the table's damped_source().
  virtual void combine(std::size_t table, Complex* const* sources, Complex* const* targets,
                       const PendingDamping& pending) = 0;
  /// The source to which combine() can apply a damping on the way, if there is one.
  virtual std::optional<std::size_t> damped_source(std::size_t /*table*/) const { return {}; }
};

/// For blocks of width 1, for a single block, and for any others.
std::unique_ptr<Weights> make_diagonal_weights(const Scheme& scheme, const BlockOperator& linear,
                                               double h);
std::unique_ptr<Weights> make_dense_weights(const Scheme& scheme, const BlockOperator& linear,
                                            double h);
std::unique_ptr<Weights> make_block_weights(const Scheme& scheme, const BlockOperator& linear,
                                            double h);

/// The orders 0 to group.order of a rational group of basis functions of h `linear`.
std::vector<Matrix> rational_functions(const BasisFunction& group, const Matrix& linear, double h);

/// Says how to get a scheme's weights with the least work: which basis functions to evaluate, and
/// how to combine them.
struct WeightRecipe {
  struct Ingredient {
    /// The place of the function in the list of all orders of all `groups`.
    std::size_t function;
    double coefficient;
  };

  WeightRecipe(const Scheme& scheme, double h);

  /// The highest order needed of each kind and scale. The lower orders come with it.
  std::vector<BasisFunction> groups;
  std::size_t functions = 0;
  /// For each table, its weights row by row, with the factor h of slopes.
  std::vector<std::vector<std::vector<Ingredient>>> tables;
};

}  // namespace phistep::detail
