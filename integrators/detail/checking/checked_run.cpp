#include <phistep/integrators/detail/checking/checked_run.hpp>
#include <phistep/integrators/detail/driving/workshop.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <system_error>
#include <utility>

namespace phistep::detail {
namespace {

/// Samples begin close together, to catch what happens early, and end up 1/48 of the run apart on
/// average. The spacing is uneven, so that they do not keep time with an oscillation.
double sample_spacing(double progress, std::size_t step) {
  const double jitter = 0.6 + 0.8 * std::fmod(static_cast<double>(step) * std::numbers::phi, 1.0);
  return jitter * std::clamp(progress / 2, 1e-6, 1.0 / 48);
}

double modelled_seconds(const Discretization& space, const Options& options) {
  // Adaptive steps are at least 64, of three steps each.
  const std::size_t steps = options.tolerance > 0 ? 1000 : fixed_step_count(options);
  return static_cast<double>(find_method(options.method).evaluations(steps)) *
         space.evaluation_seconds();
}

}  // namespace

CheckedRun::CheckedRun(Discretization& space, const Options& options, Observer observer,
                       CheckSettings settings)
    : space_(space),
      options_(options),
      settings_(settings),
      team_(options.threads),
      run_(std::make_unique<Run>(space.system(true), space.initial(), options, std::move(observer),
                                 RunTuning{space.forcing_test()})),
      total_steps_(fixed_step_count(options)),
      period_(common_period(options)) {
  if (!options.check) return;
  // A larger system keeps all threads busy by itself, and the two runs take turns.
  side_by_side_ =
      settings.concurrent && options.threads > 1 && space.unknowns() < 2 * sharing_grain;
  companion_.emplace(space, options, settings.allowed, modelled_seconds(space, options) < settings.cheap_seconds,
                     !side_by_side_);
}

bool CheckedRun::advance(std::size_t steps) {
  if (side_by_side_ && run_ && !follower_) {
    try {
      follower_.emplace(*companion_,
                        static_cast<std::size_t>(1 + 2e-5 / space_.evaluation_seconds()));
    } catch (const std::system_error&) {
      side_by_side_ = false;
    }
  }
  if (companion_ && !follower_ && companion_->is_behind()) {
    companion_->follow(steps);
  } else if (run_) {
    advance_run(steps);
  }
  return run_ || (companion_ && companion_->is_behind());
}

void CheckedRun::advance_run(std::size_t steps) {
  if (!companion_) {
    if (!run_->advance(steps)) end_run();
    return;
  }
  while (steps > 0) {
    const std::size_t due = next_step_ - std::min<std::size_t>(next_step_, run_->steps());
    const std::size_t now = std::min(steps, next_step_ == 0 ? 0 : std::max<std::size_t>(due, 1));
    const bool running = run_->advance(now);
    steps -= now;
    const bool is_due = run_->steps() >= next_step_ && run_->progress() >= next_progress_;
    const bool sampled = run_->outcome() == Outcome::completed && (is_due || !running);
    if (sampled) take_sample();
    if (!running) return end_run();
    // In turn, the companion comes next, so that no more than one sample waits.
    if (sampled && !follower_) return;
  }
}

void CheckedRun::take_sample() {
  const std::size_t step = run_->steps();
  const double progress = run_->progress();
  const bool common = total_steps_ == 0 || step % period_ == 0 || progress == 1;
  Sample sample{time(), {state().begin(), state().end()}, common ? 1U : 0U};
  if (follower_) {
    follower_->add(std::move(sample));
  } else {
    companion_->add(std::move(sample));
  }

  // A sample costs up to a step; with adaptive steps also two sets of weights.
  const double spacing = sample_spacing(progress, step);
  if (total_steps_ == 0) {
    next_step_ = step + (space_.unknowns() < sharing_grain ? 2 : 12);
    next_progress_ = progress + spacing;
  } else if (2 * step < period_) {
    next_step_ = std::max<std::size_t>(2 * step, 1);
  } else {
    const std::size_t least = space_.unknowns() < sharing_grain ? 1 : 6;
    const auto apart = static_cast<std::size_t>(spacing * static_cast<double>(total_steps_));
    next_step_ = (step + std::max(apart, least) + period_ - 1) / period_ * period_;
  }
}

void CheckedRun::end_run() {
  result_ = run_->result();
  ended_ = run_->save();
  fault_ = run_->fault();
  run_.reset();
  recall_follower();
}

void CheckedRun::recall_follower() {
  if (follower_) follower_->stop();
  follower_.reset();
}

std::optional<CheckState> CheckedRun::save_check() {
  if (!companion_) return {};
  recall_follower();
  return CheckState{next_step_, next_progress_, companion_->save()};
}

void CheckedRun::restore(const RunState& run, std::optional<CheckState> check) {
  run_->restore(run);
  if (!companion_ || !check) return;
  next_step_ = check->next_step;
  next_progress_ = check->next_progress;
  companion_->restore(std::move(check->companion));
  // The last sample is among those restored.
  if (run.progress == 1) end_run();
}

Evidence CheckedRun::take_evidence() {
  Evidence evidence{space_, options_, result_, fault_, companion_.value().take_record(),
                    {},     settings_.allowed, settings_.cheap_seconds};
  companion_.reset();
  {
    const Stopwatch stopwatch(evidence.record.seconds);
    evidence.blind_spots = find_blind_spots(space_, options_, result_, evidence.record);
  }
  return evidence;
}

}  // namespace phistep::detail
