#pragma once

#include <phistep/integrators/detail/driving/workshop.hpp>
#include <phistep/integrators/detail/run.hpp>

#include <memory>
#include <span>

namespace phistep::detail {

/// Decides the steps of a run and takes them. Places in the run are fractions of its interval, so
/// that a snapshot and a step that coincide compare equal.
class StepControl {
 public:
  virtual ~StepControl() = default;

  /// Takes one step, which if adaptive ends at `stop` at the latest. Returns `completed` unless it
  /// failed.
  virtual Outcome step(double stop) = 0;
  virtual double progress() const = 0;
  /// The next step ends here at the latest.
  virtual double horizon() const = 0;
  virtual std::span<const Complex> state() const = 0;
  /// The size of the method's steps at present.
  virtual double step_size() const = 0;
  /// The choice to report.
  virtual StabilizerChoice choice() const = 0;
  /// Asks the workshop anew for the stabilizer.
  virtual void choose_again() = 0;
  /// The solution at `to`, inside the step that began at `from` with `state`.
  virtual Vector side_step(double from, std::span<const Complex> state, double to) = 0;

  virtual void save(RunState& state) const = 0;
  virtual void restore(const RunState& state) = 0;
};

std::unique_ptr<StepControl> make_fixed_steps(Workshop& workshop, std::size_t steps);
std::unique_ptr<StepControl> make_adaptive_steps(Workshop& workshop);

/// How many steppers adaptive steps keep for reuse, when a weight has this many entries.
std::size_t steppers_kept(std::size_t weight_entries);

}  // namespace phistep::detail
