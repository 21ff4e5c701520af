#pragma once

#include <cstddef>
#include <vector>

namespace phistep::detail {

/// An explicit Runge-Kutta method.
struct ButcherTableau {
  int order;
  /// The nodes and rows of the stages after the first. The last row gives the new solution.
  std::vector<double> nodes;
  std::vector<std::vector<double>> rows;
  /// The weights of a method of one order less, if there is one. They may end with that of the
  /// slope at the new solution.
  std::vector<double> embedded{};

  std::size_t stages() const { return rows.size(); }
  /// Stage 0 is the start, and stage stages() the new solution.
  double node(std::size_t stage) const {
    return stage == 0 ? 0 : stage <= nodes.size() ? nodes[stage - 1] : 1;
  }
};

const ButcherTableau& classical_runge_kutta();
const ButcherTableau& dormand_prince54();
const ButcherTableau& prince_dormand87();

/// The method with which the flow of N is computed for a splitting of this order, if it is not
/// known exactly.
const ButcherTableau& substep_tableau(int order);

}  // namespace phistep::detail
