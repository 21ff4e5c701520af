#pragma once

#include <phistep/integrators/detail/driving/step_control.hpp>
#include <phistep/integrators/detail/driving/step_ladder.hpp>

#include <list>
#include <map>

namespace phistep::detail {

/// The stabilizers and the most recently used steppers of the rungs of a ladder.
class StepperCache {
 public:
  using Rung = StepLadder::Rung;

  StepperCache(const RunParts& parts, StepLadder ladder);

  const StabilizerChoice& choice(Rung rung);
  /// The reference lasts over the next call too.
  SchemeStepper& at(Rung rung);
  /// For a last step and for snapshots. It has the stabilizer of the rung just above.
  SchemeStepper off_ladder(double fraction);
  void clear();

  /// How many steppers it keeps when a weight has this many entries.
  static std::size_t capacity(std::size_t weight_entries) {
    return weight_entries <= 20'000 ? 24 : 5;
  }

 private:
  struct Entry {
    Rung rung;
    SchemeStepper stepper;
  };

  RunParts parts_;
  StepLadder ladder_;
  std::size_t capacity_;
  std::map<Rung, StabilizerChoice> choices_;
  /// The most recently used first.
  std::list<Entry> steppers_;
};

}  // namespace phistep::detail
