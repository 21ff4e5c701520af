#include <phistep/problems/problem.hpp>
#include <phistep/problems/transform.hpp>

#include <algorithm>
#include <numeric>

namespace phistep {
namespace {

double leading_coefficient(const std::vector<LinearTerm>& terms) {
  std::pair<int, double> leading{0, 0};
  for (const LinearTerm& term : terms) {
    if (term.coefficient == 0.0) continue;
    leading = std::max(leading, {term.order[0] + term.order[1], std::abs(term.coefficient)});
  }
  return leading.second;
}

}  // namespace

System make_system(const Problem& problem) {
  const Grid& grid = problem.grid;
  Vector linear(grid.modes());
  for (const LinearTerm& term : problem.linear) {
    const Vector symbol = grid.derivative(term.order);
    for (std::size_t mode = 0; mode < linear.size(); ++mode) {
      linear[mode] += term.coefficient * symbol[mode];
    }
  }
  std::vector<double> squares(grid.modes());
  for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
    const std::vector<double> k = grid.wavenumbers(axis);
    for (std::size_t mode = 0; mode < squares.size(); ++mode) squares[mode] += k[mode] * k[mode];
  }
  return {std::move(linear), problem.make_nonlinear(), std::move(squares),
          leading_coefficient(problem.linear)};
}

Vector initial_modes(const Problem& problem) {
  return Transform(problem.grid).modes(problem.initial());
}

double invariant_value(const Problem& problem, const Invariant& invariant,
                       std::span<const Complex> modes) {
  const std::vector<double> density = invariant.density(modes);
  auto integral = static_cast<double>(std::accumulate(density.begin(), density.end(), 0.0L));
  for (const Axis& axis : problem.grid.axes()) {
    integral *= (axis.upper - axis.lower) / static_cast<double>(axis.points);
  }
  return integral;
}

}  // namespace phistep
