// Solves u_t = i u_xx + 2i |u|^2 u and compares with the soliton exp(it) sech(x).
#include <phistep/integrators/solve.hpp>
#include <phistep/problems/transform.hpp>

#include <cmath>
#include <iostream>

int main() {
  using namespace phistep;
  const Grid grid({{-30, 30, 1024}}, FieldKind::complex);
  Transform transform(grid);
  Vector linear;
  for (const double k : grid.wavenumbers(0)) linear.emplace_back(0, -k * k);

  GridValues values = transform.make_values();  // re, im, re, im, ...
  const auto nonlinear = [&](double /*t*/, std::span<const Complex> y, std::span<Complex> out) {
    transform.to_grid(y, values);
    for (Complex& u : std::span(reinterpret_cast<Complex*>(values.data()), grid.points())) {
      u *= Complex(0, 2 * std::norm(u));
    }
    transform.to_modes(values, out);
  };
  Vector initial;
  for (const double x : grid.coordinates(0)) initial.emplace_back(1 / std::cosh(x));

  const Result result = solve({linear, nonlinear}, transform.modes(initial),
                              {.method = "erk4", .end = 5, .steps = 1000});
  const double error = std::abs(transform.field(result.state)[512] - std::polar(1.0, 5.0));
  std::cout << "stabilizer " << result.stabilize << ", error at x = 0: " << error << '\n';
  return error < 1e-6 ? 0 : 1;
}
