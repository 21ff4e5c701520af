#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/integrators/detail/driving/stepper_factory.hpp>
#include <phistep/integrators/detail/stepping/substeps.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/stopwatch.hpp>
#include <phistep/support/vectors.hpp>

#include <utility>

namespace phistep::detail {

StepperFactory::StepperFactory(const SplitSystem& system, Spectrum& spectrum, const Method& method)
    : system_(system), spectrum_(spectrum), method_(method) {
  if (system.make_flow && is_splitting(*method.scheme)) flow_ = system.make_flow(method.order);
}

bool StepperFactory::note_evaluation(double t, std::span<const Complex> y,
                                     std::span<const Complex> out) {
  ++evaluations;
  bool is_faulty = false;
  for (std::size_t i = 0; i < out.size(); i += system_.nan_stride) is_faulty |= !is_finite(out[i]);
  if (!system_.ranks().any(is_faulty) || !is_bounded(y, system_.ranks())) return false;
  fault = Fault{t, {y.begin(), y.end()}};
  return true;
}

SchemeStepper StepperFactory::make(const Stabilizer& stabilizer, double step_size) {
  const Stopwatch stopwatch(seconds);
  ++steppers_made;
  const auto nonlinear = [this](double t, std::span<const Complex> y, std::span<Complex> out) {
    system_.nonlinear(t, y, out);
    note_evaluation(t, y, out);
  };
  const auto flow = [this, nonlinear](double t, double duration, std::span<const Complex> y,
                           std::span<Complex> out) {
    flow_(t, duration, y, out);
    if (!note_evaluation(t, y, out)) return;
    // N may still be finite at the start of the flow. Substeps find a state at which it is not.
    Vector unused(y.size());
    Substeps(method_.order, y.size()).flow(nonlinear, t, duration, y, unused);
  };
  SplitSystem shared{system_.linear, nonlinear, system_.wavenumbers_squared,
                     system_.leading_coefficient};
  shared.share = system_.share;
  if (flow_) shared.make_flow = [flow](int /*order*/) { return flow; };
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
