#include <phistep/integrators/detail/driving/workshop.hpp>
#include <phistep/integrators/detail/stabilizing/damping_loss.hpp>
#include <phistep/integrators/detail/vectors.hpp>

#include <cmath>
#include <utility>

namespace phistep::detail {

Workshop::Workshop(System system, Vector initial, Options options, RunTuning tuning)
    : system_(std::move(system)),
      initial_(std::move(initial)),
      options_(std::move(options)),
      tuning_(std::move(tuning)),
      method_(find_method(options_.method)),
      stabilizer_(options_.stabilize),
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

StabilizerChoice Workshop::account_for_damping(StabilizerChoice choice, double step_size) {
  if (stabilizer_.kind() != Stabilizer::Kind::automatic || tuning_.auxiliary) return choice;
  const Stopwatch stopwatch(account.choice_seconds);
  const bool safe = std::exchange(choice.sufficient, true);
  choice = with_damping_loss(std::move(choice), system_, spectrum_, method_, initial_,
                             {options_.start, options_.end, step_size});
  // `auto` aims far lower than this: growth that could lift rounding errors to 1e-3.
  const double ruinous_growth = std::log(1e13);
  at_risk = !choice.sufficient ||
            (!safe && growth_model_.value().possible_growth(
                          step_size, duration(), choice.stabilizer.amount()) > ruinous_growth);
  choice.sufficient = choice.sufficient && safe;
  return choice;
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
  const auto nonlinear = [this](double t, std::span<const Complex> y, std::span<Complex> out) {
    system_.nonlinear(t, y, out);
    // A transform spreads a value that is not finite over all modes, so one of them tells.
    if (!std::isfinite(out[0].real()) && is_bounded(y)) fault = Fault{t, {y.begin(), y.end()}};
  };
  System shared{system_.linear, nonlinear, system_.wavenumbers_squared,
                system_.leading_coefficient};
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
