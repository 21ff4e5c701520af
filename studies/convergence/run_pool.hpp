#pragma once

#include <phistep/studies/convergence/run_store.hpp>
#include <phistep/studies/experiment.hpp>

#include <cstddef>
#include <map>
#include <string>
#include <vector>

namespace phistep::studies {

/// Computes each run once, however often it is asked for, and not at all if the store has it.
class RunPool {
 public:
  /// `store` may be null, and must be on all processes but the leader. The runs call `heartbeat`,
  /// on any thread.
  RunPool(Executor& executor, RunStore* store, detail::Heartbeat heartbeat = {})
      : executor_(executor), store_(store), heartbeat_(std::move(heartbeat)) {}

  /// The results of these two are filled in by the next compute(), and `problem` must last until
  /// then. A run that has completed has one snapshot: the end.
  const Trajectory& request(const detail::Model& problem, const detail::RunOptions& options);
  /// What rounding and the grid do to a run whose steps are accurate to `error`.
  const detail::Sensitivity& request_sensitivity(const detail::Model& problem,
                                                 const detail::RunOptions& options, double error);
  /// Does all requested runs, side by side.
  void compute();
  /// How many runs came from the store.
  std::size_t reused() const { return reused_; }

 private:
  struct Waiting {
    std::string key;
    std::function<void(const Payload&)> deliver;
  };

  /// Returns whether the store had the result.
  bool load_or_queue(Waiting waiting, Task task);

  Executor& executor_;
  RunStore* store_;
  detail::Heartbeat heartbeat_;
  std::map<std::string, Trajectory> runs_;
  std::map<std::string, detail::Sensitivity> sensitivities_;
  std::vector<Waiting> waiting_;
  std::vector<Task> waiting_tasks_;
  std::size_t reused_ = 0;
};

}  // namespace phistep::studies
