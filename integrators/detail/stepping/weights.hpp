#pragma once

#include <phistep/integrators/blocks.hpp>
#include <phistep/integrators/detail/stepping/mode_product.hpp>
#include <phistep/integrators/methods/scheme.hpp>

#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace phistep::detail {

/// A scheme's weight tables, evaluated for one L and one step size.
class Weights {
 public:
  virtual ~Weights() = default;

  /// targets = table times sources. A target may be a source. The arrays are padded with zeros to
  /// whole packs.
  virtual void combine(std::size_t table, std::span<Complex* const> sources,
                       std::span<Complex* const> targets, const PendingDamping& pending) = 0;
  /// Whether combine() applies a `pending` damping, to the newest_slope() of its sources.
  virtual bool can_damp() const { return false; }
};

/// For a single block of several rows, and for any other L.
std::unique_ptr<Weights> make_dense_weights(const Scheme& scheme, const BlockOperator& linear,
                                            double h);
std::unique_ptr<Weights> make_block_weights(const Scheme& scheme, const BlockOperator& linear,
                                            double h);

/// The orders 0 to group.order of a rational or resolvent group of basis functions of h `linear`.
std::vector<Matrix> rational_functions(const BasisFunction& group, const Matrix& linear, double h);

/// Says how to get a scheme's weights with the least work: which basis functions to evaluate, and
/// how to combine them.
struct WeightRecipe {
  struct Ingredient {
    /// The place of the function in the list of 1, all orders of all `groups`, and the `products`.
    std::size_t function;
    double coefficient;
  };

  WeightRecipe(const Scheme& scheme, double h);

  /// The highest order needed of each kind and scale. The lower orders come with it.
  std::vector<BasisFunction> groups;
  /// The places of two earlier functions.
  std::vector<std::pair<std::size_t, std::size_t>> products;
  std::size_t functions = 1;
  /// For each table, its weights row by row, with the factor h of slopes.
  std::vector<std::vector<std::vector<Ingredient>>> tables;
};

}  // namespace phistep::detail
