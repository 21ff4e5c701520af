#include <phistep/problems/detail/built_in/built_in.hpp>
#include <phistep/problems/detail/built_in/pointwise.hpp>
#include <phistep/problems/detail/settings.hpp>
#include <phistep/support/pack.hpp>

#include <numbers>

namespace phistep::detail {

Problem make_zds(const ProblemSettings& settings, Dealias dealias) {
  using std::numbers::pi;
  const Grid grid(apply_points({{-4 * pi, 4 * pi, 128}}, settings), FieldKind::complex, dealias);
  const auto parameters = apply_parameters({{"dispersion", 1}}, settings);
  const double dispersion = parameters.at("dispersion");

  const auto cubic = [](GridValues& values) {
    for_packs(0, values.size() / 2, [data = values.data()](auto pack, std::size_t point) {
      using P = decltype(pack);
      const P u = P::load(data + 2 * point);
      const P turned = u.swapped();
      ((u * u + turned * turned) * (turned * P::all(-2, 2))).store(data + 2 * point);
    });
  };
  const auto energy = [dispersion](Complex u, Complex u_x, Complex u_xx) {
    return dispersion * (std::conj(u_x) * u_xx).imag() + std::norm(u) * std::norm(u);
  };

  Problem problem{
      .name = "zds",
      .description = "zero-dispersion Schrodinger equation, the paper's main example",
      .grid = grid,
      .defaults = {.end = 40, .steps = 2000},
      .parameters = parameters,
      .linear = {{-dispersion, {3, 0}}},
      .make_nonlinear = pointwise_nonlinear(grid, 1, {}, cubic),
      .initial = sampled(grid, [](double x) { return 1.0 + std::polar(0.01, 0.75 * x); }),
      .invariants = {local_invariant(grid, "mass", [](auto u, auto, auto) { return std::norm(u); }),
                     local_invariant(
                         grid, "momentum",
                         [](auto u, auto u_x, auto) { return (std::conj(u) * u_x).imag(); }),
                     local_invariant(grid, "energy", energy)},
      .linear_text = "-dispersion*u_xxx",
      .nonlinear_text = "2i*|u|^2*u"};
  problem.fingerprint = built_in_fingerprint(problem);
  return problem;
}

}  // namespace phistep::detail
