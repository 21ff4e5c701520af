#pragma once

// The classical order conditions, checked by running a scheme on B-series (Hairer, Lubich and
// Wanner, Geometric Numerical Integration, chapter III) whose trees have vertices for L and for N.

#include <phistep/integrators/methods/scheme.hpp>

#include <string>

namespace phistep::detail {

/// The number of conditions grows fourfold with each order, and is 100,000 for this one.
inline constexpr int highest_examined_order = 10;

struct FoundOrder {
  int order = 0;
  /// Why the order is not one higher. Empty if that was not examined.
  std::string failure;
};

/// The highest order up to which a step agrees with the exact solution. A multistep method is given
/// an exact history. The other values that a method carries come from its start, and it then has to
/// agree for two steps.
FoundOrder find_order(const Scheme& scheme);

/// The q for which the embedded estimate of a step is O(h^(q + 1)), but at most `order` + 1.
int find_estimate_order(const Scheme& scheme, int order);

/// Whether the values that a scheme carries stay bounded over any number of steps with h = 0.
bool is_zero_stable(const Scheme& scheme);

/// Whether a step is exact when N = 0.
bool is_exact_for_linear(const Scheme& scheme);

}  // namespace phistep::detail
