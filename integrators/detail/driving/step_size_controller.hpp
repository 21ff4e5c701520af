#pragma once

#include <phistep/integrators/detail/driving/local_error.hpp>
#include <phistep/integrators/detail/driving/step_ladder.hpp>

namespace phistep::detail {

/// Accepts or rejects the attempts at one step, and picks the rung of the next.
class StepSizeController {
 public:
  using Rung = StepLadder::Rung;

  /// For a method of this order, and a step that is first tried on `rung`.
  StepSizeController(int order, Rung rung) : order_(order), rejected_rung_(rung) {}

  struct Decision {
    bool accepted;
    Rung next;
  };
  /// `shortest` says that no shorter step can be tried.
  Decision decide(Rung rung, const LocalError& error, bool shortest);

 private:
  bool is_good_enough(Rung rung, const LocalError& error) const;
  Rung rungs_to_move(double error) const;

  int order_;
  /// The attempt before.
  Rung rejected_rung_;
  LocalError rejected_error_;
};

}  // namespace phistep::detail
