#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/functions/linear_algebra.hpp>
#include <phistep/integrators/detail/stabilizing/dahlquist.hpp>
#include <phistep/integrators/detail/stabilizing/spectrum.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/integrators/stability.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace phistep {
namespace {

Nonlinear multiplying_by(Vector rates) {
  return
      [rates = std::move(rates)](double /*t*/, std::span<const Complex> y, std::span<Complex> out) {
        detail::multiply_add({1, rates.data()}, y.data(), nullptr, out);
      };
}

detail::SplitSystem with_exact_flow(BlockOperator linear, const Vector& rates) {
  const auto flow = [rates](double /*t*/, double duration, std::span<const Complex> y,
                            std::span<Complex> out) {
    for (std::size_t i = 0; i < y.size(); ++i) out[i] = std::exp(duration * rates[i]) * y[i];
  };
  return {.linear = std::move(linear),
          .nonlinear = multiplying_by(rates),
          .make_flow = [flow](int /*order*/) { return Flow(flow); }};
}

}  // namespace

detail::SchemeStepper detail::dahlquist_stepper(const Method& method, Vector linear,
                                                Vector explicit_part, double rho) {
  BlockOperator diagonal(std::move(linear));
  if (is_splitting(*method.scheme)) {
    return {method, with_exact_flow(std::move(diagonal), explicit_part), 1};
  }
  BlockOperator damping = Spectrum(diagonal).magnitude(-std::tan(rho));
  add_operator(diagonal, damping);
  return {method,
          {.linear = std::move(diagonal),
           .nonlinear = multiplying_by(std::move(explicit_part)),
           .damping = std::move(damping)},
          1};
}

Vector detail::dominant_factors(SchemeStepper stepper, const Method& method) {
  stepper.start(0, Vector(stepper.state().size(), 1.0));
  // The power method: far cheaper than eigenvalues, and the parasitic roots are small.
  const std::size_t settling_steps = method.one_step ? 0 : 12;
  while (stepper.steps() < settling_steps) stepper.step();
  Vector factors(stepper.state().begin(), stepper.state().end());
  stepper.step();
  for (std::size_t i = 0; i < factors.size(); ++i) {
    if (factors[i] != 0.0) factors[i] = stepper.state()[i] / factors[i];
  }
  return factors;
}

std::vector<double> amplification(const Method& method, double k1, std::span<const double> k2,
                                  double rho) {
  if (!(rho >= 0 && rho < std::numbers::pi / 2)) {
    throw InputError("rho must be at least 0 and below pi/2, not " + detail::brief(rho));
  }
  const std::size_t points = k2.size();
  if (points == 0) return {};
  Vector explicit_part;
  for (const double value : k2) explicit_part.emplace_back(0, value);
  if (!std::isfinite(k1) || !detail::is_bounded(explicit_part)) {
    throw InputError("k1 and k2 must be finite");
  }
  detail::SchemeStepper stepper = detail::dahlquist_stepper(method, Vector(points, Complex(0, k1)),
                                                            std::move(explicit_part), rho);

  // A step from each unit vector of the method's memory gives a column of its iteration matrix.
  const std::size_t values = method.scheme->carried;
  std::vector<Vector> columns;
  for (std::size_t column = 0; column < values; ++column) {
    Vector unit(values * points);
    std::fill_n(&unit[column * points], points, 1.0);
    stepper.resume(0, method.scheme->opening_steps, unit);
    stepper.step();
    columns.push_back(stepper.memory());
  }

  std::vector<double> radii(points);
  Matrix iteration(values);
  for (std::size_t point = 0; point < points; ++point) {
    for (std::size_t column = 0; column < values; ++column) {
      for (std::size_t row = 0; row < values; ++row) {
        iteration(row, column) = columns[column][row * points + point];
      }
    }
    radii[point] = detail::spectral_radius(iteration);
  }
  return radii;
}

double amplification(const Method& method, double k1, double k2, double rho) {
  return amplification(method, k1, std::span(&k2, 1), rho)[0];
}

}  // namespace phistep
