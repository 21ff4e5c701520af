#pragma once

#include <phistep/integrators/method.hpp>
#include <phistep/integrators/system.hpp>

#include <cstddef>
#include <memory>
#include <span>

namespace phistep {

/// One method on one system at one step size. Constructing it computes the weights; after that
/// nothing allocates.
class Stepper {
 public:
  Stepper(const Method& method, const System& system, double step_size);
  Stepper(Stepper&& other) noexcept;
  Stepper& operator=(Stepper&& other) noexcept;
  ~Stepper();

  /// Begins, or begins again, from y(`time`) = `state`.
  void start(double time, std::span<const Complex> state);
  void step();

  /// The start time plus steps() times the step size.
  double time() const;
  /// The solution at time(), valid until the next step.
  std::span<const Complex> state() const;
  /// Steps since start().
  std::size_t steps() const;
  /// Evaluations of N since construction.
  std::size_t evaluations() const;

  /// All that a step hands to the next: the solution, then a multivalue method's other values.
  Vector memory() const;
  /// Goes on, bit for bit, from where a stepper with this start time, steps() and memory() was.
  void resume(double start_time, std::size_t steps, std::span<const Complex> memory);

 private:
  class Machine;
  std::unique_ptr<Machine> machine_;
};

}  // namespace phistep
