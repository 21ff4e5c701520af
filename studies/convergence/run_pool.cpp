#include <phistep/studies/convergence/run_pool.hpp>
#include <phistep/studies/settings.hpp>

#include <utility>

namespace phistep::studies {
namespace {

Task without_start(Task task) {
  task.run = [whole = std::move(task.run)] {
    Trajectory run = to_trajectory(whole());
    if (!run.snapshots.empty()) run.snapshots.erase(run.snapshots.begin());
    return to_payload(run);
  };
  return task;
}

}  // namespace

const Trajectory& RunPool::request(const detail::Model& problem, const Options& options) {
  return request(problem, options, "", without_start(solve_task(problem, options)));
}

const Trajectory& RunPool::request(const detail::Model& problem, const Options& options,
                                   const std::string& name, Task task) {
  const std::string key =
      settings_text(problem, options) + (name.empty() ? "" : "measure=" + name + '\n');
  const auto [entry, is_new] = runs_.try_emplace(key);
  if (!is_new) return entry->second;
  const Payload stored = executor_.from_leader(store_ != nullptr ? store_->take(key) : Payload{});
  if (stored.empty()) {
    waiting_keys_.push_back(key);
    waiting_tasks_.push_back(std::move(task));
  } else {
    entry->second = to_trajectory(stored);
    if (name.empty()) ++reused_;
  }
  return entry->second;
}

void RunPool::compute() {
  const auto keys = std::exchange(waiting_keys_, {});
  const auto tasks = std::exchange(waiting_tasks_, {});
  auto results = run_with_progress(executor_, tasks, [&](std::size_t index, const Payload& run) {
    if (store_ != nullptr) store_->add(keys[index], run);
  });
  for (std::size_t i = 0; i < keys.size(); ++i) {
    runs_[keys[i]] = to_trajectory(std::exchange(results[i], {}));
  }
}

}  // namespace phistep::studies
