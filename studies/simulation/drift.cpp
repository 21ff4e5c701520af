#include <phistep/studies/simulation/drift.hpp>

#include <cmath>

namespace phistep::studies {

std::vector<Drift> measure_drift(const detail::Model& problem, std::span<const Complex> initial,
                                 std::span<const Complex> final) {
  std::vector<Drift> drifts;
  for (const Invariant& invariant : problem.recorded.invariants) {
    std::vector<double> density = invariant.density(initial);
    const double before = detail::integral_of(density, problem.grid());
    for (double& value : density) value = std::abs(value);
    const double scale = detail::integral_of(density, problem.grid());
    const double after = detail::integral_of(invariant.density(final), problem.grid());
    drifts.push_back({invariant.name, before, after, (after - before) / (scale > 0 ? scale : 1)});
  }
  return drifts;
}

}  // namespace phistep::studies
