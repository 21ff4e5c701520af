#include <phistep/problems/internal/model.hpp>

#include <numeric>

namespace phistep::detail {

Vector Model::initial() const {
  Vector modes = FieldTransform(layout()).solution(initial_values());
  dynamics.project(modes);
  return modes;
}

double integral_of(std::span<const double> density, const spectral::Grid& grid) {
  auto integral = static_cast<double>(std::accumulate(density.begin(), density.end(), 0.0L));
  integral = grid.ranks().sum(integral);
  for (const Axis& axis : grid.axes()) {
    integral *= (axis.upper - axis.lower) / static_cast<double>(axis.points);
  }
  return integral;
}

std::vector<Drift> measure_drift(const Model& problem, std::span<const Complex> initial,
                                 std::span<const Complex> final) {
  std::vector<Drift> drifts;
  for (const Invariant& invariant : problem.recorded.invariants) {
    std::vector<double> density = invariant.density(initial);
    const double before = integral_of(density, problem.grid());
    for (double& value : density) value = std::abs(value);
    const double scale = integral_of(density, problem.grid());
    const double after = integral_of(invariant.density(final), problem.grid());
    drifts.push_back({invariant.name, before, after, (after - before) / (scale > 0 ? scale : 1)});
  }
  return drifts;
}

}  // namespace phistep::detail
