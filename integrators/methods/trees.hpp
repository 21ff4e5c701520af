#pragma once

// The rooted trees that index the Taylor series of a solution of y' = Ly + N(t, y).

#include <cstddef>
#include <string>
#include <vector>

namespace phistep::detail {

/// Trees refer to earlier ones by their indices.
struct Tree {
  enum class Root {
    none,       ///< y itself, the tree without vertices
    linear,     ///< L applied to `branch`
    nonlinear,  ///< N; or the derivative of N that `stem` is, once more along `branch`
    time        ///< the branch of a derivative of N with respect to t
  };
  Root root = Root::none;
  /// The number of vertices, which is the power of h.
  int order = 0;
  /// gamma: in the exact solution the tree has the coefficient 1 / gamma.
  double density = 1;
  std::size_t stem = 0;
  std::size_t branch = 0;
};

/// By rising order. The first is y.
using Trees = std::vector<Tree>;

/// Which leaves there are besides Ly.
enum class Leaves { none, of_nonlinear, of_time_too };
/// The index of the tree N, unless there are no such leaves.
inline constexpr std::size_t bare_nonlinear = 1;

Trees trees_up_to(int order, Leaves leaves);

/// The elementary differential of a tree, such as N_yy(N, L y).
std::string differential(const Trees& trees, std::size_t index);

}  // namespace phistep::detail
