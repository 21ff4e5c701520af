#include <phistep/integrators/detail/driving/step_control.hpp>
#include <phistep/integrators/detail/run.hpp>
#include <phistep/integrators/detail/stabilizing/instability_watch.hpp>
#include <phistep/integrators/detail/text.hpp>
#include <phistep/integrators/detail/thread_team.hpp>
#include <phistep/integrators/detail/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

namespace phistep::detail {

class Run::Loop {
 public:
  Loop(System system, Vector initial, const Options& options, Observer observer, RunTuning tuning)
      : team_(tuning.auxiliary ? nullptr : std::make_unique<ThreadTeam>(options.threads)),
        workshop_(std::move(system), std::move(initial), options, std::move(tuning)),
        observer_(std::move(observer)) {
    const std::size_t steps = fixed_step_count(options);
    control_ = steps > 0 ? make_fixed_steps(workshop_, steps) : make_adaptive_steps(workshop_);
    watch_interval_ = std::clamp<std::size_t>(steps > 0 ? steps / 128 : 16, 1, 64);
    revision_interval_ = std::max<std::size_t>(steps > 0 ? steps / 64 : 32, 8);
    const auto* diagonal = std::get_if<Vector>(&workshop_.system().linear);
    if (diagonal != nullptr && workshop_.method().exponential && !workshop_.tuning().auxiliary) {
      watch_.emplace(*diagonal, workshop_.initial());
    }
  }

  bool advance(std::size_t steps) {
    const Stopwatch stopwatch(advance_seconds_);
    const double setup_before = setup_seconds();
    if (snapshots_taken_ == 0) take_snapshot(control_->state());
    for (; steps > 0 && running(); --steps) step(1);
    other_seconds_ += setup_seconds() - setup_before;
    return running();
  }

  std::optional<Vector> approach(double time) {
    if (outcome_ != Outcome::completed) return {};
    const double target = std::min((time - workshop_.options().start) / workshop_.duration(), 1.0);
    // A step that ends at the target but for rounding is as good as one that ends there.
    const double slack = 1e-14 * (target + std::abs(time) / workshop_.duration());
    if (progress() < target - slack) {
      const bool adaptive = workshop_.options().tolerance != 0;
      if (!adaptive && control_->horizon() > target + slack) {
        Vector there = control_->side_step(progress(), state(), target);
        if (is_bounded(there)) return there;
        outcome_ = Outcome::overflowed;
        return {};
      }
      step(target);
    }
    if (outcome_ != Outcome::completed || progress() < target - slack) return {};
    return Vector(state().begin(), state().end());
  }

  Outcome outcome() const { return outcome_; }
  const Result& account() const { return workshop_.account; }
  std::optional<Fault> fault() const {
    return outcome_ == Outcome::completed ? std::nullopt : workshop_.fault;
  }
  double progress() const { return control_->progress(); }
  std::span<const Complex> state() const { return control_->state(); }
  double time() const { return workshop_.time_at(progress()); }

  Result result() const {
    const StabilizerChoice choice = control_->choice();
    Result result = workshop_.account;
    result.outcome = outcome_;
    result.time = time();
    result.state.assign(state().begin(), state().end());
    result.stabilize = choice.stabilizer.text();
    result.stabilize_reason = choice.reason;
    result.warnings = warn(choice);
    const bool adaptive = workshop_.options().tolerance != 0 && result.steps > 0;
    result.step_size = adaptive
                           ? progress() * workshop_.duration() / static_cast<double>(result.steps)
                           : control_->step_size();
    result.stepping_seconds = advance_seconds_ - other_seconds_;
    return result;
  }

  RunState save() const {
    const Result& account = workshop_.account;
    RunState state{.steps = account.steps,
                   .rejected_steps = account.rejected_steps,
                   .evaluations = account.evaluations,
                   .snapshots_taken = snapshots_taken_,
                   .progress = progress()};
    if (watch_) state.watch = watch_->save();
    state.couplings = workshop_.save();
    control_->save(state);
    return state;
  }

  void restore(const RunState& state) {
    if (state.snapshots_taken > workshop_.options().snapshots + 1 ||
        !(state.progress >= 0 && state.progress <= 1)) {
      throw InputError("the saved run does not fit this one");
    }
    workshop_.restore(state.couplings);
    control_->restore(state);
    workshop_.account.steps = state.steps;
    workshop_.account.rejected_steps = state.rejected_steps;
    workshop_.account.evaluations = state.evaluations;
    snapshots_taken_ = state.snapshots_taken;
    if (watch_) watch_->restore(state.watch);
    if (!is_bounded(control_->state())) outcome_ = Outcome::overflowed;
  }

 private:
  bool running() const { return outcome_ == Outcome::completed && control_->progress() < 1; }

  double setup_seconds() const {
    return workshop_.account.choice_seconds + workshop_.account.precompute_seconds;
  }

  /// As a fraction of the interval; past 1 when there are no more.
  double next_snapshot() const {
    return static_cast<double>(snapshots_taken_) /
           static_cast<double>(workshop_.options().snapshots);
  }

  void step(double stop) {
    const double from = control_->progress();
    if (observer_ && next_snapshot() < control_->horizon()) {
      previous_.assign(state().begin(), state().end());
    }
    workshop_.fault.reset();
    outcome_ = control_->step(stop);
    if (outcome_ == Outcome::step_collapsed) return;
    const std::size_t steps = ++workshop_.account.steps;
    if (outcome_ == Outcome::overflowed) return;

    const double now = control_->progress();
    while (next_snapshot() < now) {
      take_snapshot(observer_ ? control_->side_step(from, previous_, next_snapshot()) : Vector{});
    }
    if (next_snapshot() == now) take_snapshot(state());
    if (watch_ && !watch_->sighting() && (steps % watch_interval_ == 0 || now == 1)) keep_watch();
    if (steps % revision_interval_ == 0 && now < 1 && workshop_.revise(time(), state())) {
      control_->choose_again();
    }
  }

  void keep_watch() {
    const double step_size = control_->step_size();
    const std::optional<double> growth = watch_->look(progress(), state(), step_size);
    if (!growth) return;
    // Some equations feed fast modes themselves, so the model of `auto` must also allow the growth.
    // The watch thus shares that model's blind spots; the error check does not.
    const GrowthModel model = workshop_.growth_model(time(), state());
    if (model.possible_growth(step_size, progress() * workshop_.duration()) < 0.7 * *growth) return;
    watch_->confirm(
        {progress(), model.choose(step_size, workshop_.duration()).stabilizer.amount()});
  }

  void take_snapshot(std::span<const Complex> values) {
    const Stopwatch stopwatch(other_seconds_);
    if (observer_) observer_(snapshot_time(workshop_.options(), snapshots_taken_), values);
    ++snapshots_taken_;
  }

  std::vector<std::string> warn(const StabilizerChoice& choice) const {
    if (!watch_ || !watch_->sighting()) {
      if (!workshop_.at_risk) return {};
      return {"the steps are too long for any stabilizer to be both safe and accurate: " +
              choice.reason};
    }
    const Stabilizer& used = choice.stabilizer;
    const auto [seen_at, needed_rho] = *watch_->sighting();
    const double used_rho = used.kind() == Stabilizer::Kind::spectral ? used.amount() : 0;
    const Options& options = workshop_.options();
    std::string cure = options.tolerance > 0 ? "lower the tolerance" : "take smaller steps";
    if (options.stabilize != "auto" && needed_rho >= used_rho) {
      cure = "stabilize with auto, or " + cure;
    } else if (needed_rho > used_rho) {
      cure = "stabilize with spectral:pi/" + brief(std::numbers::pi / needed_rho) + ", or " + cure;
    }
    return {"fast modes grew out of round-off by t = " + brief(workshop_.time_at(seen_at)) +
            ": the method's instability has probably spoiled the solution; " + cure};
  }

  std::unique_ptr<ThreadTeam> team_;
  Workshop workshop_;
  Observer observer_;
  std::unique_ptr<StepControl> control_;
  Outcome outcome_ = Outcome::completed;
  std::size_t snapshots_taken_ = 0;
  /// The solution before a step that may pass a snapshot.
  Vector previous_;
  std::optional<InstabilityWatch> watch_;
  std::size_t watch_interval_ = 1;
  /// How often `auto` looks whether N has grown stronger.
  std::size_t revision_interval_ = 1;
  double advance_seconds_ = 0;
  /// The part of advance_seconds_ that went to the observer and to making steppers.
  double other_seconds_ = 0;
};

Run::Run(System system, Vector initial, const Options& options, Observer observer,
         RunTuning tuning) {
  validate(options);
  require_usable(system);
  require_state(initial, system.size());
  loop_ = std::make_unique<Loop>(std::move(system), std::move(initial), options,
                                 std::move(observer), std::move(tuning));
}

Run::~Run() = default;

bool Run::advance(std::size_t steps) {
  return loop_->advance(steps);
}
std::optional<Vector> Run::approach(double time) {
  return loop_->approach(time);
}
Outcome Run::outcome() const {
  return loop_->outcome();
}
std::optional<Fault> Run::fault() const {
  return loop_->fault();
}
std::size_t Run::steps() const {
  return loop_->account().steps;
}
std::size_t Run::evaluations() const {
  return loop_->account().evaluations;
}
double Run::progress() const {
  return loop_->progress();
}
std::span<const Complex> Run::state() const {
  return loop_->state();
}
double Run::time() const {
  return loop_->time();
}
Result Run::result() const {
  return loop_->result();
}
RunState Run::save() const {
  return loop_->save();
}
void Run::restore(const RunState& state) {
  loop_->restore(state);
}

}  // namespace phistep::detail
