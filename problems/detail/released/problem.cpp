#include <phistep/problems/internal/model.hpp>
#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/problems/transform.hpp>

#include <algorithm>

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
  const auto grid = detail::to_spectral(problem.grid);
  return {symbol_of(detail::to_spectral(problem.linear), grid), problem.make_nonlinear(),
          wavenumbers_squared(grid), leading_coefficient(problem.linear)};
}

Vector initial_modes(const Problem& problem) {
  return Transform(problem.grid).modes(problem.initial());
}

double invariant_value(const Problem& problem, const Invariant& invariant,
                       std::span<const Complex> modes) {
  return detail::integral_of(invariant.density(modes), detail::to_spectral(problem.grid));
}

}  // namespace phistep
