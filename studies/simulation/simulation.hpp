#pragma once

#include <phistep/integrators/checking/checked_run.hpp>
#include <phistep/studies/simulation/recording.hpp>
#include <phistep/studies/simulation/result.hpp>
#include <phistep/studies/simulation/search.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace phistep::studies {

/// The result, and the details of the delivered attempt that its texts and statistics are made of.
struct SimulationReport : SimulationResult {
  detail::Model problem;
  detail::RunOptions options;
  Goal goal;
  detail::RunResult run;
  /// Includes the snapshot at the start.
  std::size_t snapshot_count = 0;
  /// Empty if the run was not checked.
  std::optional<detail::Verdict> verdict;
  /// Why a check that was asked for was left out.
  std::string unchecked_because;
  /// As in SearchState.
  std::string obstacle;
  std::size_t attempts = 1;
  /// The problem's own warnings, which come before those of `run`.
  std::vector<std::string> doubts;
  /// Empty unless the run has completed.
  std::vector<detail::Drift> drifts{};
  /// The error against the exact solution: over the run, or without the check at its two ends.
  std::optional<double> true_error{};
  /// Which part of N was not finite; mostly empty.
  std::string fault{};
  /// The fields that are not 0 at the end, but that the check has taken to be at rest.
  std::vector<std::string> at_rest{};

  bool misses_accuracy() const;
};

/// Hears what a simulation does. Each function may be empty.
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
double simulation_bytes(const detail::Model& problem, const detail::RunOptions& options,
                        const SimulationFiles& files);

/// The attempts at one problem, with their check and their files. If ranks share the grid, all of
/// them make the same calls, and the leader writes.
class Simulation {
 public:
  /// Refuses what cannot be done, the cheapest checks first; then precomputes, and resumes from the
  /// checkpoint if there is one.
  Simulation(detail::Model model, detail::RunOptions request, SimulationFiles files,
             Goal goal = {});

  const detail::Ranks& ranks() const { return model_.grid().ranks(); }
  bool resumed() const { return resumed_; }
  /// These three describe the present attempt.
  const detail::Model& problem() const { return on_grid_; }
  const detail::RunOptions& options() const { return options_; }
  detail::RunResult result() const;
  /// The warnings of problem(), computed once.
  const std::vector<std::string>& doubts() const;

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
  detail::RunOptions request_;
  SimulationFiles files_;
  Goal goal_;
  Search search_;
  std::unique_ptr<Checkpoint> checkpoint_;
  bool resumed_ = false;

  detail::Model on_grid_;
  detail::RunOptions options_;
  std::string unchecked_because_;
  mutable std::optional<std::vector<std::string>> doubts_;
  std::unique_ptr<detail::Discretization> space_;
  std::unique_ptr<Recording> recording_;
  std::unique_ptr<detail::CheckedRun> run_;
  std::optional<detail::Verdict> verdict_;
  double earlier_seconds_ = 0;
};

}  // namespace phistep::studies
