#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/stepping/damping.hpp>
#include <phistep/integrators/detail/stepping/substeps.hpp>
#include <phistep/integrators/detail/stepping/weights.hpp>
#include <phistep/integrators/internal/scheme_stepper.hpp>
#include <phistep/support/simd/instruction_set.hpp>
#include <phistep/support/text.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::detail {

struct SchemeStepper::Operation {
  /// When an evaluation gets its -Dy.
  enum class Damped { never, at_once, in_next_sum };

  Instruction::Kind kind;
  std::size_t table;
  double node;
  double length;
  std::size_t sources;
  std::size_t targets;
  Damped damped;
};

SchemeStepper::SchemeStepper(const Method& method, SplitSystem system, double step_size)
    : ranks_(system.ranks()),
      step_size_(step_size),
      size_(system.size()),
      stride_(odd_cache_lines(whole_packs(size_))) {
  if (!method.scheme) throw InputError("the method did not come from find_method()");
  if (!(step_size > 0) || !std::isfinite(step_size)) {
    throw InputError("the step size must be positive and finite, not " + brief(step_size));
  }
  require_usable(system);
  const Scheme& scheme = *method.scheme;
  nonlinear_ = std::move(system.nonlinear);
  if (is_splitting(scheme)) {
    if (system.damping) throw InputError("a splitting method takes no repartitioning");
    if (system.make_flow) flow_ = system.make_flow(method.order);
    if (!flow_) substeps_ = std::make_unique<Substeps>(method.order, size_);
  }
  if (system.damping) damping_ = std::make_unique<Damping>(std::move(*system.damping));
  const auto make_weights = is_dense(system.linear) ? make_dense_weights : make_block_weights;
  ranks_.together([&] { weights_ = make_weights(scheme, system.linear, step_size); });
  carried_ = scheme.carried;
  registers_.resize(scheme.registers * stride_);
  start_ = bind(scheme.start);
  opening_ = bind(scheme.opening);
  step_ = bind(scheme.step);
  estimating_step_ = bind(scheme.estimating_step);
  opening_steps_ = scheme.opening_steps;
}

SchemeStepper::SchemeStepper(SchemeStepper&& other) noexcept = default;
SchemeStepper& SchemeStepper::operator=(SchemeStepper&& other) noexcept = default;
SchemeStepper::~SchemeStepper() = default;

double SchemeStepper::bytes(const Method& method, const SystemShape& shape) {
  const double operators =
      static_cast<double>(count_weights(*method.scheme)) * shape.distinct_share +
      (shape.distinct_share < 1 ? 1.25 : 1);
  const std::size_t slopes =
      is_splitting(*method.scheme) ? substep_tableau(method.order).stages() : 0;
  return operators * shape.operator_bytes() +
         static_cast<double>(method.scheme->registers + slopes) * shape.vector_bytes();
}

void SchemeStepper::start(double time, std::span<const Complex> state) {
  require_state(state, size_, ranks_);
  if (state.data() != address(0)) std::copy(state.begin(), state.end(), address(0));
  std::fill(address(1), address(carried_), Complex{});
  start_time_ = time;
  steps_ = 0;
  run(start_);
}

Vector SchemeStepper::memory() const {
  Vector memory(carried_ * size_);
  for (std::size_t i = 0; i < carried_; ++i) {
    std::copy_n(registers_.data() + i * stride_, size_, memory.data() + i * size_);
  }
  return memory;
}

void SchemeStepper::resume(double start_time, std::size_t steps, std::span<const Complex> memory) {
  if (memory.size() != carried_ * size_) {
    throw InputError("the saved values do not fit this method and system");
  }
  for (std::size_t i = 0; i < carried_; ++i) {
    std::copy_n(memory.data() + i * size_, size_, address(i));
  }
  start_time_ = start_time;
  steps_ = steps;
}

SchemeStepper::BoundProgram SchemeStepper::bind(std::span<const Instruction> program) {
  // A sum that follows an evaluation can subtract its damping on the way, which saves a pass.
  const auto can_damp = [&](const Instruction& sum, const Instruction& evaluation) {
    return damping_->diagonal() != nullptr && weights_->can_damp() &&
           sum.kind == Instruction::Kind::combine && sum.sources.size() > 1 &&
           sum.sources[newest_slope(sum.sources.size())] == evaluation.targets[0];
  };
  BoundProgram bound;
  bound.operations.reserve(program.size());
  for (std::size_t i = 0; i < program.size(); ++i) {
    const Instruction& instruction = program[i];
    auto damped = damping_ ? Operation::Damped::at_once : Operation::Damped::never;
    if (damping_ && i + 1 < program.size() && can_damp(program[i + 1], instruction)) {
      damped = Operation::Damped::in_next_sum;
    }
    bound.operations.push_back({instruction.kind, instruction.table, instruction.node,
                                instruction.length, instruction.sources.size(),
                                instruction.targets.size(), damped});
    for (const std::size_t index : instruction.sources) bound.addresses.push_back(address(index));
    for (const std::size_t index : instruction.targets) bound.addresses.push_back(address(index));
  }
  return bound;
}

void SchemeStepper::run_flow(const Operation& operation, const Complex* from, Complex* to) {
  const double duration = operation.length * step_size_;
  if (flow_) {
    flow_(time(operation.node), duration, {from, size_}, {to, size_});
  } else {
    substeps_->flow(nonlinear_, time(operation.node), duration, {from, size_}, {to, size_});
  }
  evaluations_ += flow_ ? 1 : substeps_->evaluations_per_flow();
}

void SchemeStepper::run(const BoundProgram& program) {
  PendingDamping pending;
  Complex* const* sources = program.addresses.data();
  for (const Operation& operation : program.operations) {
    Complex* const* const targets = sources + operation.sources;
    switch (operation.kind) {
      case Instruction::Kind::evaluate:
        nonlinear_(time(operation.node), {*sources, size_}, {*targets, size_});
        ++evaluations_;
        if (operation.damped == Operation::Damped::in_next_sum) {
          pending = {damping_->diagonal(), *sources};
        } else if (operation.damped == Operation::Damped::at_once) {
          damping_->subtract({*sources, size_}, {*targets, size_});
        }
        break;
      case Instruction::Kind::combine:
        weights_->combine(operation.table, {sources, operation.sources},
                          {targets, operation.targets}, pending);
        pending.damping = nullptr;
        break;
      case Instruction::Kind::flow:
        run_flow(operation, *sources, *targets);
        break;
      case Instruction::Kind::copy:
        std::copy_n(*sources, size_, *targets);
        break;
    }
    sources = targets + operation.targets;
  }
}

}  // namespace phistep::detail
