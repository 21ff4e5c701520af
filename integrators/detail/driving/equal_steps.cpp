#include <phistep/integrators/detail/driving/step_control.hpp>
#include <phistep/support/vectors.hpp>

#include <utility>

namespace phistep::detail {
namespace {

class EqualStepControl final : public StepControl {
 public:
  EqualStepControl(const RunParts& parts, std::size_t steps)
      : parts_(parts),
        total_steps_(steps),
        step_size_(parts.interval.duration() / static_cast<double>(steps)),
        chosen_(choose()),
        stepper_(parts.factory.make(chosen_.choice.stabilizer, step_size_)) {
    stepper_.start(parts.interval.start, parts.initial);
  }

  Outcome step(double /*stop*/) override {
    stepper_.step();
    return is_bounded(stepper_.state(), parts_.ranks()) ? Outcome::completed : Outcome::overflowed;
  }

  std::size_t steps() const override { return restart_step_ + stepper_.steps(); }
  double progress() const override { return fraction(steps()); }
  double horizon() const override { return fraction(steps() + 1); }
  std::span<const Complex> state() const override { return stepper_.state(); }
  double step_size() const override { return step_size_; }
  StabilizerSelector::Assessment stabilizer() const override { return chosen_; }

  void choose_again() override {
    if (!choice_changes()) return;
    // A multistep method's history holds the N of the old partitioning, so it begins anew.
    const Vector now(state().begin(), state().end());
    restart_step_ = steps();
    renew_stepper();
    stepper_.start(parts_.interval.time_at(fraction(restart_step_)), now);
  }

  Vector side_step(double from, std::span<const Complex> state, double to) override {
    SchemeStepper side =
        parts_.factory.make(chosen_.choice.stabilizer, (to - from) * parts_.interval.duration());
    const std::span<const Complex> there = march(side, parts_.interval.time_at(from), state, 1);
    return {there.begin(), there.end()};
  }

  void save(RunState& state) const override {
    state.restart_step = restart_step_;
    state.memory = stepper_.memory();
  }

  void restore(const RunState& state) override {
    if (state.steps > total_steps_ || state.restart_step > state.steps) {
      throw InputError("the saved run has more steps than this one");
    }
    if (choice_changes()) renew_stepper();
    restart_step_ = state.restart_step;
    stepper_.resume(parts_.interval.time_at(fraction(restart_step_)), state.steps - restart_step_,
                    state.memory);
  }

 private:
  StabilizerSelector::Assessment choose() const {
    if (parts_.tuning.auxiliary) return {parts_.selector.choose(step_size_)};
    return parts_.selector.assess(step_size_);
  }

  bool choice_changes() {
    const Stabilizer before = std::exchange(chosen_, choose()).choice.stabilizer;
    return chosen_.choice.stabilizer.text() != before.text();
  }

  void renew_stepper() {
    // The old weights go first, since the memory estimate allows for one set.
    static_cast<void>(SchemeStepper(std::move(stepper_)));
    stepper_ = parts_.factory.make(chosen_.choice.stabilizer, step_size_);
  }

  double fraction(std::size_t steps) const {
    return static_cast<double>(steps) / static_cast<double>(total_steps_);
  }

  RunParts parts_;
  std::size_t total_steps_;
  double step_size_;
  StabilizerSelector::Assessment chosen_;
  SchemeStepper stepper_;
  /// The step at which the stabilizer last changed.
  std::size_t restart_step_ = 0;
};

}  // namespace

std::unique_ptr<StepControl> make_equal_steps(const RunParts& parts, std::size_t steps) {
  return std::make_unique<EqualStepControl>(parts, steps);
}

double equal_steps_bytes(const Method& method, const SystemShape& shape, bool side_steps) {
  const double stepper = SchemeStepper::bytes(method, shape);
  return side_steps ? 2 * (stepper + shape.vector_bytes()) : stepper;
}

}  // namespace phistep::detail
