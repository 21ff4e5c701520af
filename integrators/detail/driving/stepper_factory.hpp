#pragma once

#include <phistep/integrators/detail/stabilizing/spectrum.hpp>
#include <phistep/integrators/internal/run.hpp>
#include <phistep/integrators/internal/scheme_stepper.hpp>

#include <optional>

namespace phistep::detail {

/// Makes the stabilized steppers of one run. They all share its N, whose work arrays may be large,
/// and so the factory sees every evaluation.
class StepperFactory {
 public:
  /// All three must outlive this, and this must outlive its steppers.
  StepperFactory(const SplitSystem& system, Spectrum& spectrum, const Method& method);
  StepperFactory(const StepperFactory&) = delete;
  StepperFactory& operator=(const StepperFactory&) = delete;

  SchemeStepper make(const Stabilizer& stabilizer, double step_size);

  /// What make() holds for a moment beside the stepper: L with the damping, and the damping.
  static double passing_bytes(const SystemShape& shape) {
    return shape.system_bytes() + shape.operator_bytes();
  }

  std::size_t steppers_made = 0;
  double seconds = 0;
  std::size_t evaluations = 0;
  /// The latest since it was last reset.
  std::optional<Fault> fault;

 private:
  /// Returns whether it is a fault.
  bool note_evaluation(double t, std::span<const Complex> y, std::span<const Complex> out);

  const SplitSystem& system_;
  Spectrum& spectrum_;
  const Method& method_;
  Flow flow_;
};

/// Starts `stepper` from y(`time`) = `state`, and takes `steps` steps.
std::span<const Complex> march(SchemeStepper& stepper, double time, std::span<const Complex> state,
                               std::size_t steps);

}  // namespace phistep::detail
