#pragma once

#include <phistep/integrators/methods/butcher_tableaus.hpp>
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

/// `embedded` has the weights of a second result, if there is one. It may have one more than the
/// last row, for N at the new solution.
Scheme exponential_runge_kutta(const ExponentialTableau& tableau,
                               const std::vector<Weight>& embedded = {});

/// The explicit method `tableau`, applied to exp(-tL) y.
Scheme lawson(const ButcherTableau& tableau);

/// Each stage of a group, and the result, integrates exactly the polynomial through N at 0 and at
/// the nodes of the group before.
Scheme exponential_stage_groups(const std::vector<std::vector<double>>& groups);

/// Exponential Adams-Bashforth with `values` values of N, followed by `corrections` of
/// Adams-Moulton, which has one more.
Scheme exponential_adams(std::size_t values, std::size_t corrections);

/// A one-step method that starts a multistep method of this order without lowering it.
Scheme starting_scheme(int order);

/// An exponential Euler sweep and `sweeps` corrections on Lobatto nodes.
Scheme exponential_deferred_correction(std::size_t nodes, std::size_t sweeps);

/// A block of `nodes` values, the start of an interval of length 2h/alpha and its Legendre points,
/// extrapolated by h and then corrected in place.
Scheme exponential_polynomial_block(std::size_t nodes, std::size_t corrections, double alpha);

Scheme additive_runge_kutta(const AdditiveTableau& tableau);

}  // namespace phistep::detail
