#pragma once

#include <phistep/integrators/checking/diagnosis.hpp>
#include <phistep/problems/internal/on_grid.hpp>

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace phistep::studies {

/// What a simulation may choose by itself.
struct Goal {
  /// The error to stay below; 0 if none was asked for.
  double accuracy = 0;
  /// Without an accuracy only the steps may be open, and are raised until the result is sound.
  bool steps_open = false;
  bool method_open = false;
  bool points_open = false;

  /// The estimate to stay below. It leaves a margin, as the estimate may be too low.
  double allowed() const { return accuracy > 0 ? accuracy / 2 : detail::spoiling_error; }
};

/// The settings that differ from one attempt to the next.
struct Attempt {
  std::vector<std::size_t> points;
  /// When read from a checkpoint, it has only its name until Search::restore().
  Method method;
  /// One of these three is set, as in detail::RunOptions.
  std::uint64_t steps = 0;
  double step_size = 0;
  double tolerance = 0;

  detail::RunOptions applied_to(detail::RunOptions options) const;
};

/// Checkpoints store it, so a change here is a new version of their format.
struct SearchState {
  double accuracy = 0;
  Attempt attempt;
  Attempt best;
  double best_excess = std::numeric_limits<double>::infinity();
  /// Errors over what is allowed: the least with this method and grid, and that of the last grid.
  double least_excess = std::numeric_limits<double>::infinity();
  double last_grid_excess = std::numeric_limits<double>::infinity();
  /// How many attempts have ended, and how many in a row have gained little by shorter steps or by
  /// a finer grid.
  std::uint64_t attempts = 0;
  std::uint64_t step_stalls = 0;
  std::uint64_t grid_stalls = 0;
  /// Why the search has given up, beyond what the verdict says; mostly empty.
  std::string obstacle;
  /// 1 if this attempt is the last, whatever comes of it.
  std::uint64_t is_last = 0;
};

/// Chooses the attempts at a goal. It never looks at a clock, so it is repeatable.
class Search {
 public:
  /// `request` must have steps even if they are open: they are a hint. `fits` includes the check.
  Search(detail::Model model, detail::RunOptions request, Goal goal, detail::MemoryTest fits);

  const SearchState& state() const { return state_; }
  /// Throws InputError if it is not from the same goal.
  void restore(SearchState state);
  /// Whether another attempt could follow the present one.
  bool may_go_on() const { return goal_.steps_open && request_.check && state_.is_last == 0; }

  struct Decision {
    detail::Verdict verdict;
    /// Whether state() now holds another attempt.
    bool goes_on = false;
  };
  /// Judges the present attempt, measuring the cause of its error only if that is not plain.
  Decision decide(detail::Evidence evidence, const detail::Heartbeat& heartbeat);

  /// As estimated_seconds(), but 0 for adaptive steps, whose number is not known.
  double modelled_seconds(const Attempt& attempt) const;

 private:
  void choose_first_attempt();
  void choose_first_grid();
  std::optional<Attempt> with_adaptive_steps(const Attempt& attempt) const;
  double excess_of(const detail::Verdict& verdict) const;
  std::optional<Attempt> plain_remedy(const detail::Verdict& verdict,
                                      const detail::Evidence& evidence);
  std::optional<Attempt> remedy(const detail::Verdict& verdict, const detail::Evidence& evidence);
  std::optional<Attempt> with_shorter_steps(const detail::Verdict& verdict, bool adapt);
  std::optional<Attempt> with_finer_grid(const detail::Verdict& verdict, const Vector& solution);
  detail::Model problem_for(const Attempt& attempt) const;
  bool is_affordable(Attempt& attempt);

  detail::Model model_;
  detail::RunOptions request_;
  Goal goal_;
  detail::MemoryTest fits_;
  SearchState state_;
};

}  // namespace phistep::studies
