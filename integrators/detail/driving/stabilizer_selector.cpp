#include <phistep/integrators/detail/driving/stabilizer_selector.hpp>
#include <phistep/integrators/detail/stabilizing/damping_loss.hpp>
#include <phistep/integrators/internal/run_options.hpp>
#include <phistep/support/stopwatch.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::detail {

StabilizerSelector::StabilizerSelector(Stabilizer requested, const SplitSystem& system,
                                       Spectrum& spectrum, const Method& method,
                                       std::span<const Complex> initial, Interval interval)
    : requested_(std::move(requested)),
      system_(&system),
      spectrum_(&spectrum),
      fields_(system.fields),
      method_(method),
      initial_(initial),
      interval_(interval) {
  if (!is_automatic(requested_)) return;
  const Stopwatch stopwatch(seconds_);
  // The model takes norms over all fields, and was fitted to fields of about the same size. So
  // units are rounded to powers of 2^20, and fields within a factor of 1000 of 1 keep theirs.
  constexpr double unit_bits = 20;
  if (fields_.count() > 1) units_ = fields_.units(initial, system.ranks());
  for (double& unit : units_) {
    unit = std::exp2(unit_bits * std::floor(std::log2(unit) / unit_bits + 0.5));
  }
  if (std::ranges::any_of(units_, [](double unit) { return unit != 1; })) {
    system_ = &scaled_system_.emplace(in_units(system, units_));
    spectrum_ = &scaled_spectrum_.emplace(system_->linear);
    initial_ = scaled_initial_ = fields_.scaled(initial, units_, -1);
  }
  model_.emplace(*system_, *spectrum_, method, interval.start, initial_);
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
  choice = with_damping_loss(std::move(choice), *system_, *spectrum_, method_, initial_,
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
  if (model_ && scaled_system_) {
    return model_->revise(time, fields_.scaled(state, units_, -1), interval_.duration());
  }
  return model_ && model_->revise(time, state, interval_.duration());
}

std::vector<double> StabilizerSelector::save() const {
  return model_ ? model_->save() : std::vector<double>{};
}

void StabilizerSelector::restore(std::span<const double> saved) {
  if (model_) model_->restore(saved);
}

}  // namespace phistep::detail
