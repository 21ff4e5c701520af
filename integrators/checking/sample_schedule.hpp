#pragma once

#include <phistep/integrators/internal/run.hpp>

#include <cstddef>
#include <cstdint>

namespace phistep::detail {

/// Decides at which of its own steps a run is compared with others. The samples begin close
/// together, to catch what happens early, and end up 1/48 of the run apart on average. They are
/// uneven, so as not to keep time with an oscillation, and crowd around a pulse of forcing.
class SampleSchedule {
 public:
  SampleSchedule(const RunOptions& options, std::size_t unknowns, ForcingTest resolves_forcing);

  bool is_due(std::size_t step, double progress) const {
    return step >= state.next_step && progress >= state.next_progress;
  }
  /// How many steps may be taken before asking again.
  std::size_t steps_until_due(std::size_t step) const;
  /// Notes that a sample is taken. Returns whether the companion should meet it.
  bool take(std::size_t step, double progress);

  struct State {
    std::uint64_t next_step = 0;
    double next_progress = 0;
    std::uint64_t added_for_forcing = 0;
  } state;

 private:
  double spacing_after(std::size_t step, double progress);

  RunOptions options_;
  ForcingTest resolves_forcing_;
  /// 0 for adaptive steps.
  std::size_t total_steps_;
  std::size_t period_;
  /// On a small system, a sample between the companion's steps costs little.
  bool is_small_;
};

}  // namespace phistep::detail
