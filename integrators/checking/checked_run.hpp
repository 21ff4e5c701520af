#pragma once

#include <phistep/integrators/checking/diagnosis.hpp>
#include <phistep/integrators/checking/follower.hpp>
#include <phistep/integrators/checking/sample_schedule.hpp>
#include <phistep/support/thread_team.hpp>

#include <memory>
#include <optional>

namespace phistep::detail {

/// Checkpoints store it, so a change here is a new version of their format.
struct CheckState {
  SampleSchedule::State schedule;
  CompanionState companion;
};

/// A Run that, with Options::check, has a companion and can then be judged. The run's own numbers
/// are the same either way. Use it on the thread that constructed it.
class CheckedRun {
 public:
  /// `space` must outlive this.
  CheckedRun(Discretization& space, const RunOptions& options, Observer observer,
             const CheckSettings& settings = {});

  /// Takes at most `steps` steps, of the run or of its companion. Returns false once both have
  /// ended, or the run is abandoned.
  bool advance(std::size_t steps);
  /// These describe the checked run, not its companion.
  bool is_running() const { return run_ != nullptr; }
  double progress() const { return run_ ? run_->progress() : ended_.progress; }
  double time() const { return run_ ? run_->time() : result_.time; }
  std::span<const Complex> state() const { return run_ ? run_->state() : result_.state; }
  RunResult result() const { return run_ ? run_->result() : result_; }

  RunState save_run() const { return run_ ? run_->save() : ended_; }
  /// Empty without Options::check.
  std::optional<CheckState> save_check();
  /// Call it before advance(). Without `check`, the companion starts from the beginning.
  void restore(const RunState& run, std::optional<CheckState> check);

  /// Call it once, with Options::check, after advance() has returned false. It ends the use of
  /// save_check(). Without `probes`, the blind spots are left empty.
  Evidence take_evidence(bool probes = true);

 private:
  void advance_run(std::size_t steps);
  void take_sample();
  void end_run();
  void recall_follower();

  Discretization& space_;
  RunOptions options_;
  double allowed_;
  /// Threads for the companion and the trials, after the run has ended and released its own.
  ThreadTeam team_;
  std::unique_ptr<Run> run_;
  SampleSchedule schedule_;
  std::optional<Companion> companion_;
  /// Whether the companion has a core to itself.
  bool side_by_side_ = false;
  std::optional<Follower> follower_;

  /// What is left of the run once it has ended and its memory is freed.
  RunResult result_;
  RunState ended_;
};

}  // namespace phistep::detail
