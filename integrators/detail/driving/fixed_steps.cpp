#include <phistep/integrators/detail/driving/step_control.hpp>
#include <phistep/integrators/detail/vectors.hpp>

#include <utility>

namespace phistep::detail {
namespace {

class FixedSteps final : public StepControl {
 public:
  FixedSteps(Workshop& workshop, std::size_t steps)
      : workshop_(workshop),
        steps_(steps),
        step_size_(workshop.duration() / static_cast<double>(steps)),
        choice_(choose()),
        stepper_(workshop.make_stepper(choice_.stabilizer, step_size_)) {
    workshop.march(stepper_, 0, workshop.initial(), 0);
  }

  Outcome step(double /*stop*/) override {
    const std::size_t before = stepper_.evaluations();
    stepper_.step();
    workshop_.account.evaluations += stepper_.evaluations() - before;
    return is_bounded(stepper_.state()) ? Outcome::completed : Outcome::overflowed;
  }

  double progress() const override { return fraction(restart_step_ + stepper_.steps()); }
  double horizon() const override { return fraction(restart_step_ + stepper_.steps() + 1); }
  std::span<const Complex> state() const override { return stepper_.state(); }
  double step_size() const override { return step_size_; }
  StabilizerChoice choice() const override { return choice_; }

  void choose_again() override {
    const Vector now(state().begin(), state().end());
    const std::size_t taken = restart_step_ + stepper_.steps();
    if (!change_stabilizer()) return;
    // A multistep method's history holds the N of the old partitioning, so it begins anew.
    restart_step_ = taken;
    workshop_.march(stepper_, fraction(taken), now, 0);
  }

  Vector side_step(double from, std::span<const Complex> state, double to) override {
    Stepper side = workshop_.make_stepper(choice_.stabilizer, (to - from) * workshop_.duration());
    workshop_.march(side, from, state, 1);
    return {side.state().begin(), side.state().end()};
  }

  void save(RunState& state) const override {
    state.restart_step = restart_step_;
    state.memory = stepper_.memory();
  }

  void restore(const RunState& state) override {
    if (state.steps > steps_ || state.restart_step > state.steps) {
      throw InputError("the saved run has more steps than this one");
    }
    change_stabilizer();
    restart_step_ = state.restart_step;
    stepper_.resume(workshop_.time_at(fraction(restart_step_)), state.steps - restart_step_,
                    state.memory);
  }

 private:
  StabilizerChoice choose() {
    return workshop_.account_for_damping(workshop_.choose(step_size_), step_size_);
  }

  /// Returns whether there is a new stepper, which is yet to be started.
  bool change_stabilizer() {
    const std::string before = choice_.stabilizer.text();
    choice_ = choose();
    if (choice_.stabilizer.text() == before) return false;
    // The old weights go first, since the memory estimate allows for one set.
    static_cast<void>(Stepper(std::move(stepper_)));
    stepper_ = workshop_.make_stepper(choice_.stabilizer, step_size_);
    return true;
  }

  double fraction(std::size_t steps) const {
    return static_cast<double>(steps) / static_cast<double>(steps_);
  }

  Workshop& workshop_;
  std::size_t steps_;
  double step_size_;
  StabilizerChoice choice_;
  Stepper stepper_;
  std::size_t restart_step_ = 0;
};

}  // namespace

std::unique_ptr<StepControl> make_fixed_steps(Workshop& workshop, std::size_t steps) {
  return std::make_unique<FixedSteps>(workshop, steps);
}

}  // namespace phistep::detail
