#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace phistep::studies {

/// Plain numbers, so that a result can cross processes and rest on disk.
using Payload = std::vector<double>;

/// One independent piece of work.
struct Task {
  /// Estimated seconds. Costly tasks start first, and progress is weighted by it.
  double cost = 0;
  std::function<Payload()> run;
};

/// Hears of each finished task, one call at a time, on the leader only.
using TaskListener = std::function<void(std::size_t index, const Payload& result)>;

/// Spreads tasks over threads or processes. Every process makes the same calls with the same
/// tasks and gets all results; only the leader should write files or print.
class Executor {
 public:
  virtual ~Executor() = default;

  /// The results in the order of `tasks`. The first exception ends the work and is rethrown.
  virtual std::vector<Payload> run(std::span<const Task> tasks, const TaskListener& listener) = 0;
  virtual bool is_leader() const = 0;
  /// How many tasks run at once.
  virtual unsigned workers() const = 0;
  /// Gives every process the leader's `payload`.
  virtual Payload from_leader(Payload payload) { return payload; }

  /// If it is set, run_with_progress() tells it the fraction that is done, on any thread.
  std::function<void(double)> progress;
};

/// The indices of `tasks` in the order they should start.
std::vector<std::size_t> longest_first(std::span<const Task> tasks);

std::unique_ptr<Executor> make_thread_executor(unsigned threads);

/// Executor::run(), showing its Progress.
std::vector<Payload> run_with_progress(Executor& executor, std::span<const Task> tasks,
                                       const TaskListener& listener = {});

}  // namespace phistep::studies
