#pragma once

#include <phistep/integrators/internal/split_system.hpp>
#include <phistep/integrators/method.hpp>
#include <phistep/support/aligned.hpp>

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace phistep::detail {

class Damping;
class Substeps;
class Weights;
struct Instruction;

/// Runs the programs of a method's scheme on its registers. Every step of every run is taken here;
/// the public Stepper is a handle of one, and documents the members.
class SchemeStepper {
 public:
  SchemeStepper(const Method& method, SplitSystem system, double step_size);
  SchemeStepper(SchemeStepper&& other) noexcept;
  SchemeStepper& operator=(SchemeStepper&& other) noexcept;
  ~SchemeStepper();

  void start(double time, std::span<const Complex> state);
  void step() {
    run(steps_ < opening_steps_ ? opening_ : step_);
    ++steps_;
  }

  /// A step of a method with an embedded estimate. Returns that estimate, until the next step.
  std::span<const Complex> estimating_step() {
    run(estimating_step_);
    ++steps_;
    return {address(carried_), size_};
  }

  /// At a fraction `node` of the next step.
  double time(double node = 0) const {
    return start_time_ + (static_cast<double>(steps_) + node) * step_size_;
  }
  std::span<const Complex> state() const { return {registers_.data(), size_}; }
  std::size_t steps() const { return steps_; }
  std::size_t evaluations() const { return evaluations_; }

  Vector memory() const;
  void resume(double start_time, std::size_t steps, std::span<const Complex> memory);

  /// What one holds, with damping.
  static double bytes(const Method& method, const SystemShape& shape);

 private:
  struct Operation;
  /// A program with addresses for register numbers: all the sources and then all the targets of
  /// each instruction in turn.
  struct BoundProgram {
    std::vector<Operation> operations;
    std::vector<Complex*> addresses;
  };

  Complex* address(std::size_t index) { return registers_.data() + index * stride_; }
  BoundProgram bind(std::span<const Instruction> program);
  void run(const BoundProgram& program);
  void run_flow(const Operation& operation, const Complex* from, Complex* to);

  Nonlinear nonlinear_;
  /// A splitting has one of these two.
  Flow flow_;
  std::unique_ptr<Substeps> substeps_;
  Ranks ranks_;
  double step_size_;
  std::size_t size_;
  std::size_t stride_;
  std::size_t carried_ = 0;
  /// Null without repartitioning.
  std::unique_ptr<Damping> damping_;
  std::unique_ptr<Weights> weights_;
  AlignedVector<Complex> registers_;
  BoundProgram start_;
  BoundProgram opening_;
  BoundProgram step_;
  BoundProgram estimating_step_;
  std::size_t opening_steps_ = 0;
  double start_time_ = 0;
  std::size_t steps_ = 0;
  std::size_t evaluations_ = 0;
};

}  // namespace phistep::detail
