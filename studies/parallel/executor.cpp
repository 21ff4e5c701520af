#include <phistep/studies/parallel/executor.hpp>
#include <phistep/studies/progress.hpp>

#include <algorithm>
#include <atomic>
#include <exception>
#include <future>
#include <map>
#include <mutex>
#include <numeric>
#include <system_error>
#include <thread>

namespace phistep::studies {
namespace {

/// The tasks of one call, which any number of threads work through.
class Batch {
 public:
  Batch(std::span<const Task> tasks, const TaskListener& listener)
      : tasks_(tasks), listener_(listener), order_(longest_first(tasks)), results_(tasks.size()) {}

  void work() noexcept {
    try {
      for (std::size_t turn = next_++; turn < order_.size(); turn = next_++) {
        const std::size_t index = order_[turn];
        results_[index] = tasks_[index].run();
        const std::lock_guard lock(mutex_);
        if (listener_ && !failure_) listener_(index, results_[index]);
      }
    } catch (...) {
      next_ = order_.size();
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
    }
  }

  std::vector<Payload> take_results() {
    if (failure_) std::rethrow_exception(failure_);
    return std::move(results_);
  }

 private:
  std::span<const Task> tasks_;
  const TaskListener& listener_;
  std::vector<std::size_t> order_;
  std::vector<Payload> results_;
  std::atomic<std::size_t> next_ = 0;
  std::mutex mutex_;
  std::exception_ptr failure_;
};

class ThreadExecutor final : public Executor {
 public:
  explicit ThreadExecutor(unsigned threads) : threads_(std::max(threads, 1U)) {}

  std::vector<Payload> run(std::span<const Task> tasks, const TaskListener& listener) override {
    Batch batch(tasks, listener);
    std::vector<std::thread> others;
    try {
      while (others.size() + 1 < std::min<std::size_t>(threads_, tasks.size())) {
        others.emplace_back([&batch] { batch.work(); });
      }
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
      // The threads that the system did grant do all the work.
    }
    batch.work();
    for (std::thread& thread : others) thread.join();
    return batch.take_results();
  }
  bool is_leader() const override { return true; }
  unsigned workers() const override { return threads_; }

 private:
  unsigned threads_;
};

/// How much of the tasks' cost is done. The longest start first, so those under way must count too.
class Headway {
 public:
  explicit Headway(std::span<const Task> tasks) : tasks_(tasks) {
    for (const Task& task : tasks) total_ += task.cost;
  }

  void start(std::size_t index) {
    const std::lock_guard lock(mutex_);
    running_[index] = Clock::now();
  }

  /// It may have run in another process, and so not have started here.
  void finish(std::size_t index) {
    const std::lock_guard lock(mutex_);
    done_ += tasks_[index].cost;
    if (const auto timed = running_.extract(index)) {
      timed_cost_ += tasks_[index].cost;
      timed_seconds_ += seconds_since(timed.mapped());
    }
  }

  double fraction() {
    const std::lock_guard lock(mutex_);
    double done = done_;
    for (const auto& [index, began] : running_) {
      done += std::min(seconds_since(began) * timed_cost_ / timed_seconds_, tasks_[index].cost);
    }
    return total_ > 0 ? done / total_ : 0;
  }

 private:
  std::span<const Task> tasks_;
  std::mutex mutex_;
  std::map<std::size_t, Clock::time_point> running_;
  double total_ = 0;
  double done_ = 0;
  /// This machine's pace. Until tasks have shown it, their estimates are believed.
  double timed_cost_ = 0.1;
  double timed_seconds_ = 0.1;
};

}  // namespace

std::vector<std::size_t> longest_first(std::span<const Task> tasks) {
  std::vector<std::size_t> order(tasks.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return tasks[a].cost > tasks[b].cost; });
  return order;
}

std::unique_ptr<Executor> make_thread_executor(unsigned threads) {
  return std::make_unique<ThreadExecutor>(threads);
}

std::vector<Payload> run_with_progress(Executor& executor, std::span<const Task> tasks,
                                       const TaskListener& listener) {
  if (!executor.is_leader()) return executor.run(tasks, listener);
  Headway headway(tasks);
  std::vector<Task> followed;
  followed.reserve(tasks.size());
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    followed.push_back({tasks[index].cost, [&, index] {
                          headway.start(index);
                          return tasks[index].run();
                        }});
  }

  // A thread of its own keeps the clock moving during long tasks. It ends with `working`.
  std::future<void> display;
  std::promise<void> working;
  display = std::async(std::launch::async, [&, ended = working.get_future()] {
    Progress progress;
    while (ended.wait_for(std::chrono::milliseconds(200)) == std::future_status::timeout) {
      executor.progress ? executor.progress(headway.fraction()) : progress.show(headway.fraction());
    }
  });
  return executor.run(followed, [&](std::size_t index, const Payload& result) {
    headway.finish(index);
    if (listener) listener(index, result);
  });
}

}  // namespace phistep::studies
