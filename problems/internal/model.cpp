#include <phistep/problems/internal/model.hpp>

#include <numeric>
#include <utility>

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

}  // namespace phistep::detail
