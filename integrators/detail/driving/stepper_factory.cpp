#include <phistep/integrators/detail/driving/stepper_factory.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/stopwatch.hpp>
#include <phistep/support/vectors.hpp>

#include <utility>

namespace phistep::detail {

SchemeStepper StepperFactory::make(const Stabilizer& stabilizer, double step_size) {
  const Stopwatch stopwatch(seconds);
  ++steppers_made;
  const auto nonlinear = [this](double t, std::span<const Complex> y, std::span<Complex> out) {
    system_.nonlinear(t, y, out);
    ++evaluations;
    bool is_faulty = false;
    for (std::size_t i = 0; i < out.size(); i += system_.nan_stride) {
      is_faulty |= !is_finite(out[i]);
    }
    if (system_.ranks().any(is_faulty) && is_bounded(y, system_.ranks())) {
      fault = Fault{t, {y.begin(), y.end()}};
    }
  };
  SplitSystem shared{system_.linear, nonlinear, system_.wavenumbers_squared,
                     system_.leading_coefficient};
  shared.share = system_.share;
  return {method_, stabilized(std::move(shared), spectrum_, stabilizer, method_, step_size),
          step_size};
}

std::span<const Complex> march(SchemeStepper& stepper, double time, std::span<const Complex> state,
                               std::size_t steps) {
  stepper.start(time, state);
  while (stepper.steps() < steps) stepper.step();
  return stepper.state();
}

}  // namespace phistep::detail
