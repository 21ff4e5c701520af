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
  /// `store` may be null, and must be on all processes but the leader.
  RunPool(Executor& executor, RunStore* store) : executor_(executor), store_(store) {}

  /// The run is there after the next compute(). Its one snapshot, if it completed, is the end.
  const Trajectory& request(const detail::Model& problem, const Options& options);
  /// The same for any work on that run. `name` tells it from the run itself and from other work.
  const Trajectory& request(const detail::Model& problem, const Options& options,
                            const std::string& name, Task task);
  /// Does all requested runs, side by side.
  void compute();
  /// How many runs came from the store.
  std::size_t reused() const { return reused_; }

 private:
  Executor& executor_;
  RunStore* store_;
  std::map<std::string, Trajectory> runs_;
  std::vector<std::string> waiting_keys_;
  std::vector<Task> waiting_tasks_;
  std::size_t reused_ = 0;
};

}  // namespace phistep::studies
