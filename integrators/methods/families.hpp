#pragma once

#include <phistep/integrators/methods/scheme.hpp>

#include <cstddef>
#include <vector>

namespace phistep::detail {

/// A row of an exponential Runge-Kutta tableau: the value at t + node h is
/// exp(node z) y + h sum(weights[j] N_j).
struct ExponentialRow {
  double node;
  std::vector<Weight> weights;
};

/// The rows after the first stage, which is y itself. The last gives the new solution.
using ExponentialTableau = std::vector<ExponentialRow>;

/// The rows after the first stage, and the output weights last. `linear` includes the diagonal
/// where it is implicit. The nodes are the row sums. It must be explicit, or have one value on the
/// diagonal and the output weights as its last stage.
struct AdditiveTableau {
  std::vector<std::vector<double>> nonlinear;
  std::vector<std::vector<double>> linear;
};

Scheme exponential_runge_kutta(const ExponentialTableau& tableau);

/// Exponential Adams-Bashforth. `starter` takes the steps that build the history.
Scheme exponential_adams_bashforth(std::size_t order, const ExponentialTableau& starter);

/// An exponential Euler sweep and `sweeps` corrections on Lobatto nodes.
Scheme exponential_deferred_correction(std::size_t nodes, std::size_t sweeps);

/// A block of `nodes` values, the start of an interval of length 2h/alpha and its Legendre points,
/// extrapolated by h and then corrected in place.
Scheme exponential_polynomial_block(std::size_t nodes, std::size_t corrections, double alpha);

Scheme additive_runge_kutta(const AdditiveTableau& tableau);

}  // namespace phistep::detail
