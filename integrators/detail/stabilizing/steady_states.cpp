#include <phistep/integrators/internal/scheme_stepper.hpp>
#include <phistep/integrators/internal/steady_states.hpp>
#include <phistep/integrators/methods/scheme.hpp>

#include <algorithm>

namespace phistep::detail {
namespace {

/// As steady_state_errors(), with N = -z + `slope` (y - 1).
Vector drift_from_one(const Method& method, const Vector& z, double slope, std::size_t steps) {
  if (z.empty()) return {};
  const auto nonlinear = [&](double /*t*/, std::span<const Complex> y, std::span<Complex> out) {
    for (std::size_t i = 0; i < y.size(); ++i) out[i] = slope * (y[i] - 1.0) - z[i];
  };
  SchemeStepper stepper(method, {BlockOperator(z), nonlinear}, 1);
  stepper.start(0, Vector(z.size(), 1.0));
  while (stepper.steps() < method.scheme->opening_steps + steps) stepper.step();
  Vector drift(stepper.state().begin(), stepper.state().end());
  for (Complex& value : drift) value -= 1;
  return drift;
}

}  // namespace

Vector steady_state_errors(const Method& method, const Vector& z) {
  constexpr std::size_t settling_steps = 4;
  return drift_from_one(method, z, 0, settling_steps);
}

bool keeps_fixed_points(const Method& method) {
  constexpr double rounding = 1e-7;
  // With a slope, N also feels a stage that has moved.
  return std::ranges::all_of(drift_from_one(method, {-0.7, {0, 1.3}, {-2, 3}}, 0.5, 1),
                             [](Complex drift) { return std::abs(drift) < rounding; });
}

}  // namespace phistep::detail
