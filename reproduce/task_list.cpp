#include <phistep/reproduce/task_list.hpp>

#include <span>

namespace phistep::reproduce {
namespace {

double total_cost(const std::vector<studies::Task>& tasks) {
  double cost = 0;
  for (const auto& task : tasks) cost += task.cost;
  return cost;
}

}  // namespace

void TaskList::add(const std::string& key, std::vector<studies::Task> tasks, Store store) {
  const auto [place, is_new] = places_.emplace(key, items_.size());
  if (is_new) items_.emplace_back();
  Item& item = items_[place->second];
  if (is_new || total_cost(tasks) > total_cost(item.tasks)) {
    item = {std::move(tasks), std::move(store)};
  }
}

Datasets TaskList::compute(studies::Executor& executor) const {
  std::vector<studies::Task> tasks;
  for (const Item& item : items_) tasks.insert(tasks.end(), item.tasks.begin(), item.tasks.end());
  const std::vector<studies::Payload> results = studies::run_with_progress(executor, tasks);

  Datasets data{sizes_};
  if (executor.is_leader()) {
    std::span rest(results);
    for (const Item& item : items_) {
      item.store(data, studies::join(rest.first(item.tasks.size())));
      rest = rest.subspan(item.tasks.size());
    }
  }
  for (const Sequel& sequel : sequels_) sequel(data, executor);
  return data;
}

}  // namespace phistep::reproduce
