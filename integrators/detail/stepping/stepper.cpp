#include <phistep/integrators/internal/scheme_stepper.hpp>
#include <phistep/integrators/stepper.hpp>

namespace phistep {

class Stepper::Machine : public detail::SchemeStepper {
 public:
  using SchemeStepper::SchemeStepper;
};

Stepper::Stepper(const Method& method, const System& system, double step_size)
    : machine_(std::make_unique<Machine>(method, detail::to_split_system(system), step_size)) {}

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
