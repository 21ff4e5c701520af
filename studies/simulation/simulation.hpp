#pragma once

#include <phistep/integrators/checking/checked_run.hpp>
#include <phistep/studies/simulation/drift.hpp>
#include <phistep/studies/simulation/recording.hpp>
#include <phistep/studies/simulation/search.hpp>

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace phistep::studies {

/// The attempt that is delivered.
struct SimulationReport {
  detail::Model problem;
  Options options;
  Goal goal;
  Result result;
  /// How many were taken, the one at the start included.
  std::size_t snapshots = 0;
  /// Empty unless the run has completed.
  std::vector<Drift> drifts;
  /// Empty if it was not checked.
  std::optional<detail::Verdict> verdict;
  /// Empty if it was checked or was not meant to be.
  std::string unchecked_because;
  /// Against the exact solution: over the run, or without the check at its ends.
  std::optional<double> true_error;
  /// Which part of N was not finite; mostly empty.
  std::string fault;
  /// As in SearchState.
  std::string obstacle;
  std::size_t attempts = 1;
  /// The problem's own warnings, which come before those of `result`.
  std::vector<std::string> doubts{};

  std::vector<std::string> all_warnings() const;
  bool misses_accuracy() const;
};

/// Hears what a simulation does. Each may be empty.
struct SimulationListener {
  /// Asked often. If it says yes, the simulation saves its checkpoint and stops.
  std::function<bool()> interrupted{};
  /// Told why there is another attempt, once that is set up, and how many seconds it should take.
  std::function<void(const Result& rejected, const detail::Verdict&, double seconds)> goes_on{};
  /// Told when the search for the cause of an error is taking a while.
  std::function<void()> diagnosing{};
  /// Told often which fraction of the attempt is done. Without it, Progress shows that.
  std::function<void(double)> progress{};
};

/// About how much memory an attempt takes.
double simulation_bytes(const detail::Model& problem, const Options& options,
                        const SimulationFiles& files);

/// The attempts at one problem, with their check and their files. If ranks share the grid, all of
/// them make the same calls, and the leader writes.
class Simulation {
 public:
  /// Refuses what cannot be done, the cheapest checks first; then precomputes, and resumes from the
  /// checkpoint if there is one.
  Simulation(detail::Model model, Options request, SimulationFiles files, Goal goal = {});

  const detail::Ranks& ranks() const { return model_.grid().ranks(); }
  bool resumed() const { return resumed_; }
  /// Of the present attempt.
  const detail::Model& problem() const { return on_grid_; }
  const Options& options() const { return options_; }
  Result result() const;
  /// The warnings of problem(), computed once.
  const std::vector<std::string>& doubts() const;
  Recording& recording() { return *recording_; }
  double modelled_seconds() const { return search_.modelled_seconds(search_.state().attempt); }

  /// Goes on until an attempt is good or no better one can be made. Returns nothing if it was
  /// interrupted.
  std::optional<SimulationReport> run(const SimulationListener& listener);
  void write_files(const SimulationReport& report);

 private:
  void open_checkpoint();
  void start_attempt();
  void resume(Checkpoint& checkpoint);
  bool advance(std::size_t steps);
  bool is_interrupted(const SimulationListener& listener) const;
  bool step_to_end(const SimulationListener& listener);
  Search::Decision judge(const SimulationListener& listener);
  void save();
  SimulationReport report();

  detail::Model model_;
  Options request_;
  SimulationFiles files_;
  Goal goal_;
  Search search_;
  std::unique_ptr<Checkpoint> checkpoint_;
  bool resumed_ = false;

  detail::Model on_grid_;
  Options options_;
  std::string unchecked_because_;
  mutable std::optional<std::vector<std::string>> doubts_;
  std::unique_ptr<detail::Discretization> space_;
  std::unique_ptr<Recording> recording_;
  std::unique_ptr<detail::CheckedRun> run_;
  std::optional<detail::Verdict> verdict_;
  double earlier_seconds_ = 0;
};

}  // namespace phistep::studies
