#include <phistep/integrators/detail/aligned.hpp>
#include <phistep/integrators/detail/stepping/damped_nonlinear.hpp>
#include <phistep/integrators/detail/stepping/weights.hpp>
#include <phistep/integrators/detail/text.hpp>
#include <phistep/integrators/detail/vectors.hpp>
#include <phistep/integrators/stepper.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep {

/// Runs a scheme's programs on its registers.
class Stepper::Machine {
 public:
  Machine(const detail::Scheme& scheme, const System& system, double step_size)
      : nonlinear_(system.nonlinear),
        damped_(std::holds_alternative<Vector>(system.linear)
                    ? nonlinear_.target<detail::DampedNonlinear>()
                    : nullptr),
        step_size_(step_size),
        size_(system.size()),
        stride_(detail::odd_cache_lines(size_)),
        carried_(scheme.carried),
        registers_(scheme.registers * stride_),
        weights_(std::visit(
            [&](const auto& linear) { return detail::make_weights(scheme, linear, step_size); },
            system.linear)),
        start_(bind(scheme.start)),
        opening_(bind(scheme.opening)),
        step_(bind(scheme.step)),
        opening_steps_(scheme.opening_steps) {}

  void start(double time, std::span<const Complex> state) {
    detail::require_state(state, size_);
    if (state.data() != address(0)) std::copy(state.begin(), state.end(), address(0));
    std::fill(address(1), address(carried_), Complex{});
    start_time_ = time;
    steps_ = 0;
    run(start_);
  }

  void step() {
    run(steps_ < opening_steps_ ? opening_ : step_);
    ++steps_;
  }

  Vector memory() {
    Vector memory(carried_ * size_);
    for (std::size_t i = 0; i < carried_; ++i) std::copy_n(address(i), size_, &memory[i * size_]);
    return memory;
  }

  void resume(double start_time, std::size_t steps, std::span<const Complex> memory) {
    if (memory.size() != carried_ * size_) {
      throw InputError("the saved values do not fit this method and system");
    }
    for (std::size_t i = 0; i < carried_; ++i) std::copy_n(&memory[i * size_], size_, address(i));
    start_time_ = start_time;
    steps_ = steps;
  }

  double time(double node = 0) const {
    return start_time_ + (static_cast<double>(steps_) + node) * step_size_;
  }
  std::span<const Complex> state() const { return {registers_.data(), size_}; }
  std::size_t steps() const { return steps_; }
  std::size_t evaluations() const { return evaluations_; }

 private:
  using Kind = detail::Instruction::Kind;

  /// A program with addresses for register numbers: all the sources and then all the targets of
  /// each instruction in turn.
  struct BoundProgram {
    struct Operation {
      Kind kind;
      std::size_t table;
      double node;
      std::size_t sources;
      std::size_t targets;
      /// An evaluation that leaves its damping to the sum after it.
      bool defers_damping = false;
    };
    std::vector<Operation> operations;
    std::vector<Complex*> addresses;
  };

  Complex* address(std::size_t index) { return registers_.data() + index * stride_; }

  static bool can_apply_damping(const detail::Instruction& sum, const detail::Instruction& before) {
    return before.kind == Kind::evaluate && sum.kind == Kind::combine && sum.targets.size() == 1 &&
           sum.sources.size() > 1 && sum.sources[sum.sources.size() - 2] == before.targets[0];
  }

  BoundProgram bind(const detail::Program& program) {
    BoundProgram bound;
    for (const detail::Instruction& instruction : program) {
      if (damped_ != nullptr && !bound.operations.empty() &&
          can_apply_damping(instruction, program[bound.operations.size() - 1])) {
        bound.operations.back().defers_damping = true;
      }
      bound.operations.push_back({instruction.kind, instruction.table, instruction.node,
                                  instruction.sources.size(), instruction.targets.size()});
      for (const std::size_t index : instruction.sources) bound.addresses.push_back(address(index));
      for (const std::size_t index : instruction.targets) bound.addresses.push_back(address(index));
    }
    return bound;
  }

  void run(const BoundProgram& program) {
    detail::PendingDamping pending;
    Complex* const* sources = program.addresses.data();
    for (const BoundProgram::Operation& operation : program.operations) {
      Complex* const* const targets = sources + operation.sources;
      switch (operation.kind) {
        case Kind::evaluate:
          if (operation.defers_damping) pending = {damped_->damping.data(), *sources};
          (operation.defers_damping ? damped_->undamped : nonlinear_)(
              time(operation.node), {*sources, size_}, {*targets, size_});
          ++evaluations_;
          break;
        case Kind::combine:
          weights_->combine(operation.table, sources, targets, std::exchange(pending, {}));
          break;
        case Kind::copy:
          std::copy_n(*sources, size_, *targets);
          break;
      }
      sources = targets + operation.targets;
    }
  }

  Nonlinear nonlinear_;
  /// What nonlinear_ holds, if the sums can do its subtraction.
  const detail::DampedNonlinear* damped_;
  double step_size_;
  std::size_t size_;
  std::size_t stride_;
  std::size_t carried_;
  detail::AlignedVector<Complex> registers_;
  std::unique_ptr<detail::Weights> weights_;
  BoundProgram start_;
  BoundProgram opening_;
  BoundProgram step_;
  std::size_t opening_steps_;
  double start_time_ = 0;
  std::size_t steps_ = 0;
  std::size_t evaluations_ = 0;
};

Stepper::Stepper(const Method& method, const System& system, double step_size) {
  if (!method.scheme) throw InputError("the method did not come from find_method()");
  if (!(step_size > 0) || !std::isfinite(step_size)) {
    throw InputError("the step size must be positive and finite, not " + detail::brief(step_size));
  }
  detail::require_usable(system);
  machine_ = std::make_unique<Machine>(*method.scheme, system, step_size);
}

Stepper::Stepper(Stepper&& other) noexcept = default;
Stepper& Stepper::operator=(Stepper&& other) noexcept = default;
Stepper::~Stepper() = default;

void Stepper::start(double time, std::span<const Complex> state) {
  machine_->start(time, state);
}
void Stepper::step() {
  machine_->step();
}
double Stepper::time() const {
  return machine_->time();
}
std::span<const Complex> Stepper::state() const {
  return machine_->state();
}
std::size_t Stepper::steps() const {
  return machine_->steps();
}
std::size_t Stepper::evaluations() const {
  return machine_->evaluations();
}
Vector Stepper::memory() const {
  return machine_->memory();
}
void Stepper::resume(double start_time, std::size_t steps, std::span<const Complex> memory) {
  machine_->resume(start_time, steps, memory);
}

}  // namespace phistep
