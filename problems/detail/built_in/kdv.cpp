#include <phistep/problems/detail/built_in/built_in.hpp>
#include <phistep/problems/detail/built_in/pointwise.hpp>
#include <phistep/problems/detail/settings.hpp>

#include <cmath>
#include <numbers>

namespace phistep::detail {

Problem make_kdv(const ProblemSettings& settings, Dealias dealias) {
  const Grid grid(apply_points({{0, 2, 512}}, settings), FieldKind::real, dealias);
  const auto parameters = apply_parameters({{"delta", 0.022}}, settings);
  const double dispersion = parameters.at("delta") * parameters.at("delta");

  const auto square = [](GridValues& values) {
    for (double& u : values) u *= u;
  };
  const auto energy = [dispersion](Complex u, Complex u_x, Complex /*u_xx*/) {
    return (dispersion * u_x * u_x / 2.0 - u * u * u / 6.0).real();
  };

  Problem problem{
      .name = "kdv",
      .description = "Korteweg-de Vries equation of Zabusky and Kruskal, the paper's long run",
      .grid = grid,
      .defaults = {.end = 160, .steps = 56000},
      .parameters = parameters,
      .linear = {{-dispersion, {3, 0}}},
      .make_nonlinear = pointwise_nonlinear(grid, -0.5, {1, 0}, square),
      .initial = sampled(grid, [](double x) { return std::cos(std::numbers::pi * x); }),
      .invariants = {local_invariant(grid, "mass", [](auto u, auto, auto) { return u.real(); }),
                     local_invariant(grid, "momentum",
                                     [](auto u, auto, auto) { return std::norm(u); }),
                     local_invariant(grid, "energy", energy)},
      .linear_text = "-delta^2*u_xxx",
      .nonlinear_text = "-(u^2/2)_x"};
  problem.fingerprint = built_in_fingerprint(problem);
  return problem;
}

}  // namespace phistep::detail
