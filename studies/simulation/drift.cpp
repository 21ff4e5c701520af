#include <phistep/studies/simulation/drift.hpp>

#include <cmath>

namespace phistep::studies {

std::vector<Drift> measure_drift(const Problem& problem, std::span<const Complex> initial,
                                 std::span<const Complex> final) {
  std::vector<Drift> drifts;
  for (const Invariant& invariant : problem.invariants) {
    const Invariant magnitude{invariant.name, [&](std::span<const Complex> modes) {
                                std::vector<double> density = invariant.density(modes);
                                for (double& value : density) value = std::abs(value);
                                return density;
                              }};
    const double scale = invariant_value(problem, magnitude, initial);
    const double before = invariant_value(problem, invariant, initial);
    const double after = invariant_value(problem, invariant, final);
    drifts.push_back({invariant.name, before, after, (after - before) / (scale > 0 ? scale : 1)});
  }
  return drifts;
}

}  // namespace phistep::studies
