#include <phistep/integrators/detail/driving/workshop.hpp>

#include <functional>
#include <utility>

namespace phistep::detail {

Workshop::Workshop(System system, std::span<const Complex> initial, const Options& options)
    : system_(std::move(system)),
      initial_(initial.begin(), initial.end()),
      options_(options),
      method_(find_method(options.method)),
      stabilizer_(options.stabilize),
      spectrum_(system_.linear) {}

double Workshop::time_at(double progress) const {
  return progress == 1 ? options_.end : options_.start + progress * duration();
}

GrowthModel Workshop::growth_model(double time, std::span<const Complex> state) {
  return {system_, spectrum_, method_, time, state};
}

StabilizerChoice Workshop::choose(double step_size) {
  if (stabilizer_.kind() != Stabilizer::Kind::automatic) return {stabilizer_, {}};
  const Stopwatch stopwatch(account.choice_seconds);
  if (!growth_model_) growth_model_.emplace(growth_model(options_.start, initial_));
  return growth_model_->choose(step_size, duration());
}

bool Workshop::revise(double time, std::span<const Complex> state) {
  const Stopwatch stopwatch(account.choice_seconds);
  return growth_model_ && growth_model_->revise(time, state, duration());
}

std::vector<double> Workshop::save() const {
  return growth_model_ ? growth_model_->save() : std::vector<double>{};
}

void Workshop::restore(std::span<const double> saved) {
  if (growth_model_) growth_model_->restore(saved);
}

Stepper Workshop::make_stepper(const Stabilizer& stabilizer, double step_size) {
  const Stopwatch stopwatch(account.precompute_seconds);
  ++account.precomputations;
  // All steppers share the one N, whose work arrays may be large.
  System shared{system_.linear, Nonlinear(std::cref(system_.nonlinear)),
                system_.wavenumbers_squared, system_.leading_coefficient};
  return {method_, stabilize(std::move(shared), spectrum_, stabilizer, method_, step_size),
          step_size};
}

void Workshop::march(Stepper& stepper, double progress, std::span<const Complex> state,
                     std::size_t steps) {
  const std::size_t before = stepper.evaluations();
  stepper.start(time_at(progress), state);
  while (stepper.steps() < steps) stepper.step();
  account.evaluations += stepper.evaluations() - before;
}

}  // namespace phistep::detail
