#include <phistep/integrators/detail/driving/stepper_cache.hpp>

#include <algorithm>

namespace phistep::detail {

StepperCache::StepperCache(const RunParts& parts, StepLadder ladder)
    : parts_(parts),
      ladder_(ladder),
      capacity_(capacity(parts.ranks().max(parts.system.linear.entries().size()))) {
  if (parts.tuning.auxiliary) capacity_ = std::min<std::size_t>(capacity_, 8);
}

const StabilizerChoice& StepperCache::choice(Rung rung) {
  auto found = choices_.find(rung);
  if (found == choices_.end()) {
    const double size = ladder_.fraction(rung) * parts_.interval.duration();
    found = choices_.emplace(rung, parts_.selector.choose(size)).first;
  }
  return found->second;
}

SchemeStepper& StepperCache::at(Rung rung) {
  const auto found = std::ranges::find(steppers_, rung, &Entry::rung);
  if (found != steppers_.end()) {
    steppers_.splice(steppers_.begin(), steppers_, found);
  } else {
    if (steppers_.size() == capacity_) steppers_.pop_back();
    const double size = ladder_.fraction(rung) * parts_.interval.duration();
    steppers_.push_front({rung, parts_.factory.make(choice(rung).stabilizer, size)});
  }
  return steppers_.front().stepper;
}

SchemeStepper StepperCache::off_ladder(double fraction) {
  return parts_.factory.make(choice(ladder_.above(fraction)).stabilizer,
                             fraction * parts_.interval.duration());
}

void StepperCache::clear() {
  choices_.clear();
  steppers_.clear();
}

}  // namespace phistep::detail
