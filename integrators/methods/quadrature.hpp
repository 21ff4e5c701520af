#pragma once

#include <phistep/integrators/methods/weight.hpp>

#include <cstddef>
#include <vector>

namespace phistep::detail {

/// Times in units of the step. Extended precision leaves the derived weights correctly rounded.
using Nodes = std::vector<long double>;

/// Gauss-Legendre nodes in (0, 1).
Nodes legendre_nodes(std::size_t count);
/// Gauss-Lobatto nodes in [0, 1].
Nodes lobatto_nodes(std::size_t count);

/// For each node, the integral from `from` to `to` of exp((to - s) z) times its Lagrange
/// polynomial: the weight of N at that node in the variation-of-constants formula.
std::vector<Weight> integral_weights(const Nodes& nodes, long double from, long double to);

}  // namespace phistep::detail
