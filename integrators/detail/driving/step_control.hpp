#pragma once

#include <phistep/integrators/detail/driving/stabilizer_selector.hpp>
#include <phistep/integrators/detail/driving/stepper_factory.hpp>

#include <memory>
#include <span>

namespace phistep::detail {

/// What a StepControl works with. All of it must outlive the control.
struct RunParts {
  const SplitSystem& system;
  std::span<const Complex> initial;
  const Method& method;
  Interval interval;
  const RunTuning& tuning;
  StabilizerSelector& selector;
  StepperFactory& factory;

  const Ranks& ranks() const { return system.ranks(); }
};

/// Decides the steps of a run and takes them.
class StepControl {
 public:
  virtual ~StepControl() = default;

  /// Takes one step, which if adaptive ends at the progress `stop` at the latest. Returns
  /// `completed` unless it failed.
  virtual Outcome step(double stop) = 0;
  virtual double progress() const = 0;
  /// The next step ends here at the latest.
  virtual double horizon() const = 0;
  virtual std::span<const Complex> state() const = 0;
  /// The size of the method's steps at present.
  virtual double step_size() const = 0;
  virtual std::size_t steps() const = 0;
  virtual std::size_t rejected_steps() const { return 0; }
  /// The stabilizer to report.
  virtual StabilizerSelector::Assessment stabilizer() const = 0;
  /// Asks the selector anew.
  virtual void choose_again() = 0;
  /// The solution at `to`, inside the step that began at `from` with `state`.
  virtual Vector side_step(double from, std::span<const Complex> state, double to) = 0;

  virtual void save(RunState& state) const = 0;
  virtual void restore(const RunState& state) = 0;
};

std::unique_ptr<StepControl> make_equal_steps(const RunParts& parts, std::size_t steps);
std::unique_ptr<StepControl> make_adaptive_steps(const RunParts& parts, double tolerance);

/// The most that each holds at once. With equal steps, `side_steps` take a second stepper.
double equal_steps_bytes(const Method& method, const SystemShape& shape, bool side_steps);
double adaptive_steps_bytes(const Method& method, const SystemShape& shape);

}  // namespace phistep::detail
