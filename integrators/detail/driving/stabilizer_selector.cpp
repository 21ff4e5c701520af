#include <phistep/integrators/detail/driving/stabilizer_selector.hpp>
#include <phistep/integrators/detail/stabilizing/damping_loss.hpp>
#include <phistep/integrators/internal/run_options.hpp>
#include <phistep/support/stopwatch.hpp>

#include <cmath>
#include <utility>

namespace phistep::detail {

StabilizerSelector::StabilizerSelector(Stabilizer requested, const SplitSystem& system,
                                       Spectrum& spectrum, const Method& method,
                                       std::span<const Complex> initial, Interval interval)
    : requested_(std::move(requested)),
      system_(system),
      spectrum_(spectrum),
      method_(method),
      initial_(initial),
      interval_(interval) {
  if (!is_automatic(requested_)) return;
  const Stopwatch stopwatch(seconds_);
  model_.emplace(system, spectrum, method, interval.start, initial);
}

StabilizerChoice StabilizerSelector::choose(double step_size) {
  if (!model_) return {requested_, {}};
  const Stopwatch stopwatch(seconds_);
  return model_->choose(step_size, interval_.duration());
}

StabilizerSelector::Assessment StabilizerSelector::assess(double step_size) {
  StabilizerChoice choice = choose(step_size);
  if (!model_) return {choice};
  const Stopwatch stopwatch(seconds_);
  const bool safe = std::exchange(choice.sufficient, true);
  choice = with_damping_loss(std::move(choice), system_, spectrum_, method_, initial_,
                             {interval_.start, interval_.end, step_size});
  // `auto` aims far lower than this: growth that could lift rounding errors to 1e-3.
  const double ruinous_growth = std::log(1e13);
  const bool at_risk =
      !choice.sufficient ||
      (!safe && model_->possible_growth(step_size, interval_.duration(),
                                        choice.stabilizer.amount()) > ruinous_growth);
  choice.sufficient = choice.sufficient && safe;
  return {choice, at_risk};
}

bool StabilizerSelector::revise(double time, std::span<const Complex> state) {
  const Stopwatch stopwatch(seconds_);
  return model_ && model_->revise(time, state, interval_.duration());
}

std::vector<double> StabilizerSelector::save() const {
  return model_ ? model_->save() : std::vector<double>{};
}

void StabilizerSelector::restore(std::span<const double> saved) {
  if (model_) model_->restore(saved);
}

}  // namespace phistep::detail
